"""Where passengers change trains when no route serves their pair."""

from collections import defaultdict
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from trainplan.model.railway import Railway
from trainplan.model.routes import Route


class Leg(NamedTuple):
    origin: int
    destination: int
    delay: int  # seconds from the journey's wished time to this leg's


def journeys_from(railway: Railway, routes: list[Route], origin: int) -> dict[int, list[Leg]]:
    """The legs of the shortest way over the routes to each station; fewest changes on a tie.

    A leg's nominal ride is the fastest run along its route, with the stops that no train may skip.
    """
    network, run, dwell = railway.network, railway.run_s.min(axis=0), railway.dwell_s.min(axis=0)
    change = railway.settings.passengers.transfer_s
    adjacent: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, stations in enumerate(routes):
        for a, b in pairwise(stations):
            adjacent[a][number].append(b)
            adjacent[b][number].append(a)

    # A label: metres, legs, station, route, seconds to leave that station, legs as (start, delay).
    queue: list[tuple[int, int, int, int, int, tuple[tuple[int, int], ...]]]
    queue = [(0, 1, origin, route, 0, ((origin, 0),)) for route in adjacent[origin]]
    settled: set[tuple[int, int]] = set()
    found: dict[int, list[Leg]] = {}
    while queue:
        metres, count, here, route, time, boarded = heappop(queue)
        if (here, route) in settled:
            continue
        settled.add((here, route))
        riding = boarded[-1][0] != here
        if riding and here not in found:
            ends = [start for start, _ in boarded[1:]] + [here]
            found[here] = [Leg(a, b, delay) for (a, delay), b in zip(boarded, ends, strict=True)]
        stay = int(dwell[here]) if riding and network.always_stop[here] else 0
        for there in adjacent[here][route]:
            section = network.neighbours[here][there]
            length, arrival = round(network.km[section] * 1000), time + stay + int(run[section])
            heappush(queue, (metres + length, count, there, route, arrival, boarded))
        if riding:
            onward = (*boarded, (here, time + change))
            for other in adjacent[here]:
                heappush(queue, (metres, count + 1, here, other, time + change, onward))
    return found
