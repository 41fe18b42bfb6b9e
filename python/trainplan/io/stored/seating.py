"""An evaluation's assignment as Parquet tables, so that reading a result solves nothing."""

import io
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import polars as pl

from trainplan.evaluation.records import EvaluationRecord, Seating
from trainplan.model.case import CaseRecord

_ARRAYS = {
    "flows": ("group", "board", "alight", "passengers"),
    "loads": ("load",),
    "seat-values": ("seat_value",),
}


def seating_files(evaluation: EvaluationRecord) -> Iterator[tuple[str, bytes]]:
    yield "groups.parquet", _parquet(_groups(evaluation.case))
    for number, day in enumerate(evaluation.days, 1):
        seating = evaluation._seating[day]
        for table, columns in _ARRAYS.items():
            frame = pl.DataFrame({column: getattr(seating, column) for column in columns})
            yield f"{number}-{table}.parquet", _parquet(frame)


def read_seating(read: Callable[[str], bytes], case: CaseRecord) -> dict[str, Seating] | None:
    """Each day's seating, or None if this release splits the demand into other groups."""
    stored, present = pl.read_parquet(read("groups.parquet")), _groups(case)
    moved = stored.join(
        present.with_row_index("now"), on=present.columns, how="left", maintain_order="left"
    )["now"]
    if len(stored) != len(present) or moved.has_nulls():
        return None
    position, seating = moved.to_numpy().astype(np.int64), {}
    for number, day in enumerate(case.days, 1):
        arrays: dict[str, Any] = {}
        for table, columns in _ARRAYS.items():
            frame = pl.read_parquet(read(f"{number}-{table}.parquet"))
            arrays |= {column: frame[column].to_numpy() for column in columns}
        arrays["group"] = position[arrays["group"]]
        seating[day] = Seating(**arrays)
    return seating


def _groups(case: CaseRecord) -> pl.DataFrame:
    groups, names = case._model.groups, pl.Series(case.stations)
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
