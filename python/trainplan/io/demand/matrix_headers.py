"""Telling demand that is laid out crosswise by its header: stations or periods across the top."""

import re
from itertools import pairwise
from typing import NamedTuple

from trainplan.base.text import fold
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.table import DASHES
from trainplan.io.tabular.table_builder import is_total
from trainplan.io.tabular.tables import TableReader
from trainplan.io.values.times import time_span
from trainplan.model.headers import fold_header

EMPTY = {"", "x", "X", "/", "\\", *DASHES}
NUMBER = re.compile(r"[-+\d.,'\s]+([eE][-+]?\d+)?")
WHEN = ("day", "date", "time")
_CORNER = re.compile(
    r"(?:from|origin|o|起点|出发站)?(?:to|destination|d|终点|到达站)?|stations?|index|unnamed0"
)
_TRANSPOSED = re.compile(r"(?:to|destination|终点|到达站)(?:from|origin|起点|出发站)?")


class MatrixHeader(NamedTuple):
    beside: dict[str, int]  # the columns that each row gives once, by position
    across: str  # the column that the header gives
    cells: dict[int, str]  # its values, by position; empty where nothing should stand below
    corner: list[str]  # words at the left that may give the day or the period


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
    found.pop("passengers", None)  # a total
    return MatrixHeader(found, "time", cells, [])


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
    words = [cell for cell in under if not NUMBER.fullmatch(cell)]
    numbers = 2 * len(words) <= len(under) and not any(fold(w) in reader.names for w in words)
    if not (numbers and free and len(found) - len(when) <= 1 and (known or len(named) > 1)):
        return None
    label = (known or free)[-1]
    cells = {
        at: cell
        for at, cell in enumerate(row)
        if at > label and at not in when.values() and (at in named or not is_total(cell))
    }
    if 2 * len(named) < sum(map(bool, cells.values())):
        return None
    corner = [cell for cell in row[: label + 1] if not _is_heading(reader, cell)]
    if "destination" in found or _TRANSPOSED.fullmatch(fold_header(row[label])):
        return MatrixHeader(when | {"destination": label}, "origin", cells, corner)
    return MatrixHeader(when | {"origin": label}, "destination", cells, corner)


def _is_heading(reader: TableReader, cell: str) -> bool:
    word, known = fold_header(cell), reader.layout.match([cell], reader.mapping)
    return bool(known or _CORNER.fullmatch(word) or _TRANSPOSED.fullmatch(word))
