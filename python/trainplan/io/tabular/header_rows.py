"""Where a table begins, and which of its columns is which."""

import re
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from trainplan.base.text import fold
from trainplan.io.tabular.sheet import Sheet
from trainplan.model.headers import Layout, position_of

_VALUE = re.compile(r"[-+]?\d[-\d.,:/ ]*([ap]m)?", re.IGNORECASE)  # a number, a time or a date


class Header(NamedTuple):
    """The row that names a table's columns, or the first row of a table that has no such row."""

    row: int  # in the sheet's head
    positions: dict[str, list[int]]  # of each column that was recognised
    is_data: bool = False

    @property
    def first_data_row(self) -> int:
        """The row of the sheet's head at which the data begins."""
        return self.row + (not self.is_data)


def find_header(
    sheet: Sheet, layout: Layout, mapping: Mapping[str, str], names: Set[str]
) -> Header:
    """The first row with the most known column names, required ones above all.

    Columns that `mapping` gives by position count only where no row names the required ones, so
    that the setting for one file does no harm to another. `names` are the stations, folded.
    """
    rows = sheet.head[: 1 if sheet.named else None]
    found = [Header(at, layout.match(row, mapping)) for at, row in enumerate(rows)]
    usual = sorted(sum(map(bool, row)) for row in rows if any(row)) or [0]

    def fit(header: Header) -> tuple[int, int, bool]:
        full = sum(map(bool, rows[header.row])) >= usual[len(usual) // 2]
        return sum(c in header.positions for c in layout.required), len(header.positions), full

    best = max(found, key=fit)
    complete = best.positions.keys() >= set(layout.required)
    if complete and (sheet.named or not _is_data(rows[best.row], best, layout, mapping, names)):
        return best
    return _by_position(sheet, layout, mapping) or best._replace(is_data=complete)


def _is_data(
    row: Sequence[str], header: Header, layout: Layout, mapping: Mapping[str, str], names: Set[str]
) -> bool:
    """Whether `mapping` names the columns by the cells of the first row of data."""
    cells = {column: row[at[0]] for column, at in header.positions.items()}
    required = [cells[column] for column in layout.required]
    if names:
        own = any(fold(cell) in names for cell in required)
    else:
        own = all(cell in mapping.values() or len(cell) == 1 for cell in required)
    return own and any(map(_VALUE.fullmatch, cells.values()))


def _by_position(sheet: Sheet, layout: Layout, mapping: Mapping[str, str]) -> Header | None:
    given = {c: at for c in layout.columns if (at := position_of(mapping.get(c, ""))) is not None}
    if not given:
        return None
    last, above = max(given.values()), None
    for number, row in enumerate(sheet.head):
        if len(row) <= last or 2 * sum(bool(row[at]) for at in given.values()) <= len(given):
            continue
        positions = {column: [at] for column, at in given.items()}
        if sheet.named or not any(map(_VALUE.match, row)):
            named = layout.match(row, mapping).items()
            positions = {c: at for c, at in named if at[0] not in given.values()} | positions
            above = Header(number, positions)
            if sheet.named:
                break
        else:
            return above or Header(number, positions, is_data=True)
    return above


def looks_like_data(row: Sequence[str], names: Set[str]) -> bool:
    """Whether a supposed header has a number or a time, and a station if any is known."""
    return any(map(_VALUE.fullmatch, row)) and (not names or any(fold(c) in names for c in row))
