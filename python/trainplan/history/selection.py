"""Choosing days of a history by date or weekday."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from trainplan.base.errors import InputError, did_you_mean
from trainplan.base.text import fold
from trainplan.io.values.date_options import WEEKDAYS, to_date

Choice: TypeAlias = str | dt.date | Iterable[str | dt.date]
_RANGE = re.compile(r"(\d{4}-\d\d-\d\d)? *(?:\.\.|:|/) *(\d{4}-\d\d-\d\d)?")


def date_of(day: str) -> dt.date | None:
    """The reader names a day that is a date as YYYY-MM-DD."""
    try:
        return dt.date.fromisoformat(day) if re.fullmatch(r"\d{4}-\d\d-\d\d", day) else None
    except ValueError:
        return None


def weekday_of(day: str) -> int | None:
    """0 for Monday, from a date or from a name such as Mon."""
    if date := date_of(day):
        return date.weekday()
    word = fold(day)
    return next((n for n, name in enumerate(WEEKDAYS) if name.startswith(word) and word[2:]), None)


def choose_days(
    days: Sequence[str], dates: Choice | None, weekdays: Choice | None, exclude: Choice | None
) -> tuple[list[str], list[str]]:
    """The chosen days, dates in calendar order, and notes on dates that a range found missing."""
    chosen, notes = sorted(days) if all(map(date_of, days)) else list(days), []
    wanted = set(range(7)) if weekdays is None else _weekdays(weekdays)
    unwanted = set() if exclude is None else _named(days, exclude, "exclude")[0]
    if dates is not None:
        found, missing = _named(days, dates, "dates")
        chosen = [day for day in chosen if day in found]
        if missing := [day for day in missing if weekday_of(day) in wanted]:
            notes.append(f"no records for {len(missing):,} of the dates, first {min(missing)}")
    if weekdays is not None:
        if unknown := [day for day in chosen if weekday_of(day) is None]:
            raise InputError(f"weekdays: the history's day {unknown[0]!r} is no date or weekday")
        chosen = [day for day in chosen if weekday_of(day) in wanted]
    if not (chosen := [day for day in chosen if day not in unwanted]):
        raise InputError(f"no day of the history is left; {_extent(days)}")
    return chosen, notes


def _items(choice: Choice, whole: Sequence[str] = ()) -> Iterator[str]:
    """Text is split at commas, unless it is one of the names in `whole`."""
    for item in (
        choice if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]
    ):
        text = to_date(item, "dates").isoformat() if isinstance(item, dt.date) else str(item)
        yield from [text] if text in whole else filter(None, map(str.strip, text.split(",")))


def _named(days: Sequence[str], choice: Choice, what: str) -> tuple[set[str], list[str]]:
    """The days that `choice` names, and the dates within its closed ranges that are not there."""
    spelled, dated = {fold(day): day for day in days}, {d: n for n in days if (d := date_of(n))}
    found, missing = set(), []
    for item in _items(choice, days):
        if fold(item) in spelled:
            found.add(spelled[fold(item)])
            continue
        ends = _RANGE.fullmatch(item)
        if not ends:
            hint = "" if dated else did_you_mean(item, days)
            raise InputError(f"{what}: the history has no day {item!r}{hint}; {_extent(days)}")
        first = to_date(ends[1], what) if ends[1] else dt.date.min
        last = to_date(ends[2], what) if ends[2] else dt.date.max
        if not (within := {name for date, name in dated.items() if first <= date <= last}):
            raise InputError(f"{what}: the history has no day in {item!r}; {_extent(days)}")
        found |= within
        if ends[1] and ends[2]:
            every = map(dt.date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
            missing += [date.isoformat() for date in every if date not in dated]
    return found, missing


def _weekdays(choice: Choice) -> set[int]:
    found: set[int] = set()
    for item in _items(choice):
        ends = [weekday_of(end) for end in re.split(r"-|\.\.", item, maxsplit=1)]
        first, last = ends[0], ends[-1]
        if first is None or last is None:
            raise InputError(f"weekdays: {item!r} is not such as mon, sat,sun or mon-fri")
        found.update((first + n) % 7 for n in range((last - first) % 7 + 1))
    return found


def _extent(days: Sequence[str]) -> str:
    if all(map(date_of, days)):
        return f"it covers {min(days)}..{max(days)}"
    return f"it has {', '.join(map(repr, days[:7]))}{', ...' * (len(days) > 7)}"
