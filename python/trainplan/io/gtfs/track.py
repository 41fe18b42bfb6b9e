"""The sections of track behind a timetable, which says where trains stop but not what they pass."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from trainplan.base.graphs import components, nearest_first
from trainplan.io.gtfs.fit import length_km, longest_km, misfit
from trainplan.io.gtfs.geometry import Place, locate, straight_km
from trainplan.io.gtfs.hops import Hop, Pair, pair
from trainplan.io.gtfs.modes import RAIL
from trainplan.io.gtfs.trips import Trip

_ON_SHAPE_KM = 0.15  # a station this near a shape has a platform on it
_THROUGH_KM = 0.01  # the same for a station of another route, which may have a track alongside
# Without a shape, the way by a station is longer by at most these shares of the whole hop and of
# its shorter part. By the first alone, everything near one end of a long hop would be in line.
_BY_TURNS = 0.02, 0.1
_ROUGH = 1.25  # with rough coordinates, straight lines may come out longer than the track


class Track:
    """Each hop is a section of its own, unless it fits a chain of other sections."""

    def __init__(self, hops: dict[Pair, Hop], trips: list[Trip], places: list[Place]) -> None:
        self._places, self._hops = places, dict(hops)
        self._ways: dict[Pair, list[int]] = {}  # of the hops that are no sections
        self._system = _systems(hops)
        self._through: dict[int, set[Pair]] = defaultdict(set)  # the calls before and after each
        for stations in {trip.stations for trip in trips}:
            for before, here, after in zip(stations, stations[1:], stations[2:], strict=False):
                self._through[here].add((before, after))
        self.neighbours: dict[int, dict[int, Hop]] = defaultdict(dict)
        self._lay(hops)
        while self._thin():
            pass
        # The ways have changed under the hops that were laid first, and each must still fit.
        self._lay([key for key in hops if key in self._ways])
        self.inferred = [key for key in self.sections if key not in hops]
        """The sections between stations that no trip calls at in a row."""

    @property
    def sections(self) -> dict[Pair, Hop]:
        return {(a, b): hop for a, on in self.neighbours.items() for b, hop in on.items() if a < b}

    def way(self, a: int, b: int) -> list[int]:
        """The stations that a train from `a` to `b` meets, both included."""
        if (laid := self._ways.get(pair(a, b))) is None:
            return [a, b]
        return self._joined(laid if a < b else laid[::-1])

    def in_doubt(self, a: int, b: int) -> bool:
        """Whether the section might be an express's run over others, for all that the feed says."""
        hop = self.neighbours[a][b]
        if hop.surveyed:
            return False
        ways = self._candidates(*pair(a, b))
        shorter = (all(s.straight_km < hop.straight_km for s in self._chain(way)) for way in ways)
        beside = (
            station
            for end in (a, b)
            for station in self.neighbours[end]
            if self._may_use(hop, end, station)
        )
        return any(shorter) or any(self._in_line(a, station, b) for station in beside)

    def _lay(self, keys: Iterable[Pair]) -> None:
        """Short hops come first, so that a long one is set against the sections that will stay."""
        for a, b in sorted(keys, key=lambda key: (self._hops[key].straight_km, key)):
            self._ways.pop((a, b), None)
            if way := self._best_way(a, b):
                self._ways[a, b] = way
            else:
                self._add(a, b)

    def _thin(self) -> bool:
        """Take out sections that cut across a bend, or that pass where trains stop by turns."""
        before = len(self._ways)
        for a, b in sorted(self.sections, key=lambda key: (-self._hops[key].straight_km, key)):
            if (
                way := self._best_way(a, b)
                or self._by_skipped(a, b)
                or self._by_skipped(b, a)[::-1]
            ):
                del self.neighbours[a][b], self.neighbours[b][a]
                self._ways[a, b] = way
        return len(self._ways) > before

    def _add(self, a: int, b: int) -> None:
        self.neighbours[a][b] = self.neighbours[b][a] = self._hops[pair(a, b)]

    def _joined(self, stations: Iterable[int]) -> list[int]:
        way: list[int] = []
        for a, b in pairwise(stations):
            way[-1:] = self.way(a, b)
        return way

    def _chain(self, way: list[int]) -> list[Hop]:
        return [self._hops[pair(a, b)] for a, b in pairwise(way)]

    def _best_way(self, a: int, b: int) -> list[int]:
        """The way over other sections that fits the hop best; empty if none does."""
        hop, fitting = self._hops[a, b], []
        for way in self._candidates(a, b):
            turns = [
                self._runs_through(*three) for three in zip(way, way[1:], way[2:], strict=False)
            ]
            chain, passed = self._chain(way), [self._places[station] for station in way[1:-1]]
            related = all(self._related(hop, section) for section in chain)
            if False not in turns:
                off = misfit(hop, chain, passed, followed=all(turns), related=related)
                fitting += [] if off is None else [(off, way)]
        return min(fitting)[1] if fitting else []

    def _candidates(self, a: int, b: int) -> list[list[int]]:
        """The ways of trips that stop in between, and the shortest and quickest of all."""
        hop = self._hops[a, b]
        ways = [self._joined(stations) for stations in hop.stopping]
        if shortest := self._search(a, b, lambda section: length_km(hop, section)):
            ways += [shortest, self._search(a, b, lambda section: section.seconds or 0)]
        return [
            list(way)
            for way in dict.fromkeys(map(tuple, ways))
            if len(way) == len(set(way)) > 2
            and all(y in self.neighbours[x] and self._may_use(hop, x, y) for x, y in pairwise(way))
        ]

    def _may_use(self, hop: Hop, here: int, there: int) -> bool:
        """A train does not pass a station that it calls at, nor leave its own kind of track."""
        section = self.neighbours[here][there]
        return section is not hop and there not in hop.served and bool(section.modes & hop.modes)

    def _related(self, hop: Hop, section: Hop) -> bool:
        """Main lines are open to every train, but each line of a metro may have its own tunnel."""
        return (
            RAIL in hop.modes or self._system[min(hop.routes)] == self._system[min(section.routes)]
        )

    def _search(self, a: int, b: int, cost: Callable[[Hop], float]) -> list[int]:
        """The cheapest other way by stations that are near enough; empty if there is none."""
        hop, places = self._hops[a, b], self._places
        limit = longest_km(hop)
        reach = max(limit, _ROUGH * hop.straight_km)

        def edges(here: int) -> Iterator[tuple[int, float]]:
            for there, section in self.neighbours[here].items():
                by = straight_km(places[a], places[there]) + straight_km(places[there], places[b])
                if by <= reach and self._may_use(hop, here, there):
                    yield there, cost(section)

        way = next((way for _, way in nearest_first(a, edges) if way[-1] == b), [])
        return way if sum(length_km(hop, section) for section in self._chain(way)) <= limit else []

    def _runs_through(self, before: int, here: int, after: int) -> bool | None:
        """Whether a train can go straight through `here` like this; None if no trip shows it.

        Two sections from which trains go on to the same third one leave the station on the same
        side. To go from one to the other a train would have to stop and reverse.
        """
        onward: dict[int, set[int]] = defaultdict(set)
        for calls in self._through[here]:
            one, other = (self._side(here, station) for station in calls)
            if one != other:
                onward[one].add(other)
                onward[other].add(one)
        if after in onward[before]:
            return True
        return False if onward[before] & onward[after] else None

    def _side(self, here: int, towards: int) -> int:
        """The first station on the way from `here`."""
        while laid := self._ways.get(pair(here, towards)):
            towards = laid[1 if here < towards else -2]
        return towards

    def _by_skipped(self, a: int, b: int) -> list[int]:
        """Join `b` to a neighbour of `a` that lies between them, and give the way by it."""
        hop, places = self.neighbours[a][b], self._places
        for station, first in list(self.neighbours[a].items()):
            if pair(station, b) in self._hops or not self._may_use(hop, a, station):
                continue
            km = straight_km(places[station], places[b])
            if max(first.straight_km, km) >= hop.straight_km or not self._related(hop, first):
                continue
            if not self._lies_on(a, station, b):
                continue
            rest = replace(hop, straight_km=km, measured_km=None, surveyed=False, stopping=[])
            if hop.measured_km and first.measured_km and rest.believes(hop.km - first.km):
                rest.measured_km, rest.surveyed = hop.km - first.km, hop.surveyed
            rest.seconds = hop.seconds and hop.seconds * rest.km / (first.km + rest.km)
            if (
                misfit(hop, [first, rest], [places[station]], followed=False, related=True)
                is not None
            ):
                self._hops[pair(station, b)] = rest
                self._add(station, b)
                return [a, station, b]
        return []

    def _lies_on(self, a: int, station: int, b: int) -> bool:
        """Whether `station`, a neighbour of `a`, lies on the section from `a` to `b`."""
        hop = self.neighbours[a][b]
        same_route = bool(hop.routes & self.neighbours[a][station].routes)
        if not hop.surveyed or hop.line is None:
            return same_route and self._in_line(a, station, b) and self._rejoins(a, station, b)
        off_km = float(locate(hop.line, [self._places[station]]).off_km[0])
        return off_km <= (_ON_SHAPE_KM if same_route else _THROUGH_KM)

    def _in_line(self, a: int, station: int, b: int) -> bool:
        whole = self.neighbours[a][b].straight_km
        parts = [straight_km(self._places[station], self._places[end]) for end in (a, b)]
        return sum(parts) - whole <= min(_BY_TURNS[0] * whole, _BY_TURNS[1] * min(parts))

    def _rejoins(self, fork: int, one: int, other: int) -> bool:
        """Whether two ways out of `fork` meet again, as two branches do not."""
        rest = [ends for ends in self.sections if fork not in ends]
        joined = components(len(self._places), [a for a, _ in rest], [b for _, b in rest])
        return bool(joined[one] == joined[other])


def _systems(hops: dict[Pair, Hop]) -> dict[str, int]:
    """A number for each route, which is the same for routes that are linked by shared hops."""
    routes = sorted(set().union(*(hop.routes for hop in hops.values())))
    number = {route: n for n, route in enumerate(routes)}
    links = [(number[min(hop.routes)], number[r]) for hop in hops.values() for r in hop.routes]
    return dict(
        zip(routes, components(len(routes), *zip(*links, strict=True)).tolist(), strict=True)
    )
