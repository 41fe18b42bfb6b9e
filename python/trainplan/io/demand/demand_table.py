"""Demand in any of its shapes, as one table with a row for each count or ticket."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np

from trainplan.base.arrays import Ints
from trainplan.base.errors import InputError
from trainplan.io.demand.matrices import add_matrices
from trainplan.io.demand.matrix_headers import NUMBER, is_crosswise
from trainplan.io.demand.titles import read_title
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.tables import Header, Source, Table, TableReader
from trainplan.io.values.dates import is_date
from trainplan.model.headers import DEMAND, fold_header
from trainplan.model.settings import Settings

_NOT_A_COUNT = re.compile(
    r"(id|no|nr|num|number|code|号)$|^(ticket|card|train|seat|car|coach|row|index|unnamed)"
    r"|fare|price|amount|cost|revenue|class|km|dist|age|line|time|hour|date|票价|金额|里程"
)
_A_COUNT = re.compile(r"(passenger|rider|traveller|traveler)s|pax|ridership|count$|客流|人数|人次")


def read_demand_table(source: Source, settings: Settings, stations: Sequence[str]) -> Table:
    reader = TableReader(source, DEMAND, settings, stations)
    crosswise = [sheet for sheet in reader.sheets if is_crosswise(reader, sheet)]
    others = [sheet for sheet in reader.sheets if sheet not in crosswise]
    if crosswise and all(reader.missing(reader.header(sheet)) for sheet in others):
        add_matrices(reader, crosswise)
        table, read = reader.finish(), crosswise
    else:
        found = [(sheet, header) for sheet, header in reader.with_headers() if sheet in others]
        timed = [pair for pair in found if pair[1].positions.keys() & {"day", "date", "time"}]
        found = timed or found  # a sheet of sections has an origin and a destination too
        for sheet, header in found:
            reader.add(sheet, header, _from_title(sheet, header) if len(found) > 1 else {})
        table, read = reader.finish(), [sheet for sheet, _ in found]
        _check_sheets_differ(table)
    if unread := [repr(sheet.title) for sheet in reader.sheets if sheet not in read]:
        table.note(f"sheets not read: {', '.join(unread)}")
    return table


def _from_title(sheet: Sheet, header: Header) -> dict[str, str]:
    """What the name of one sheet among several says, where its columns do not."""
    if "time" not in header.positions:
        time = read_title(sheet.title, bare=True).time
        return {"time": time} if time else {}
    at = header.positions["time"][0]
    cells = [row[at] for row in sheet.head[header.row + 1 :] if at < len(row)]
    stamped = any(read_title(cell, bare=False).date for cell in cells)
    if stamped or header.positions.keys() & {"day", "date"}:
        return {}
    return {"date" if is_date(sheet.title) else "day": sheet.title}


def _check_sheets_differ(table: Table) -> None:
    """Refuse a sheet that repeats another, such as a draft, rather than count it twice."""
    if len(table.sheet_names) < 2:
        return
    columns = [c for name, c in table.columns.items() if name != "passengers"]
    codes = np.column_stack([column.codes for column in (*columns, *table.stamp_dates.values())])
    row = np.unique(codes, axis=0, return_inverse=True)[1].ravel()
    seen = np.zeros(len(table), np.bool_)
    for name, rows in zip(table.sheet_names, np.split(row, table.sheet_starts[1:]), strict=True):
        if len(rows) and seen[rows].mean() > 0.5:
            raise InputError(
                f"{name}: has the same days, pairs and times as an earlier sheet; name the one "
                'to read "demand", or set sheet = "its name" under [reading] in case.toml'
            )
        seen[rows] = True


def check_tickets(table: Table, settings: Settings, times: Ints) -> None:
    """Without a count each row is one ticket. Refuse that where a count seems to be there."""
    advice = 'set passengers = "{}" under [columns] in case.toml, or passengers = "" for tickets'
    mapped = settings.headers_of("demand").get("passengers")
    if mapped:
        table.refuse(f"{table.name}: there is no column {mapped!r}, which [columns] names")
        return
    known = [word for word, (column, _) in DEMAND.known.items() if column == "passengers"]
    # Tickets come at any minute, and several share a period.
    binned = not (times % settings.day.period_s != times[0] % settings.day.period_s).any()
    for header, cells in table.unused.items():
        word = fold_header(header)
        if not cells or not all(map(NUMBER.fullmatch, cells)):
            continue
        unlikely = _NOT_A_COUNT.search(word)
        named = _A_COUNT.search(word) or (not unlikely and get_close_matches(word, known, 1, 0.8))
        if named or (binned and not unlikely and not _repeats(table)):
            cause = f"there is no passengers column, but {header!r} may be one"
            table.refuse(f"{table.name}: {cause}; {advice.format(header)}")
            return
    table.note(
        f"no passengers column, so each of {len(table):,} rows is one passenger{_unused(table)}"
    )


def _repeats(table: Table) -> bool:
    columns = (*table.columns.values(), *table.stamp_dates.values())
    codes = np.column_stack([column.codes[:100_000] for column in columns])
    return len(np.unique(codes, axis=0)) < len(codes)


def check_one_day(table: Table, settings: Settings) -> None:
    """Without a day all rows make one. Refuse that where a column of days seems to be there."""
    mapping = settings.headers_of("demand")
    mapped = [mapping[column] for column in ("day", "date") if column in mapping]
    if any(mapped):
        table.refuse(f"{table.name}: there is no column {max(mapped)!r}, which [columns] names")
    for header, cells in table.unused.items() if not mapped else ():
        dates = cells and all(read_title(cell, bare=False).date for cell in cells)
        word = fold_header(header)
        if (
            dates
            or re.search("da(y|te)|日", word)
            or get_close_matches(word, ["day", "scenario"], 1, 0.65)
        ):
            table.refuse(
                f"{table.name}: there is no day or date column, but {header!r} may be one; set "
                f'{"date" if dates else "day"} = "{header}" under [columns] in case.toml, or '
                'day = "" if all rows make one day'
            )
            return
    table.note(f"no day or date column, so all rows make one day{_unused(table)}")


def _unused(table: Table) -> str:
    names = ", ".join(repr(header[:40]) for header in list(table.unused)[:12])
    return f" (columns not used: {names})" if names else ""
