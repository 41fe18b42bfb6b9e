"""Lengths of time, such as a run time, where they are not written as a number of minutes."""

import re

from trainplan.base.text import fold

_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_AMOUNT = r"(\d+(?:[.,]\d+)?) ?"
_UNITS = re.compile(
    rf"(?:pt)?(?:{_AMOUNT}(?:h|hrs?|hours?|小时) ?)?(?:{_AMOUNT}(?:m|mins?|minutes?|分钟?|'|′) ?)?"
    rf"(?:{_AMOUNT}(?:s|secs?|seconds?|秒|\"|′′))?",
    re.ASCII,
)
HOURS_MINUTES, MINUTES_SECONDS = "h:mm", "m:ss"


def short_form_of(header: str) -> str | None:
    """What a header says that a value such as 6:30 means, if it says."""
    if re.search("h:m", fold(header)):
        return HOURS_MINUTES
    return MINUTES_SECONDS if re.search("m(in)?:s", fold(header)) else None


def is_short(text: str) -> bool:
    """Whether `text` has two parts like 6:30, which may be hours or minutes."""
    match = _CLOCK.fullmatch(fold(text))
    return match is not None and match[3] is None


def duration_min(text: str, short_form: str | None) -> float | None:
    """The minutes in 00:06:30, 6:30, 6m30s or 6.5 min. None for anything else."""
    text = fold(text)
    if not text or not (match := _CLOCK.fullmatch(text) or _UNITS.fullmatch(text)):
        return None
    if not any(match.groups()):
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    if is_short(text) and short_form is None and hours + minutes:
        raise ValueError(
            "is ambiguous: it may be hours and minutes, or minutes and seconds. Write it as "
            "HH:MM:SS or as a number of minutes, or end the header in (m:ss) or (h:mm)"
        )
    if is_short(text) and short_form == MINUTES_SECONDS:
        return hours + minutes / 60
    return hours * 60 + minutes + seconds / 60
