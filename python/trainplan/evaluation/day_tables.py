"""One day's assignment as data frames. `trainplan.Evaluation` describes their columns."""

import numpy as np
import polars as pl

from trainplan.base.arrays import Ints
from trainplan.base.clock import format_clock
from trainplan.base.errors import InputError, did_you_mean
from trainplan.evaluation.connections import connections, near_misses
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.rides import seats_by_call
from trainplan.evaluation.seating import Seating


def journey_table(evaluation: EvaluationRecord, day: str) -> pl.DataFrame:
    """A row for each flow, by origin, destination, wished time and departure."""
    seating, table, groups = _seating(evaluation, day), evaluation._timetable, evaluation._groups
    if not evaluation._timed:
        raise InputError(
            "release 0.1.0 stored this result, and seated each ride of a journey apart; for whole "
            "journeys use trainplan.evaluate(result.case, result.plan)"
        )
    group, names = seating.group, _Names(evaluation)
    wished, count = groups.wished[group], len(group)
    leaves = np.append(table.departure, 0)[seating.board]
    arrives = np.append(table.arrival, 0)[seating.alight]
    waits = table.departure[seating.change_to] - table.arrival[seating.change_from]
    flow, board, _ = seating.rides()
    wish = {
        "origin": names.stations.gather(groups.origin[group]),
        "destination": names.stations.gather(groups.destination[group]),
        "wished": _clocks(wished),
        "passengers": seating.passengers,
        "served": seating.board >= 0,
    }
    journey = {
        "departure": _clocks(leaves),
        "arrival": _clocks(arrives),
        "shift_min": abs(leaves - wished) / 60,
        "journey_min": (arrives - leaves) / 60,
        "changes": seating.changes_by_flow(),
        "wait_min": np.bincount(seating.change_flow, waits, count) / 60,
        "trains": _lists(flow, names.train(board), count),
        "via": _lists(seating.change_flow, names.station(seating.change_to), count),
    }
    frame = pl.DataFrame(wish | journey)[np.lexsort((leaves, seating.board < 0, group))]
    return frame.with_columns(pl.when("served").then(name).alias(name) for name in journey)


def load_table(evaluation: EvaluationRecord, day: str) -> pl.DataFrame:
    """The plan's own table, with passengers and seats beside it."""
    seating = _seating(evaluation, day)
    return evaluation.plan.to_frame().with_columns(
        boardings=pl.Series(seating.boardings()),
        alightings=pl.Series(seating.alightings()),
        load=pl.Series(seating.load),
        seats=pl.Series(seats_by_call(evaluation.case._model, evaluation._timetable)),
        seat_value=pl.Series(seating.seat_value),
    )


def connection_table(evaluation: EvaluationRecord, day: str) -> pl.DataFrame:
    """A row for each connection in use, by station and time."""
    _seating(evaluation, day)
    found, table = connections(evaluation, day), evaluation._timetable
    frame = _Names(evaluation).meeting(found.arriving, found.leaving)
    frame = frame.with_columns(
        wait_min=pl.Series(found.wait_s / 60), passengers=pl.Series(found.passengers)
    )
    return frame[np.lexsort((found.wait_s, table.arrival[found.arriving], found.station))]


def near_miss_table(evaluation: EvaluationRecord, day: str) -> pl.DataFrame:
    """A row for each near miss, dearest first."""
    _seating(evaluation, day)
    found = near_misses(evaluation, day)
    frame = _Names(evaluation).meeting(found.arriving, found.missed)
    return frame.with_columns(
        short_min=pl.Series(found.short_s / 60),
        passengers=pl.Series(found.passengers),
        lost_min=pl.Series(found.lost_s / found.passengers / 60),
        cost=pl.Series(found.cost),
    )


class _Names:
    """Calls in the user's words."""

    def __init__(self, evaluation: EvaluationRecord) -> None:
        self.table = evaluation._timetable
        self.stations = pl.Series(evaluation.case.stations, dtype=pl.String)

    def station(self, calls: Ints) -> pl.Series:
        return self.stations.gather(self.table.station[calls])

    def train(self, calls: Ints) -> pl.Series:
        return pl.Series(self.table.names, dtype=pl.String).gather(self.table.train[calls])

    def meeting(self, arriving: Ints, leaving: Ints) -> pl.DataFrame:
        return pl.DataFrame(
            {
                "station": self.station(arriving),
                "from_train": self.train(arriving),
                "arrival": _clocks(self.table.arrival[arriving]),
                "to_train": self.train(leaving),
                "departure": _clocks(self.table.departure[leaving]),
            }
        )


def _seating(evaluation: EvaluationRecord, day: str) -> Seating:
    """The day's seating, or an error for a day that was not scored."""
    if not isinstance(day, str) or day not in evaluation.days:
        hint = did_you_mean(str(day), evaluation.days) or "; give one of the names in `days`"
        raise InputError(f"the evaluation has no day {day!r}{hint}")
    return evaluation._seating[day]


def _clocks(seconds: Ints) -> pl.Series:
    """A period that begins before midnight can put a wished time there; it shows as 00:00:00."""
    times, which = np.unique(np.maximum(seconds, 0), return_inverse=True)
    return pl.Series([format_clock(time) for time in times.tolist()], dtype=pl.String).gather(which)


def _lists(owner: Ints, names: pl.Series, count: int) -> pl.Series:
    """For each of `count` owners, its names in their order."""
    held = pl.DataFrame({"owner": owner, "name": names}).group_by("owner").agg("name")
    everyone = pl.DataFrame({"owner": np.arange(count)})
    return everyone.join(held, "owner", "left", maintain_order="left")["name"].fill_null([])
