"""Which rules a plan breaks.

These checks are written apart from the search's, so that each tests the other. Both take their
limits, run times and gap windows from `trainplan.model`, and would share a mistake made there.

A rule is one module with a function `check(plan: Inspection)`, which yields a `Violation` for each
place where the rule is broken, and nothing if the case has the rule off. List it in `CHECKS`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules import (
    balance,
    capacity,
    closure,
    cycle,
    fixed,
    gap,
    headway,
    passing,
    platforms,
    single_track,
    timing,
    trainsets,
)
from trainplan.evaluation.rules.inspection import Inspection
from trainplan.model.model import Model
from trainplan.model.plan import Plan
from trainplan.model.timetable import Timetable, make_timetable

_Check = Callable[[Inspection], Iterator[Violation]]

CLASHES: tuple[_Check, ...] = (
    capacity.check,
    headway.check,
    passing.check,
    single_track.check,
    platforms.check,
    closure.check,
)
"""The checks that trains do not get in one another's way. Fixed trains alone break none of them."""

CHECKS: tuple[_Check, ...] = (
    fixed.check,
    timing.check,
    *CLASHES,
    trainsets.check,
    balance.check,
    cycle.check,
    gap.check,
)
"""Every rule's check, in the order in which violations are listed."""


def broken_rules(model: Model, timetable: Timetable) -> tuple[Violation, ...]:
    """Every violation of every rule."""
    plan = Inspection(model, timetable)
    return tuple(violation for check in CHECKS for violation in check(plan))


def can_run(violations: Iterable[Violation]) -> bool:
    """Whether a railway could run a plan with these violations, if only with too long gaps."""
    return not any(violation.stops_running for violation in violations)


def fixed_clashes(model: Model) -> list[Violation]:
    """Where the fixed trains get in the way of one another or of a closure. No plan can mend it."""
    alone = Inspection(replace(model, fixed=()), make_timetable(model, Plan(model.fixed)))
    return [violation for check in CLASHES for violation in check(alone)]
