"""Demand in any of its shapes, as one table with a row for each count or ticket."""

import re
from collections.abc import Sequence

import numpy as np

from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.demand.matrices import add_matrices
from trainplan.io.demand.matrix_headers import is_crosswise
from trainplan.io.demand.other_columns import is_splitter, row_keys
from trainplan.io.demand.parts import is_part, join_date
from trainplan.io.demand.periods import names_arrivals
from trainplan.io.demand.titles import read_title
from trainplan.io.demand.totals import drop_total_rows, means_all
from trainplan.io.tabular.header_rows import Header
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.tables import Source, Table, TableReader
from trainplan.io.values.dates import is_date
from trainplan.model.headers import DEMAND
from trainplan.model.settings import Settings

_TITLE_ROWS = 10
_THOUSANDS = re.compile(r"(?i)\bthousands\b|['(]000s?\b|\b000s\b|\bin (1[,.]?000|tsd)\b|[千万]人")


def read_demand_table(source: Source, settings: Settings, stations: Sequence[str]) -> Table:
    """The table, less its totals. `stations` are all the names that it may use."""
    reader = TableReader(source, DEMAND, settings, stations)
    reader.matters = lambda header, cells: (
        is_part(header, cells) or is_splitter(header, reader.reading) or any(map(means_all, cells))
    )
    crosswise = [sheet for sheet in reader.sheets if is_crosswise(reader, sheet)]
    others = [sheet for sheet in reader.sheets if sheet not in crosswise]
    if crosswise and all(reader.missing(reader.header(sheet)) for sheet in others):
        add_matrices(reader, crosswise)
        read = crosswise
    else:
        found = [
            (s, _settled(reader, s, header)) for s, header in reader.with_headers() if s in others
        ]
        timed = [pair for pair in found if pair[1].positions.keys() & {"day", "date", "time"}]
        found = timed or found  # a sheet of sections has an origin and a destination too
        for sheet, header in found:
            reader.add(sheet, header, _from_title(sheet, header) if len(found) > 1 else {})
        read = [sheet for sheet, _ in found]
    table = reader.finish()
    if not table.stored:
        drop_total_rows(table, reader.names)
        _note_doubts(table, read)
    join_date(table)
    _check_sheets_differ(table)
    if unread := [repr(sheet.title) for sheet in reader.sheets if sheet not in read]:
        table.note(f"sheets not read: {', '.join(unread)}")
    return table


def _note_doubts(table: Table, sheets: Sequence[Sheet]) -> None:
    """A title that speaks of thousands, and a column that the settings ask for in vain."""
    cells = (cell for sheet in sheets for row in sheet.head[:_TITLE_ROWS] for cell in row)
    if title := next(filter(_THOUSANDS.search, cells), None):
        table.note(f"it says {title[:80]!r}, but the counts are read as single passengers")
    headers = {fold(header) for header in (*table.unused, *table.headers.values())}
    for header in table.reading.split_by or ():
        if fold(header) not in headers:
            table.note(f"there is no column {header!r}, which reading.split_by names")


def _settled(reader: TableReader, sheet: Sheet, header: Header) -> Header:
    """The header with one column for the day, and with the arrivals if those are the times."""
    cells, positions = sheet.head[header.row], dict(header.positions)
    days = positions.get("day", [])
    if len({cells[at] for at in days}) > 1:  # the others tell the days apart further
        positions["day"] = days[-1:]
    if reader.reading.times == "arrival" and "time" not in positions:
        below = sheet.head[header.first_data_row :]
        taken = {at for found in positions.values() for at in found}
        if arrivals := [
            at
            for at, cell in enumerate(cells)
            if at not in taken
            and names_arrivals(cell)
            and any(read_title(row[at], bare=False).time for row in below if at < len(row))
        ]:
            positions["time"] = arrivals
    return header._replace(positions=positions)


def _from_title(sheet: Sheet, header: Header) -> dict[str, str]:
    """What the name of one sheet among several says, where its columns do not."""
    has_day = header.positions.keys() & {"day", "date"}
    day = {} if has_day else {"date" if is_date(sheet.title) else "day": sheet.title}
    if "time" not in header.positions:
        time, date, label = read_title(sheet.title, bare=True)
        if not time:
            return day
        named = {"date": date} if date else {"day": label} if label else {}
        return {"time": time} | ({} if has_day else named)
    at = header.positions["time"][0]
    cells = [row[at] for row in sheet.head[header.row + 1 :] if at < len(row)]
    stamped = any(read_title(cell, bare=False).date for cell in cells)
    return {} if stamped else day


def _check_sheets_differ(table: Table) -> None:
    """Refuse a sheet that repeats another, such as a draft, rather than count it twice."""
    if len(table.sheet_names) < 2:
        return
    splitters = (c for header, c in table.extra.items() if is_splitter(header, table.reading))
    codes = row_keys(table, *splitters).to_numpy()
    row = np.unique(codes, axis=0, return_inverse=True)[1].ravel()
    seen = np.zeros(len(table), np.bool_)
    for name, rows in zip(table.sheet_names, np.split(row, table.sheet_starts[1:]), strict=True):
        if len(rows) and seen[rows].mean() > 0.5:
            raise InputError(
                f"{name}: has the same days, pairs and times as an earlier sheet; name the one "
                'to read "demand", or set sheet = "its name" under [reading] in case.toml'
            )
        seen[rows] = True
