"""How many trainsets a plan needs, and which trains each of them works."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np

from trainplan.base.errors import InputError
from trainplan.model.model import Model
from trainplan.model.plan import Plan, Train

USUAL_TURNAROUND_MIN = 10
_LONGEST_TURNAROUND_MIN = 24 * 60


@dataclass(frozen=True)
class Fleet:
    """The trainsets of one type. Each working holds one trainset's trains, in order."""

    type: str
    turnaround_s: int
    workings: tuple[tuple[Train, ...], ...]

    @property
    def displaced(self) -> int:
        """Trainsets that must run empty overnight before the same plan can run again."""
        starts = Counter(working[0].calls[0].station for working in self.workings)
        ends = Counter(working[-1].calls[-1].station for working in self.workings)
        return (starts - ends).total()


def check_turnaround(minutes: float | None) -> None:
    if minutes is not None and not (
        isinstance(minutes, int | float) and 0 <= minutes <= _LONGEST_TURNAROUND_MIN
    ):
        raise InputError(
            f"the turnaround must be from 0 to {_LONGEST_TURNAROUND_MIN} minutes, not {minutes!r}"
        )


def chain_trainsets(model: Model, plan: Plan, turnaround_min: float | None = None) -> list[Fleet]:
    """The fewest trainsets of each type that work the plan without running empty.

    A departure takes the trainset that has waited longest at its station. Waiting sets are
    interchangeable, so no other choice needs fewer.
    """
    check_turnaround(turnaround_min)
    fleets = []
    for name, kind in model.settings.trains.items():
        usual = 2 * kind.terminal_min or USUAL_TURNAROUND_MIN
        turnaround = round(60 * (usual if turnaround_min is None else turnaround_min))
        workings: list[list[Train]] = []
        waiting: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for train in _in_order(plan, name):
            first, last = train.calls[0], train.calls[-1]
            here = waiting[first.station]
            if here and here[0][0] <= first.departure:
                number = heappop(here)[1]
            else:
                number = len(workings)
                workings.append([])
            workings[number].append(train)
            heappush(waiting[last.station], (last.arrival + turnaround, number))
        if workings:
            fleets.append(Fleet(name, turnaround, tuple(map(tuple, workings))))
    return fleets


def with_empty_runs(model: Model, plan: Plan, fleet: Fleet) -> int:
    """A number of trainsets that is enough if they may run empty, nonstop, between trains."""
    network, kind = model.network, list(model.settings.trains).index(fleet.type)
    empty_s = network.shortest_by_track(model.run_s[kind]) + fleet.turnaround_s
    np.fill_diagonal(empty_s, 0)
    trains = _in_order(plan, fleet.type)
    at, ready, used = np.zeros(len(trains), np.int64), np.zeros(len(trains)), 0
    for train in trains:
        first, last = train.calls[0], train.calls[-1]
        there = ready[:used] + empty_s[at[:used], network.index[first.station]]
        able = np.flatnonzero(there <= first.departure)
        # The tightest fit leaves the sets with more time in hand for other stations.
        number = int(able[there[able].argmax()]) if len(able) else used
        used = max(used, number + 1)
        at[number], ready[number] = network.index[last.station], last.arrival + fleet.turnaround_s
    return min(used, len(fleet.workings))


def runs_one_way(plan: Plan) -> bool:
    """Whether trains run, and no section has them in both directions."""
    used = {(a.station, b.station) for train in plan.trains for a, b in pairwise(train.calls)}
    return bool(used) and not any((b, a) in used for a, b in used)


def _in_order(plan: Plan, kind: str) -> list[Train]:
    trains = (train for train in plan.trains if train.type == kind)
    return sorted(trains, key=lambda train: train.calls[0].departure)
