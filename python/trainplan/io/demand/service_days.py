"""The day that each trip record belongs to.

A `day` names a scenario, and its times stand as they are. A calendar date, in a `date` column or a
timestamp, runs on until `day.rollover` the next morning.
"""

import re
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from trainplan.base import limits
from trainplan.base.arrays import Flags, Ints
from trainplan.base.clock import DAY
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.demand.other_columns import is_splitter
from trainplan.io.tabular.columns import Codes, Column, paired
from trainplan.io.tabular.table import Table, check_name
from trainplan.io.values.dates import WEEKDAY, date_parser, is_date, iso_date

ONLY_DAY = "day"  # the name of the one day in a table that has no days


class ServiceDays(NamedTuple):
    """`day` and `shift` have two columns: for times from the rollover on, and for those before."""

    names: list[str]
    codes: Codes  # for each row of the table, its row in `day` and `shift`
    day: Ints  # position in `names`
    shift: Ints  # seconds to add to the time


def service_days(table: Table, time: str, daytime: Flags | None = None) -> ServiceDays:
    """`time` is the column with the time of day; `daytime` marks its values from `day.start` on."""
    stamp = table.stamp_dates.get(time)
    if stamp and len(stamp.values) == 1 and re.match(r"1899|1900|1970", stamp.values[0]):
        stamp = None  # what programs put before a bare time
    label = next((name for name in ("day", "date") if name in table and name != time), None)
    if time == "day" and stamp and not all(map(is_date, filter(None, stamp.values))):
        return _scenarios(table, "day", stamp)
    calendar = time if stamp else "date" if label == "day" and "date" in table else None
    if label is None and calendar is None:
        return ServiceDays([ONLY_DAY], table.column("day").codes, *np.zeros((2, 1, 2), np.int64))
    if label is None:
        return _calendar_days(*_dates(table, time))
    if calendar is None:
        if label == "date" and _holds_dates(table, label):
            return _calendar_days(*_dates(table, label))
        return _scenarios(table, label, _labels(table, label))
    return _both(
        table, label, calendar, None if daytime is None else daytime[table.column(time).codes]
    )


def _holds_dates(table: Table, name: str) -> bool:
    values = (table.stamp_dates.get(name) or table.column(name)).values
    return any(is_date(text) or re.fullmatch(r"\d{5}(\.0*)?|\d{8}", text) for text in values[:1000])


def _dates(table: Table, name: str) -> tuple[Codes, Ints]:
    column = _labels(table, name) if name != "time" else table.stamp_dates[name]
    read = date_parser(column.values, table.reading.date_order)
    return column.codes, np.array(table.parse(name, read, -1, column), np.int64)


def _labels(table: Table, name: str) -> Column:
    """The column less any time after a date, as in Excel's 2025-04-03 00:00:00."""
    rest, before = table.column(name), table.stamp_dates.get(name)
    if before is None:
        return rest
    dated = [is_date(text) or text.isdigit() for text in before.values]
    if all(dated):
        return before
    codes, pairs = paired(before.codes, rest.codes)
    texts = [before.values[a] + ("" if dated[a] else f" {rest.values[b]}") for a, b in pairs]
    return Column(codes, [text.strip() for text in texts])


def split_days(table: Table, days: ServiceDays) -> tuple[ServiceDays, list[Column]]:
    """The days, told apart by such columns as a scenario beside the day; and those columns."""
    used = []
    for header in reversed([h for h in table.extra if is_splitter(h, table.reading)]):
        column = table.extra[header]
        pairs = paired(days.codes, column.codes)[1]
        if len(pairs) > len({code for code, _ in pairs}):
            used.append(table.use(header, "part of the day"))
            days = _split(table, days, header, column)
    return days, used


def _split(table: Table, days: ServiceDays, header: str, column: Column) -> ServiceDays:
    """Each day once for each value that `column` has on it, named as in "High Mon"."""

    def read(text: str) -> str:
        text = check_name(text).removesuffix(" 00:00:00")
        return f"{header} {text}" if text.isdigit() else text

    labels = table.parse(header, read, "", column)
    codes, pairs = paired(days.codes, column.codes)
    if len(pairs) > limits.HISTORY_DAYS:
        raise InputError(f"{table.name}: more days than the limit of {limits.HISTORY_DAYS:,}")
    endings = [""] if days.names == [ONLY_DAY] else [f" {name}" for name in days.names]
    position: dict[str, int] = {}
    day = [
        [position.setdefault(labels[value] + endings[own], len(position)) for own in days.day[code]]
        for code, value in pairs
    ]
    shift = days.shift[[code for code, _ in pairs]]
    return ServiceDays(list(position), codes, np.array(day, np.int64), shift)


