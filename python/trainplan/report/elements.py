"""What a report is made of. All text here is plain: the page escapes it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from trainplan.report.values import Lazy

_UNITS = {"min": "min", "km": "km", "pct": "%", "hours": "hours"}


class Column(NamedTuple):
    name: str
    values: Any
    decimals: int | None = None  # None for text
    marks: Sequence[str] = ()  # by row: a sign that the page puts before the number, such as ≤

    @property
    def heading(self) -> str:
        *words, last = self.name.split("_")
        ending = f"({_UNITS[last]})" if words and last in _UNITS else last
        return " ".join([*words, ending]).capitalize()


class Picker(NamedTuple):
    """A choice that concerns one exhibit alone. `values.by_pick` follows it."""

    name: str
    options: Sequence[str]
    first: int = 0  # the option shown first


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A table, with the figure that draws it if there are `traces`."""

    name: str
    title: str
    note: str
    table: Sequence[Column]
    traces: Sequence[dict[str, Any] | Lazy] = ()
    layout: dict[str, Any] = field(default_factory=dict)
    half: bool = False  # it may share a row with its neighbour
    least_px: int = 0  # a narrower plot shows part of the x axis, with a slider for the rest
    picker: Picker | None = None
    beside: bool = False  # the table is open, and next to the figure where there is room
    grid: bool = False  # `layout` holds a timetable, which the page lays out as stations by trains


@dataclass(frozen=True, eq=False)
class Chapter:
    title: str
    exhibits: Callable[[int], list[Exhibit]]  # given the route's number
    by_route: bool = False


class Tile(NamedTuple):
    """A headline number."""

    key: str
    value: str
    label: str


@dataclass(frozen=True, eq=False)
class Summary:
    """The answer in plain words."""

    kind: str
    title: str
    tiles: Sequence[Tile] = ()
    alerts: Sequence[str] = ()
    findings: Sequence[str] = ()
    table: Sequence[Column] = ()
    footnotes: Sequence[str] = ()
    subtitle: str = ""
