"""Sheets cell by cell: their rows, their times, and cells that hold no value."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import TypeAlias

import polars as pl

from trainplan.base import limits
from trainplan.base.csv_text import unguard
from trainplan.base.errors import InputError
from trainplan.base.text import clean
from trainplan.io.tabular.columns import as_text
from trainplan.io.tabular.sheet import HEAD_ROWS, Sheet

Line: TypeAlias = tuple[int, list[str]]  # a row's number and its cells
ERROR, NO_VALUE = "#ERROR", "#NO VALUE"
UNCLEAR_POINT = r"^[1-9][0-9]{0,2}\.[0-9]{3}$"  # in text, this point may stand for thousands
_BAD_CELL = re.compile(rf"({ERROR}|{NO_VALUE}) in ([A-Z]+[0-9]+)")
_CAUSES = {
    ERROR: "which shows an error such as #DIV/0!; correct it, or empty it",
    NO_VALUE: "a formula with no stored value; open the file in a spreadsheet and save it again",
}


def bad_cell(kind: str, row: int, column: int) -> str:
    """The text that stands for such a cell, which would otherwise pass for an empty one."""
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{kind} in {letters}{row + 1}"


def cell_fault(text: str) -> str:
    """What is wrong, if `text` came from `bad_cell`; empty otherwise."""
    match = _BAD_CELL.fullmatch(text) if text.startswith("#") else None
    return f"is in cell {match[2]}, {_CAUSES[match[1]]}" if match else ""


def to_the_second(moment: str) -> datetime:
    """A spreadsheet keeps times as fractions of a day, so 07:00 may be stored 2 ms short."""
    return (datetime.fromisoformat(moment) + timedelta(seconds=0.5)).replace(microsecond=0)


def check_span(name: str, title: str, cells: int) -> None:
    """Refuse a sheet whose filled cells span a rectangle that would not fit the memory."""
    if cells > limits.GRID_CELLS:
        raise InputError(
            f"{name}: the sheet {title!r} spans more cells than the limit of "
            f"{limits.GRID_CELLS:,}; delete stray cells, or save it as CSV"
        )


def filled_lines(sheet: Sheet) -> Iterator[Line]:
    """Every row that has anything in it, all of one width."""
    line, width = 1, max(map(len, sheet.head))
    for block in sheet.blocks(0, range(width)):
        if (line + len(block[0])) * width > limits.GRID_CELLS:
            raise InputError(f"{sheet.name}: more cells than the limit of {limits.GRID_CELLS:,}")
        for row in zip(*map(as_text, block), strict=True):
            cells = [clean(cell) for cell in row]
            if any(cells):
                yield line, list(map(unguard, cells)) if sheet.guarded else cells
            line += 1


def grid_sheet(name: str, title: str, columns: list[pl.Series], numbers_as_text: bool) -> Sheet:
    """A sheet from whole columns of text."""

    def blocks(start: int, positions: Sequence[int]) -> Iterator[list[pl.Series]]:
        yield [columns[position][start:] for position in positions]

    rows = zip(*(column[:HEAD_ROWS] for column in columns), strict=True)
    head = [[clean(cell) for cell in row] for row in rows]
    separator = "\t" if numbers_as_text else ""
    return Sheet(name, head, blocks, len(columns[0]), title=title, separator=separator)