def _calendar_days(codes: Codes, dates: Ints) -> ServiceDays:
    dates = np.maximum(dates, 2)  # a bad date is reported already
    ordinals, day = np.unique(np.column_stack([dates, dates - 1]), return_inverse=True)
    shift = np.tile([0, DAY], (len(dates), 1))
    return ServiceDays([iso_date(n) for n in ordinals.tolist()], codes, day.reshape(-1, 2), shift)


def _scenarios(table: Table, name: str, column: Column) -> ServiceDays:
    if len(column.values) > limits.HISTORY_DAYS:
        raise InputError(f"{table.name}: more days than the limit of {limits.HISTORY_DAYS:,}")
    # Dates that lost their format in Excel; a round number is more likely a scenario's size.
    serial = all(re.fullmatch(r"4\d{4}|5[0-4]\d{3}", text) for text in column.values)
    serial = serial and any(not text.endswith("00") for text in column.values)
    dates = {text for text in column.values if serial or is_date(text)}
    to_date = date_parser([t for t in column.values if t in dates], table.reading.date_order)
    first: dict[str, str] = {}
    spelled: dict[str, str] = {}

    def read(text: str) -> str:
        label = iso_date(to_date(text)) if text in dates else check_name(text)
        plain = label if table.stored else normalize("NFKC", label).rstrip(".")
        if spelled.setdefault(plain, label) != label:
            table.note(f"{label!r} is read as {spelled[plain]!r}")
            return spelled[plain]
        if first.setdefault(fold(label), label) != label:
            table.note(f"{first[fold(label)]!r} and {label!r} are read as different days")
        return label

    labels = table.parse(name, read, "", column)
    position = {label: at for at, label in enumerate(dict.fromkeys(labels))}
    day = np.array([[position[label]] * 2 for label in labels], np.int64).reshape(-1, 2)
    return ServiceDays(list(position), column.codes, day, np.zeros_like(day))


def _both(table: Table, label: str, calendar: str, daytime: Flags | None) -> ServiceDays:
    """A table that gives a day or date, and a calendar date as well."""
    date_codes, dates = _dates(table, calendar)
    given = _scenarios(table, label, _labels(table, label))
    codes, pairs = paired(given.codes, date_codes)
    own, on = np.array(pairs, np.int64).reshape(-1, 2).T
    day, on = given.day[own], dates[on]
    if all(map(is_date, given.names)):
        to_date = date_parser(given.names, None)
        named = np.array([to_date(name) for name in given.names], np.int64)[day[:, 0]]
        later = np.where(on < 0, 0, on - named)
        table.refuse_rows(
            np.flatnonzero(((later < 0) | (later > 1))[codes]),
            lambda row: (
                f"{table.headers[label]} and {table.headers[calendar]} give different dates"
            ),
        )
        shift = np.column_stack([later, later]) * DAY
        if label == "day":
            return ServiceDays(given.names, codes, day, shift)
        days = _calendar_days(codes, named)
        days.day[later > 0, 1] = days.day[later > 0, 0]
        days.shift[later > 0] = DAY
        return days
    # Rows in the night are no guide, since they may bear the label of the day before.
    by_day = np.flatnonzero(
        np.bincount(codes[daytime] if daytime is not None and daytime.any() else codes)
    )
    together = set(zip(day[by_day, 0].tolist(), on[by_day].tolist(), strict=True))
    labels, calendar_days = (len(set(side)) for side in zip(*together, strict=True))
    parts_of_dates = all(re.fullmatch(rf"{WEEKDAY}|\d\d?", fold(name)) for name in given.names)
    if len(together) > max(labels, calendar_days):
        column = Column(given.day[given.codes, 0].astype(np.int32), given.names)
        return _split(table, _calendar_days(date_codes, dates), table.headers[label], column)
    if len(together) == calendar_days and (parts_of_dates or labels < calendar_days):
        table.note(f"days are taken from {table.headers[calendar]!r}, not {table.headers[label]!r}")
        return _calendar_days(date_codes, dates)
    return ServiceDays(given.names, codes, day, np.tile([0, DAY], (len(day), 1)))
