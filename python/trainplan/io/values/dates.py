"""Dates as people write them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date

from trainplan.base.text import fold

_MONTHS = "january february march april may june july august september october november december"
WEEKDAY = "(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
WEEKDAY += "|(?:星期|周)[一二三四五六日天]"
_WEEKDAY = re.compile(rf"^(?:{WEEKDAY})\b\.?,? ?| ?\(?(?:{WEEKDAY})\)?$")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[日.]?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_DAY_MONTH = re.compile(r"(\d\d?)(?:st|nd|rd|th)?[-/. ]*([a-z]{3,9})[-/., ]*(\d{4}|\d\d)", re.ASCII)
_MONTH_DAY = re.compile(r"([a-z]{3,9})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4})", re.ASCII)
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()
_ORDERS = ("dmy", "mdy", "ymd")


def is_date(text: str) -> bool:
    """Whether `text` is spelled as a date. A bare number is not."""
    return not text.isdigit() and bool(_readings(text))


def _readings(text: str) -> dict[str, int]:
    """The date's ordinal under each order of day, month and year that fits it."""
    text = _WEEKDAY.sub("", fold(text))
    parts: dict[str, Sequence[str | int]] = {}
    if re.fullmatch(r"[2-7][0-9]{4}(\.0*)?", text):
        return dict.fromkeys(_ORDERS, _EXCEL_EPOCH + int(text[:5]))
    if match := _YEAR_FIRST.fullmatch(text) or re.fullmatch(
        r"([0-9]{4})([0-9]{2})([0-9]{2})", text
    ):
        parts = dict.fromkeys(_ORDERS, match.groups())
    elif match := _DAY_MONTH.fullmatch(text):
        parts = dict.fromkeys(_ORDERS, (match[3], _month(match[2]), match[1]))
    elif match := _MONTH_DAY.fullmatch(text):
        parts = dict.fromkeys(_ORDERS, (match[3], _month(match[1]), match[2]))
    elif match := _YEAR_LAST.fullmatch(text):
        a, _, b, c = match.groups()
        parts = {"dmy": (c, b, a), "mdy": (c, a, b)} | ({"ymd": (a, b, c)} if len(c) == 2 else {})
    found = {}
    for order, (year, month, day) in parts.items():
        with suppress(ValueError):
            full = date(int(year) + 2000 * (len(str(year)) <= 2), int(month), int(day))
            if full.year >= 1800:
                found[order] = full.toordinal()
    return found


def _month(name: str) -> int:
    return next((n for n, month in enumerate(_MONTHS.split(), 1) if month.startswith(name)), 0)


def date_parser(values: Sequence[str], order: str | None) -> Callable[[str], int]:
    """A parser for one column, whose `values` settle whether the day or the month comes first.

    It gives `date.toordinal()`. `order` decides where the values do not.
    """
    readings = {text: found for text in values if (found := _readings(text))}
    fitting, proof = list(_ORDERS), ""
    for text, found in readings.items():
        left = [option for option in fitting if option in found]
        if left and left != fitting:
            fitting, proof = left, text

    def span(option: str) -> int:
        days = [found[option] for found in readings.values() if option in found]
        return max(days, default=0) - min(days, default=0)

    if order in fitting:
        fitting = [order]
    elif len(fitting) > 1:
        # 25/04/03 is taken to end in its year, unless that scatters the column over years.
        if fitting[-1] == "ymd" and span("ymd") >= min(map(span, fitting[:-1])):
            fitting.pop()
        unclear = (text for text, found in readings.items() if len(set(found.values())) > 1)
        if fitting == ["dmy", "mdy"] and all("." in text for text in unclear):
            fitting.pop()  # nobody puts the month first between points

    def read(text: str) -> int:
        if text not in readings:
            raise ValueError("is not a date such as 2025-04-30")
        options = sorted({day for option, day in readings[text].items() if option in fitting})
        if not options:
            raise ValueError(
                f"has day and month in another order than {proof!r} in the same column"
            )
        if len(options) > 1:
            choices = " or ".join(f'"{option}"' for option in fitting)
            raise ValueError(
                f"is ambiguous: it may be {' or '.join(map(iso_date, options))}. Write it that "
                f"way, or set date_order = {choices} under [reading] in case.toml"
            )
        return options[0]

    return read


def iso_date(ordinal: int) -> str:
    return date.fromordinal(ordinal).isoformat()
