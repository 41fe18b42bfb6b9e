"""The trains that the mixed-integer programme may choose from."""

from collections.abc import Iterator
from itertools import chain, combinations, islice, product

import numpy as np

from trainplan.model.model import Model
from trainplan.model.plan import Train
from trainplan.model.timing import timed_train


def candidate_trains(
    model: Model, grid_min: int, patterns: int | None, hold_min: int
) -> list[Train]:
    """Every way between terminals, type, stop pattern, set of holds and departure on the grid."""
    day, trains = model.settings.day, []
    for way, kind in product(_ways(model), model.settings.trains):
        for stops in _patterns(model, way, patterns):
            passed = set(range(len(way))) - set(stops)
            plain = timed_train(model, "", kind, way, 0, passed=passed)
            for holds in product(range(0, hold_min * 60 + 1, 60), repeat=len(stops) - 2):
                held = dict(zip(stops[1:-1], holds, strict=True))
                departures = range(day.start_s, day.end_s + 1, grid_min * 60)
                trains += [_placed(plain, departure, held) for departure in departures]
    return trains


def _ways(model: Model) -> list[tuple[int, ...]]:
    """The parts of routes from terminal to terminal that someone wants to ride along."""
    wanted = set(zip(model.groups.origin.tolist(), model.groups.destination.tolist(), strict=True))
    ways = []
    for route in chain.from_iterable((route, route[::-1]) for route in model.routes):
        ends = np.flatnonzero(model.network.terminal[list(route)])
        ways += [route[a : b + 1] for a, b in combinations(ends, 2)]
    return [way for way in dict.fromkeys(ways) if not wanted.isdisjoint(combinations(way, 2))]


def _patterns(model: Model, way: tuple[int, ...], most: int | None) -> list[tuple[int, ...]]:
    """Positions of stops: all sets of them, or if those are too many, the ones planners favour."""
    groups, count = model.groups, len(model.network.stations)
    people = groups.passengers.sum(axis=1)
    traffic = np.bincount(groups.origin, people, count)
    traffic += np.bincount(groups.destination, people, count)
    optional = [at for at in range(1, len(way) - 1) if not model.network.always_stop[way[at]]]
    optional.sort(key=lambda at: -traffic[way[at]])
    fixed = set(range(len(way))) - set(optional)

    def favourites() -> Iterator[list[int]]:
        yield optional
        for share in (1 / 4, 1 / 2, 0, 1 / 8, 3 / 8, 3 / 4):
            major = round(share * len(optional))
            yield optional[:major]
            if share in (1 / 4, 1 / 2):  # two trains that serve the minor stations in turn
                minor = sorted(optional[major:])
                yield from (optional[:major] + minor[turn::2] for turn in (0, 1))

    every = (c for size in range(len(optional) + 1) for c in combinations(optional, size))
    chosen = chain(favourites(), every if most is None else islice(every, most))
    return list(dict.fromkeys(tuple(sorted({*fixed, *stops})) for stops in chosen))[:most]


def _placed(train: Train, delay: int, holds: dict[int, int]) -> Train:
    calls = []
    for position, call in enumerate(train.calls):
        arrival, delay = call.arrival + delay, delay + holds.get(position, 0)
        calls.append(call._replace(arrival=arrival, departure=call.departure + delay))
    return train._replace(calls=tuple(calls))
