"""Where passengers whom no one route serves would change trains, whatever the timetable."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from trainplan.base.graphs import settle
from trainplan.model.railway import Railway
from trainplan.model.routes import Route

# Metres, rides, station, route, seconds to leave that station, and each ride's start and delay.
_Label: TypeAlias = tuple[int, int, int, int, int, tuple[tuple[int, int], ...]]


class Ride(NamedTuple):
    """The stretch of a journey that is spent on one train."""

    origin: int
    destination: int
    delay: int  # seconds from the journey's wished time to this ride's


def journeys_from(railway: Railway, routes: list[Route], origin: int) -> dict[int, list[Ride]]:
    """The rides of the shortest way over the routes to each station; fewest changes on a tie.

    A ride's nominal time is the fastest run along its route, with the stops that no train may skip.
    """
    network, run, dwell = railway.network, railway.run_s.min(axis=0), railway.dwell_s.min(axis=0)
    adjacent: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, stations in enumerate(routes):
        for a, b in pairwise(stations):
            adjacent[a][number].append(b)
            adjacent[b][number].append(a)

    def onward(label: _Label) -> Iterator[_Label]:
        metres, count, here, route, time, boarded = label
        riding = boarded[-1][0] != here
        stay = int(dwell[here]) if riding and network.always_stop[here] else 0
        for there in adjacent[here][route]:
            track = network.track(here, there)
            length, arrival = round(network.km[track // 2] * 1000), time + stay + int(run[track])
            yield metres + length, count, there, route, arrival, boarded
        if riding:
            change = int(railway.transfer_s[here])
            changed = (*boarded, (here, time + change))
            for other in adjacent[here]:
                yield metres, count + 1, here, other, time + change, changed

    starts: list[_Label] = [(0, 1, origin, route, 0, ((origin, 0),)) for route in adjacent[origin]]
    found: dict[int, list[Ride]] = {}
    for _, _, here, _, _, boarded in settle(starts, itemgetter(2, 3), onward):
        if boarded[-1][0] != here and here not in found:
            ends = [start for start, _ in boarded[1:]] + [here]
            found[here] = [Ride(a, b, delay) for (a, delay), b in zip(boarded, ends, strict=True)]
    return found
