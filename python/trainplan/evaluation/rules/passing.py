"""A train overtakes another only at a station with a passing track."""

from collections.abc import Iterator

import numpy as np

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock, rivals


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each overtake at a station without one."""
    table = plan.table
    calls = plan.between[~plan.model.network.passing[table.station[plan.between]]]
    way = plan.track[calls - 1] << 32 | plan.track[calls]
    a, b = rivals(plan, way, calls, table.arrival[calls], table.departure[calls])
    for at in np.flatnonzero(table.departure[b] < table.departure[a]):
        ahead, behind, station = plan.train(a[at]), plan.train(b[at]), plan.station(a[at])
        time = int(table.departure[b[at]])
        what = f"{behind} overtakes {ahead} at {clock(time)} at {station}"
        yield Violation(
            "passing",
            f"{what}, which has no passing track",
            "passing in stations.csv",
            (ahead, behind),
            (station,),
            time,
        )
