"""Trains on one track stay `headway_min` apart, on entering it and on leaving it."""

from collections.abc import Iterator

import numpy as np

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock, rivals, span, successive


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each train that follows another too closely, or overtakes it."""
    table, runs, least = plan.table, plan.runs, plan.model.settings.rules.headway_s
    if not least:
        return
    on_track = plan.track[runs], runs, table.departure[runs], table.arrival[runs + 1]
    # The train just ahead may be too close on entering; any train ahead may be so on leaving.
    a, b = np.hstack([successive(*on_track), rivals(plan, *on_track)])
    entering = table.departure[b] - table.departure[a]
    apart = np.minimum(entering, table.arrival[b + 1] - table.arrival[a + 1])
    close_pairs = np.flatnonzero((apart < least) & (plan.free[a] | plan.free[b]))
    for at in np.sort(close_pairs[np.unique(b[close_pairs], return_index=True)[1]]):
        ahead, behind = plan.train(a[at]), plan.train(b[at])
        where = f"{plan.section(a[at])} at {clock(table.departure[b[at]])}"
        close = f"{ahead} and {behind} run {span(abs(apart[at]))} apart {where}"
        yield Violation(
            "headway",
            f"{behind} overtakes {ahead} on the way {where}"
            if apart[at] < 0
            else f"{close}; the least is {span(least)}",
            "rules.headway_min",
            (ahead, behind),
            (plan.station(a[at]), plan.station(a[at] + 1)),
            int(table.departure[b[at]]),
        )
