"""The columns of a demand table that are not read: none may change the result unnoticed."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np
import polars as pl

from trainplan.base.arrays import Ints
from trainplan.base.text import fold
from trainplan.io.demand.matrix_headers import NUMBER
from trainplan.io.demand.parts import MONTH, YEAR
from trainplan.io.demand.titles import read_title
from trainplan.io.tabular.columns import Column
from trainplan.io.tabular.table import Table
from trainplan.model.headers import DEMAND, fold_header, header_words
from trainplan.model.reading import Reading
from trainplan.model.settings import Settings

_COUNT_NAMES = [word for word, (column, _) in DEMAND.known.items() if column == "passengers"]
_A_COUNT = re.compile(r"(passenger|rider|traveller|traveler)s|pax|ridership|count$|客流|人数|人次")
# A header with one of these words is about something else than how many people travel.
_A_MEASURE = re.compile(
    r"(fare|price|cost|revenue|paid|km|mile|dist(ance)?|age|time|hour|minute|min|duration|date|year"
    r"|month|week|class|type|zone|lat|lon|id|code|unnamed)s?|.*(票价|金额|里程|时间|号)"
)
_NUMBERED = {"ticket", "card", "train", "seat", "car", "coach", "row", "index", "line", "route"}
_NUMBERED |= {"platform", "gate", "device", "booking", "order", "serial", "transaction", "record"}
_NUMBER_WORDS = {"no", "nr", "num", "number"}
_SCENARIO = re.compile(r"s[cz][eé]nario|^(variant|case|season|week|quarter)$|情景|场景|方案")
_COARSE_S = 300  # times that are all multiples of this belong to counts, not to tickets
_SHOWN = 12


def is_splitter(header: str, reading: Reading) -> bool:
    """Whether rows that differ in this column belong to different days."""
    if reading.split_by is not None:
        return fold(header) in map(fold, reading.split_by)
    word = fold_header(header)
    is_day = DEMAND.known.get(word, ("", 0))[0] == "day"
    return is_day or word in YEAR | MONTH or bool(_SCENARIO.search(word))


def may_be_count(header: str, cells: Sequence[str]) -> bool:
    """Whether a column holds numbers that neither its header nor their look explains."""
    numbers = [cell for cell in cells if NUMBER.fullmatch(cell) and re.search("[0-9]", cell)]
    if 2 * len(numbers) <= len(cells):
        return False
    words = header_words(header)
    if _is_named_as_count(header):
        return True
    subject = [word for word in words if word not in _NUMBER_WORDS]
    numbered = subject and set(subject) <= _NUMBERED and "of" not in words
    serials = all(len(number) > 6 and number.isdigit() for number in numbers)
    return not (numbered or serials or any(map(_A_MEASURE.fullmatch, words)))


def _is_named_as_count(header: str) -> bool:
    word = fold_header(header)
    if word.endswith(("id", "discount", "account", "type")):
        return False
    close = get_close_matches(word, _COUNT_NAMES, 1, 0.8) and not word.startswith(
        ("ticket", "trip")
    )
    return bool(_A_COUNT.search(word) or close or word in _COUNT_NAMES)


def check_tickets(table: Table, settings: Settings, times: Ints) -> None:
    """Without a count each row is one ticket. Refuse that where a count seems to be there."""
    if mapped := settings.headers_of("demand").get("passengers"):
        table.refuse(f"{table.name}: there is no column {mapped!r}, which [columns] names")
        return
    binned = not (times % _COARSE_S).any() or not np.ptp(times % settings.day.period_s)
    for header in (h for h, cells in table.unused.items() if may_be_count(h, cells)):
        doubt = (
            f"there is no passengers column, but {header!r} may be one; set passengers = "
            f'"{header}" under [columns] in case.toml, or passengers = "" for tickets'
        )
        if binned or _is_named_as_count(header):
            table.refuse(f"{table.name}: {doubt}")
            return
        table.note(doubt)
    table.note(
        f"no passengers column, so each of {len(table):,} rows is one passenger{_unused(table)}"
    )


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


def row_keys(table: Table, *more: Column) -> pl.DataFrame:
    """Codes that two rows share if they are alike in all that is read, but for their counts."""
    read = {name: column.codes for name, column in table.columns.items() if name != "passengers"}
    others = enumerate((*table.stamp_dates.values(), *more))
    return pl.DataFrame(read | {str(at): column.codes for at, column in others})


def note_summed(table: Table, splitters: Sequence[Column], any_summed: bool) -> None:
    """In a table of counts, name the unread columns that tell summed rows apart, or hold counts."""
    advice = 'to keep them apart as days, set split_by = "{}" under [reading] in case.toml'
    keys = row_keys(table, *splitters) if any_summed and table.extra else None
    distinct = 0 if keys is None else keys.n_unique()
    for header, cells in table.unused.items():
        column = table.extra.get(header)
        if may_be_count(header, cells):
            counts = table.headers["passengers"]
            table.note(f"passengers are read from {counts!r}; the numbers in {header!r} are not")
        if column is None:
            if any_summed:
                cause = f"rows may differ in {header!r}, which is not read, and still be added up"
                table.note(f"{cause}; {advice.format(header)}")
        elif (
            keys is not None
            and keys.with_columns(own=pl.Series(column.codes)).n_unique() > distinct
        ):
            values = ", ".join(repr(value[:30]) for value in column.values[:4])
            values += ", ..." * (len(column.values) > 4)
            table.note(
                f"rows that differ in {header!r} ({values}) are added up, since that column is not "
                f"read; {advice.format(header)}"
            )


def _unused(table: Table) -> str:
    names = ", ".join(repr(header[:40]) for header in list(table.unused)[:_SHOWN])
    return f" (columns not used: {names})" if names else ""
