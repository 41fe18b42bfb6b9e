"""Numbers with either decimal mark and any thousands separator."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from math import isfinite
from typing import NamedTuple


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    groups = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    whole = rf"(?:\d+|{groups})"  # the second kind of group is the Indian 12,34,567
    number = rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(number, re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}


class NumberStyle(NamedTuple):
    """What is known about a column besides its values."""

    separator: str  # between the file's cells; empty where numbers are stored as numbers
    decimal: str | None  # the user's choice, for values that nothing else settles
    high: float
    counts: bool  # whether whole numbers are the norm


def _readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that fits it."""
    if not text.isascii():
        # Superscripts would turn into digits.
        kept = (c if unicodedata.category(c) == "No" else _plain(c) for c in text)
        text = "".join(kept)
    return {
        mark: float(re.sub(f"[{_OTHER[mark]} '’]", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def _plain(character: str) -> str:
    return unicodedata.normalize("NFKC", character).replace("−", "-")


def number_parser(
    values: Sequence[str], style: NumberStyle, note: Callable[[str], None]
) -> Callable[[str], float]:
    """A parser for one column, whose `values` settle what a point or a comma means."""
    whole: list[float] = []
    known: dict[str, float] = {}
    shows: dict[str, str] = {}  # for each decimal mark, the first value that proves it
    sure: dict[str, str] = {}
    open_: dict[str, dict[str, float]] = {}
    for text in values:
        readings = _readings(text)
        if len(set(readings.values())) == 2:
            if min(map(abs, readings.values())) <= style.high < max(map(abs, readings.values())):
                readings = {_mark(text): readings[_mark(text)]}
            else:
                open_[text] = readings
                continue
        for mark, value in readings.items():
            known[text] = value
            if len(readings) == 1:
                sure[text] = mark
                shows.setdefault(mark, text)
        if len(readings) == 2:
            whole.append(known[text])
    decimal = next(iter(shows), None)
    if open_ and not decimal:
        decimal = _settle(list(open_), whole, style, note)

    def read(text: str) -> float:
        if text in open_:
            if decimal is None:
                small, large = sorted(open_[text].values(), key=abs)
                raise ValueError(
                    f"is ambiguous: it may be {small:g} or {large:g}. Remove thousands separators, "
                    'or set decimal = "." or "," under [reading] in case.toml'
                )
            return open_[text][decimal]
        if decimal and sure.get(text, decimal) != decimal:
            raise ValueError(
                f"does not go with {shows[decimal]!r} in the same column, "
                f"where the decimal mark is a {_NAMES[decimal]}"
            )
        if text not in known or not isfinite(known[text]):
            raise ValueError("is not a finite number")
        return known[text]

    return read


def _mark(text: str) -> str:
    return "," if "," in unicodedata.normalize("NFKC", text) else "."


def _settle(
    open_: list[str], whole: list[float], style: NumberStyle, note: Callable[[str], None]
) -> str | None:
    """The decimal mark of a column in which every mark has exactly three digits after it."""
    marks = {_mark(text) for text in open_}
    if marks == {"."} and style.separator in ("", ","):
        return "."  # the canonical form
    if style.decimal or len(marks) > 1:
        return style.decimal
    (mark,) = marks
    if whole and max(whole) < 1000 and (mark, style.separator) != (",", ";"):
        # Whatever writes 950 without decimals would not write 1.2 as 1.200.
        padded = any(text.endswith("0") for text in open_)
        crowd = len(whole) >= 5 and max(whole) >= 100
        if style.counts and (padded or crowd or style.separator in ("", ",")):
            note(f"{open_[0]!r} is read as thousands, since the other counts are whole numbers")
            return _OTHER[mark]
    if mark == "." and style.separator != ";" and not (style.counts and whole):
        return "."
    return None
