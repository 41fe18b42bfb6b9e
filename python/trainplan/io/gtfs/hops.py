"""What a feed says of the way between two stations that some trip calls at in a row."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from statistics import median
from typing import TypeAlias

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.base.errors import InputError
from trainplan.io.gtfs.feed import Feed, rows_with
from trainplan.io.gtfs.geometry import Place, locate, straight_km
from trainplan.io.gtfs.trips import UNKNOWN, Trip

Pair: TypeAlias = tuple[int, int]  # the lower station first
_UNITS_KM = (0.0003048, 0.001, 1.0, 1.609344)  # GTFS leaves the unit open: feet, m, km or miles
_OFF_SHAPE_KM = 0.5


def pair(a: int, b: int) -> Pair:
    return (a, b) if a < b else (b, a)


@dataclass
class Hop:
    straight_km: float
    measured_km: float | None = None
    line: Floats | None = None  # its part of a shape
    seconds: float = inf  # of the fastest trip

    @property
    def km(self) -> float:
        return self.straight_km if self.measured_km is None else self.measured_km

    @property
    def surveyed(self) -> bool:
        """Whether it was measured along the track. Many shapes only join the stops."""
        return self.km > 1.02 * self.straight_km + 0.1

    def believes(self, km: float) -> bool:
        return km > 0 and 0.5 * self.straight_km <= km <= 5 * self.straight_km + 2


def find_hops(feed: Feed, trips: list[Trip], places: list[Place]) -> dict[Pair, Hop]:
    hops: dict[Pair, Hop] = {}
    distances: dict[Pair, list[float]] = defaultdict(list)
    for trip in trips:
        for a, b in pairwise(trip.visits):
            if (key := pair(a.station, b.station)) not in hops:
                hops[key] = Hop(straight_km(places[a.station], places[b.station]))
            if a.departure != UNKNOWN and b.arrival > a.departure:
                hops[key].seconds = min(hops[key].seconds, b.arrival - a.departure)
            if b.distance > a.distance:
                distances[key].append(b.distance - a.distance)
    _measure_by_distances(hops, {key: median(found) for key, found in distances.items()})
    _measure_by_shapes(hops, _shapes(feed, {trip.shape for trip in trips}), trips, places)
    return hops


def _measure_by_distances(hops: dict[Pair, Hop], distances: dict[Pair, float]) -> None:
    """Track is a little longer than the straight line, and that gives the unit away."""
    ratios = [length / max(hops[key].straight_km, 1e-6) for key, length in distances.items()]
    unit = next((u for u in _UNITS_KM if ratios and median(ratios) * u >= 0.85), 0)
    for key, length in distances.items():
        if hops[key].believes(length * unit):
            hops[key].measured_km = length * unit


def _measure_by_shapes(
    hops: dict[Pair, Hop], shapes: dict[str, Floats], trips: list[Trip], places: list[Place]
) -> None:
    used = Counter((trip.shape, trip.stations) for trip in trips if trip.shape in shapes)
    for (shape, stations), _ in used.most_common():
        own = [hops[pair(a, b)] for a, b in pairwise(stations)]
        if all(hop.line is not None for hop in own):
            continue
        segment, along, off = locate(shapes[shape], [places[station] for station in stations])
        for n, hop in enumerate(own):
            km = float(along[n + 1] - along[n])
            if hop.line is None and max(off[n : n + 2]) < _OFF_SHAPE_KM and hop.believes(km):
                hop.line = shapes[shape][segment[n] : segment[n + 1] + 2]
                hop.measured_km = hop.measured_km or km


def _shapes(feed: Feed, wanted: set[str]) -> dict[str, Floats]:
    """Shapes only refine the lengths, so a faulty file is set aside with a note."""
    try:
        columns = "shape_id shape_pt_lat shape_pt_lon shape_pt_sequence"
        table = feed.table_if_any("shapes", columns) if wanted - {""} else None
        if table is None:
            return {}
        table = rows_with(table, "shape_id", wanted)
        lat = table.numbers("shape_pt_lat", low=-90, high=90)
        lon = table.numbers("shape_pt_lon", low=-180, high=180)
        shape = table.column("shape_id")
        order = np.lexsort((table.numbers("shape_pt_sequence"), shape.codes))
    except InputError as error:
        feed.note(f"the shapes are not used: {error.problems[0]}")
        return {}
    points = np.column_stack([lat, lon])[order]
    lines = np.split(points, np.cumsum(np.bincount(shape.codes)))[:-1]
    return {name: line for name, line in zip(shape.values, lines, strict=True) if len(line) > 1}
