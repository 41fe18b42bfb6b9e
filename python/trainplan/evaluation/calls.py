"""An evaluated plan in flat arrays, with one entry for each row of plan.csv."""

from functools import cached_property

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.evaluation.records import EvaluationRecord


class Calls:
    def __init__(self, evaluation: EvaluationRecord) -> None:
        self.evaluation, self.model = evaluation, evaluation.case._model
        self.days = tuple(evaluation.days)
        self.seatings = [evaluation._seating[day] for day in self.days]
        self.groups = evaluation._groups
        self.stations = self.model.network.stations
        self.trains = evaluation.plan.trains
        table = evaluation._timetable
        self.train, self.station, self.stop = table.train, table.station, table.stop
        self.arrival, self.departure = table.arrival, table.departure
        self.last = table.section < 0
        self.first = np.roll(self.last, 1)
        self.type = table.kind[table.train]
        self.seats = np.array([kind.seats for kind in self.model.settings.trains.values()])[
            self.type
        ]
        self.load = self._by_day([seating.load for seating in self.seatings])

    @cached_property
    def onward(self) -> Ints:
        """The track taken from each call, as `from × stations + to`; -1 where the train ends."""
        key = self.station * len(self.stations) + np.roll(self.station, -1)
        return np.where(self.last, -1, key)

    @cached_property
    def held_s(self) -> Ints:
        """Time at an intermediate stop beyond the least dwell."""
        extra = self.departure - self.arrival - self.model.dwell_s[self.type, self.station]
        return np.where(self.stop & ~self.first & ~self.last, np.maximum(extra, 0), 0)

    @cached_property
    def boardings(self) -> Floats:
        """Days × calls."""
        return self._by_day([each.boardings() for each in self.seatings])

    @cached_property
    def alightings(self) -> Floats:
        """Days × calls."""
        return self._by_day([each.alightings() for each in self.seatings])

    @cached_property
    def by_group(self) -> tuple[Floats, Floats, Floats]:
        """Days × groups: passengers with a seat, and their seconds of shift and on their way."""
        wished = self.groups.wished
        totals = np.zeros((3, len(self.days), len(wished)))
        for day, flows in enumerate(self.seatings):
            seated = flows.board >= 0
            group, people = flows.group[seated], flows.passengers[seated]
            leaves = self.departure[flows.board[seated]]
            each = (1, abs(leaves - wished[group]), self.arrival[flows.alight[seated]] - leaves)
            totals[:, day] = [np.bincount(group, people * value, len(wished)) for value in each]
        return totals[0], totals[1], totals[2]

    @cached_property
    def direct_trains(self) -> Ints:
        """Stations × stations: trains that stop at the first and later at the second."""
        found = np.zeros((len(self.stations),) * 2, np.int64)
        for stops in np.split(
            self.station[self.stop], np.flatnonzero(np.diff(self.train[self.stop])) + 1
        ):
            board, alight = np.triu_indices(len(stops), 1)
            found[stops[board], stops[alight]] += 1
        return found

    def _by_day(self, rows: list[Floats]) -> Floats:
        """Days × calls, even if there are no days."""
        return np.array(rows, np.float64).reshape(len(self.days), len(self.station))


def totals(key: Ints, values: Floats, size: int) -> Floats:
    """Each row of `values` summed by `key`."""
    return np.array([np.bincount(key, row, size) for row in values], np.float64)


def ratio(part: Floats, whole: Floats | Ints) -> Floats:
    """NaN where there is no whole."""
    return np.asarray(part / np.where(whole > 0, whole, np.nan))
