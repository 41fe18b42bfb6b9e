"""Days of the week as timetables write them: Mo-Fr, Sat & Sun, 1111100, 12345 or daily."""

import re
from collections.abc import Iterable
from datetime import date

from trainplan.base.text import fold
from trainplan.io.values.dates import date_parser, is_date

Weekdays = frozenset[int]  # Monday is 0
_NAMES = (
    "monday montag lundi lunes 周一 星期一",
    "tuesday dienstag mardi martes 周二 星期二",
    "wednesday mittwoch mercredi miércoles 周三 星期三",
    "thursday donnerstag jeudi jueves 周四 星期四",
    "friday freitag vendredi viernes 周五 星期五",
    "saturday samstag samedi sábado 周六 星期六",
    "sunday sonntag dimanche domingo 周日 星期日 周天",
)
_GROUPS = dict.fromkeys(("daily", "everyday", "all", "täglich", "tgl", "每日", "每天"), range(7))
_GROUPS |= dict.fromkeys(("weekday", "workday", "工作日"), range(5))
_GROUPS |= dict.fromkeys(("weekend", "wochenende", "周末"), range(5, 7))
_GROUPS |= {"m-f": range(5), "sx": range(5)}
_FULL = "|".join([*" ".join(_NAMES).split(), "weekday", "workday", "weekend", "工作日", "周末"])
_THROUGH = r" ?(?:[-–—~至]|\bto\b|\bbis\b|\bthrough\b) ?"
_PHRASE = re.compile(rf"\b(?:{_FULL})s?(?:(?:{_THROUGH}|, ?| and | ?[&/] ?)(?:{_FULL})s?)*\b")


def weekdays_of(text: str) -> Weekdays | None:
    """The days that `text` names; None if it is anything else, such as a calendar's own code."""
    text = fold(text).replace("every day", "daily").removesuffix(" only")
    if re.fullmatch("[01]{7}", text):
        return frozenset(at for at, digit in enumerate(text) if digit == "1")
    if re.fullmatch(r"(?=.*\d)[-._]*" + "".join(f"{n}?[-._]*" for n in range(1, 8)), text):
        span = re.fullmatch(r"(\d)-(\d)", text)
        digits = range(int(span[1]), int(span[2]) + 1) if span else re.findall(r"\d", text)
        return frozenset(int(digit) - 1 for digit in digits)
    if text == "so":  # Saturdays only in Britain, and Sunday in Germany
        return None
    if text in _GROUPS:
        return frozenset(_GROUPS[text])
    found: set[int] = set()
    for part in re.split(r"[,;/&+、 ]+(?:and |und )?", re.sub(_THROUGH, "-", text)):
        ends = [_weekday(word.rstrip(".")) for word in part.split("-")]
        if part.removesuffix("s") in _GROUPS:
            found.update(_GROUPS[part.removesuffix("s")])
        elif min(ends) < 0 or len(ends) > 2:
            return None
        else:
            found.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
    return frozenset(found)


def _weekday(word: str) -> int:
    """The one day whose name begins with `word`, or -1."""
    fitting = [
        day
        for day, names in enumerate(_NAMES)
        if any(name.startswith(word) or f"{name}s" == word for name in names.split())
    ]
    return fitting[0] if len(fitting) == 1 and len(word) > 1 else -1


def weekday_of_date(text: str) -> Weekdays | None:
    """The day of the week, if `text` is a date that can be read in only one way."""
    try:
        ordinal = date_parser([text], None)(text) if is_date(text) else 0
    except ValueError:
        return None
    return frozenset({date.fromordinal(ordinal).weekday()}) if ordinal else None


def names_days(texts: Iterable[str]) -> bool:
    """Whether the cells of a column or a row with some other heading are running days."""
    given = [text for text in texts if text]
    sure = (t for t in given if re.search(r"[^\W\d]|^[01]{7}$", t) and fold(t) != "all")
    return 2 * sum(weekdays_of(text) is not None for text in sure) >= len(given) > 0


def days_in_name(name: str) -> str:
    """The days after a train's number, as in "101 Mo-Fr"; empty if there are none."""
    match = re.fullmatch(r"\S*\d\s+\(?(\D+?)\)?", name)
    return match[1] if match and weekdays_of(match[1]) else ""


def days_in_title(title: str) -> str:
    """The words of a title that name days of the week; empty if it has none."""
    if re.search(r"[^\W\d]", title) and weekdays_of(title):
        return title
    return match[0] if (match := _PHRASE.search(fold(title))) else ""
