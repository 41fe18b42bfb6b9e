"""Stations, the track between them, and shortest ways over it."""

from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from trainplan.base.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Network:
    """Arrays by station and by section. A value that the files leave out is NaN."""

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

    @cached_property
    def index(self) -> dict[str, int]:
        """Each station's number."""
        return {name: number for number, name in enumerate(self.stations)}

    @cached_property
    def neighbours(self) -> list[dict[int, int]]:
        """For each station, the section that leads to each adjacent station."""
        found: list[dict[int, int]] = [{} for _ in self.stations]
        for section, (a, b) in enumerate(self.ends.tolist()):
            found[a][b] = found[b][a] = section
        return found

    @cached_property
    def part(self) -> Ints:
        """For each station, the first station that track joins it to."""
        part = [-1] * len(self.stations)
        for first in range(len(part)):
            waiting = [first]
            while waiting:
                if part[here := waiting.pop()] < 0:
                    part[here] = first
                    waiting += self.neighbours[here]
        return np.array(part, np.int64)

    @property
    def distance(self) -> Floats:
        """Shortest km between stations; infinite where no track joins them."""
        return self._by_km[0]

    def path(self, origin: int, destination: int) -> list[int]:
        """The stations on the shortest way, ends included; empty where there is none."""
        if not np.isfinite(self.distance[origin, destination]):
            return []
        # Always walked from the same end, so that both directions break ties alike.
        low, high = sorted((origin, destination))
        previous, way = self._by_km[1][low], [high]
        while way[-1] != low:
            way.append(int(previous[way[-1]]))
        return way if origin == high else way[::-1]

    @cached_property
    def _by_km(self) -> tuple[Floats, Ints]:
        return self.shortest(self.km)

    def shortest(self, length: Floats) -> tuple[Floats, Ints]:
        """Shortest sums of `length` from every station, and the last station but one on each."""
        count, lengths = len(self.stations), length.tolist()
        totals, previous = np.empty((count, count)), np.empty((count, count), np.int64)
        for source in range(count):
            best, before, queue = [np.inf] * count, [-1] * count, [(0.0, source)]
            best[source] = 0.0
            while queue:
                total, here = heappop(queue)
                if total > best[here]:
                    continue
                for there, section in self.neighbours[here].items():
                    if (onward := total + lengths[section]) < best[there]:
                        best[there], before[there] = onward, here
                        heappush(queue, (onward, there))
            totals[source], previous[source] = best, before
        return totals, previous
