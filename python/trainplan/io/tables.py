"""The one reader behind every table.

    table = read_table(source, Layout("stops", required=("stop_id",), optional=("stop_lat",)))
    with table.gathering():  # optional: report all faults together
        ids, lat = table.texts("stop_id", required=True), table.numbers("stop_lat", low=-90)

A source is a path, a `Blob` of bytes, a polars or pandas frame, or a mapping of columns.
"""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import polars as pl

from trainplan.errors import InputError
from trainplan.io.columns import ColumnBuilder
from trainplan.io.headers import Layout
from trainplan.io.table import Table
from trainplan.settings import Settings

__all__ = ["Blob", "Layout", "Source", "Table", "read_table"]

Source: TypeAlias = Any


class Blob(NamedTuple):
    """A file's bytes, with the name that messages should give it."""

    name: str
    content: bytes


def read_table(source: Source, layout: Layout, settings: Settings | None = None) -> Table:
    path, name = None, layout.name
    if isinstance(source, str | PathLike):
        path = Path(source)
        if not path.is_file():
            raise InputError(f"{path}: no such file")
        source = Blob(str(path), path.read_bytes())
    if isinstance(source, Blob):
        name = source.name
        if source.content.startswith(b"PAR1"):
            frame = pl.read_parquet(source.content)
        else:
            frame = pl.read_csv(source.content, infer_schema=False)
    else:
        frame = pl.DataFrame(source, strict=False)
    found = layout.match(frame.columns, {})
    if missing := [column for column in layout.required if column not in found]:
        raise InputError(f"{name}: no column {missing[0]!r}")
    columns = {}
    for column, (position, *_) in found.items():
        builder = ColumnBuilder()
        builder.add(frame.to_series(position))
        columns[column] = builder.finish()
    return Table(name, columns, np.arange(2, frame.height + 2, dtype=np.int32), {}, path=path)
