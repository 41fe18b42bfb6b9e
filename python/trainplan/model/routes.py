"""The corridors that trains may use: listed in the settings, or derived from demand."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from trainplan.base.graphs import nearest_first
from trainplan.model.demand import Demand
from trainplan.model.network import Network

Route: TypeAlias = tuple[int, ...]
_SAME_KM = 1e-6


def listed_routes(network: Network, listed: Sequence[Sequence[str]]) -> list[Route]:
    """Each list of stations joined by shortest paths, and cut back to its outermost terminals."""
    routes = []
    for names in listed:
        way = [network.index[names[0]]]
        for name in names[1:]:
            way += network.path(way[-1], network.index[name])[1:]
        ends = [at for at, station in enumerate(way) if network.terminal[station]]
        if len(ends) > 1:
            routes.append(tuple(way[ends[0] : ends[-1] + 1]))
    return list(dict.fromkeys(routes))


def derive_routes(network: Network, demand: Demand) -> list[Route]:
    """Routes that hold every pair's shortest path, wherever terminals lie beyond both its ends."""
    count = len(network.stations)
    low, high = np.sort([demand.origin, demand.destination], axis=0)
    keys, pair = np.unique(low * count + high, return_inverse=True)
    paths = [network.path(*divmod(key, count)) for key in keys.tolist()]
    load: Counter[tuple[int, int]] = Counter()
    for path, people in zip(paths, np.bincount(pair, demand.passengers).tolist(), strict=True):
        for a, b in pairwise(path):
            load[a, b] += people
            load[b, a] += people
    routes: list[Route] = []
    served = np.zeros((count, count), np.bool_)
    for path in sorted(filter(None, paths), key=lambda way: -network.distance[way[0], way[-1]]):
        if served[path[0], path[-1]]:
            continue
        way = _to_terminals(network, path)
        if way:
            way = _run_on(network, _run_on(network, way, load)[::-1], load)[::-1]
            routes.append(tuple(way))
            along = np.cumsum([0, *network.km[network.sections_along(way)]])
            block = np.ix_(way, way)
            served[block] |= abs(along - along[:, None]) < network.distance[block] + _SAME_KM
    return routes


def _to_terminals(network: Network, path: list[int]) -> list[int]:
    """`path` lengthened to a terminal at both ends without meeting itself, or else empty."""
    for way in (path, path[::-1]):
        onward = _to_terminal(network, way)
        if onward and (both := _to_terminal(network, onward[::-1])):
            return both[::-1]
    return []


def _to_terminal(network: Network, way: list[int]) -> list[int]:
    """`way` continued to the nearest terminal without meeting itself, or else empty."""
    behind = set(way)

    def edges(here: int) -> Iterator[tuple[int, float]]:
        onward = network.neighbours[here].items()
        return ((there, network.km[section]) for there, section in onward if there not in behind)

    tails = (tail for _, tail in nearest_first(way[-1], edges))
    return next((way[:-1] + tail for tail in tails if network.terminal[tail[-1]]), [])


def _run_on(network: Network, way: list[int], load: Counter[tuple[int, int]]) -> list[int]:
    """`way` continued over the busiest track that leads away from its start, to a terminal.

    This lets trains run through a terminal even if no single passenger does.
    """
    longer, distance = list(way), network.distance[way[0]]
    while True:
        here = longer[-1]
        onward = [
            (load[here, there], there)
            for there, section in network.neighbours[here].items()
            if there not in longer
            and abs(distance[here] + network.km[section] - distance[there]) < _SAME_KM
        ]
        if not onward:
            return way
        longer.append(max(onward)[1])
        if network.terminal[longer[-1]]:
            way = list(longer)


def shared_route(count: int, routes: Iterable[Route]) -> np.ndarray:
    """Stations × stations: whether some route holds both."""
    shared = np.zeros((count, count), np.bool_)
    for route in routes:
        shared[np.ix_(route, route)] = True
    return shared
