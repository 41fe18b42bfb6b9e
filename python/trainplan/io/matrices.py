"""Demand laid out crosswise: a matrix for each period, or a column for each period."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import polars as pl

from trainplan import limits
from trainplan.errors import InputError
from trainplan.io.columns import as_text
from trainplan.io.dates import is_date
from trainplan.io.headers import clean, fold, fold_header
from trainplan.io.sheet import Sheet
from trainplan.io.table import DASHES
from trainplan.io.table_builder import is_total
from trainplan.io.tables import TableReader
from trainplan.io.times import time_span
from trainplan.io.titles import read_title

_CORNER = re.compile(r"(?:from|origin|o|起点|出发站)?(?:to|destination|d|终点|到达站)?|stations?")
_TRANSPOSED = re.compile(r"(?:to|destination|终点|到达站)(?:from|origin|起点|出发站)?")
_EMPTY = {"", "x", "X", "/", "\\", *DASHES}


@dataclass
class _Block:
    """One matrix: its header, and what the titles above it say."""

    line: int
    beside: dict[str, int]  # the columns that each row gives once
    across: str  # the column that the header gives
    cells: dict[int, str]  # the header's values of it
    time: str
    date: str
    labels: tuple[str, ...]  # parts of titles that may name the day
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def is_crosswise(reader: TableReader, sheet: Sheet) -> bool:
    header = reader.header(sheet)
    cells = sheet.head[header.row]
    if not reader.missing(header):
        if _periods_across(reader, cells):
            return True
        ends = (cells[header.positions[column][0]] for column in reader.layout.required)
        if not any(fold(cell) in reader.names for cell in ends):  # stations may be called A to D
            return False
    rows = [row for row in sheet.head if any(row)]
    return any(_stations_across(reader, row, below) for row, below in pairwise(rows))


def add_matrices(reader: TableReader, sheets: Sequence[Sheet]) -> None:
    """Give `reader` one row for each filled cell."""
    found = [(sheet, _blocks(reader, sheet, len(sheets) > 1)) for sheet in sheets]
    blocks = [block for _, own in found for block in own]
    varying = [at for at in range(3) if len({block.labels[at] for block in blocks}) > 1]
    dated = all(block.date for block in blocks)
    seen: dict[tuple[str, str], str] = {}
    for sheet, own in found:
        for block in own:
            named = " ".join(block.labels[at] for at in varying).strip()
            single = [label for label in block.labels if label and " " not in label]
            day = block.date or named or (single[-1] if single else "day")
            given = {"date" if dated else "day": day, "time": block.time}
            if block.beside.keys() & {"day", "date"}:
                given = {"time": block.time}
            if "time" in (*block.beside, block.across) or (not block.time and len(given) == 1):
                del given["time"]
            where = f"{sheet.name}, row {block.line}"
            if given.get("time") == "":
                raise InputError(
                    f"{where}: the matrix has no period; put a time such as 07:00 above it, in its "
                    "corner, in a time column or in the sheet's name"
                )
            if len(given) == 2 and (first := seen.setdefault((day, block.time), where)) != where:
                raise InputError(f"{where}: a second matrix for {day} {block.time}, after {first}")
            if block is own[0]:
                columns = (*given, *block.beside, block.across, "passengers")
                reader.builder.begin(sheet, {column: column for column in columns})
            if {*given, *block.beside, block.across, "passengers"} != set(columns):
                raise InputError(f"{where}: this matrix is laid out unlike the first")
            _melt(reader, block, given)


def _melt(reader: TableReader, block: _Block, given: dict[str, str]) -> None:
    columns: dict[str, list[str]] = {c: [] for c in (*block.beside, block.across, "passengers")}
    lines: list[int] = []
    above = dict.fromkeys(block.beside, "")
    for line, row in block.rows:
        if any(
            is_total(row[at]) and fold(row[at]) not in reader.names for at in block.beside.values()
        ):
            continue
        filled = [at for at in block.cells if row[at] not in _EMPTY]
        for column, at in block.beside.items():
            merged = column in ("day", "date", "time") or (column, block.across) == (
                "origin",
                "time",
            )
            above[column] = row[at] or (above[column] if merged else "")
            columns[column] += [above[column]] * len(filled)
        columns[block.across] += [block.cells[at] for at in filled]
        columns["passengers"] += [row[at] for at in filled]
        lines += [line] * len(filled)
    columns |= {column: [text] * len(lines) for column, text in given.items()}
    series = {column: pl.Series(texts, dtype=pl.String) for column, texts in columns.items()}
    reader.builder.add(series, np.array(lines, np.int32))


def _rows(sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    line, width = 1, max(map(len, sheet.head))
    for block in sheet.blocks(0, range(width)):
        if (line + len(block[0])) * width > limits.GRID_CELLS:
            raise InputError(f"{sheet.name}: more cells than the limit of {limits.GRID_CELLS:,}")
        for row in zip(*map(as_text, block), strict=True):
            if any(cells := [clean(cell) for cell in row]):
                yield line, cells
            line += 1


def _blocks(reader: TableReader, sheet: Sheet, several: bool) -> list[_Block]:
    rows = list(_rows(sheet))
    blocks: list[_Block] = []
    time, date, sheet_label = read_title(sheet.title, bare=True)
    labels = [sheet_label if several else "", "", ""]
    for (line, row), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=True):
        last = blocks[-1] if blocks else None
        if last and any(fold(row[last.beside.get(c, 0)]) in reader.names for c in _ends(last)):
            last.rows.append((line, row))
            continue
        layout = _periods_across(reader, row) or _stations_across(reader, row, below)
        numbers = last and any(
            re.fullmatch(r"[-\d.,' ]+", row[at]) and not is_date(row[at]) for at in last.cells
        )
        if (
            last
            and not layout
            and numbers
            and not re.match(r"(?i)(hour|time|day|period)\b", row[0])
        ):
            last.rows.append((line, row))  # its unknown station is reported later
            continue
        titles = row[: min(layout[2])] if layout else row
        corner = [cell for cell in titles if not layout or not _is_heading(reader, cell)]
        own_time, own_date, label = read_title(" ".join(filter(None, corner)), bare=False)
        time, date = own_time or time, own_date or date
        if label and not own_date:
            labels[2 if own_time or layout else 1] = label
        if layout:
            blocks.append(_Block(line, *layout, time, date, tuple(labels)))
    return blocks


def _ends(block: _Block) -> list[str]:
    return [column for column in ("origin", "destination") if column in block.beside]


def _is_heading(reader: TableReader, cell: str) -> bool:
    word = fold_header(cell)
    known = reader.layout.match([cell], reader.mapping)
    return bool(known or _CORNER.fullmatch(word) or _TRANSPOSED.fullmatch(word))


_Layout = tuple[dict[str, int], str, dict[int, str]]


def _periods_across(reader: TableReader, row: list[str]) -> _Layout | None:
    found = {column: at[0] for column, at in reader.layout.match(row, reader.mapping).items()}
    if not found.keys() >= {"origin", "destination"} or "time" in found:
        return None
    found.pop("passengers", None)  # a total
    cells = {at: cell for at, cell in enumerate(row) if re.match(r"\d", cell)}
    return (found, "time", cells) if any(map(_is_time, cells.values())) else None


def _is_time(text: str) -> bool:
    try:
        time_span(text)
    except ValueError:
        return False
    return True


def _stations_across(reader: TableReader, row: list[str], below: list[str]) -> _Layout | None:
    """A header of stations, if the row below has a station at its left and none under it."""
    named = [at for at, cell in enumerate(row) if fold(cell) in reader.names]
    if not named:
        return None
    left = reader.layout.match(row[: named[0]], reader.mapping)
    found = {column: at[0] for column, at in left.items() if column != "passengers"}
    when = {column: at for column, at in found.items() if column in ("day", "date", "time")}
    free = [at for at in range(min(named[0], len(below))) if below[at] and at not in when.values()]
    known = [at for at in free if fold(below[at]) in reader.names]
    if not free or len(found) - len(when) > 1:
        return None
    label = (known or free)[-1]
    cells = {
        at: cell
        for at, cell in enumerate(row)
        if at > label and cell and at not in when.values() and (at in named or not is_total(cell))
    }
    under = [below[at] for at in named if at < len(below)]
    if 2 * len(named) < len(cells) or any(
        c not in _EMPTY and not re.search(r"\d", c) for c in under
    ):
        return None
    if not known and len(named) < 2:
        return None
    if "destination" in found or _TRANSPOSED.fullmatch(fold_header(row[label])):
        return when | {"destination": label}, "origin", cells
    return when | {"origin": label}, "destination", cells
