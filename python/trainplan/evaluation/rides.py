"""The direct rides that a plan offers to each pair with demand."""

from dataclasses import dataclass

import numpy as np

from trainplan.base.arrays import Flags, Ints
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Rides:
    """Sorted by pair and departure. Pairs count in the order of `Groups.pair_starts`."""

    pair_key: Ints  # by pair: origin × stations + destination
    pair: Ints
    board: Ints  # call
    alight: Ints


def spans(begin: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every number from each `begin` up to its `end`, after the position of the span it is in."""
    length = end - begin
    owner = np.repeat(np.arange(len(begin)), length)
    return owner, np.arange(len(owner)) + (end - np.cumsum(length))[owner]


def seats_by_call(model: Model, timetable: Timetable) -> Ints:
    """The seats of each call's train."""
    seats = np.array([kind.seats for kind in model.settings.trains.values()], np.int64)
    return seats[timetable.kind[timetable.train]]


def passenger_stops(model: Model, timetable: Timetable) -> Ints:
    """The calls where passengers can get on or off: the stops of trains that have seats."""
    return np.flatnonzero(timetable.stop & (seats_by_call(model, timetable) > 0))


def find_rides(model: Model, timetable: Timetable, chosen: Flags | None = None) -> Rides:
    """The rides of every pair, or only of the `chosen` ones."""
    (origin, destination), count = model.groups.pairs, len(model.network.stations)
    keys = origin * count + destination
    pair_of = np.full(count * count, -1)
    pair_of[keys] = np.where(True if chosen is None else chosen, np.arange(len(keys)), -1)
    stops = passenger_stops(model, timetable)
    train = timetable.train[stops]
    on, off = spans(np.arange(len(stops)) + 1, np.searchsorted(train, train, "right"))
    board, alight = stops[on], stops[off]
    pair = pair_of[timetable.station[board] * count + timetable.station[alight]]
    wanted = np.flatnonzero(pair >= 0)
    when = pair[wanted] << 32 | timetable.departure[board[wanted]]
    order = wanted[np.argsort(when, kind="stable")]
    return Rides(keys, pair[order], board[order], alight[order])
