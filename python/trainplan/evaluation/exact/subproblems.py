"""A plan's assignment problem, cut into subproblems that share no train and no passenger."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trainplan._core.pricing import Market
from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import DAY
from trainplan.base.graphs import components
from trainplan.evaluation.rides import Rides, spans
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable

UNSERVED = -1
_SMALL = 1_500  # groups; smaller subproblems are solved together, which saves more than it costs


class Flows(NamedTuple):
    group: Ints
    ride: Ints
    passengers: Floats


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Costs are seconds of a passenger's time. A leg runs from a stop to the train's next stop.

    Arrays by ride have one more entry, at `UNSERVED`, which uses no leg.
    """

    groups: Ints  # positions in `Model.groups`
    wished: Ints
    unserved_cost: Floats  # by group
    calls: Ints  # by leg: where it begins. A train's last stop has a leg that nobody rides.
    seats: Floats
    sections: Ints  # by leg: how many it spans
    departure: Ints  # by ride
    duration: Ints
    first_leg: Ints
    end_leg: Ints  # one past the last
    market: Market

    def shift(self, group: Ints, ride: Ints) -> Ints:
        return np.where(ride == UNSERVED, 0, abs(self.departure[ride] - self.wished[group]))

    def cost(self, group: Ints, ride: Ints) -> Floats:
        riding = abs(self.departure[ride] - self.wished[group]) + self.duration[ride]
        return np.where(ride == UNSERVED, self.unserved_cost[group], riding)

    def along(self, ride: Ints, by_leg: Floats) -> Floats:
        """The sum of `by_leg` over each ride's legs."""
        running: Floats = np.append(0.0, np.cumsum(by_leg))
        return running[self.end_leg[ride]] - running[self.first_leg[ride]]

    def load(self, ride: Ints, passengers: Floats) -> Floats:
        """Passengers on each leg."""
        size = len(self.seats) + 1
        on = np.bincount(self.first_leg[ride], passengers, size)
        return np.cumsum(on - np.bincount(self.end_leg[ride], passengers, size), dtype=float)[:-1]


def split(model: Model, timetable: Timetable, rides: Rides) -> list[Subproblem]:
    groups, starts = model.groups, model.groups.pair_starts
    ends = np.append(starts[1:], len(groups.wished))[: len(starts)]
    unserved = model.fastest_s[groups.origin[starts], groups.destination[starts]] + DAY
    offers = np.searchsorted(rides.pair, np.arange(len(starts) + 1))
    seats = np.array([float(kind.seats) for kind in model.settings.trains.values()])
    of_pair, of_train = _label(rides.pair, timetable.train[rides.board], ends - starts, timetable)

    subproblems = []
    for label in np.unique(of_pair):
        pairs = np.flatnonzero(of_pair == label)
        pair, members = spans(starts[pairs], ends[pairs])
        offered, ride = spans(offers[pairs], offers[pairs + 1])
        calls = np.flatnonzero(timetable.stop & (of_train[timetable.train] == label))
        leg = np.zeros(len(timetable.stop), np.int64)
        leg[calls] = np.arange(len(calls))
        board, alight = rides.board[ride], rides.alight[ride]
        departure = timetable.departure[board]
        by_ride = departure, timetable.arrival[alight] - departure, leg[board], leg[alight]
        bounds = np.arange(len(pairs) + 1)
        market = Market(
            np.searchsorted(pair, bounds),
            np.searchsorted(offered, bounds),
            unserved[pairs],
            groups.wished[members],
            *by_ride,
            len(calls),
        )
        departure, duration, first_leg, end_leg = (np.append(array, 0) for array in by_ride)
        subproblems.append(
            Subproblem(
                groups=members,
                wished=groups.wished[members],
                unserved_cost=unserved[pairs[pair]],
                calls=calls,
                seats=seats[timetable.kind[timetable.train[calls]]],
                sections=np.diff(calls, append=calls[-1:] + 1),
                departure=departure,
                duration=duration,
                first_leg=first_leg,
                end_leg=end_leg,
                market=market,
            )
        )
    return subproblems


def _label(pair: Ints, train: Ints, sizes: Ints, timetable: Timetable) -> tuple[Ints, Ints]:
    """Each pair's and each train's subproblem, given the two by ride. Idle trains get -1."""
    joined = components(len(sizes) + len(timetable.names), pair, len(sizes) + train)
    of_pair, of_train = joined[: len(sizes)], np.minimum(joined[len(sizes) :], len(sizes))
    size = np.bincount(of_pair, sizes, len(sizes))
    small = size < _SMALL
    bundle = len(sizes) + np.cumsum(size * small).astype(np.int64) // (2 * _SMALL)
    label = np.append(np.where(small, bundle, np.arange(len(sizes))), -1)
    return label[of_pair], label[of_train]
