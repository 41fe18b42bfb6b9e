"""The sections of track behind a timetable, which says where trains stop but not what they pass."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from math import inf

from trainplan.base.graphs import components, nearest_first
from trainplan.io.gtfs.geometry import Place, locate, straight_km
from trainplan.io.gtfs.hops import Hop, Pair, pair
from trainplan.io.gtfs.trips import UNKNOWN, Trip

# How much longer than a hop another way may be, for the hop to count as running over it:
_MEASURED = 1.12  # both measured along the track
_STRAIGHT = 1.25  # both as straight lines between stations
_SEEN = 1.6  # the same, where some trip goes between the two with stops on the way
_EXPRESS_TIME = 0.55  # of that trip's time. A hop that closes a ring takes half of it or less
_IN_LINE = 1.05  # a detour by a station that no trip joins to both ends
_ON_SHAPE_KM = 0.15


class Track:
    """Starts with every hop as a section, then takes out those that run past other stations."""

    def __init__(self, hops: dict[Pair, Hop], trips: list[Trip], places: list[Place]) -> None:
        self._places, self._known = places, dict(hops)
        self._stopping_s = _stopping_times(hops, trips)
        self._ways: dict[Pair, list[int]] = {}
        self.neighbours: dict[int, dict[int, Hop]] = defaultdict(dict)
        for (a, b), hop in hops.items():
            self.neighbours[a][b] = self.neighbours[b][a] = hop
        changed = True
        while changed:
            changed = False
            for a, b in sorted(self.sections, key=lambda key: -self._known[key].straight_km):
                if self._is_shortcut(a, b) or self._join_skipped(a, b) or self._join_skipped(b, a):
                    del self.neighbours[a][b], self.neighbours[b][a]
                    changed = True

    @property
    def sections(self) -> dict[Pair, Hop]:
        return {(a, b): hop for a, on in self.neighbours.items() for b, hop in on.items() if a < b}

    def way(self, a: int, b: int) -> list[int]:
        """The stations that a train from `a` to `b` meets, both included."""
        if b in self.neighbours[a]:
            return [a, b]
        if (key := pair(a, b)) not in self._ways:
            self._ways[key] = self._other_way(*key, lambda hop: hop.km)[1]
        return self._ways[key] if a < b else self._ways[key][::-1]

    def _is_shortcut(self, a: int, b: int) -> bool:
        hop = self.neighbours[a][b]
        if hop.measured_km is not None:
            km, way = self._other_way(a, b, lambda other: other.km, _MEASURED * hop.km + 0.2)
            measured = all(self.neighbours[x][y].measured_km for x, y in pairwise(way))
            if way and (km * _MEASURED + 0.2 >= hop.km or not measured):
                return True
            if hop.surveyed:
                return False
        limit = _STRAIGHT * hop.straight_km
        if (a, b) in self._stopping_s:
            slow = inf > hop.seconds >= _EXPRESS_TIME * self._stopping_s[a, b]
            limit = inf if slow else _SEEN * hop.straight_km
        return bool(self._other_way(a, b, lambda other: other.straight_km, limit)[1])

    def _join_skipped(self, a: int, b: int) -> bool:
        """Join `b` to a neighbour of `a` that lies between them, as when trains stop by turns."""
        hop, places = self.neighbours[a][b], self._places
        for station, first in list(self.neighbours[a].items()):
            rest = Hop(straight_km(places[station], places[b]), line=hop.line)
            if pair(station, b) in self._known or station == b:
                continue
            if max(first.straight_km, rest.straight_km) >= hop.straight_km:
                continue
            if hop.line is None or locate(hop.line, [places[station]]).off_km[0] > _ON_SHAPE_KM:
                in_line = first.straight_km + rest.straight_km <= _IN_LINE * hop.straight_km
                if hop.surveyed or not in_line or not self._rejoins(a, station, b):
                    continue
            if hop.measured_km and first.measured_km and rest.believes(hop.km - first.km):
                rest.measured_km = hop.km - first.km
            self._known[pair(station, b)] = rest
            self.neighbours[station][b] = self.neighbours[b][station] = rest
            return True
        return False

    def _rejoins(self, fork: int, one: int, other: int) -> bool:
        """Whether two ways out of `fork` meet again, as two branches do not."""
        rest = [ends for ends in self.sections if fork not in ends]
        joined = components(len(self._places), [a for a, _ in rest], [b for _, b in rest])
        return bool(joined[one] == joined[other])

    def _other_way(
        self, a: int, b: int, length: Callable[[Hop], float], limit: float = inf
    ) -> tuple[float, list[int]]:
        """The shortest way but for the section between them; empty if none is within `limit`."""

        def edges(here: int) -> Iterator[tuple[int, float]]:
            onward = self.neighbours[here].items()
            return ((there, length(hop)) for there, hop in onward if (here, there) != (a, b))

        for km, way in nearest_first(a, edges):
            if km > limit:
                break
            if way[-1] == b:
                return km, way
        return inf, []


def _stopping_times(hops: dict[Pair, Hop], trips: list[Trip]) -> dict[Pair, float]:
    """For each hop that other trips cover with calls on the way, the least time that they take."""
    onward: dict[int, set[int]] = defaultdict(set)
    for a, b in hops:
        onward[a].add(b)
        onward[b].add(a)
    found: dict[Pair, float] = {}
    for stations, trip in {trip.stations: trip for trip in trips}.items():
        own = {pair(a, b) for a, b in pairwise(stations)}
        visits = {visit.station: visit for visit in trip.visits}
        for a, left in visits.items():
            for b in onward[a] & visits.keys():
                if (key := pair(a, b)) not in own:
                    timed = left.departure != UNKNOWN and visits[b].arrival > left.departure
                    seconds = visits[b].arrival - left.departure if timed else inf
                    found[key] = min(found.get(key, inf), seconds)
    return found
