"""Dates and times that a table gives in several columns, put together again."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from trainplan.base import limits
from trainplan.base.clock import DAY, format_clock
from trainplan.io.tabular.columns import Column, joined, paired
from trainplan.io.tabular.table import Table
from trainplan.io.values.times import span_parser
from trainplan.model.headers import fold_header

YEAR = {"year", "yr", "yyyy", "jahr", "année", "annee", "año", "anno", "jaar", "年", "年份"}
MONTH = {"month", "mth", "mm", "monat", "mois", "mes", "mese", "maand", "月", "月份"}
_DAY_OF_MONTH = {"dayofmonth", "dom", "dd", "tag", "jour", "día", "dia", "giorno", "dag", "日"}
_MINUTE = {"minute", "min", "minuteofhour", "分"}
_BAND_END = re.compile(r"(to|end|until|bis|结束)?(time|hour|period|时间)?(to|end|ending)?")
_HALVES = {"am": 0, "上午": 0, "pm": DAY // 2, "下午": DAY // 2}
_BAND_STEP_S = 900  # bands begin and end on quarters of an hour, and journeys do not


def is_part(header: str, cells: Sequence[str]) -> bool:
    """Whether an unread column, by its header and first cells, may be part of a date or a time."""
    word = fold_header(header)
    if word in YEAR | MONTH | _DAY_OF_MONTH | _MINUTE or are_halves(cells):
        return True
    return bool(word and _BAND_END.fullmatch(word)) and _are_band_edges(cells)


def join_date(table: Table) -> None:
    """Make a date of the columns for year, month and day."""
    year, month, own = (_headed(table, words) for words in (YEAR, MONTH, _DAY_OF_MONTH))
    read = next((name for name in ("date", "day") if _are_days_of_month(table, name)), None)
    if not (year and month and (own or read)) or ("date" in table and read != "date"):
        return
    header = table.headers.pop(read) if read else str(own)
    days = table.columns.pop(read) if read else table.use(header, "")
    months = joined(table.use(year, ""), table.use(month, ""), "{}-{}".format)
    table.columns["date"] = joined(months, days, _date_text)
    table.headers["date"] = f"{year} + {month} + {header}"


def _date_text(year_and_month: str, day: str) -> str:
    year, _, month = year_and_month.partition("-")
    year = f"20{year}" if len(year) == 2 else year
    return f"{year}-{month}-{day}" if month.isdigit() else f"{day} {month} {year}"


def join_time(table: Table, clock: str) -> None:
    """Add to the times in `clock` their minutes, their half of the day and their band's end."""
    minute = _headed(table, _MINUTE)
    half = next((h for h, column in table.extra.items() if are_halves(column.values)), None)
    end = next((h for h in table.extra if _BAND_END.fullmatch(fold_header(h) or "?")), None)
    if minute and all(re.fullmatch("[0-5]?[0-9]", text) for text in table.extra[minute].values):
        _combine(table, clock, minute, _with_minutes)
    if end and "passengers" in table and _are_band_edges(table.extra[end].values):
        _combine(table, clock, end, _with_ends)
    if half:
        _combine(table, clock, half, _with_halves)


_Span = tuple[int, int]
# From each distinct pair of a time and a cell of the other column, new times; None if they do not
# go together.
_Combiner = Callable[[list[_Span], list[str]], list[_Span] | None]


def _combine(table: Table, clock: str, header: str, combiner: _Combiner) -> None:
    spans, other = table.span_values(clock, True, limits.WISHED_S).tolist(), table.extra[header]
    codes, pairs = paired(table.column(clock).codes, other.codes)
    found = combiner([tuple(spans[a]) for a, _ in pairs], [other.values[b] for _, b in pairs])
    if found is not None:
        texts = ["-".join(map(format_clock, dict.fromkeys(span))) for span in found]
        distinct, renumber = np.unique(texts, return_inverse=True)
        table.columns[clock] = Column(renumber.astype(np.int32)[codes], distinct.tolist())
        table.headers[clock] += f" + {header}"
        table.use(header, "")


def _with_minutes(spans: list[_Span], minutes: list[str]) -> list[_Span] | None:
    if any(begin % 3600 or end > begin for begin, end in spans):
        return None
    times = (hour + 60 * int(minute) for (hour, _), minute in zip(spans, minutes, strict=True))
    return [(time, time) for time in times]


def _with_ends(spans: list[_Span], ends: list[str]) -> list[_Span] | None:
    if any(begin % _BAND_STEP_S or end > begin for begin, end in spans):
        return None
    read = span_parser(ends)
    # A band that ends at 07:59 holds that minute.
    edges = (-(-read(text)[0] // _BAND_STEP_S) * _BAND_STEP_S for text in ends)
    bands = [(b, e + DAY * (e < b)) for (b, _), e in zip(spans, edges, strict=True)]
    return bands if len(set(bands)) == len(set(spans)) else None


def _with_halves(spans: list[_Span], halves: list[str]) -> list[_Span] | None:
    if max(spans)[0] >= 13 * 3600:  # a clock of 24 hours, beside which AM and PM name the peaks
        return None
    found = []
    for (begin, end), half in zip(spans, halves, strict=True):
        moved = begin % (DAY // 2) + _HALVES[fold_header(half)] if half else begin
        found.append((moved, moved + (end - begin) % (DAY // 2)))
    return found


def _headed(table: Table, words: set[str]) -> str | None:
    return next((header for header in table.extra if fold_header(header) in words), None)


def _are_days_of_month(table: Table, name: str) -> bool:
    cells = table.column(name).values
    return name in table and all(re.fullmatch("[0-3]?[0-9]", text) for text in cells)


def are_halves(cells: Sequence[str]) -> bool:
    """Whether a column holds nothing but AM and PM."""
    return any(cells) and all(fold_header(cell) in _HALVES for cell in cells if cell)


def _are_band_edges(cells: Sequence[str]) -> bool:
    read = span_parser(cells)
    try:
        return all(-read(cell)[0] % _BAND_STEP_S <= 60 for cell in cells)
    except ValueError:
        return False
