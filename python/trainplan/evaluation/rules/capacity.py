"""No more trains enter a track in a period than `trains_per_hour` allows."""

from collections.abc import Iterator

import numpy as np

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each track and period with too many trains."""
    table, day, runs = plan.table, plan.model.settings.day, plan.runs
    begin = table.departure[runs] - (table.departure[runs] - day.start_s) % day.period_s
    cell = (plan.track[runs] << 32) + begin
    order = np.argsort(cell, kind="stable")
    _, first, count = np.unique(cell[order], return_index=True, return_counts=True)
    allowed = plan.model.trains_per_period[table.track[runs[order[first]]]]
    for at in np.flatnonzero(count > allowed):
        calls = runs[order[first[at] : first[at] + count[at]]]
        if not plan.free[calls].any():
            continue
        time = int(begin[order[first[at]]])
        period = f"{clock(max(time, 0))}-{clock(time + day.period_s)}"
        usual = np.isnan(plan.model.network.track_trains_per_hour[table.track[calls[0]]])
        yield Violation(
            "capacity",
            f"{count[at]} trains enter the section {plan.section(calls[0])} in "
            f"{period}; the limit is {int(allowed[at])}",
            "rules.trains_per_hour" if usual else "trains_per_hour in sections.csv",
            tuple(plan.train(call) for call in calls),
            (plan.station(calls[0]), plan.station(calls[0] + 1)),
            max(time, 0),
        )
