"""Fleets that are too small for the trains that a case needs, or for its fixed trains."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from trainplan.base.arrays import Ints
from trainplan.base.clock import format_clock
from trainplan.base.graphs import components
from trainplan.evaluation.obstacles.bounds import Bounds
from trainplan.evaluation.trainsets import count_trainsets, surplus_of
from trainplan.model.plan import Plan, Train


def too_small(case: Bounds) -> Iterator[str]:
    """A fleet that has less time in a day than the fewest trains take, run at full speed."""
    limits = [kind.trainsets or 0 for kind in case.kinds.values()]
    if not all(limits) or not case.ways:
        return
    network, day = case.network, case.model.settings.day
    for_seats, for_gaps = _fewest_trains(case)
    own = np.maximum(for_seats, for_gaps)
    trains = _spread(case, own)
    turnaround = min(kind.turnaround_s for kind in case.kinds.values())
    work = int(trains @ case.run_s) + turnaround * int(trains.reshape(-1, 2).sum(axis=1).max())
    # A set's last train starts by the end of the day, and may take this long with its turnaround.
    last = max(int(case.run_s[network.tracks_along(way)].sum()) for way in case.ways) + turnaround
    needed = ceil(work / (day.end_s - day.start_s + last))
    if needed <= sum(limits):
        return
    track = int(own.argmax())
    why = "to keep the gap rule"
    if for_seats[track] >= for_gaps[track]:
        busiest = case.model.demand.days[case.loads.daily_day.ravel()[track]]
        why = f"to seat the {case.loads.daily.ravel()[track]:,.0f} passengers of day {busiest}"
    yield (
        f"{needed:,} trainsets or more are needed in {day.start}-{day.end}, and the limit is "
        f"{sum(limits):,}: {case.between(*network.track_ends[track])} alone it takes "
        f"{own[track]:,} train{'s' * int(own[track] > 1)} {why}; raise "
        + " or ".join(f"trains.{name}.trainsets" for name in case.kinds)
    )


def _fewest_trains(case: Bounds) -> tuple[Ints, Ints]:
    """By track: the trains that its passengers need, and those that the gap rule needs."""
    people = case.loads.daily.ravel() - case.fixed_seats
    for_seats, for_gaps = np.zeros((2, len(people)), np.int64)
    for track in np.flatnonzero(people > 0).tolist():
        if not case.has_way_round(track):
            for_seats[track] = case.trains_to_seat(people[track])
    for window in case.windows:
        tracks = list(case.unavoidable(window.origin, window.destination))
        for_gaps[tracks] = np.maximum(for_gaps[tracks], case.trains_for(window))
    return for_seats, for_gaps


def _spread(case: Bounds, trains: Ints) -> Ints:
    """By track: the least trains, as each runs on to a terminal and its trainset must come back."""
    network = case.network
    alike: list[tuple[int, int]] = []
    for station, neighbours in enumerate(network.neighbours):
        if len(neighbours) == 2 and not network.terminal[station]:
            a, b = neighbours
            for way in ((a, station, b), (b, station, a)):
                into, onward = network.tracks_along(way)
                alike.append((into, onward))
    if not any(train.type in case.kinds for train in case.model.fixed):  # One could bring it back.
        used = np.flatnonzero(trains).tolist()
        alike += [(track, track ^ 1) for track in used if not case.has_way_round(track)]
    group = components(len(trains), *np.array(alike, np.int64).reshape(-1, 2).T)
    most = np.zeros_like(trains)
    np.maximum.at(most, group, trains)
    return most[group]


def fixed_trains(case: Bounds) -> Iterator[str]:
    """Fixed trains that need too many trainsets, or leave them where no train can fetch them."""
    model, network = case.model, case.network
    for name, kind in model.settings.trains.items():
        trains = [train for train in model.fixed if train.type == name]
        if not trains or not kind.balanced:
            continue
        for station, more in surplus_of(trains).items():
            if not (kind.planned and network.terminal[network.index[station]]):
                advice = "mark it as a terminal" if kind.planned else f"set trains.{name}.planned"
                yield (
                    f"{'more' if more > 0 else 'fewer'} fixed {name} trains end at {station} than "
                    f"start there, and no other may make up for it; balance them in fixed.csv, or "
                    f"{advice}, or give the type neither trainsets nor trainset_cost"
                )
        needed, time = _at_once(trains, kind.turnaround_s)
        when = f" at {format_clock(time, seconds=False)}"
        if not kind.planned and (alone := count_trainsets(model, Plan(model.fixed))[name]) > needed:
            needed, when = alone, ""
        if kind.trainsets and needed > kind.trainsets:
            yield (
                f"the fixed {name} trains alone need {needed:,} trainsets{when}, and the limit is "
                f"{kind.trainsets:,}; raise trains.{name}.trainsets"
            )


def _at_once(trains: list[Train], turnaround: int) -> tuple[int, int]:
    """The most of `trains` that are running or turning round at one time, and the first such."""
    leaves = np.sort([train.calls[0].departure for train in trains])
    ready = np.sort([train.calls[-1].arrival + turnaround for train in trains])
    busy = np.searchsorted(leaves, leaves, "right") - np.searchsorted(ready, leaves, "right")
    return int(busy.max()), int(leaves[busy.argmax()])
