"""Demand laid out crosswise: a matrix for each period, or a column for each period."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

import numpy as np
import polars as pl

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.base.text import clean, fold
from trainplan.io.demand.matrix_headers import EMPTY, NUMBER, WHEN, MatrixHeader, matrix_header
from trainplan.io.demand.service_days import ONLY_DAY
from trainplan.io.demand.titles import read_title
from trainplan.io.tabular.columns import as_text
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.table_builder import is_footnote, is_total
from trainplan.io.tabular.tables import TableReader
from trainplan.io.values.dates import is_date

_Line: TypeAlias = tuple[int, list[str]]


@dataclass
class _Matrix:
    where: str
    header: MatrixHeader
    time: str  # from the titles above it, as are the next two
    date: str
    labels: tuple[str, ...]  # the sheet's name, a title of its own, and words beside the time
    rows: list[_Line] = field(default_factory=list)


def add_matrices(reader: TableReader, sheets: Sequence[Sheet]) -> None:
    """Give `reader` one row for each filled cell."""
    found = [(sheet, _matrices(reader, sheet, len(sheets) > 1)) for sheet in sheets]
    every = [matrix for _, own in found for matrix in own]
    # The words that change from one matrix to another are those that name the day.
    varying = [at for at in range(3) if len({matrix.labels[at] for matrix in every}) > 1]
    day_column = "date" if all(matrix.date for matrix in every) else "day"
    seen: dict[tuple[str, ...], str] = {}
    for sheet, own in found:
        columns: list[str] = []
        for matrix in own:
            given = _from_titles(matrix, varying, day_column)
            has = [*given, *matrix.header.beside, matrix.header.across, "passengers"]
            if not columns:
                reader.builder.begin(sheet, {column: column for column in has})
            if sorted(columns := columns or has) != sorted(has):
                raise InputError(f"{matrix.where}: this matrix is laid out unlike the first")
            key = tuple(given.values())
            if len(key) == 2 and (first := seen.setdefault(key, matrix.where)) != matrix.where:
                raise InputError(f"{matrix.where}: a second matrix for {' '.join(key)} ({first})")
            _melt(reader, sheet, matrix, given)


def _from_titles(matrix: _Matrix, varying: list[int], day_column: str) -> dict[str, str]:
    """The day and the time, where the matrix has no column for them."""
    beside, given = matrix.header.beside, {}
    if not beside.keys() & {"day", "date"}:
        named = " ".join(matrix.labels[at] for at in varying).strip()
        single = [label for label in matrix.labels if label and " " not in label]
        given[day_column] = matrix.date or named or (single[-1] if single else ONLY_DAY)
    if "time" not in (*beside, matrix.header.across):
        if matrix.time:
            given["time"] = matrix.time
        elif given:
            raise InputError(
                f"{matrix.where}: the matrix has no period; put a time such as 07:00 above it, in "
                "its corner, in a time column or in the sheet's name"
            )
    return given


def _melt(reader: TableReader, sheet: Sheet, matrix: _Matrix, given: dict[str, str]) -> None:
    beside, across, cells, _ = matrix.header
    columns: dict[str, list[str]] = {column: [] for column in (*beside, across, "passengers")}
    merged = (*WHEN, "origin") if across == "time" else WHEN  # an empty cell repeats the one above
    own, lines = dict.fromkeys(beside, ""), []
    seen: dict[tuple[str, ...], int] = {}
    for line, row in matrix.rows:
        if any(is_total(row[at]) and fold(row[at]) not in reader.names for at in beside.values()):
            continue
        own = {c: row[at] or (own[c] if c in merged else "") for c, at in beside.items()}
        if across != "time" and (first := seen.setdefault(tuple(own.values()), line)) != line:
            raise InputError(
                f"{sheet.name}, row {line}: the matrix has this station in row {first} already; "
                "each period needs a header of its own, or a column called time"
            )
        filled = [at for at in cells if row[at] not in EMPTY]
        for column, text in own.items():
            columns[column] += [text] * len(filled)
        columns[across] += [cells[at] for at in filled]
        columns["passengers"] += [row[at] for at in filled]
        lines += [line] * len(filled)
    columns |= {column: [text] * len(lines) for column, text in given.items()}
    series = {column: pl.Series(texts, dtype=pl.String) for column, texts in columns.items()}
    reader.builder.add(series, np.array(lines, np.int32))


def _lines(sheet: Sheet) -> Iterator[_Line]:
    line, width = 1, max(map(len, sheet.head))
    for block in sheet.blocks(0, range(width)):
        if (line + len(block[0])) * width > limits.GRID_CELLS:
            raise InputError(f"{sheet.name}: more cells than the limit of {limits.GRID_CELLS:,}")
        for row in zip(*map(as_text, block), strict=True):
            if any(cells := [clean(cell) for cell in row]):
                yield line, cells
            line += 1


def _matrices(reader: TableReader, sheet: Sheet, several: bool) -> list[_Matrix]:
    """Rows that fit no part of a matrix join the one above, where their faults are reported."""
    found: list[_Matrix] = []
    titles: list[_Line] = []
    time, date, name = read_title(sheet.title, bare=True)
    labels = [name if several else "", "", ""]
    for (line, row), (_, below) in pairwise([*_lines(sheet), (0, [])]):
        above = found[-1].header if found else None
        known = above and any(fold(row[at]) in reader.names for at in _ends(above))
        header = None if known else matrix_header(reader, row, below)
        if header:
            for at, cells in enumerate([*(cells for _, cells in titles), header.corner]):
                title = read_title(" ".join(filter(None, cells)), bare=False)
                time, date = title.time or time, title.date or date
                if title.label and not title.date:
                    labels[2 if title.time or at == len(titles) else 1] = title.label
            found.append(_Matrix(f"{sheet.name}, row {line}", header, time, date, tuple(labels)))
            titles = []
        elif above and (known or _has_counts(above, row)):
            found[-1].rows += [*titles, (line, row)]
            titles = []
        else:
            titles.append((line, row))
    if not found:
        raise InputError(f"{sheet.name}: the header of the matrix cannot be told from its rows")
    found[-1].rows += [
        (line, row) for line, row in titles if not is_footnote(next(filter(None, row)))
    ]
    return found


def _ends(header: MatrixHeader) -> list[int]:
    return [at for column, at in header.beside.items() if column not in WHEN]


def _has_counts(header: MatrixHeader, row: list[str]) -> bool:
    if re.match(r"(?i)(hour|time|day|period|scenario)\b", row[0]):
        return False
    return any(NUMBER.fullmatch(row[at]) and not is_date(row[at]) for at in header.cells)
