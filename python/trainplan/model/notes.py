"""What the readers tell about a case: the columns that they read, and warnings with counts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Self

from trainplan.model.demand import passengers


class ColumnsRead(NamedTuple):
    """Which column of a table was read as what."""

    table: str
    read: tuple[tuple[str, str], ...]  # each meaning, with the place in the file that gave it
    unread: tuple[str, ...]


class CountedNote(str):
    """A warning that ends in a count of passengers, and can count again for fewer days."""

    text: str
    by_day: Mapping[str, float]

    @classmethod
    def of(cls, text: str, by_day: Mapping[str, float]) -> Self:
        """The warning `text`, about the passengers `by_day`."""
        note = cls(f"{text} ({passengers(sum(by_day.values()))})")
        note.text, note.by_day = text, by_day
        return note


class DayNote(str):
    """A warning that holds only while its day is among those chosen."""

    day: str

    @classmethod
    def of(cls, text: str, day: str) -> Self:
        """The warning `text`, about `day`."""
        note = cls(text)
        note.day = day
        return note


def counted_notes(text: str, days: Iterable[str], counts: Iterable[float]) -> list[str]:
    """A warning about so many passengers on each of `days`; none if there is nobody."""
    by_day = {day: float(count) for day, count in zip(days, counts, strict=True) if count}
    return [CountedNote.of(text, by_day)] if by_day else []


def notes_on(notes: Iterable[str], days: Sequence[str]) -> list[str]:
    """The warnings as they stand for `days` alone."""
    kept: list[str] = []
    for note in notes:
        if isinstance(note, CountedNote):
            kept += counted_notes(note.text, days, (note.by_day.get(day, 0) for day in days))
        elif not isinstance(note, DayNote) or note.day in days:
            kept.append(note)
    return kept
