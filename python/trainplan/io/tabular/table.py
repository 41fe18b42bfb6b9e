"""A table that has been read: its columns as names, numbers, times or flags, and their faults."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from math import inf, nan
from pathlib import Path
from typing import TypeVar

import numpy as np

from trainplan.base import limits
from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.tabular.cells import cell_fault
from trainplan.io.tabular.columns import Codes, Column
from trainplan.io.tabular.names import name_finder, shorten, station_finder
from trainplan.io.values.dates import date_parser
from trainplan.io.values.durations import duration_min, short_form_of
from trainplan.io.values.numbers import NumberStyle, number_parser
from trainplan.io.values.times import span_parser
from trainplan.model.network import Network
from trainplan.model.notes import ColumnsRead
from trainplan.model.reading import Reading

T = TypeVar("T")
SHOWN = 10  # faults of one kind that are spelled out
_YES = {"1", "true", "yes", "y", "t", "x", "✓", "ja", "wahr", "是"}
_NO = {"0", "false", "no", "n", "f", "nein", "falsch", "否"}
DASHES = {"-", "--", "---", "----", "–", "—", "--:--"}
_NOTHING = {"", "na", "n/a", "#n/a", "null", "none", "\\n", *DASHES}


@dataclass(eq=False)
class Table:
    """Rows count from 0 here; messages give them as the file numbers them.

    A bad value raises `InputError` at once, or at the end of a `with table.gathering()` block.
    """

    name: str
    columns: dict[str, Column]
    lines: Codes
    headers: dict[str, str]  # what the file calls each column
    stamp_dates: dict[str, Column] = field(default_factory=dict)  # split off from timestamps
    unused: dict[str, list[str]] = field(default_factory=dict)  # other columns' first cells
    # Those of the other columns that were kept in full: all of them, unless the table is large.
    extra: dict[str, Column] = field(default_factory=dict)
    neighbours: dict[str, str] = field(default_factory=dict)  # the unread column after a read one
    meanings: dict[str, str] = field(default_factory=dict)  # of other columns that were put to use
    places: dict[str, str] = field(default_factory=dict)  # where columns with no header came from
    path: Path | None = None
    stored: bool = False  # as in `Blob`
    sheet_names: list[str] = field(default_factory=list)  # of the sheets that it was read from
    sheet_starts: Ints = field(default_factory=lambda: np.zeros(1, np.int64))  # their first rows
    separator: str = ""  # as in `Sheet`
    reading: Reading = field(default_factory=Reading)
    notes: list[str] = field(default_factory=list)  # what was assumed or left out
    _faults: list[str] | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def where(self, row: int) -> str:
        sheet = int(np.searchsorted(self.sheet_starts, row, "right")) - 1
        return f"{(self.sheet_names or [self.name])[sheet]}, row {self.lines[row]}"

    def keep(self, rows: Flags) -> None:
        """Drop all other rows."""
        self.columns, self.stamp_dates, self.extra = (
            {name: column.take(rows) for name, column in columns.items()}
            for columns in (self.columns, self.stamp_dates, self.extra)
        )
        self.sheet_starts = np.array([rows[:start].sum() for start in self.sheet_starts])
        self.lines = self.lines[rows]

    def rows_named(self, rows: Ints) -> str:
        """Where the first of `rows` is, and how many more there are."""
        return self.where(rows[0]) + (f" and {len(rows) - 1:,} more" if len(rows) > 1 else "")

    def use(self, header: str, meaning: str) -> Column:
        """Take one of the other columns. Its `meaning` is empty if it joins one that is read."""
        del self.unused[header]
        if meaning:
            self.meanings[header] = meaning
        return self.extra.pop(header)

    def columns_read(self) -> ColumnsRead:
        """Which column was read as what."""
        read = [(name, self.places.get(name, repr(own))) for name, own in self.headers.items()]
        read += [(meaning, repr(header)) for header, meaning in self.meanings.items()]
        return ColumnsRead(self.name, tuple(read), tuple(self.unused))

    def note(self, text: str) -> None:
        self.notes.append(f"{self.name}: {text}")

    def refuse(self, *problems: str) -> None:
        if self._faults is not None:
            self._faults += problems
        elif problems:
            raise InputError(*problems)

    def refuse_rows(self, rows: Sequence[int] | Ints, cause: Callable[[int], str]) -> None:
        problems = [f"{self.where(row)}: {cause(int(row))}" for row in rows[:SHOWN]]
        if len(rows) > SHOWN:
            problems.append(f"{self.name}: and {len(rows) - SHOWN:,} more like the last")
        self.refuse(*problems)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Report all faults together. Inside the block, bad values come back as -1 or NaN."""
        faults: list[str] = []
        self._faults = faults
        try:
            yield
        finally:
            self._faults = None
        self.refuse(*faults)

    def column(self, name: str) -> Column:
        """The named column; all empty if the table lacks it."""
        if name in self.columns:
            return self.columns[name]
        return Column(np.zeros(len(self), np.int32), [""] * bool(len(self)))

    def parse(
        self, name: str, read: Callable[[str], T], bad: T, of: Column | None = None
    ) -> list[T]:
        """`read` of each distinct value. A `ValueError` is reported at the value's first row."""
        column, parsed = of or self.column(name), []
        causes: dict[int, str] = {}
        for code, text in enumerate(column.values):
            try:
                if fault := cell_fault(text):
                    raise ValueError(fault)
                parsed.append(read(text))
            except ValueError as error:
                parsed.append(bad)
                causes[code] = str(error)
        problems, header = [], self.headers.get(name, name)
        for code in list(causes)[:SHOWN]:
            rows, text = np.flatnonzero(column.codes == code), column.values[code]
            others = f" (and {len(rows) - 1:,} more)" if len(rows) > 1 else ""
            what = f"{shorten(text)!r} {causes[code]}" if text else "is missing"
            what = cell_fault(text) or what
            problems.append(f"{self.where(rows[0])}{others}: {header} {what}")
        if len(causes) > SHOWN:
            problems.append(f"{self.name}: and {len(causes) - SHOWN:,} more bad values of {header}")
        self.refuse(*problems)
        return parsed

    def texts(self, name: str, *, required: bool = False) -> list[str]:
        """Each row's text. If `required` it is a name: not empty, and of a sensible length."""
        column = self.column(name)
        if required:
            self.parse(name, check_name, "")
        return [column.values[code] for code in column.codes.tolist()]

    def numbers(
        self, name: str, *, low: float = 0, high: float = inf, blank: float | None = None
    ) -> Floats:
        """Each row's number. An empty cell is `blank`, or an error if that is None."""
        return self.number_values(name, low, high, blank)[self.column(name).codes]

    def minutes(self, name: str, *, high: float, short_form: str | None = None) -> Floats:
        """Each row's minutes, from a number or a form such as 00:06:30. NaN for an empty cell.

        `short_form` says what 6:30 means, where the header does not.
        """
        form = short_form_of(self.headers.get(name, "")) or short_form
        found = self.number_values(name, 0, high, nan, lambda text: duration_min(text, form))
        return found[self.column(name).codes]

    def number_values(
        self,
        name: str,
        low: float,
        high: float,
        blank: float | None,
        other_form: Callable[[str], float | None] = lambda _: None,
    ) -> Floats:
        self._note_split_numbers(name)
        style = NumberStyle(self.separator, self.reading.decimal, high, name == "passengers")
        read = number_parser(self.column(name).values, style, self.note)

        def bounded(text: str) -> float:
            if blank is not None and text.casefold() in _NOTHING:
                return blank
            value = other_form(text)
            value = read(text) if value is None else value
            if value < low:
                raise ValueError("is negative" if value < 0 <= low else f"is less than {low:g}")
            if value > high:
                raise ValueError(f"is more than the limit of {high:,.0f}")
            return value

        return np.array(self.parse(name, bounded, nan), np.float64)

    def _note_split_numbers(self, name: str) -> None:
        """Name the rows where an unquoted 1,250 or 12,5 may have run over into an unread column."""
        after = self.extra.get(self.neighbours.get(name, ""))
        if self.separator != "," or after is None:
            return
        tails = [text for text in after.values if re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", text)]
        groups = all(re.match("[0-9]{3}", text) for text in tails)
        if len(tails) == len(after.values) and not (groups and name == "passengers"):
            return  # a column of numbers in its own right
        own = self.column(name)
        rows = np.flatnonzero(after.holds(*tails) & own.holds(*filter(str.isdigit, own.values)))
        if len(rows):
            head, tail = own.cell(rows[0]), after.cell(rows[0])
            self.notes.append(
                f"{self.rows_named(rows)}: {self.headers[name]} is read as {head}, and the next "
                f"cell holds {tail}. If {head},{tail} is one number, put quotes around it"
            )

    def times(self, name: str, *, required: bool = True, latest: int = limits.PLAN_S) -> Ints:
        """Each row's seconds from midnight; -1 for an empty cell, if not `required`."""
        begin, end = self.span_values(name, required, latest)[self.column(name).codes].T
        if len(ranges := np.flatnonzero(end > begin)):
            header = self.headers[name]
            self.notes.append(f"{self.rows_named(ranges)}: a range in {header} counts as its start")
        return np.ascontiguousarray(begin)

    def span_values(self, name: str, required: bool, latest: int) -> Ints:
        """When each distinct value begins and ends, in two columns. A single time does both."""
        read = span_parser(self.column(name).values)

        def bounded(text: str) -> tuple[int, int]:
            if not required and text.casefold() in _NOTHING:
                return -1, -1
            if (span := read(text))[1] > latest:
                raise ValueError(f"is later than the limit of {latest // 3600}:00")
            return span

        spans = chain.from_iterable(self.parse(name, bounded, (-1, -1)))
        return np.fromiter(spans, np.int64).reshape(-1, 2)

    def dates(self, name: str) -> Ints:
        """Each row's date, as `datetime.date.toordinal` gives it."""
        column = self.stamp_dates.get(name) or self.column(name)
        read = date_parser(column.values, self.reading.date_order)
        return np.array(self.parse(name, read, -1, column), np.int64)[column.codes]

    def flags(self, name: str, *, blank: bool) -> Flags:
        def read(text: str) -> bool:
            word = fold(text)
            word = word[0] if re.fullmatch(r"[01]([.,]0*)?(e[+-]?0+)?", word) else word
            if word in _YES or word in _NO:
                return word in _YES
            if word in _NOTHING:
                return blank
            raise ValueError("is not 0 or 1")

        return np.array(self.parse(name, read, blank), np.bool_)[self.column(name).codes]

    def positions(
        self, name: str, known: Sequence[str], what: str = "station", *, required: bool = True
    ) -> Ints:
        """Each row's position in `known`, whatever its letter case and spacing.

        It is -1 for an empty cell, if not `required`.
        """
        return self.position_values(name, known, what, required)[self.column(name).codes]

    def position_values(
        self, name: str, known: Sequence[str], what: str = "station", required: bool = True
    ) -> Ints:
        find = name_finder(known, what)
        found = self.parse(name, lambda text: find(text) if text or required else -1, -1)
        return np.array(found, np.int64)

    def stations(self, name: str, network: Network) -> Ints:
        """Each row's station, by its own name or any other."""
        found = self.parse(name, station_finder(network), -1)
        return np.array(found, np.int64)[self.column(name).codes]


def some(names: Sequence[str]) -> str:
    """The first few names, each once, for a message."""
    own = list(dict.fromkeys(names))
    return ", ".join(repr(name[:40]) for name in own[:SHOWN]) + ", ..." * (len(own) > SHOWN)


def check_name(text: str) -> str:
    if not text or len(text) > limits.NAME_LENGTH:
        raise ValueError(f"is not a name of 1 to {limits.NAME_LENGTH} characters")
    if any(character < " " and character not in "\t\n\r" for character in text):
        raise ValueError("holds a control character")
    return text
