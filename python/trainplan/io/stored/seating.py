"""An evaluation's assignment as Parquet tables, so that reading a result solves nothing.

They lie in the archive under `seating/case/` and `seating/holdout/`. N is a day's position in the
summary, from 1. Groups, flows and calls are rows, from 0, of their tables and of `plan.csv`.

    groups          Each group's origin, destination and wished time in seconds.
    N-flows         Passengers of a group, with the calls where they first board and last alight,
                    which are -1 for the unserved.
    N-changes       Each change in the order made: its flow, and the calls of getting off and on.
    N-loads         The passengers on board on leaving each call.
    N-seat-values   What one more seat from each stop to the next takes off passenger cost.
"""

import io
from collections.abc import Callable, Container, Iterator
from typing import Any

import numpy as np
import polars as pl

from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.seating import Seating
from trainplan.model.case import CaseRecord
from trainplan.model.groups import Groups

_ARRAYS = {
    "flows": ("group", "board", "alight", "passengers"),
    "loads": ("load",),
    "seat-values": ("seat_value",),
}
_CHANGES = {"changes": ("change_flow", "change_from", "change_to")}


def is_timed(case: CaseRecord, files: Container[str]) -> bool:
    """Whether a stored seating is of whole journeys, as in any case where nobody has to change.

    Release 0.1.0 seated each ride apart, and wrote no table of changes.
    """
    return "1-changes.parquet" in files or not case._model.ride_groups.changing.any()


def seating_files(evaluation: EvaluationRecord) -> Iterator[tuple[str, bytes]]:
    yield "groups.parquet", _parquet(_groups(evaluation.case, evaluation._groups))
    tables = _ARRAYS | _CHANGES if evaluation._timed else _ARRAYS
    for number, day in enumerate(evaluation.days, 1):
        seating = evaluation._seating[day]
        for table, columns in tables.items():
            frame = pl.DataFrame({column: getattr(seating, column) for column in columns})
            yield f"{number}-{table}.parquet", _parquet(frame)


def read_seating(
    read: Callable[[str], bytes], files: Container[str], case: CaseRecord
) -> dict[str, Seating] | None:
    """Each day's seating, or None if this release splits the demand into other groups."""
    groups = case._model.groups if is_timed(case, files) else case._model.ride_groups
    stored, present = pl.read_parquet(read("groups.parquet")), _groups(case, groups)
    tables = _ARRAYS | _CHANGES if "1-changes.parquet" in files else _ARRAYS
    moved = stored.join(
        present.with_row_index("now"), on=present.columns, how="left", maintain_order="left"
    )["now"]
    if len(stored) != len(present) or moved.has_nulls():
        return None
    position, seating = moved.to_numpy().astype(np.int64), {}
    for number, day in enumerate(case.days, 1):
        arrays: dict[str, Any] = dict.fromkeys(_CHANGES["changes"], np.zeros(0, np.int64))
        for table, columns in tables.items():
            frame = pl.read_parquet(read(f"{number}-{table}.parquet"))
            arrays |= {column: frame[column].to_numpy() for column in columns}
        arrays["group"] = position[arrays["group"]]
        seating[day] = Seating(**arrays)
    return seating


def _groups(case: CaseRecord, groups: Groups) -> pl.DataFrame:
    names = pl.Series(case.stations)
    return pl.DataFrame(
        {
            "origin": names.gather(groups.origin),
            "destination": names.gather(groups.destination),
            "wished": groups.wished,
        }
    )


def _parquet(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer, statistics=False)
    return buffer.getvalue()
