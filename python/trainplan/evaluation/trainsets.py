"""How many trainsets a plan needs, and which trains each of them works."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import accumulate, pairwise

import numpy as np

from trainplan.base.clock import DAY
from trainplan.base.errors import InputError
from trainplan.model.plan import Plan, Train
from trainplan.model.railway import Railway

_LONGEST_TURNAROUND_MIN = 24 * 60


@dataclass(frozen=True)
class Fleet:
    """The trainsets of one type. Each working holds one trainset's trains of a day, in order.

    Workings are in the order of their first departures. `count` exceeds their number only where a
    trainset spends a whole day on a long run, or waiting, and so starts no train that day.
    """

    type: str
    turnaround_s: int
    workings: tuple[tuple[Train, ...], ...]
    count: int

    @property
    def surplus(self) -> dict[str, int]:
        """Arrivals less departures, at each station where the two differ."""
        return surplus_of(train for working in self.workings for train in working)

    @property
    def displaced(self) -> int:
        """Trainsets that must run empty overnight before the same plan can run again."""
        return sum(more for more in self.surplus.values() if more > 0)


def surplus_of(trains: Iterable[Train]) -> dict[str, int]:
    """How many more of `trains` end at each station than start there, where that is not zero."""
    more: Counter[str] = Counter()
    for train in trains:
        more[train.calls[0].station] -= 1
        more[train.calls[-1].station] += 1
    return {station: count for station, count in more.items() if count}


def check_turnaround(minutes: float | None) -> None:
    if minutes is not None and not (
        isinstance(minutes, int | float) and 0 <= minutes <= _LONGEST_TURNAROUND_MIN
    ):
        raise InputError(
            f"the turnaround must be from 0 to {_LONGEST_TURNAROUND_MIN} minutes, not {minutes!r}"
        )


def count_trainsets(model: Railway, plan: Plan) -> dict[str, int]:
    """How many trainsets of each type the plan needs; 0 for a type without trains."""
    needed = {fleet.type: fleet.count for fleet in chain_trainsets(model, plan)}
    return {name: needed.get(name, 0) for name in model.settings.trains}


def own_fleets(model: Railway, fleets: Sequence[Fleet]) -> list[Fleet]:
    """The fleets that a single count of trainsets covers; all of them if none would be left.

    A type that has fixed trains only, such as freight paths, comes from elsewhere with its own
    stock. It is left out, unless the case limits or prices its sets.
    """
    kinds = model.settings.trains
    return [f for f in fleets if kinds[f.type].planned or kinds[f.type].balanced] or list(fleets)


def chain_trainsets(model: Railway, plan: Plan, turnaround_min: float | None = None) -> list[Fleet]:
    """The fewest trainsets that work the plan without running empty, for each type with trains.

    They work it day after day. A type whose trains are not balanced cannot repeat its day, and is
    counted over a single one. `turnaround_min` replaces the turnaround of every type.
    """
    check_turnaround(turnaround_min)
    fleets = []
    for name, kind in model.settings.trains.items():
        turnaround = kind.turnaround_s if turnaround_min is None else round(60 * turnaround_min)
        if not (trains := _in_order(plan, name)):
            continue
        workings = _single_day(trains, turnaround)
        count = len(workings)
        if not surplus_of(trains):
            daily, count = _day_after_day(trains, turnaround)
            # The two agree unless one day's work runs into the next.
            workings = workings if count == len(workings) else daily
        fleets.append(Fleet(name, turnaround, tuple(map(tuple, workings)), count))
    return fleets


def all_workings(model: Railway, plan: Plan) -> list[tuple[Train, ...]]:
    """Every trainset's day of work, in the order in which they are numbered from 1."""
    return [working for fleet in chain_trainsets(model, plan) for working in fleet.workings]


def _single_day(trains: Sequence[Train], turnaround: int) -> list[list[Train]]:
    """A departure takes the trainset that has waited longest at its station, or else a new one.

    Waiting sets are interchangeable, so no other choice needs fewer.
    """
    workings: list[list[Train]] = []
    waiting: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for train in trains:
        first, last = train.calls[0], train.calls[-1]
        here = waiting[first.station]
        if here and here[0][0] <= first.departure:
            number = heappop(here)[1]
        else:
            number = len(workings)
            workings.append([])
        workings[number].append(train)
        heappush(waiting[last.station], (last.arrival + turnaround, number))
    return workings


def _day_after_day(trains: Sequence[Train], turnaround: int) -> tuple[list[list[Train]], int]:
    """The workings of the 24 hours from the first departure, and the trainsets that they take.

    Every train hands its set on to another, on the same day or some days later. Each night that a
    set spends between two departures is one trainset.
    """
    opening = trains[0].calls[0].departure
    leaves = [(train.calls[0].departure - opening) % DAY for train in trains]
    ready = [
        # Even a train that takes no time cannot hand its set on to itself.
        leave + max(train.calls[-1].arrival - train.calls[0].departure + turnaround, 1)
        for leave, train in zip(leaves, trains, strict=True)
    ]
    events: dict[str, list[tuple[int, bool, int]]] = defaultdict(list)
    for number, train in enumerate(trains):
        events[train.calls[-1].station].append((ready[number] % DAY, False, number))
        events[train.calls[0].station].append((leaves[number], True, number))
    onward: dict[int, int] = {}
    count = 0
    for here in map(sorted, events.values()):
        stock = list(accumulate(-1 if departs else 1 for _, departs, _ in here))
        empty = stock.index(min(stock)) + 1  # from this event on, no departure lacks a set
        waiting: deque[int] = deque()
        for _, departs, number in here[empty:] + here[:empty]:
            if not departs:
                waiting.append(number)
                continue
            before = waiting.popleft()
            nights = -((leaves[number] - ready[before]) // DAY)
            count += nights
            if not nights:
                onward[before] = number
    workings = []
    for number in sorted(set(range(len(trains))) - set(onward.values()), key=leaves.__getitem__):
        workings.append([trains[number]])
        while number in onward:
            number = onward[number]
            workings[-1].append(trains[number])
    return workings, count


def with_empty_runs(model: Railway, plan: Plan, fleet: Fleet) -> int:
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
    return min(used, fleet.count)


def runs_one_way(plan: Plan) -> bool:
    """Whether trains run, and no section has them in both directions."""
    used = {(a.station, b.station) for train in plan.trains for a, b in pairwise(train.calls)}
    return bool(used) and not any((b, a) in used for a, b in used)


def _in_order(plan: Plan, kind: str) -> list[Train]:
    trains = (train for train in plan.trains if train.type == kind)
    return sorted(trains, key=lambda train: train.calls[0].departure)
