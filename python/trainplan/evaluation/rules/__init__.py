"""Which rules a plan breaks. This shares no code with the search, and so checks it.

A rule is one module with a function `check(plan: Inspection)`, which yields a `Violation` for each
place where the rule is broken, and nothing if the case has the rule off. List it in `CHECKS`.
"""

from collections.abc import Callable, Iterator

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules import capacity, gap, headway, passing, timing
from trainplan.evaluation.rules.inspection import Inspection
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable

CHECKS: tuple[Callable[[Inspection], Iterator[Violation]], ...] = (
    timing.check,
    capacity.check,
    headway.check,
    passing.check,
    gap.check,
)
"""Every rule's check, in the order in which violations are listed."""


def broken_rules(model: Model, timetable: Timetable) -> tuple[Violation, ...]:
    """Every violation of every rule."""
    plan = Inspection(model, timetable)
    return tuple(violation for check in CHECKS for violation in check(plan))
