"""The demand as the search sees it. Both records are described in cpp/model/problem.hpp."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trainplan.base.arrays import Floats, Ints
from trainplan.model.groups import merge
from trainplan.model.model import Model

# Changing trains scatters wished times off the grid. Beyond this many groups, the search moves them
# to the nearest wished time on it, which is several times as quick.
_MANY_GROUPS = 20_000
_UNITS_PER_GROUP = 256  # for one passenger at one wished time, so that small fractions still count
_MOST_UNITS = 2**28  # in one group or train, so that the core's sums cannot overflow


class Pairs(NamedTuple):
    origin: Ints
    destination: Ints
    fastest: Ints
    least_delay: Ints
    first_group: Ints
    end_group: Ints
    gap_rule: Ints
    opens: Ints
    closes: Ints


class Demand(NamedTuple):
    pairs: Pairs
    wished: NDArray[np.int32]
    units: NDArray[np.int32]
    days: int
    units_per_passenger: float

    def of_pairs(self, chosen: Ints) -> "Demand":
        """Only those pairs, in that order."""
        pairs = Pairs(*(column[chosen] for column in self.pairs))
        sizes = pairs.end_group - pairs.first_group
        ends = np.cumsum(sizes)
        groups = np.arange(sizes.sum()) + np.repeat(pairs.end_group - ends, sizes)
        pairs = pairs._replace(first_group=ends - sizes, end_group=ends)
        return self._replace(pairs=pairs, wished=self.wished[groups], units=self.units[groups])


def search_demand(model: Model) -> Demand:
    groups, day, count = model.ride_groups, model.settings.day, len(model.network.stations)
    step, days = day.wish_step_s, len(model.demand.days)
    pair, wished, people = (
        groups.origin * count + groups.destination,
        groups.wished,
        groups.passengers,
    )
    if groups.changing.any() and len(pair) > _MANY_GROUPS:
        near = wished - (wished - day.start_s) % step + step // 2
        row, on = np.nonzero(people)
        pair, wished, people = merge(pair[row], near[row], on, people[row, on], days)
    keys, first, sizes = np.unique(pair, return_index=True, return_counts=True)
    ends, gaps = np.divmod(keys, count), model.gaps
    gap_rule, opens, closes = np.zeros((3, len(keys)), np.int64)
    covered = np.searchsorted(keys, gaps.origin * count + gaps.destination)
    gap_rule[covered], opens[covered], closes[covered] = 1, gaps.opens, gaps.closes
    fastest, delay = model.fastest_s[ends].astype(int), _least_delay(model)[ends].astype(int)
    # Whole passengers stay whole units when they are spread over a period's wished times.
    unit = _UNITS_PER_GROUP * day.period_s / step
    most = max(people.max(initial=0), *(kind.seats for kind in model.settings.trains.values()))
    while most * unit > _MOST_UNITS:
        unit /= 2
    units = np.maximum(np.rint(people * unit), people > 0).astype(np.int32)
    pairs = Pairs(*ends, fastest, delay, first, first + sizes, gap_rule, opens, closes)
    return Demand(pairs, wished.astype(np.int32), units, days, unit)


def _least_delay(model: Model) -> Floats:
    """Stations × stations: the time that compulsory stops add to the fastest ride."""
    network = model.network
    if not network.always_stop.any():
        return np.zeros_like(model.fastest_s)
    half = np.where(network.always_stop, model.dwell_s.min(axis=0) / 2, 0)
    stopping = network.shortest_by_track(
        model.run_s.min(axis=0) + half[network.track_ends].sum(axis=1)
    )
    with np.errstate(invalid="ignore"):  # stations that no track joins
        return np.asarray(stopping - half - half[:, None] - model.fastest_s)
