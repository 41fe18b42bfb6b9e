"""The demand as the search sees it. The records are described in cpp/model/."""

from math import prod
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.base.graphs import components
from trainplan.model.groups import merge
from trainplan.model.model import Model

_UNITS_PER_GROUP = 256  # for one passenger at one wished time, so that small fractions still count
_MOST_UNITS = 2**28  # in one group or train, so that the core's sums cannot overflow
# Timing connections takes a table of origins × destinations × wished times × days, and memory in
# proportion for every task. Beyond this size, a case is searched as if every connection were kept.
_LARGEST_TABLE = 40_000_000
# Stand-ins who would fill less than this share of one train in a whole day may go without a train.
_FEW_STAND_INS = 0.5

Units: TypeAlias = NDArray[np.int32]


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
    needs_no_train: Flags


class Demand(NamedTuple):
    pairs: Pairs
    wished: Ints
    units: Units
    stand_ins: Units
    days: int
    units_per_passenger: float

    def of_pairs(self, chosen: Ints) -> "Demand":
        """Only those pairs, in that order."""
        pairs = Pairs._make(column[chosen] for column in self.pairs)
        sizes = pairs.end_group - pairs.first_group
        ends = np.cumsum(sizes)
        groups = np.arange(sizes.sum()) + np.repeat(pairs.end_group - ends, sizes)
        return self._replace(
            pairs=pairs._replace(first_group=ends - sizes, end_group=ends),
            wished=self.wished[groups],
            units=self.units[groups],
            stand_ins=self.stand_ins[groups] if len(self.stand_ins) else self.stand_ins,
        )


class Changing(NamedTuple):
    transfer: Ints
    penalty: int
    origin: Ints
    destination: Ints
    wished: Ints
    fastest: Ints
    units: Units

    def of_groups(self, chosen: Flags) -> "Changing | None":
        columns = (column[chosen] for column in self[2:])
        return Changing._make([*self[:2], *columns]) if chosen.any() else None


def within_reach(model: Model) -> Flags:
    """By group: whether routes and fixed trains join its two stations at all."""
    index, kinds = model.network.index, model.settings.trains
    fixed = (train.calls for train in model.fixed if kinds[train.type].seats)
    ways = [*model.routes, *([index[call.station] for call in calls] for calls in fixed)]
    ends = np.array([(way[0], at) for way in ways for at in way], np.int64).reshape(-1, 2)
    joined = components(len(index), *ends.T)
    return np.asarray(joined[model.groups.origin] == joined[model.groups.destination])


def search_demand(model: Model, *, timed: bool = True) -> tuple[Demand, Changing | None]:
    """Everyone's rides, and the journeys of those who may change if connections are `timed`."""
    rides, whole, day = model.ride_groups, model.groups, model.settings.day
    count, step, days = len(model.network.stations), day.wish_step_s, len(model.demand.days)
    changes = model.may_change[whole.origin, whole.destination] & within_reach(model)
    sides = (np.unique(own[changes]) for own in (whole.origin, whole.destination, whole.wished))
    timed = timed and 0 < days * prod(map(len, sides)) <= _LARGEST_TABLE

    pair, wished, people = rides.origin * count + rides.destination, rides.wished, rides.passengers
    if rides.changing.any():  # Changing scatters wished times, and the grid is far quicker.
        near = wished - (wished - day.start_s) % step + step // 2
        row, on = np.nonzero(people)
        pair, wished, people = merge(pair[row], near[row], on, people[row, on], days)
    # Whole passengers stay whole units when they are spread over a period's wished times.
    unit, seats = (
        _UNITS_PER_GROUP * day.period_s / step,
        [k.seats for k in model.settings.trains.values()],
    )
    while max(people.max(initial=0), *seats) * unit > _MOST_UNITS:
        unit /= 2
    units, stand_ins, changing = _as_units(people, unit), np.zeros((0, days), np.int32), None
    keys, first, sizes = np.unique(pair, return_index=True, return_counts=True)
    few = np.zeros(len(keys), np.bool_)
    if timed:
        own = whole.origin * count + whole.destination
        span, earliest = np.ptp(wished) + 1, wished.min()
        at = np.searchsorted(
            pair * span + wished - earliest, (own * span + whole.wished - earliest)[~changes]
        )
        stand_ins = units.copy()
        stand_ins[at] -= _as_units(whole.passengers[~changes], unit)
        few = np.add.reduceat(people, first).max(axis=1) < _FEW_STAND_INS * min(filter(None, seats))
        few &= ~np.isin(keys, own[~changes])
        columns = whole.origin, whole.destination, whole.wished
        fastest = np.nan_to_num(model.fastest_s[columns[:2]], posinf=0).astype(int)
        penalty, table = (
            model.settings.passengers.transfer_penalty_s,
            _as_units(whole.passengers, unit),
        )
        changing = Changing(model.transfer_s, penalty, *columns, fastest, table).of_groups(changes)

    ends, gaps = np.divmod(keys, count), model.gaps
    gap_rule, opens, closes = np.zeros((3, len(keys)), np.int64)
    covered = np.searchsorted(keys, gaps.origin * count + gaps.destination)
    gap_rule[covered], opens[covered], closes[covered] = 1, gaps.opens, gaps.closes
    fastest, delay = model.fastest_s[ends].astype(int), _least_delay(model)[ends].astype(int)
    pairs = Pairs._make([*ends, fastest, delay, first, first + sizes, gap_rule, opens, closes, few])
    return Demand(pairs, wished, units, stand_ins, days, unit), changing


def _as_units(people: Floats, unit: float) -> Units:
    return np.asarray(np.maximum(np.rint(people * unit), people > 0), np.int32)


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
