"""The length of each hop along the track, from a feed's distances and shapes."""

from collections import Counter, defaultdict
from itertools import pairwise
from math import log
from statistics import median

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.base.errors import InputError
from trainplan.io.gtfs.feed import Feed, rows_with, some
from trainplan.io.gtfs.geometry import Place, locate, straight_km
from trainplan.io.gtfs.hops import Hop, Pair, pair
from trainplan.io.gtfs.trips import Trip
from trainplan.io.gtfs.weight import quantile

OFF_SHAPE_KM = 0.5  # the middle of a large station may lie this far from a track through it
_UNITS_KM = (0.0003048, 0.001, 1.0, 1.609344)  # GTFS leaves the unit open: feet, m, km or miles
# Track over straight line. It is below 1 only by rounding, and above 3 only on a mountain railway.
_WINDING = 0.97, 3.0
_SAME_UNIT = 1.2  # distances and a shape may differ by this factor; the closest units do by 1.6


def measure_hops(feed: Feed, hops: dict[Pair, Hop], trips: list[Trip], places: list[Place]) -> None:
    """Give each hop the length that the feed states, or else that of its shape."""
    _measure_by_shapes(hops, _shapes(feed, {trip.shape for trip in trips}), trips, places)
    # A feed that was put together from several may have another unit for each route.
    stated: dict[str, dict[Pair, Counter[float]]] = defaultdict(lambda: defaultdict(Counter))
    for trip in trips:
        for a, b in pairwise(trip.visits):
            if b.distance > a.distance:
                stated[trip.route][pair(a.station, b.station)][b.distance - a.distance] += (
                    trip.weight
                )
    found: dict[Pair, Counter[float]] = defaultdict(Counter)
    unusable = []
    for route, lengths in stated.items():
        unit = _unit_km([(hops[key], quantile(own, 0.5)) for key, own in lengths.items()])
        unusable += [route] * (not unit)
        for key, own in lengths.items():
            found[key].update({x * unit: n for x, n in own.items() if hops[key].believes(x * unit)})
    if unusable:
        feed.note(f"shape_dist_traveled fits no unit and is not used, on routes {some(unusable)}")
    measured = [(hops[key], quantile(own, 0.5)) for key, own in found.items() if own]
    # In a feed that states straight lines, nearly every distance is within 1% and 50 m of one.
    bent = sum(km > 1.01 * hop.straight_km + 0.05 for hop, km in measured)
    for hop, km in measured:
        hop.measured_km = km
        if hop.line is None:
            hop.surveyed = bent > len(measured) / 10


def _unit_km(lengths: list[tuple[Hop, float]]) -> float:
    """The unit that agrees with the shapes, or else the least that is no shortcut; 0 if none."""
    if drawn := [hop.km / length for hop, length in lengths if hop.surveyed]:
        for unit in _UNITS_KM:
            if abs(log(unit / median(drawn))) < log(_SAME_UNIT):
                return unit
    winding = median(length / max(hop.straight_km, 1e-6) for hop, length in lengths)
    return next((unit for unit in _UNITS_KM if _WINDING[0] <= winding * unit <= _WINDING[1]), 0)


def _measure_by_shapes(
    hops: dict[Pair, Hop], shapes: dict[str, Floats], trips: list[Trip], places: list[Place]
) -> None:
    """Each hop is measured on the shape that most trips follow over it."""
    used: Counter[tuple[str, tuple[int, ...]]] = Counter()
    for trip in (trip for trip in trips if trip.shape in shapes):
        used[trip.shape, trip.stations] += trip.weight
    for (shape, stations), _ in used.most_common():
        own = [hops[pair(a, b)] for a, b in pairwise(stations)]
        if all(hop.line is not None for hop in own):
            continue
        line, spots = shapes[shape], [places[station] for station in stations]
        segment, along, off = locate(line, spots)
        if off.max() > OFF_SHAPE_KM:
            # Some feeds give both directions one shape.
            back = locate(line[::-1], spots)
            if back.off_km.sum() < off.sum():
                line, (segment, along, off) = line[::-1], back
        for n, hop in enumerate(own):
            km = float(along[n + 1] - along[n])
            if hop.line is None and max(off[n : n + 2]) < OFF_SHAPE_KM and hop.believes(km):
                hop.line, hop.measured_km = line[segment[n] : segment[n + 1] + 2], km
                hop.surveyed = _has_own_points(hop.line, spots[n : n + 2], km)


def _has_own_points(line: Floats, ends: list[Place], km: float) -> bool:
    """Whether `line` has a point between two stations, and not only at them."""
    near = min(OFF_SHAPE_KM, km / 4)
    inner = (Place(*point) for point in line[1:-1].tolist())
    return any(min(straight_km(point, end) for end in ends) > near for point in inner)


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
