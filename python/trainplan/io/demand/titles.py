"""What a title above a table, or the name of a sheet, says about its day and period."""

import re
from collections.abc import Mapping, Sequence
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
PROFILE_ADVICE = (
    "If the counts are for whole days, give the shares of the hours under [reading] in case.toml, "
    'as in profile = { "06:00-09:00" = 30, "09:00-16:00" = 35, "16:00-20:00" = 35 }'
)
# Where a label stands. Lines of their own count back from -1, which is nearest to the matrix.
_SHEET, _BY_DATE, _CORNER, _BY_TIME = -1000, 0, 1, 2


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


class Titles(NamedTuple):
    """What the titles down to some matrix say. Each holds until another takes its place."""

    time: str
    date: str
    labels: Mapping[int, str]  # other words, by where they stand

    @classmethod
    def of_sheet(cls, name: str, several: bool) -> "Titles":
        """What a sheet's name says. Its words count only if it is one of `several`."""
        time, date, label = read_title(name, bare=True)
        return cls(time, date, {_SHEET: label} if several else {})

    def followed_by(self, lines: Sequence[str], corner: str) -> "Titles":
        """These titles, and then the lines above the next matrix and the words in its corner."""
        time, date, labels, alone = self.time, self.date, dict(self.labels), []
        for at, text in enumerate([*lines, corner]):
            title = read_title(text, bare=False)
            time, date = title.time or time, title.date or date
            if title.label and (title.date or title.time or at == len(lines)):
                labels[_BY_DATE if title.date else _BY_TIME if title.time else _CORNER] = (
                    title.label
                )
            elif title.label:
                alone.append(title.label)
        return Titles(time, date, labels | dict(enumerate(alone, -len(alone))))
