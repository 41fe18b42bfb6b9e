"""Which pairs the gap rule (equation 12) covers, and between which times."""

from dataclasses import dataclass

import numpy as np

from trainplan.base.arrays import Flags, Ints
from trainplan.model.groups import Groups
from trainplan.model.railway import Railway


@dataclass(frozen=True, eq=False)
class GapWindows:
    """One entry for each covered pair, sorted by origin and destination."""

    origin: Ints
    destination: Ints
    opens: Ints  # seconds; it may lie after `closes`, and the pair still needs a train
    closes: Ints


def gap_windows(railway: Railway, groups: Groups, on_a_route: Flags) -> GapWindows:
    """The pairs that one route holds and whose own journeys are enough to be covered."""
    rules, day = railway.settings.rules, railway.settings.day
    first = groups.pair_starts
    if not len(first) or not (rules.max_gap_min or (rules.peak_max_gap_min and rules.peaks)):
        return GapWindows(*np.zeros((4, 0), np.int64))
    last = groups.pair_ends - 1
    mean = np.add.reduceat(groups.passengers.mean(axis=1), first)
    covered = on_a_route[groups.pairs] & (mean >= rules.max_gap_from_passengers * (1 - 1e-9))
    first, last = first[covered], last[covered]
    origin, destination = groups.origin[first], groups.destination[first]

    km, lead = railway.network.distance, np.full(len(first), np.inf)
    for terminal in np.flatnonzero(railway.network.terminal):
        with np.errstate(invalid="ignore"):  # a terminal on unconnected track is not behind
            detour = km[terminal, origin] + km[origin, destination] - km[terminal, destination]
        lead = np.where(
            abs(detour) < 1e-6, np.fmin(lead, railway.fastest_s[terminal, origin]), lead
        )
    soonest = day.start_s + np.where(np.isfinite(lead), lead, 0).astype(np.int64)
    opens = np.maximum(groups.wished[first], soonest)
    return GapWindows(origin, destination, opens, np.minimum(groups.wished[last], day.end_s))
