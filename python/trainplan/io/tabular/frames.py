"""Typed sources: Parquet, polars and pandas frames, and mappings of columns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from trainplan.base.errors import InputError
from trainplan.base.text import clean
from trainplan.io.tabular.columns import as_text
from trainplan.io.tabular.sheet import BLOCK_ROWS, Sheet

_SAMPLE = 20


@contextmanager
def reading(name: str, kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into an input error."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        cause = (str(error).strip() or type(error).__name__).splitlines()[0][:200]
        raise InputError(f"{name}: cannot be read as {kind}: {cause}") from error


def parquet_sheet(name: str, source: Path | bytes, max_rows: int) -> Sheet:
    with reading(name, "Parquet"):
        file = BytesIO(source) if isinstance(source, bytes) else source.resolve()
        scan = pl.scan_parquet(file, glob=False, hive_partitioning=False)
        names, height = scan.collect_schema().names(), scan.select(pl.len()).collect().item()

    def cells(positions: Sequence[int], start: int, count: int) -> list[pl.Series]:
        with reading(name, "Parquet"):
            block = scan.select(pl.nth(list(positions))).slice(start, count).collect()
            return [_simple(column) for column in block]

    return _sheet(name, names, height, cells, max_rows)


def frame_sheet(name: str, source: Any, max_rows: int) -> Sheet:
    with reading(name, "a table"):
        names, columns = _columns(name, source)
        heights = {len(column) for column in columns}
    if len(heights) > 1:
        sizes = ", ".join(f"{n} has {len(c)}" for n, c in zip(names, columns, strict=True))
        raise InputError(f"{name}: the columns differ in length: {sizes}")

    def cells(positions: Sequence[int], start: int, count: int) -> list[pl.Series]:
        with reading(name, "a table"):
            parts = (getattr(columns[at], "iloc", columns[at]) for at in positions)
            return [_simple(_series(part[start : start + count])) for part in parts]

    return _sheet(name, names, max(heights, default=0), cells, max_rows)


def _sheet(
    name: str,
    names: list[str],
    height: int,
    cells: Callable[[Sequence[int], int, int], list[pl.Series]],
    max_rows: int,
) -> Sheet:
    if height > max_rows:
        raise InputError(f"{name}: {height:,} rows; the limit is {max_rows:,}")

    def blocks(start: int, positions: Sequence[int]) -> Iterator[list[pl.Series]]:
        if start == 0:
            yield [pl.Series([names[position]]) for position in positions]
        for first in range(max(start - 1, 0), height, BLOCK_ROWS):
            yield cells(positions, first, BLOCK_ROWS)

    sample = cells(range(len(names)), 0, _SAMPLE) if names else []
    with reading(name, "a table"):
        rows = [[_text(cell) for cell in row] for row in zip(*sample, strict=True)]
    return Sheet(name, [[clean(text) for text in names], *rows], blocks, height, named=True)


def _columns(name: str, source: Any) -> tuple[list[str], list[Any]]:
    if isinstance(source, pl.LazyFrame):
        source = source.collect()
    if isinstance(source, pl.DataFrame):
        return source.columns, source.get_columns()
    if hasattr(source, "iloc") and hasattr(source, "reset_index"):
        index, columns = source.index, getattr(source, "columns", None)
        labelled = any(index.names) or index.dtype.kind not in "iu"
        if columns is None or (labelled and not set(index.names) & set(columns)):
            source = source.reset_index()
        return [_text(n) for n in source.columns], [column for _, column in source.items()]
    if isinstance(source, list | tuple) and source and all(isinstance(r, Mapping) for r in source):
        keys = dict.fromkeys(key for row in source for key in row)
        source = {key: [row.get(key) for row in source] for key in keys}
    if not isinstance(source, Mapping):
        raise InputError(
            f"{name}: expected a path, a data frame or a mapping of columns, "
            f"not {type(source).__name__}"
        )
    for key, column in source.items():
        if isinstance(column, str | bytes | Mapping) or not hasattr(column, "__getitem__"):
            raise InputError(f"{name}: the column {key!r} is not a list of values")
    return [_text(key) for key in source], list(source.values())


def _series(cells: Any) -> pl.Series:
    """Done here because polars needs pyarrow for most of pandas' types."""
    if isinstance(cells, pl.Series):
        return cells
    if getattr(getattr(cells, "dtype", None), "tz", None) is not None:
        cells = getattr(cells, "dt", cells).tz_localize(None)
    dtype = getattr(cells, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "biufmM" and cells.ndim == 1:
        unit = {"m": "timedelta64[us]", "M": "datetime64[us]"}.get(dtype.kind, dtype)
        return pl.Series(np.asarray(cells).astype(unit))
    if hasattr(cells, "factorize"):
        try:
            codes, values = cells.factorize()
            return pl.Series([*map(_text, values), ""]).gather(
                np.where(codes < 0, len(values), codes)
            )
        except TypeError:  # lists in cells, perhaps in a column that is not needed
            pass
    return pl.Series([_text(cell) for cell in cells], dtype=pl.String)


def _simple(cells: pl.Series) -> pl.Series:
    """Numbers, times and texts as they are; anything else as text."""
    dtype = cells.dtype
    if dtype.is_nested() or dtype in (pl.Object, pl.Binary):
        return pl.Series([_text(cell) for cell in cells.to_list()], dtype=pl.String)
    if dtype.is_integer() or dtype.is_float() or dtype.is_temporal():
        return cells
    return cells.cast(pl.String)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return clean(cell).encode(errors="replace").decode()
    if isinstance(cell, bytes):
        return clean(cell.decode(errors="replace"))
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else str(cell).removesuffix(".0")
    if hasattr(cell, "total_seconds"):
        return str(
            as_text(pl.Series([round(cell.total_seconds()) * 1000], dtype=pl.Duration("ms")))[0]
        )
    return " ".join(str(cell).split())
