"""What every rule's check is given, and the helpers that several of them share."""

from functools import cached_property

import numpy as np

from trainplan.base.arrays import Ints
from trainplan.base.clock import format_clock
from trainplan.evaluation.rides import Rides, find_rides
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable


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


def successive(place: Ints, calls: Ints, *times: Ints) -> tuple[Ints, Ints]:
    """Pairs of `calls` that share a place and follow one another there, in the order of `times`."""
    order = np.lexsort((*times[::-1], place))
    same = np.diff(place[order]) == 0
    return calls[order[:-1][same]], calls[order[1:][same]]
