"""Passengers whom no train can reach, in space or in time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from trainplan.base.clock import DAY, format_clock
from trainplan.base.graphs import components
from trainplan.evaluation.obstacles.bounds import Bounds
from trainplan.model.demand import passengers


def unrouted(case: Bounds) -> Iterator[str]:
    """Pairs that the routes and the fixed trains do not join, even with changes."""
    model, groups = case.model, case.model.groups
    lines = [*model.routes, *(case.stops_of(train) for train, _ in case.carrying)]
    steps = np.array([step for line in lines for step in pairwise(line)], np.int64).reshape(-1, 2)
    joined = components(len(case.network.stations), *steps.T)
    people = np.add.reduceat(groups.passengers.mean(axis=1), groups.pair_starts)
    origin, destination = groups.origin[groups.pair_starts], groups.destination[groups.pair_starts]
    advice = "extend routes, or mark" if model.settings.routes else "mark"
    stranded = np.flatnonzero(joined[origin] != joined[destination])
    for pair in stranded[np.argsort(-people[stranded], kind="stable")]:
        yield (
            f"no route between terminals serves the {people[pair]:,.6g} passengers a day "
            f"{case.between(origin[pair], destination[pair])}; {advice} a terminal"
        )


def too_late(case: Bounds) -> Iterator[str]:
    """Passengers who wish to leave over 24 hours after the last train, and so count as unserved."""
    groups, network = case.model.groups, case.network
    if groups.wished.max() <= case.model.settings.day.end_s + DAY:
        return
    last = np.zeros(len(network.stations), np.int64)
    np.maximum.at(last, network.track_ends[:, 0], case.latest_s)
    for train, _ in case.carrying:
        leaving = [call.departure for call in train.calls if call.stop]
        np.maximum.at(last, case.stops_of(train), leaving)
    late = groups.wished > last[groups.origin] + DAY
    for origin in np.unique(groups.origin[late]).tolist():
        here = late & (groups.origin == origin)
        first = format_clock(int(groups.wished[here].min()), seconds=False)
        yield (
            f"there is no train within 24 hours for {passengers(groups.passengers[here].sum())} at "
            f"{network.stations[origin]} with wished times from {first}: the last can leave at "
            f"{format_clock(int(last[origin]), seconds=False)}; correct those times in the demand, "
            "or raise day.end"
        )
