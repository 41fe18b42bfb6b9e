"""What a feed's trips say of each hop: two stations that some trip calls at in a row."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

from trainplan.base.arrays import Floats
from trainplan.io.gtfs.geometry import Place, straight_km
from trainplan.io.gtfs.trips import Trip
from trainplan.io.gtfs.weight import least_possible_s, least_usual_s

Pair: TypeAlias = tuple[int, int]
_STOPPING_WAYS = 3  # the most used ones are tried, as each costs time and the rest differ little


def pair(a: int, b: int) -> Pair:
    """Two stations with the lower first, which is how a hop is known in either direction."""
    return (a, b) if a < b else (b, a)


@dataclass
class Hop:
    straight_km: float
    measured_km: float | None = None
    surveyed: bool = False  # measured along the track; many shapes only join the stops
    line: Floats | None = None  # its part of a shape
    seconds: float | None = None  # of the fastest trips whose times are exact and can be believed
    modes: set[str] = field(default_factory=set)
    routes: set[str] = field(default_factory=set)
    served: set[int] = field(default_factory=set)  # where most of its trips call, before or after
    stopping: list[tuple[int, ...]] = field(default_factory=list)  # other trips' calls on the way

    @property
    def km(self) -> float:
        return self.straight_km if self.measured_km is None else self.measured_km

    def believes(self, km: float) -> bool:
        """Whether the track can be `km` long, even if the coordinates are rough."""
        return km > 0 and 0.5 * self.straight_km <= km <= 5 * self.straight_km + 2


def find_hops(trips: list[Trip], places: list[Place]) -> dict[Pair, Hop]:
    """Every hop, as yet without a measured length or a time."""
    hops: dict[Pair, Hop] = {}
    patterns: Counter[tuple[int, ...]] = Counter()
    for trip in trips:
        patterns[trip.stations] += trip.weight
    for stations, route, mode in dict.fromkeys((t.stations, t.route, t.mode) for t in trips):
        for a, b in pairwise(stations):
            if (key := pair(a, b)) not in hops:
                hops[key] = Hop(straight_km(places[a], places[b]))
            hops[key].routes.add(route)
            hops[key].modes.add(mode)
    _find_served(hops, patterns)
    _find_stopping(hops, patterns)
    return hops


def time_hops(hops: dict[Pair, Hop], trips: list[Trip]) -> set[tuple[str, Pair]]:
    """Give each hop its time. Returns the trips and hops whose times are too short to believe."""
    times: dict[Pair, Counter[int]] = defaultdict(Counter)
    # A train that is listed again for other dates repeats its mistakes, so it counts once.
    for trip in {(t.stations, *(v.departure for v in t.visits)): t for t in trips}.values():
        for key, seconds in _exact_runs(trip):
            times[key][seconds] += trip.weight
    usual = {key: least_usual_s(found) for key, found in times.items()}
    possible = {key: least_possible_s(hops[key].km) for key in times}
    doubted = set()
    for trip in trips:
        runs = list(_exact_runs(trip))
        # A mistyped time shortens one run. A train that gains on most of them is simply fast.
        fast = sum(seconds < usual[key] for key, seconds in runs) > max(1, len(runs) / 2)
        for key, seconds in runs:
            if (seconds < usual[key] and not fast) or seconds < possible[key] <= max(times[key]):
                doubted.add((trip.id, key))
            else:
                hops[key].seconds = min(hops[key].seconds or seconds, seconds)
    return doubted


def _exact_runs(trip: Trip) -> Iterator[tuple[Pair, int]]:
    for a, b in pairwise(trip.visits):
        if a.exact and b.exact and b.arrival > a.departure:
            yield pair(a.station, b.station), b.arrival - a.departure


def _find_served(hops: dict[Pair, Hop], patterns: Counter[tuple[int, ...]]) -> None:
    users: dict[Pair, list[tuple[int, ...]]] = defaultdict(list)
    for stations in patterns:
        for a, b in pairwise(stations):
            users[pair(a, b)].append(stations)
    for key, own in users.items():
        calls: Counter[int] = Counter()
        # A trip out and back may well pass on its way home what it served on its way out.
        for stations in (stations for stations in own if len(set(stations)) == len(stations)):
            calls.update(dict.fromkeys(stations, patterns[stations]))
        total = sum(patterns[stations] for stations in own)
        hops[key].served = {at for at, count in calls.items() if 2 * count >= total} - set(key)


def _find_stopping(hops: dict[Pair, Hop], patterns: Counter[tuple[int, ...]]) -> None:
    higher: dict[int, set[int]] = defaultdict(set)
    for a, b in hops:
        higher[a].add(b)
    found: dict[Pair, Counter[tuple[int, ...]]] = defaultdict(Counter)
    for stations, weight in patterns.items():
        position = {station: at for at, station in enumerate(stations)}
        for a, begin in position.items():
            for b in higher[a] & position.keys():
                low, high = sorted((begin, position[b]))
                if high > low + 1:
                    found[a, b][stations[low : high + 1][:: 1 if low == begin else -1]] += weight
    for key, ways in found.items():
        hops[key].stopping = [way for way, _ in ways.most_common(_STOPPING_WAYS)]
