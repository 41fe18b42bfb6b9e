"""A case as the compiled core takes it. Each record is described in cpp/model/problem.hpp."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Flags, Ints
from trainplan.model.model import Model
from trainplan.model.routes import Route
from trainplan.model.settings import Crowding
from trainplan.solver.demand import Demand

# At a weight of 0 or 1 one side would not count at all. This much makes it break the ties.
_LEAST_WEIGHT = 1e-3


class TrainType(NamedTuple):
    seats: int
    fixed_cost: float
    cost_per_second: float
    run: Ints
    dwell: Ints


class Service(NamedTuple):
    stations: Sequence[int]
    tracks: Sequence[int]


@dataclass(frozen=True, eq=False)
class Problem:
    day_start: int
    day_end: int
    period: int
    headway: int
    max_gap: int
    peak_max_gap: int
    peaks: Sequence[tuple[int, int]]
    trains_per_period: Ints
    always_stop: Flags
    passing: Flags
    types: Sequence[TrainType]
    services: Sequence[Service]
    lines: Sequence[int]
    demand: Demand
    operator_weight: float
    cost_per_passenger_second: float
    crowding: Crowding | None


def search_weight(model: Model) -> float:
    return min(max(model.settings.objective.operator_weight, _LEAST_WEIGHT), 1 - _LEAST_WEIGHT)


def make_problem(
    model: Model, demand: Demand, services: Sequence[Route], lines: Sequence[Route]
) -> Problem:
    """The core numbers only the stations and tracks of `services`, to keep its tables small."""
    network, settings, rules = model.network, model.settings, model.settings.rules
    stations = np.unique(np.concatenate(services))
    local = np.full(len(network.stations), -1)
    local[stations] = np.arange(len(stations))
    steps = dict.fromkeys(step for way in (*lines, *services) for step in pairwise(way))
    tracks = {step: number for number, step in enumerate(steps)}
    used = [network.track(a, b) for a, b in tracks]
    weight, second = search_weight(model), settings.passengers.money_per_second
    crowding, pairs = settings.crowding, demand.pairs
    pairs = pairs._replace(origin=local[pairs.origin], destination=local[pairs.destination])
    return Problem(
        day_start=settings.day.start_s,
        day_end=settings.day.end_s,
        period=settings.day.period_s,
        headway=rules.headway_s,
        max_gap=rules.max_gap_s or _core.NEVER,
        peak_max_gap=rules.peak_max_gap_s or _core.NEVER,
        peaks=rules.peaks_s,
        trains_per_period=np.minimum(model.trains_per_period[used], _core.NEVER).astype(int),
        always_stop=network.always_stop[stations],
        passing=network.passing[stations],
        types=[
            TrainType(
                seats=max(int(kind.seats * demand.units_per_passenger), 1),
                fixed_cost=kind.cost(0),
                cost_per_second=kind.cost_per_min / 60,
                run=model.run_s[number, used],
                dwell=model.dwell_s[number, stations],
            )
            for number, kind in enumerate(settings.trains.values())
        ],
        services=[
            Service(local[list(way)].tolist(), [tracks[step] for step in pairwise(way)])
            for way in services
        ],
        lines=[services.index(line) for line in lines],
        demand=demand._replace(pairs=pairs),
        operator_weight=weight,
        cost_per_passenger_second=(1 - weight) * second,
        crowding=crowding and crowding.model_copy(update={"a": crowding.a / second}),
    )
