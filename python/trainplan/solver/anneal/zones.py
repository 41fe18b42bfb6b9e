"""Sharing one part among several searches, and putting their work together again."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Floats, Ints
from trainplan.solver.packed import Packed, pack, unpack
from trainplan.solver.problem import Part
from trainplan.solver.tasks import Zone

_LEAST_TRAINS = 15  # in a zone
_LEAST_JOURNEYS = 3  # a zone's length in time, in mean journeys


def make_zones(
    part: Part, plan: Packed, most: int, distance: Floats, random: np.random.Generator
) -> list[Zone]:
    """Up to `most` zones whose trains cannot meet: regions of a network, or hours of the day.

    Trains that cross a border stay as they are, so borders fall somewhere else each time.
    """
    trains = list(unpack(part, plan)) if most > 1 else []
    most = min(most, len(trains) // _LEAST_TRAINS)
    if most < 2:
        return [Zone()]
    if len(part.lines) >= 2 * most and random.random() < 0.5:
        running = np.bincount([train[0] for train in trains], minlength=len(part.services))
        regions = _regions(part, most, running, distance, random)
        if min(running[region].sum() for region in regions) * most > len(trains) / 2:
            return [Zone(services=region.tolist()) for region in regions]
    return _hours(part, trains, most, random)


def _regions(
    part: Part, count: int, running: Ints, distance: Floats, random: np.random.Generator
) -> np.ndarray:
    """Regions × services. The lines, from one station outwards, are cut into runs with as many
    trains each, and claim their track for their region in a random order."""
    source = random.choice(part.stations)
    order = np.argsort([distance[source, list(line)].mean() for line in part.lines], kind="stable")
    trains = np.zeros(len(part.lines))
    for way, number in zip(part.services, running, strict=True):
        holding = (
            [at for at, line in enumerate(part.lines) if set(way) <= set(line)] if number else []
        )
        trains[holding] += number / max(len(holding), 1)
    middles = np.cumsum(trains[order]) - trains[order] / 2
    region_of = np.empty(len(order), np.int64)
    region_of[order] = np.minimum(middles * count // trains.sum(), count - 1)
    owner: dict[tuple[int, int], int] = {}
    for line in random.permutation(len(part.lines)):
        for track in pairwise(part.lines[line]):
            owner.setdefault(track, region_of[line])
    owners = [{owner[track] for track in pairwise(way)} for way in part.services]
    return np.array([[found == {region} for found in owners] for region in range(count)])


def _hours(
    part: Part, trains: Sequence[tuple[int, ...]], most: int, random: np.random.Generator
) -> list[Zone]:
    """Equal numbers of trains, with the two ends of the day as one zone."""
    services, types = part.arguments["services"], part.arguments["types"]
    journeys = []
    for service, kind, _, *holds in trains:
        (stations, tracks), (*_, run, dwell) = services[service], types[kind]
        stays = (dwell[at] + hold for at, hold in zip(stations, holds, strict=True) if hold >= 0)
        journeys.append(sum(run[track] for track in tracks) + sum(stays))
    middles = np.array([train[2] for train in trains]) + np.array(journeys) / 2
    count = min(most, int(np.ptp(middles) / (_LEAST_JOURNEYS * np.mean(journeys) + 60)) + 1)
    cuts = np.quantile(middles, (np.arange(count) + random.random()) / count).astype(int).tolist()
    margin = part.arguments["headway"]
    if count < 2 or min(np.diff(cuts)) <= margin:
        return [Zone()]
    return [Zone(window=(min(a + margin, _core.NEVER), b)) for a, b in pairwise([*cuts, cuts[0]])]


def combine(part: Part, before: Packed, changed: Sequence[Packed]) -> Packed:
    """`before` with the changes that each of `changed` made to it."""
    original = Counter(unpack(part, before))
    trains = original.copy()
    for plan in changed:
        trains.update(unpack(part, plan))
        trains.subtract(original)
    return pack(sorted(trains.elements()))
