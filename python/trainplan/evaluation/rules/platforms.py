"""No more trains stand at a station at once than it has `platforms`."""

from collections.abc import Iterator

import numpy as np

from trainplan.base.arrays import Ints
from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock, listed
from trainplan.model.railway import Railway
from trainplan.model.timetable import Timetable


def standing(railway: Railway, table: Timetable) -> tuple[Ints, Ints, Ints]:
    """The calls that take a platform, when each begins to, and when it frees it again."""
    kinds, kind = railway.settings.trains.values(), table.kind
    terminal_s = np.array([each.terminal_s for each in kinds])[kind]
    begin, end = table.arrival.copy(), table.departure.copy()
    begin[table.first] -= terminal_s
    end[table.last] += terminal_s
    seated = np.array([each.seats > 0 for each in kinds])[kind[table.train]]
    calls = np.flatnonzero(table.stop & seated & (begin < end))
    return calls, begin[calls], end[calls]


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each moment when a train comes to a station that has no room for it."""
    platforms = plan.model.network.platforms
    calls, begin, end = standing(plan.model, plan.table)
    stations = plan.table.station[calls]
    for station in np.flatnonzero(~np.isnan(platforms)):
        here = stations == station
        yield from _crowded(plan, int(platforms[station]), calls[here], begin[here], end[here])


def _crowded(
    plan: Inspection, platforms: int, calls: Ints, begin: Ints, end: Ints
) -> Iterator[Violation]:
    moments = np.unique(begin)
    come, gone = (np.searchsorted(np.sort(times), moments, "right") for times in (begin, end))
    for moment in moments[come - gone > platforms]:
        there = calls[(begin <= moment) & (moment < end)]
        if not plan.free[there].any():
            continue
        trains, station = tuple(map(plan.train, there)), plan.station(there[0])
        time = max(int(moment), 0)
        yield Violation(
            "platforms",
            f"{listed(trains)} stand{'s' * (len(trains) == 1)} at {station} at {clock(time)}; "
            f"it has {platforms or 'no'} platform{'s' * (platforms > 1)}",
            "platforms in stations.csv",
            trains,
            (station,),
            time,
        )
