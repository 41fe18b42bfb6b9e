"""What a title above a table, or the name of a sheet, says about its day and period."""

import re
from typing import NamedTuple

from trainplan.io.values.dates import is_date

_DATE = re.compile(r"\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}日?|\d{1,2}[- ][A-Za-z]{3,9}[- ]\d{4}")
_CLOCK = r"\d\d?(?:[:：h时点](?:\d\d(?::\d\d)?)?(?: ?[ap]m\b)?(?![a-z])| ?[ap]m\b)"
_DASH = r" ?(?:[-–—~至]|to) ?"
_TIME = re.compile(rf"(?<![a-z0-9.])(?:(?:{_CLOCK}|\d\d?){_DASH})?{_CLOCK}", re.IGNORECASE)
_BARE = r"\d\d?(?:\.?[0-5]\d)?"  # a sheet's name cannot hold a colon
_BARE_TIME = re.compile(rf"(?:^|(?<=[ _])){_BARE}(?:{_DASH}{_BARE})?$")
_NUMBERED = re.compile(r"(?:sheet|day|scenario|table)[ _]\d+", re.IGNORECASE)
_KEYWORD = re.compile(
    r"\b(?:time|hour|period)\b|时段|时间|^(?:day|date|scenario|日期)[:： ]+(?=\D|$)", re.I
)
_PUNCTUATION = " -–:：,;_()"


class Title(NamedTuple):
    time: str
    date: str
    label: str  # the remaining words


def read_title(text: str, *, bare: bool) -> Title:
    """With `bare`, a last number is a time, as in "Monday 0700". On its own it always is."""
    text = text[:300]
    date = next((found for found in _DATE.findall(text) if is_date(found)), "")
    if date:
        text = text.replace(f"{date} 00:00:00", " ").replace(date, " ")
    words = _KEYWORD.sub(" ", text).strip(_PUNCTUATION)
    match = _TIME.search(words)
    if not match and not _NUMBERED.fullmatch(words):
        match = _BARE_TIME.search(words) if bare else _BARE_TIME.fullmatch(words)
    if match:
        words = f"{words[: match.start()]} {words[match.end() :]}"
    return Title(match[0] if match else "", date, " ".join(words.split()).strip(_PUNCTUATION))
