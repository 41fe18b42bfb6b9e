"""Values in figures and tables that are worked out only when shown.

A page holds every day and route, so it stores each array once and builds the rest from it.
`resolve` does in Python what `assets/values.js` does in the browser.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from trainplan.base.clock import DAY, format_clock


@dataclass(frozen=True, eq=False)
class Lazy:
    operation: str
    arguments: tuple[Any, ...]


def by_day(values: Any) -> Lazy:
    """The one of `values` that belongs to the chosen day."""
    return Lazy("day", tuple(values))


def by_route(values: Any) -> Lazy:
    """The one of `values` that belongs to the chosen route."""
    return Lazy("route", tuple(values))


def by_width(values: Any) -> Lazy:
    """The one of `values` that suits the figure's width: a phone's, half a page's, a page's."""
    return Lazy("width", tuple(values))


def by_pick(values: Any) -> Lazy:
    """The one of `values` that belongs to the option chosen with the exhibit's own picker."""
    return Lazy("pick", tuple(values))


def join(*parts: Any) -> Lazy:
    """Several lists as one."""
    return Lazy("join", parts)


def take(values: Any, positions: Any) -> Lazy:
    return Lazy("take", (values, positions))


def rows(*columns: Any) -> Lazy:
    """Columns turned into rows, as plotly wants its `customdata`."""
    return Lazy("rows", columns)


def clocks(seconds: Any) -> Lazy:
    """Times as `HH:MM:SS`."""
    return Lazy("clocks", (seconds,))


def instants(seconds: Any) -> Lazy:
    """Times for a date axis. They are text, as plotly reads numbers in the reader's time zone."""
    return Lazy("instants", (seconds,))


def strokes(starts: Any, ends: Any, kinds: Any, kind: int) -> Lazy:
    """One coordinate of separate straight lines: those whose entry in `kinds` is `kind`."""
    return Lazy("strokes", (starts, ends, kinds, kind))


def resolve(value: Any, day: int = 0, route: int = 0, pick: int = 0) -> Any:
    """`value` in plain lists and dictionaries."""
    if isinstance(value, Lazy):
        chosen = {"day": day, "route": route, "pick": pick, "width": -1}
        if value.operation in chosen:
            return resolve(value.arguments[chosen[value.operation]], day, route, pick)
        return _OPERATIONS[value.operation](*resolve(value.arguments, day, route, pick))
    if isinstance(value, dict):
        return {key: resolve(item, day, route, pick) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [resolve(item, day, route, pick) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def depends_on_day(value: Any) -> bool:
    return isinstance(value, Lazy) and (
        value.operation == "day" or any(map(depends_on_day, value.arguments))
    )


def encode(value: Any) -> str:
    """JSON with `root` for `value`, and `arrays` for the arrays that it refers to by number."""
    arrays: list[list[Any]] = []
    numbers: dict[int, int] = {}

    def convert(item: Any) -> Any:
        if isinstance(item, Lazy):
            return {"$": item.operation, "of": item.arguments}
        if isinstance(item, np.generic):
            return item.item()
        if id(item) not in numbers:
            numbers[id(item)] = len(arrays)
            arrays.append(_compact(item))
        return {"$": "array", "of": numbers[id(item)]}

    options: dict[str, Any] = {"separators": (",", ":"), "allow_nan": False}
    root = json.dumps(value, default=convert, **options)
    return f'{{"root":{root},"arrays":{json.dumps(arrays, **options)}}}'


def _compact(array: np.ndarray) -> list[Any]:
    """Four decimals are more than the page shows. NaN, a missing value, becomes null."""
    if array.dtype.kind == "f":
        array, known = array.round(4), np.isfinite(array)
        if not known.all():
            array = np.where(known, array, np.array(None))
        elif (array == array.round()).all() and abs(array).max(initial=0) < 2**53:
            array = array.astype(np.int64)
    return list(array.tolist())


def _strokes(starts: Sequence[Any], ends: Sequence[Any], kinds: Sequence[int], kind: int) -> Any:
    lines = zip(starts, ends, kinds, strict=True)
    return [point for start, end, its in lines if its == kind for point in (start, end, None)]


def _instant(time: int) -> str:
    return f"{np.datetime64('2000-01-01') + time // DAY} {format_clock(time % DAY)}"


_OPERATIONS: dict[str, Any] = {
    "join": lambda *parts: [item for part in parts for item in part],
    "take": lambda values, positions: [values[at] for at in positions],
    "rows": lambda *columns: [list(row) for row in zip(*columns, strict=True)],
    "clocks": lambda times: [None if time is None else format_clock(time) for time in times],
    "instants": lambda times: [_instant(time) for time in times],
    "strokes": _strokes,
}
