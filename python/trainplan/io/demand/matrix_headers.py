"""Telling demand that is laid out crosswise by its header: stations or periods across the top."""

import re
from itertools import pairwise
from typing import NamedTuple

from trainplan.base.text import fold
from trainplan.io.demand.axes import OTHER_END, Axes
from trainplan.io.tabular.cells import cell_fault
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.table import DASHES
from trainplan.io.tabular.table_builder import is_total
from trainplan.io.tabular.tables import TableReader
from trainplan.io.values.times import time_span

EMPTY = {"", "x", "X", "/", "\\", *DASHES}
NUMBER = re.compile(r"[-+\d.,'\s]+([eE][-+]?\d+)?")
WHEN = ("day", "date", "time")
_SURE_STATIONS = 3  # so many across the top make a matrix, however many unknown ones there are


class MatrixHeader(NamedTuple):
    """The row at the top of a matrix. Its rows count as origins until it is `turned`."""

    row: list[str]
    beside: dict[str, int]  # the columns that each row gives once, by position
    others: dict[str, int]  # unread columns among them, by header
    across: str  # the column that the header gives
    cells: dict[int, str]  # its values, by position; empty where nothing should stand below
    corner: list[str]  # words at the left that may give the day or the period

    def turned(self, rows_end: str) -> "MatrixHeader":
        """The header of a matrix of stations whose rows give `rows_end`."""
        beside = {rows_end if c == "origin" else c: at for c, at in self.beside.items()}
        return self._replace(beside=beside, across=OTHER_END[rows_end])

    def places(self) -> dict[str, str]:
        """Where the matrix gives each column, in words."""
        found = {c: repr(self.row[at]) for c, at in self.beside.items()}
        if self.across != "time":
            found[OTHER_END[self.across]] = "the rows"
        return found | {self.across: "the columns", "passengers": "the cells"}


def is_count(text: str) -> bool:
    """Whether a cell holds a number, or should."""
    return bool(NUMBER.fullmatch(text) or cell_fault(text))


def is_crosswise(reader: TableReader, sheet: Sheet) -> bool:
    header = reader.header(sheet)
    cells = sheet.head[header.row]
    if not reader.missing(header):
        if header.is_data:
            return False
        if _periods_across(reader, cells):
            return True
        ends = (cells[header.positions[column][0]] for column in reader.layout.required)
        if not any(fold(cell) in reader.names for cell in ends):  # stations may be called A to D
            return False
    rows = [row for row in sheet.head if any(row)]
    return any(_stations_across(reader, row, below) for row, below in pairwise(rows))


def matrix_header(reader: TableReader, row: list[str], below: list[str]) -> MatrixHeader | None:
    return _periods_across(reader, row) or _stations_across(reader, row, below)


def _periods_across(reader: TableReader, row: list[str]) -> MatrixHeader | None:
    found = {column: at[0] for column, at in reader.layout.match(row, reader.mapping).items()}
    if not found.keys() >= {"origin", "destination"} or "time" in found:
        return None
    first = next((at for at, cell in enumerate(row) if _is_time(cell)), None)
    if first is None:
        return None
    cells = {
        at: cell
        for at, cell in enumerate(row)
        if at >= first and at not in found.values() and not is_total(cell)
    }
    others = {c: at for at, c in enumerate(row[:first]) if c and at not in found.values()}
    found.pop("passengers", None)  # a total
    others = {name: at for name, at in others.items() if not is_total(name)}
    return MatrixHeader(row, found, others, "time", cells, [])


def _is_time(text: str) -> bool:
    try:
        time_span(text)
    except ValueError:
        return False
    return True


def _stations_across(reader: TableReader, row: list[str], below: list[str]) -> MatrixHeader | None:
    """A header of stations, if the row below has a station at its left and numbers under it."""
    named = [at for at, cell in enumerate(row) if fold(cell) in reader.names]
    if not named:
        return None
    left = reader.layout.match(row[: named[0]], reader.mapping)
    found = {column: at[0] for column, at in left.items() if column != "passengers"}
    when = {column: at for column, at in found.items() if column in WHEN}
    free = [at for at in range(min(named[0], len(below))) if below[at] and at not in when.values()]
    known = [at for at in free if fold(below[at]) in reader.names]
    under = [below[at] for at in named if at < len(below) and below[at] not in EMPTY]
    words = [cell for cell in under if not is_count(cell)]
    numbers = 2 * len(words) <= len(under) and not any(fold(w) in reader.names for w in words)
    if not (numbers and free and len(found) - len(when) <= 1 and (known or len(named) > 1)):
        return None
    label = (known or [at for at in free if not is_count(below[at])] or free[:1])[-1]
    cells = {
        at: cell
        for at, cell in enumerate(row)
        if at > label and at not in when.values() and (at in named or not is_total(cell))
    }
    sure = len(named) >= _SURE_STATIONS or reader.reading.unknown_stations == "skip"
    if not sure and 2 * len(named) < sum(map(bool, cells.values())):
        return None
    axes = Axes(reader.mapping)
    others = {row[at]: at for at in free if at < label and row[at] and not axes.is_label(below[at])}
    corner = [
        cell
        for cell in row[: label + 1]
        if cell not in others and not reader.layout.match([cell], reader.mapping)
    ]
    return MatrixHeader(row, when | {"origin": label}, others, "destination", cells, corner)
