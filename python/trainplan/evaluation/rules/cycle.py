"""With `cycle_min`, every train belongs to a series, but the fixed ones and `off_cycle_trains`."""

from collections.abc import Iterator

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock, listed, span
from trainplan.evaluation.series import find_series


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation, which names the trains that belong to no series, if they are too many."""
    rules = plan.model.settings.rules
    lone = find_series(plan.model, plan.table.plan).off_cycle
    if len(lone) <= rules.off_cycle_trains:
        return
    names, first = tuple(train.name for train in lone), lone[0].calls[0]
    count = f"{len(lone):,} trains belong" if len(lone) > 1 else "1 train belongs"
    yield Violation(
        "cycle",
        f"{count} to no series of {rules.cycle_repeats} or more trains {span(rules.cycle_s)} "
        f"apart, and the limit is {rules.off_cycle_trains:,}: {listed(names)}; {names[0]} leaves "
        f"{first.station} at {clock(first.departure)}",
        "rules.off_cycle_trains or rules.cycle_repeats",
        names,
        (first.station,),
        int(first.departure),
    )
