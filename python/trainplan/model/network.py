"""Stations, the track between them, and shortest ways over it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.base.graphs import components, shortest_lengths, shortest_tree


@dataclass(frozen=True, eq=False)
class Network:
    """Arrays by station and by section. A value that the files leave out is NaN.

    A track is a section in one direction: `2 * section` runs from the section's first end to its
    second, and `2 * section + 1` runs back.
    """

    stations: tuple[str, ...]
    terminal: Flags  # marked as such, or the end of a line
    dwell_min: Floats
    always_stop: Flags
    passing: Flags
    lat: Floats
    lon: Floats
    ends: Ints  # sections × 2 station numbers; every section is usable both ways
    km: Floats
    run_min: Floats
    trains_per_hour: Floats
    # The way back has the values above unless a second row gives it others. Where that row leaves
    # out a value that the first gives, the run time here is 0 and the limit is infinite.
    back_run_min: Floats
    back_trains_per_hour: Floats
    single_track: Flags  # by section
    platforms: Floats  # this and the next are by station
    transfer_min: Floats
    other_names: Mapping[str, str]  # a further name, such as a code, and the station's own

    @cached_property
    def track_ends(self) -> Ints:
        """Tracks × 2: the station where each begins, and the one where it ends."""
        return np.hstack([self.ends, self.ends[:, ::-1]]).reshape(-1, 2)

    @cached_property
    def track_run_min(self) -> Floats:
        """Each track's own least running time."""
        return _by_track(self.run_min, self.back_run_min)

    @cached_property
    def track_trains_per_hour(self) -> Floats:
        """Each track's own limit on trains."""
        own = _by_track(self.trains_per_hour, self.back_trains_per_hour)
        return np.where(np.isinf(own), np.nan, own)

    @cached_property
    def index(self) -> dict[str, int]:
        """Each station's number."""
        return {name: number for number, name in enumerate(self.stations)}

    @cached_property
    def all_names(self) -> tuple[str, ...]:
        """Every name by which a table may give a station."""
        return (*self.stations, *self.other_names)

    @cached_property
    def neighbours(self) -> list[dict[int, int]]:
        """For each station, the section that leads to each adjacent station."""
        found: list[dict[int, int]] = [{} for _ in self.stations]
        for section, (a, b) in enumerate(self.ends.tolist()):
            found[a][b] = found[b][a] = section
        return found

    @cached_property
    def component(self) -> Ints:
        """For each station, the first station that track joins it to."""
        return components(len(self.stations), *self.ends.T)

    def components_without(self, station: int) -> Ints:
        """The same as `component`, for trains that may not touch `station`."""
        return components(len(self.stations), *self.ends[(self.ends != station).all(axis=1)].T)

    @cached_property
    def distance(self) -> Floats:
        """Shortest km between stations; infinite where no track joins them."""
        return self.shortest(self.km)

    def shortest(self, length: Floats) -> Floats:
        """Stations × stations: the least sum of `length`, which is given by section."""
        return shortest_lengths(len(self.stations), self.ends[:, 0], self.ends[:, 1], length)

    def shortest_by_track(self, length: Floats | Ints) -> Floats:
        """From stations × to stations: the least sum of `length`, which is given by track."""
        a, b = self.track_ends.T
        return shortest_lengths(len(self.stations), a, b, length.astype(np.float64), directed=True)

    def path(self, origin: int, destination: int) -> list[int]:
        """The stations on the shortest way, ends included; empty where there is none."""
        if self.component[origin] != self.component[destination]:
            return []
        # Always walked from the same end, so that both directions break ties alike.
        low, high = sorted((origin, destination))
        if low not in self._trees:
            a, b = self.ends.T
            self._trees[low] = shortest_tree(len(self.stations), a, b, self.km, low)
        previous, way = self._trees[low], [high]
        while way[-1] != low:
            way.append(int(previous[way[-1]]))
        return way if origin == high else way[::-1]

    def sections_along(self, way: Sequence[int]) -> list[int]:
        """The section between each two successive stations of `way`."""
        return [self.neighbours[a][b] for a, b in pairwise(way)]

    def track(self, a: int, b: int) -> int:
        """The track from station `a` to its neighbour `b`."""
        return self._tracks[a, b]

    def tracks_along(self, way: Sequence[int]) -> list[int]:
        """The track from each station of `way` to the next."""
        return [self._tracks[step] for step in pairwise(way)]

    @cached_property
    def _tracks(self) -> dict[tuple[int, int], int]:
        return {(a, b): track for track, (a, b) in enumerate(self.track_ends.tolist())}

    @cached_property
    def _trees(self) -> dict[int, Ints]:
        return {}


def _by_track(out: Floats, back: Floats) -> Floats:
    return np.column_stack([out, np.where(np.isnan(back), out, back)]).ravel()
