"""A plan's assignment problem, cut into subproblems that share no train and no passenger."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trainplan._core.pricing import Market
from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.base.clock import DAY
from trainplan.base.graphs import components
from trainplan.evaluation.rides import Rides, find_rides, passenger_stops, seats_by_call, spans
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable

_SMALL = 1_500  # groups; smaller subproblems are solved together, which saves more than it costs


class Stops(NamedTuple):
    """The stops of a subproblem's trains, train after train. A leg begins at each."""

    station: Ints
    arrival: Ints
    departure: Ints
    ready: Ints  # the soonest that someone who alights can leave on another train
    last: Flags  # A train's last stop has a leg that nobody rides.


class Pairs(NamedTuple):
    """A subproblem's pairs. Each has the groups and rides that follow those of the one before."""

    origin: Ints
    destination: Ints
    may_change: Flags
    unserved_cost: Floats
    end_group: Ints
    end_ride: Ints


class DirectRides(NamedTuple):
    """The rides of the pairs that may not change, by their stops."""

    board: Ints
    alight: Ints


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Costs are seconds of a passenger's time. A leg runs from a stop to the train's next stop."""

    groups: Ints  # positions in `Model.groups`
    wished: Ints
    calls: Ints  # by leg: where it begins
    departure: Ints
    seats: Floats
    sections: Ints  # by leg: how many it spans
    market: Market


def split(model: Model, timetable: Timetable) -> list[Subproblem]:
    """The whole assignment, in as many pieces as can be solved apart."""
    may_change = model.may_change[model.groups.pairs]
    rides, stops = find_rides(model, timetable, ~may_change), passenger_stops(model, timetable)
    of_pair, of_train = _label(model, timetable, rides, stops)
    of_stop = of_train[timetable.train[stops]]
    return [
        _subproblem(
            model, timetable, np.flatnonzero(of_pair == at), stops[of_stop == at], may_change, rides
        )
        for at in np.unique(of_pair)
    ]


def with_changes(model: Model, timetable: Timetable, pairs: Ints) -> Subproblem:
    """Only these pairs, on all the trains, and free to change whatever the settings say."""
    everyone = np.ones(len(model.groups.pair_starts), np.bool_)
    no_rides = Rides(*np.zeros((4, 0), np.int64))
    stops = passenger_stops(model, timetable)
    return _subproblem(model, timetable, pairs, stops, everyone, no_rides)


def _subproblem(
    model: Model, timetable: Timetable, pairs: Ints, calls: Ints, may_change: Flags, rides: Rides
) -> Subproblem:
    groups = model.groups
    starts, ends = groups.pair_starts[pairs], groups.pair_ends[pairs]
    members = spans(starts, ends)[1]
    first, end = np.searchsorted(rides.pair, pairs), np.searchsorted(rides.pair, pairs, "right")
    ride = spans(first, end)[1]
    leg = np.zeros(len(timetable.stop), np.int64)
    leg[calls] = np.arange(len(calls))
    station, arrival = timetable.station[calls], timetable.arrival[calls]
    last = np.diff(timetable.train[calls], append=-1) != 0
    stops = Stops(
        station, arrival, timetable.departure[calls], arrival + model.transfer_s[station], last
    )
    between = groups.origin[starts], groups.destination[starts]
    unserved = model.fastest_s[between] + DAY
    market = Market(
        stops,
        Pairs(
            *between, may_change[pairs], unserved, np.cumsum(ends - starts), np.cumsum(end - first)
        ),
        DirectRides(leg[rides.board[ride]], leg[rides.alight[ride]]),
        groups.wished[members],
        model.settings.passengers.transfer_penalty_s,
    )
    return Subproblem(
        groups=members,
        wished=groups.wished[members],
        calls=calls,
        departure=stops.departure,
        seats=seats_by_call(model, timetable)[calls].astype(np.float64),
        sections=np.diff(calls, append=calls[-1:] + 1),
        market=market,
    )


def _label(model: Model, timetable: Timetable, rides: Rides, stops: Ints) -> tuple[Ints, Ints]:
    """Each pair's and each train's subproblem. Trains that nobody can use get -1."""
    groups, trains = model.groups, len(timetable.names)
    sizes = groups.pair_ends - groups.pair_starts
    pair, train = _within_reach(model, timetable, stops)
    pair, train = np.append(rides.pair, pair), np.append(timetable.train[rides.board], train)
    joined = components(len(sizes) + trains, pair, len(sizes) + train)
    of_pair, of_train = joined[: len(sizes)], np.minimum(joined[len(sizes) :], len(sizes))
    size = np.bincount(of_pair, sizes, len(sizes))
    small = size < _SMALL
    bundle = len(sizes) + np.cumsum(size * small).astype(np.int64) // (2 * _SMALL)
    label = np.append(np.where(small, bundle, np.arange(len(sizes))), -1)
    return label[of_pair], label[of_train]


def _within_reach(model: Model, timetable: Timetable, stops: Ints) -> tuple[Ints, Ints]:
    """Pairs and trains side by side, which join whoever may change to all they might use."""
    trains, stations = len(timetable.names), len(model.network.stations)
    pairs = np.flatnonzero(model.may_change[model.groups.pairs])
    # Each web of trains that share stops goes by its first train.
    web = components(trains + stations, timetable.train[stops], trains + timetable.station[stops])
    own = web[trains + model.groups.pairs[0][pairs]]
    pairs, own = pairs[own < trains], own[own < trains]
    one_pair = np.full(trains, -1)
    one_pair[own] = pairs
    used = np.flatnonzero(one_pair[web[:trains]] >= 0)
    return np.append(pairs, one_pair[web[used]]), np.append(own, used)
