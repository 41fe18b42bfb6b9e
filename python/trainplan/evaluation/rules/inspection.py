"""What every rule's check is given, and the helpers that several of them share."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from trainplan.base.arrays import Flags, Ints
from trainplan.base.clock import format_clock
from trainplan.evaluation.rides import Rides, find_rides
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable

_NAMED = 12  # trains in one message; `Violation.trains` has them all


class Inspection:
    """A plan beside its case. Calls are numbered as the rows of plan.csv."""

    def __init__(self, model: Model, timetable: Timetable) -> None:
        self.model, self.table = model, timetable
        self.runs = np.flatnonzero(timetable.section >= 0)
        """The calls that a section follows."""
        self.between = self.runs[np.isin(self.runs, timetable.first, invert=True)]
        """The calls that are neither a train's first nor its last."""
        self.kind = timetable.kind[timetable.train]
        """By call: the position of its train's type in the settings."""
        self.track = timetable.track
        """By call: the next section and its direction. `track ^ 1` is the opposite direction."""
        self.fixed = np.array([model.is_fixed(train) for train in timetable.plan.trains], np.bool_)
        """By train: whether it is a fixed train, unaltered."""
        names = {train.name for train in model.fixed}
        self.free = np.array([n not in names for n in timetable.names], np.bool_)[timetable.train]
        """By call: whether its train is the planner's to move. A clash needs one such train."""

    @cached_property
    def rides(self) -> Rides:
        """The direct rides that the plan offers to each pair with demand."""
        return find_rides(self.model, self.table)

    def train(self, call: int) -> str:
        """The name of the call's train."""
        return str(self.table.names[self.table.train[call]])

    def station(self, call: int) -> str:
        """The name of the call's station."""
        return str(self.model.network.stations[self.table.station[call]])

    def setting_of_type(self, call: int, key: str) -> str:
        """The full name of a setting of the call's type of train."""
        return f"trains.{list(self.model.settings.trains)[self.kind[call]]}.{key}"

    def section(self, call: int) -> str:
        """The section that follows the call, in words."""
        return f"from {self.station(call)} to {self.station(call + 1)}"


def clock(time: int) -> str:
    """A time of day for a message, with seconds only if it has any."""
    return format_clock(int(time), seconds=bool(time % 60))


def span(seconds: float) -> str:
    """A duration for a message."""
    minutes, rest = divmod(round(seconds), 60)
    return (
        f"{minutes} min {rest} s" if minutes and rest else f"{rest} s" if rest else f"{minutes} min"
    )


def listed(names: Sequence[str]) -> str:
    """Names for a message, cut short if they are many."""
    if len(names) > _NAMED:
        names = [*names[: _NAMED - 1], f"{len(names) - _NAMED + 1:,} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def successive(place: Ints, calls: Ints, *times: Ints) -> tuple[Ints, Ints]:
    """Pairs of `calls` that share a place and follow one another there, in the order of `times`."""
    order = np.lexsort((*times[::-1], place))
    same = np.diff(place[order]) == 0
    return calls[order[:-1][same]], calls[order[1:][same]]


def rivals(
    plan: Inspection, place: Ints, calls: Ints, begin: Ints, end: Ints, side: Flags | None = None
) -> tuple[Ints, Ints]:
    """Pairs of `calls`: for each call, second, the one that began before it and ends last, first.

    The two share a place, are not both of fixed trains, and differ in `side` if that is given. If a
    call clashes with any earlier one by beginning or ending too soon, it clashes with this one.
    """
    order = np.lexsort((end, begin, place))
    calls, place, free = calls[order], place[order], plan.free[calls[order]]
    # With its place's rank above each time, one running maximum serves all places.
    key = np.cumsum(np.diff(place, prepend=-1) != 0) << 32 | end[order]
    every = np.ones(len(calls), np.bool_)
    sides = [(every, every)] if side is None else [(s, ~s) for s in (side[order], ~side[order])]
    rival = np.full(len(calls), -1)
    for own, other in sides:
        for asking, eligible in ((own & free, other), (own & ~free, other & free)):
            leads = eligible & (key == np.maximum.accumulate(np.where(eligible, key, 0)))
            leader = np.maximum.accumulate(np.where(leads, np.arange(len(calls)), -1))
            rival[asking] = np.append(-1, leader)[:-1][asking]
    found = (rival >= 0) & (place[rival] == place)
    return calls[rival[found]], calls[found]
