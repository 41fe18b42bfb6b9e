"""Each train keeps to the day, the terminals, its running times and its dwells.

Fixed trains are exempt: they may start and end anywhere, at any time and speed.
"""

from collections.abc import Iterator

import numpy as np

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock, span


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each fault of each train."""
    exempt = {plan.table.names[train] for train in np.flatnonzero(plan.fixed)}
    for faults in (_ends(plan), _running(plan), _dwelling(plan)):
        yield from (fault for fault in faults if fault.trains[0] not in exempt)


def _ends(plan: Inspection) -> Iterator[Violation]:
    table, day = plan.table, plan.model.settings.day
    start, end, leaves = day.start_s, day.end_s, table.departure[table.first]
    for call in table.first[(leaves < start) | (leaves > end)]:
        time = table.departure[call]
        what = f"starts at {clock(time)}, outside the day ({clock(start)}-{clock(end)})"
        yield _timing(plan, call, what, "day.start" if time < start else "day.end")
    for calls, verb in ((table.first, "starts"), (table.last, "ends")):
        for call in calls[~table.stop[calls]]:
            what = f"{verb} at {plan.station(call)} without stopping there"
            yield _timing(plan, call, what, "")
        for call in calls[~plan.model.network.terminal[table.station[calls]]]:
            what = f"{verb} at {plan.station(call)}, which is not a terminal"
            yield _timing(plan, call, what, "terminal in stations.csv")


def _running(plan: Inspection) -> Iterator[Violation]:
    table, runs = plan.table, plan.runs
    taken = table.arrival[runs + 1] - table.departure[runs]
    least = plan.model.run_s[plan.kind[runs], table.track[runs]]
    for at in np.flatnonzero(taken < least):
        call = runs[at]
        what = f"takes {span(taken[at])} {plan.section(call)} and needs {span(least[at])}"
        by_section = plan.model.network.track_run_min[table.track[call]] * 60 + 0.5 >= least[at]
        setting = (
            "run_min in sections.csv" if by_section else plan.setting_of_type(call, "speed_kmh")
        )
        yield _timing(plan, call, what, setting, stations=2)


def _dwelling(plan: Inspection) -> Iterator[Violation]:
    table, network, calls = plan.table, plan.model.network, plan.between
    stay, stop = table.departure - table.arrival, table.stop[calls]
    least = plan.model.dwell_s[plan.kind, table.station]
    for call in calls[stop & (stay < least)[calls]]:
        what = f"stops for {span(stay[call])} at {plan.station(call)}"
        usual = np.isnan(network.dwell_min[table.station[call]])
        setting = plan.setting_of_type(call, "dwell_min") if usual else "dwell_min in stations.csv"
        yield _timing(plan, call, f"{what} and needs {span(least[call])}", setting)
    for call in calls[~stop & (stay[calls] != 0)]:
        what = f"stands for {span(stay[call])} at {plan.station(call)}, where it has no stop"
        yield _timing(plan, call, what, "")
    for call in calls[~stop & network.always_stop[table.station[calls]]]:
        what = f"skips {plan.station(call)}, where every train must stop"
        yield _timing(plan, call, what, "always_stop in stations.csv")


def _timing(plan: Inspection, call: int, what: str, setting: str, stations: int = 1) -> Violation:
    train, time = plan.train(call), int(plan.table.departure[call])
    where = tuple(plan.station(call + ahead) for ahead in range(stations))
    return Violation("timing", f"{train} {what}", setting, (train,), where, time)
