"""Opposing trains take turns on a single track, and cross only at a station with a loop."""

from collections.abc import Iterator

import numpy as np

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock, rivals, span


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each train that enters too soon, and for each crossing without a loop."""
    yield from _on_sections(plan)
    yield from _at_stations(plan)


def _on_sections(plan: Inspection) -> Iterator[Violation]:
    table, least = plan.table, plan.model.settings.rules.crossing_s
    runs = plan.runs[plan.model.network.single_track[table.section[plan.runs]]]
    times = table.departure[runs], table.arrival[runs + 1]
    a, b = rivals(plan, table.section[runs], runs, *times, side=plan.track[runs] % 2 == 1)
    clear = table.departure[b] - table.arrival[a + 1]
    for at in np.flatnonzero(clear < least):
        first, second, time = plan.train(a[at]), plan.train(b[at]), int(table.departure[b[at]])
        what = f"{second} enters the single track {plan.section(b[at])} at {clock(time)}"
        if clear[at] < 0:
            cause = f"while {first} comes the other way until {clock(time - clear[at])}"
        else:
            cause = f"{span(clear[at])} after {first} has left it; the least is {span(least)}"
        yield Violation(
            "single_track",
            f"{what}, {cause}",
            "tracks in sections.csv" if clear[at] < 0 else "rules.crossing_min",
            (first, second),
            (plan.station(b[at]), plan.station(b[at] + 1)),
            time,
        )


def _at_stations(plan: Inspection) -> Iterator[Violation]:
    table, network, calls = plan.table, plan.model.network, plan.between
    behind, ahead = table.section[calls - 1], table.section[calls]
    single = network.single_track[behind] & network.single_track[ahead]
    plain = single & ~network.passing[table.station[calls]] & (behind != ahead)
    calls, behind, ahead = calls[plain], behind[plain], ahead[plain]
    way = np.minimum(behind, ahead) << 32 | np.maximum(behind, ahead)
    a, b = rivals(plan, way, calls, table.arrival[calls], table.departure[calls], behind < ahead)
    for at in np.flatnonzero(table.arrival[b] <= table.departure[a]):
        first, second, station = plan.train(a[at]), plan.train(b[at]), plan.station(b[at])
        time = int(table.arrival[b[at]])
        yield Violation(
            "single_track",
            f"{second} crosses {first} at {clock(time)} at {station}, which has no loop",
            "passing in stations.csv",
            (first, second),
            (station,),
            time,
        )
