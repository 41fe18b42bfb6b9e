"""Trains made from their stops: the way between them, and the times along it."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from trainplan.model.model import Model
from trainplan.model.plan import Call, Train


def way_through(model: Model, stations: Sequence[int]) -> tuple[list[int], list[int]]:
    """Every station of a train that calls at `stations`, and the positions of those among them.

    It keeps to a listed route that has them all in order, or else takes shortest paths. Raises
    `ValueError` where there is no track.
    """
    network, route = model.network, _listed_route(model, stations)
    way, positions = [stations[0]], [0]
    for a, b in pairwise(stations):
        if route:
            way += route[route.index(a) + 1 : route.index(b) + 1]
        elif b in network.neighbours[a]:
            way.append(b)
        elif onward := network.path(a, b)[1:]:
            way += onward
        else:
            raise ValueError(
                f"no track leads from {network.stations[a]!r} to {network.stations[b]!r}"
            )
        positions.append(len(way) - 1)
    return way, positions


def _listed_route(model: Model, stations: Sequence[int]) -> list[int]:
    """The listed route with the shortest way through `stations`; empty if none is needed."""
    network = model.network
    if model.settings.routes is None or all(
        b in network.neighbours[a] for a, b in pairwise(stations)
    ):
        return []
    fitting, wanted = [], set(stations)
    for route in filter(wanted.issubset, model.routes):
        for way in (route, route[::-1]):
            at = [way.index(station) for station in stations]
            if all(a < b for a, b in pairwise(at)):
                part = list(way[at[0] : at[-1] + 1])
                km = sum(network.km[network.neighbours[a][b]] for a, b in pairwise(part))
                fitting.append((km, part))
    return min(fitting)[1] if fitting else []


def run_times(model: Model, kind: str, way: Sequence[int]) -> list[int]:
    """The least seconds that a train of this type takes over each section of `way`."""
    run, neighbours = model.run_s[list(model.settings.trains).index(kind)], model.network.neighbours
    return [int(run[neighbours[a][b]]) for a, b in pairwise(way)]


def timed_train(
    model: Model,
    name: str,
    kind: str,
    stations: Sequence[int],
    departure: int,
    *,
    passed: Collection[int] = (),
) -> Train:
    """The train that stops at `stations`, under the case's run and dwell times.

    `passed` holds the positions in `stations` of any that it only runs through.
    """
    way, positions = way_through(model, stations)
    stops = {position for listed, position in enumerate(positions) if listed not in passed}
    names, dwell = model.network.stations, model.dwell_s[list(model.settings.trains).index(kind)]
    calls = [Call(names[way[0]], departure, departure, 0 in stops)]
    for position, run in enumerate(run_times(model, kind, way), 1):
        station, arrival, stop = way[position], calls[-1].departure + run, position in stops
        stay = int(dwell[station]) if stop and position < len(way) - 1 else 0
        calls.append(Call(names[station], arrival, arrival + stay, stop))
    return Train(name, kind, tuple(calls))


def filled_train(model: Model, train: Train) -> Train:
    """`train` with the stations that it leaves out, passed at times in proportion to run time.

    A call with negative times is filled in too; the first and last must have theirs.
    """
    network = model.network
    way, positions = way_through(model, [network.index[call.station] for call in train.calls])
    timed = [pair for pair in zip(positions, train.calls, strict=True) if pair[1].arrival >= 0]
    if len(timed) == len(way):
        return train
    runs, calls = run_times(model, train.type, way), [train.calls[0]]
    for (begin, left), (end, reached) in pairwise(timed):
        taken, least, so_far = reached.arrival - left.departure, max(sum(runs[begin:end]), 1), 0
        for position in range(begin + 1, end):
            so_far += runs[position - 1]
            # Rounded down, no section is too fast unless the whole stretch is.
            time = left.departure + taken * so_far // least
            calls.append(Call(network.stations[way[position]], time, time, False))
        calls.append(reached)
    return train._replace(calls=tuple(calls))
