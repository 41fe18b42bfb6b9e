"""Trains made from their stops: the way between them, and the times along it."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from trainplan.model.model import Model
from trainplan.model.plan import Call, Train
from trainplan.model.railway import Railway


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
                stretch = list(way[at[0] : at[-1] + 1])
                km = sum(network.km[network.sections_along(stretch)])
                fitting.append((km, stretch))
    return min(fitting)[1] if fitting else []


def times_along(
    railway: Railway,
    kind: int,
    way: Sequence[int],
    stops: Sequence[bool],
    departure: int,
    holds: Sequence[int] | None = None,
) -> tuple[list[int], list[int]]:
    """The arrivals and departures of a train that leaves the first station of `way` at `departure`.

    `kind` is its type's position in the settings. It runs as fast as it may, and at each stop
    between its ends it stays for the least dwell and its hold. `stops` and `holds` have an entry
    for each station of `way`; a hold counts only at such a stop.
    """
    runs = railway.run_s[kind, railway.network.tracks_along(way)].tolist()
    dwells = railway.dwell_s[kind, list(way)].tolist()
    arrivals, departures = [departure], [departure]
    for at, run in enumerate(runs, 1):
        stay = dwells[at] + (0 if holds is None else holds[at])
        arrivals.append(departures[-1] + run)
        departures.append(arrivals[-1] + (stay if stops[at] and at < len(runs) else 0))
    return arrivals, departures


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
    served = {position for listed, position in enumerate(positions) if listed not in passed}
    stops = [position in served for position in range(len(way))]
    times = times_along(model, list(model.settings.trains).index(kind), way, stops, departure)
    names = [model.network.stations[station] for station in way]
    return Train(name, kind, tuple(map(Call, names, *times, stops)))


def filled_train(model: Model, train: Train) -> Train:
    """`train` with the stations that it leaves out, passed at times in proportion to run time.

    A call with negative times is filled in too; the first and last must have theirs.
    """
    network = model.network
    way, positions = way_through(model, [network.index[call.station] for call in train.calls])
    timed = [pair for pair in zip(positions, train.calls, strict=True) if pair[1].arrival >= 0]
    if len(timed) == len(way):
        return train
    kind, calls = list(model.settings.trains).index(train.type), [train.calls[0]]
    nonstop, _ = times_along(model, kind, way, [False] * len(way), 0)
    for (begin, left), (end, reached) in pairwise(timed):
        taken, least = reached.arrival - left.departure, max(nonstop[end] - nonstop[begin], 1)
        for position in range(begin + 1, end):
            # Rounded down, no section is too fast unless the whole stretch is.
            time = left.departure + taken * (nonstop[position] - nonstop[begin]) // least
            calls.append(Call(network.stations[way[position]], time, time, False))
        calls.append(reached)
    return train._replace(calls=tuple(calls))
