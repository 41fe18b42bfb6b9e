"""Distances on the globe, and along a line drawn on it."""

from math import asin, cos, radians, sin, sqrt
from typing import NamedTuple

import numpy as np

from trainplan.base.arrays import Floats, Ints

_EARTH_KM = 6371.0088


class Place(NamedTuple):
    lat: float
    lon: float


def straight_km(a: Place, b: Place) -> float:
    north, east = sin(radians(b.lat - a.lat) / 2), sin(radians(b.lon - a.lon) / 2)
    half = north**2 + cos(radians(a.lat)) * cos(radians(b.lat)) * east**2
    return 2 * _EARTH_KM * asin(sqrt(min(half, 1)))


class Located(NamedTuple):
    segment: Ints
    along_km: Floats
    off_km: Floats


def locate(line: Floats, places: list[Place]) -> Located:
    """Where on `line` (points × lat, lon) each place lies.

    The places are met in order, so a line that returns to where it began is measured whole.
    """
    points, spots = _in_space(line), _in_space(np.array(places))
    step = np.diff(points, axis=0)
    length = np.linalg.norm(step, axis=1)
    towards = spots[:, None] - points[:-1]
    share = np.clip((towards * step).sum(axis=2) / np.maximum(length**2, 1e-12), 0, 1)
    off = np.linalg.norm(towards - share[..., None] * step, axis=2)

    total = off.copy()  # the least sum of offsets that ends with this place on this segment
    for n in range(1, len(places)):
        total[n] += np.minimum.accumulate(total[n - 1])
    segment = [int(total[-1].argmin())]
    for row in total[-2::-1]:
        segment.append(int(row[: segment[-1] + 1].argmin()))
    at = np.arange(len(places)), np.array(segment[::-1])
    return Located(at[1], (np.cumsum(length) - length + share * length)[at], off[at])


def _in_space(degrees: Floats) -> Floats:
    lat, lon = np.radians(degrees).T
    unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return np.asarray(_EARTH_KM * unit)
