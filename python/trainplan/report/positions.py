"""Where to draw each station. Positions are complex numbers: km east plus km north times i."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from trainplan.base.arrays import Flags, Floats
from trainplan.model.network import Network

Points: TypeAlias = NDArray[np.complex128]
_KM_A_DEGREE = 111.2
_ROUNDS = 60


def station_positions(network: Network) -> tuple[Points, bool]:
    """Positions, and whether they follow the coordinates; otherwise they are schematic.

    Stations without coordinates are fitted in among the rest if every component has two with.
    """
    known = np.isfinite(network.lat) & np.isfinite(network.lon)
    components = [
        np.flatnonzero(network.component == first) for first in np.unique(network.component)
    ]
    points = np.zeros(len(known), np.complex128)
    if known.any():
        lat, lon = (
            network.lat[known],
            (network.lon[known] - network.lon[known][0] + 180) % 360 - 180,
        )
        points[known] = _KM_A_DEGREE * (lon * np.cos(np.radians(lat.mean())) + 1j * (lat - lat[0]))
    geographic = all(
        len(np.unique(points[component[known[component]]])) > 1 for component in components
    )
    if geographic and known.all():
        return points, True
    sketches = [_sketch(network.distance[np.ix_(component, component)]) for component in components]
    if geographic:
        joined = np.zeros((len(known), len(known)))
        joined[*network.ends.T] = joined[*network.ends.T[::-1]] = 1 / network.km
        for component, sketch in zip(components, sketches, strict=True):
            points[component] = _pinned(
                sketch, points[component], known[component], joined[np.ix_(component, component)]
            )
        return points, True
    width = max(np.ptp(sketch.real) for sketch in sketches)
    height = max(np.ptp(sketch.imag) for sketch in sketches) + width / 5
    across = max(1, round((1.6 * len(components) * height / (1.2 * width or 1)) ** 0.5))
    for number, (component, sketch) in enumerate(zip(components, sketches, strict=True)):
        middle = complex(*((along.max() + along.min()) / 2 for along in (sketch.real, sketch.imag)))
        row, column = divmod(number, across)
        points[component] = sketch - middle + complex(1.2 * width * column, -height * row)
    return points, False


def _sketch(km: Floats) -> Points:
    """Points about `km` apart: classical scaling, then stress majorisation."""
    count = len(km)
    if count == 1:
        return np.zeros(1, np.complex128)
    centred = km**2 - (km**2).mean(axis=0)
    sizes, directions = np.linalg.eigh(-(centred - centred.mean(axis=1, keepdims=True)) / 2)
    x, y = (directions[:, -2:] * np.sqrt(np.maximum(sizes[-2:], 0))).T[::-1]
    # Branches that the first two axes cannot tell apart would stay on top of each other.
    points = x + 1j * y + 1e-3 * km.max() * np.exp(2.4j * np.arange(count))
    weight = 1 / (km + np.eye(count)) ** 2 * (1 - np.eye(count))
    inverse = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + weight.mean())
    for _ in range(_ROUNDS):
        pull = weight * km / np.maximum(abs(points[:, None] - points), 1e-9)
        points = inverse @ (pull.sum(axis=1) * points - pull @ points)
    return np.asarray(points, np.complex128)


def _pinned(sketch: Points, given: Points, known: Flags, joined: Floats) -> Points:
    """`sketch` turned and scaled to fit the known stations, then bent to pass through them."""
    fits = []
    for shape in (sketch, sketch.conj()):
        terms = np.column_stack([shape, np.ones(len(shape))])
        fits.append(terms @ np.linalg.lstsq(terms[known], given[known])[0])
    fit = min(fits, key=lambda points: float((abs(points - given)[known] ** 2).sum()))
    miss = np.where(known, given - fit, 0)
    laplacian = np.diag(joined.sum(axis=1)) - joined
    miss[~known] = np.linalg.solve(laplacian[np.ix_(~known, ~known)], joined[~known] @ miss)
    return np.asarray(fit + miss, np.complex128)
