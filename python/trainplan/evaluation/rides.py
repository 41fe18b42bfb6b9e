"""The direct rides that a plan offers to each pair with demand."""

from dataclasses import dataclass

import numpy as np

from trainplan.base.arrays import Ints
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


def find_rides(model: Model, timetable: Timetable) -> Rides:
    groups, count = model.groups, len(model.network.stations)
    starts = groups.pair_starts
    keys = groups.origin[starts] * count + groups.destination[starts]
    stops = np.flatnonzero(timetable.stop)
    train = timetable.train[stops]
    on, off = spans(np.arange(len(stops)) + 1, np.searchsorted(train, train, "right"))
    board, alight = stops[on], stops[off]
    key = timetable.station[board] * count + timetable.station[alight]
    pair = np.searchsorted(keys, key)
    wanted = np.flatnonzero(np.append(keys, -1)[pair] == key)
    when = pair[wanted] << 32 | timetable.departure[board[wanted]]
    order = wanted[np.argsort(when, kind="stable")]
    return Rides(keys, pair[order], board[order], alight[order])
