"""Sharing one part among several searches, and putting their work together again."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.solver.anneal.parameters import LEAST_ZONE_JOURNEYS, LEAST_ZONE_TRAINS
from trainplan.solver.anneal.tasks import Zone
from trainplan.solver.decomposition import Part
from trainplan.solver.packed import Packed, pack, unpack


def make_zones(
    part: Part, plan: Packed, most: int, distance: Floats, random: np.random.Generator
) -> list[Zone]:
    """Up to `most` zones whose trains cannot meet: regions of a network, or hours of the day.

    Trains that cross a border stay as they are, so borders fall somewhere else each time.
    """
    if most < 2 or part.core.limits_all_trains():
        return [Zone()]
    services = [train.service for train in unpack(part.services, plan)]
    most = min(most, len(services) // LEAST_ZONE_TRAINS)
    if most < 2:
        return [Zone()]
    all_day = part.problem.cycle > 0  # A series would cross every border between hours.
    if len(part.problem.lines) >= 2 * most and (all_day or random.random() < 0.5):
        running = np.bincount(services, minlength=len(part.services))
        regions = _regions(part, most, running, distance, random)
        if min(running[region].sum() for region in regions) * most > len(services) / 2:
            return [Zone(services=region.tolist()) for region in regions]
    return [Zone()] if all_day else _hours(part, plan, most, random)


def _regions(
    part: Part, count: int, running: Ints, distance: Floats, random: np.random.Generator
) -> Flags:
    """Regions × services.

    The lines, from one station outwards, are cut into runs with as many trains each. They then
    claim their track for their region in a random order.
    """
    lines = [part.services[line] for line in part.problem.lines]
    source = random.choice(np.unique(np.concatenate(lines)))
    order = np.argsort([distance[source, list(line)].mean() for line in lines], kind="stable")
    trains, held = np.zeros(len(lines)), [set(line) for line in lines]
    for service in np.flatnonzero(running):
        holding = [at for at, line in enumerate(held) if line.issuperset(part.services[service])]
        trains[holding] += running[service] / max(len(holding), 1)
    middles = np.cumsum(trains[order]) - trains[order] / 2
    region_of = np.empty(len(order), np.int64)
    region_of[order] = np.minimum(middles * count // trains.sum(), count - 1)
    owner: dict[tuple[int, int], int] = {}
    for line in random.permutation(len(lines)):
        for track in pairwise(lines[line]):
            owner.setdefault(track, region_of[line])
    owners = [{owner.get(track) for track in pairwise(way)} for way in part.services]
    return np.array([[found == {region} for found in owners] for region in range(count)])


def _hours(part: Part, plan: Packed, most: int, random: np.random.Generator) -> list[Zone]:
    """Equal numbers of trains, with the two ends of the day as one zone."""
    begins, ends = np.array([(own[0], own[-1]) for own, _ in part.core.times(plan)]).T
    middles, least = (begins + ends) / 2, LEAST_ZONE_JOURNEYS * np.mean(ends - begins) + 60
    count = min(most, int(np.ptp(middles) / least) + 1)
    cuts = np.quantile(middles, (np.arange(count) + random.random()) / count).astype(int).tolist()
    margin = max(part.problem.headway, part.problem.crossing * (max(part.problem.opposing) >= 0))
    if count < 2 or min(np.diff(cuts)) <= margin:
        return [Zone()]
    spans = pairwise([*cuts, cuts[0]])
    return [Zone(opens=min(a + margin, _core.NEVER), closes=b) for a, b in spans]


def combine(part: Part, before: Packed, changed: Sequence[Packed]) -> Packed:
    """`before` with the changes that each of `changed` made to it."""
    original = Counter(unpack(part.services, before))
    trains = original.copy()
    for plan in changed:
        trains.update(unpack(part.services, plan))
        trains.subtract(original)
    return pack(sorted(trains.elements()))
