"""A case as the compiled core takes it. Each record is described in cpp/model/problem.hpp."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Flags, Ints
from trainplan.model.model import Model
from trainplan.model.plan import Train
from trainplan.model.routes import Route
from trainplan.model.settings import Crowding
from trainplan.solver.demand import Changing, Demand

# At a weight of 0 or 1 one side would not count at all. This much makes it break the ties.
_LEAST_WEIGHT = 1e-3


class TrainType(NamedTuple):
    seats: int
    fixed_cost: float
    cost_per_second: float
    run: Ints
    dwell: Ints
    terminal: int
    planned: bool
    balanced: bool
    turnaround: int
    trainsets: int
    trainset_cost: float


class Service(NamedTuple):
    stations: Sequence[int]
    tracks: Sequence[int]


class FixedTrain(NamedTuple):
    way: Service
    type: int
    arrival: Sequence[int]
    departure: Sequence[int]
    stop: Sequence[bool]


class Closure(NamedTuple):
    track: int
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Problem:
    day_start: int
    day_end: int
    period: int
    headway: int
    max_gap: int
    peak_max_gap: int
    peaks: Sequence[tuple[int, int]]
    crossing: int
    cycle: int
    cycle_repeats: int
    off_cycle_trains: int
    closures: Sequence[Closure]
    trains_per_period: Ints
    opposing: Sequence[int]
    platforms: Ints
    always_stop: Flags
    passing: Flags
    types: Sequence[TrainType]
    services: Sequence[Service]
    lines: Sequence[int]
    fixed: Sequence[FixedTrain]
    demand: Demand
    changing: Changing | None
    operator_weight: float
    cost_per_passenger_second: float
    crowding: Crowding | None
    most_trainsets: int = _core.NEVER


def search_weight(model: Model) -> float:
    return min(max(model.settings.objective.operator_weight, _LEAST_WEIGHT), 1 - _LEAST_WEIGHT)


def way_of(model: Model, train: Train) -> Route:
    return tuple(model.network.index[call.station] for call in train.calls)


def make_problem(
    model: Model,
    demand: Demand,
    services: Sequence[Route],
    lines: Sequence[Route] = (),
    fixed: Sequence[Train] = (),
    changing: Changing | None = None,
) -> Problem:
    """To keep its tables small, the core numbers only the stations and tracks that trains use."""
    network, settings, rules = model.network, model.settings, model.settings.rules
    ways = [*lines, *services, *(way_of(model, train) for train in fixed)]
    stations = np.unique(np.concatenate(ways))
    local = np.full(len(network.stations), -1)
    local[stations] = np.arange(len(stations))
    steps = dict.fromkeys(step for way in ways for step in pairwise(way))
    used = [network.track(a, b) for a, b in steps]
    number = {track: at for at, track in enumerate(used)}

    def service(way: Route) -> Service:
        return Service(local[list(way)].tolist(), [number[at] for at in network.tracks_along(way)])

    def fixed_train(train: Train) -> FixedTrain:
        _, *times = zip(*train.calls, strict=True)
        return FixedTrain(
            service(way_of(model, train)), list(settings.trains).index(train.type), *times
        )

    weight, second = search_weight(model), settings.passengers.money_per_second
    crowding, pairs = settings.crowding, demand.pairs
    pairs = pairs._replace(origin=local[pairs.origin], destination=local[pairs.destination])
    if changing:
        changing = changing._replace(
            transfer=changing.transfer[stations],
            origin=local[changing.origin],
            destination=local[changing.destination],
        )
    return Problem(
        day_start=settings.day.start_s,
        day_end=settings.day.end_s,
        period=settings.day.period_s,
        headway=rules.headway_s,
        max_gap=rules.max_gap_s or _core.NEVER,
        peak_max_gap=rules.peak_max_gap_s or _core.NEVER,
        peaks=rules.peaks_s,
        crossing=rules.crossing_s,
        cycle=rules.cycle_s,
        cycle_repeats=rules.cycle_repeats,
        off_cycle_trains=rules.off_cycle_trains if rules.cycle_s else 0,
        closures=[
            Closure(number[track], start, end)
            for section, start, end in model.closures
            for track in (2 * section, 2 * section + 1)
            if track in number
        ],
        trains_per_period=np.minimum(model.trains_per_period[used], _core.NEVER).astype(int),
        opposing=[number.get(at ^ 1, -1) if network.single_track[at // 2] else -1 for at in used],
        platforms=np.fmin(network.platforms[stations], _core.NEVER).astype(int),
        always_stop=network.always_stop[stations],
        passing=network.passing[stations],
        types=[
            TrainType(
                seats=max(int(kind.seats * demand.units_per_passenger), min(kind.seats, 1)),
                fixed_cost=kind.cost(0),
                cost_per_second=kind.cost_per_min / 60,
                run=model.run_s[at, used],
                dwell=model.dwell_s[at, stations],
                terminal=kind.terminal_s,
                planned=kind.planned,
                balanced=kind.balanced,
                turnaround=kind.turnaround_s,
                trainsets=kind.trainsets or _core.NEVER,
                trainset_cost=kind.trainset_cost or 0,
            )
            for at, kind in enumerate(settings.trains.values())
        ],
        services=[service(way) for way in services],
        lines=[services.index(line) for line in lines],
        fixed=[fixed_train(train) for train in fixed],
        demand=demand._replace(pairs=pairs),
        changing=changing,
        operator_weight=weight,
        cost_per_passenger_second=(1 - weight) * second,
        crowding=crowding and crowding.model_copy(update={"a": crowding.a / second}),
    )
