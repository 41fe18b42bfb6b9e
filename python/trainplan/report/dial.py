"""Each interchange of a clock-face plan as a clock of arrivals and departures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.base.clock import format_clock
from trainplan.evaluation.calls import Calls
from trainplan.evaluation.series import ClockFace, Series
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit, Picker
from trainplan.report.pattern import HOUR, keeps_minutes
from trainplan.report.style import BACKDROP, GREY, INK, dots, line
from trainplan.report.values import by_pick, rows

# The clock is laid out in pixels, at the size that a phone gives it.
_INNER, _OUTER = 104, 122  # the edges of the band that holds the numerals
_BADGE = 21  # the width of an arrival's or a departure's mark
_RINGS = 2  # marks that would touch stack away from the band, this many deep, and then move aside
_REACH = _OUTER + (_RINGS + 1) * _BADGE - 10
_ASIDE_COST = (
    2  # a step along the band changes the time that a mark seems to show, so it costs more
)
_SIDES = ("arrivals", "departures")  # written at the centre, and in a corner
_PART_OF_DAY = 0.5  # a minute served in less than this share of the station's cycles is drawn pale


class _Event(NamedTuple):
    """A series arriving at a station, or leaving it."""

    phase: int  # seconds into the cycle, counted from midnight and cut to a whole minute
    leaves: bool
    side: str  # the neighbouring station on the track that it uses
    end: str  # where an arrival comes from, or where a departure goes
    series: Series
    first: int


def station_clocks(calls: Calls, face: ClockFace, changes: Floats) -> list[Exhibit]:
    """For terminals, junctions and wherever people change. `changes` are by station."""
    network, cycle = calls.model.network, calls.model.settings.rules.cycle_s
    events = _events(face, cycle)
    degree = np.bincount(network.ends.ravel(), minlength=len(calls.stations))
    wanted = np.flatnonzero((changes > 0) | (degree > 2) | network.terminal).tolist()
    wanted.sort(key=lambda at: (-changes[at], -len(events[calls.stations[at]])))
    names = [calls.stations[at] for at in wanted if events[calls.stations[at]]]
    if not names:
        return []
    drawn = [_marks(events[name], cycle) for name in names]
    traces = _face(cycle)
    for at in range(max(map(len, drawn))):
        traces.append(by_pick(own[at] if at < len(own) else style.NOTHING for own in drawn))
    listed = [_table(events[name], cycle) for name in names]
    table = [
        column._replace(values=by_pick(own[at].values for own in listed))
        for at, column in enumerate(listed[0])
    ]
    hidden: dict[str, Any] = {"visible": False, "range": [-_REACH, _REACH]}
    layout = style.layout(
        2 * _REACH + style.TOP_PX + 8,
        xaxis=style.axis(**hidden),
        yaxis=style.axis(scaleanchor="x", **hidden),
        margin={"l": 8, "r": 8, "t": style.TOP_PX, "b": 8},
    )
    layout["legend"] |= {"x": 0, "xanchor": "left", "itemclick": False, "itemdoubleclick": False}
    unit = "past the hour" if keeps_minutes(cycle) else "into the cycle, counted from midnight"
    if cycle > HOUR and keeps_minutes(cycle):
        unit += " (0 h is midnight, and every cycle after it)"
    elif cycle < HOUR and keeps_minutes(cycle):
        unit += " for the hour's first cycle"
    note = (
        f"One turn is the cycle of {cycle / 60:g} minutes. Arrivals are inside the dial and "
        f"departures outside, each with its minutes {unit}, and coloured by the neighbouring "
        "station on its way. Read clockwise from an arrival to find its connections. A pale mark "
        "runs for less than half of the station's day."
    )
    words, picker = ("clock", "Interchange clock", note), Picker("station", names)
    return [Exhibit(*words, table, traces, layout, picker=picker, beside=True)]


def _events(face: ClockFace, cycle: int) -> dict[str, list[_Event]]:
    """By station, in the order of the clock."""
    found: dict[str, list[_Event]] = defaultdict(list)
    for series in face.series:
        stops = series.trains[0].calls
        for at, call in enumerate(stops):
            both = (False, call.arrival, at - 1, 0), (True, call.departure, at + 1, -1)
            for leaves, time, beside, end in both:
                if call.stop and beside in range(len(stops)):
                    way = stops[beside].station, stops[end].station
                    phase = time % cycle // 60 * 60
                    found[call.station].append(_Event(phase, leaves, *way, series, time))
    for own in found.values():
        own.sort(key=lambda event: (*event[:3], event.first))
    return found


def _point(seconds: Any, radius: Any, cycle: int) -> tuple[Floats, Floats]:
    angle = 2 * np.pi * np.asarray(seconds) / cycle
    return radius * np.sin(angle), radius * np.cos(angle)


def _minute(phase: int, cycle: int) -> int:
    return (phase % HOUR if keeps_minutes(cycle) else phase) // 60


def _face(cycle: int) -> list[Any]:
    """The band with its numerals, which is the same at every station."""
    turn = np.linspace(0, cycle, 121)
    band = np.hstack([_point(turn, _OUTER, cycle), _point(turn[::-1], _INNER, cycle)])
    steps = (60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120))
    step = next(step for step in steps if cycle <= 12 * step)
    marks = np.arange(0, max(cycle - step // 2, 1), step)
    in_hours = cycle > HOUR and keeps_minutes(cycle)
    numerals = [
        f"{at // HOUR} h" if in_hours and not at % HOUR else f"{_minute(at, cycle):02}"
        for at in marks.tolist()
    ]
    words: dict[str, Any] = {"mode": "text", "textfont": {"size": 10, "color": GREY}, **BACKDROP}
    places = _point(marks, (_INNER + _OUTER) / 2, cycle)
    return [
        line("", band[0], band[1], style.GRID, 0, fill="toself", fillcolor=style.GRID, **BACKDROP),
        dots("", *places, {}, text=numerals, **words),
        dots("", [0, -0.75 * _REACH], [0, 0.9 * _REACH], {}, text=_SIDES, **words),
    ]


def _marks(events: Sequence[_Event], cycle: int) -> list[dict[str, Any]]:
    """Stems, then a trace for each side. Series that share a minute and a side share a mark."""
    groups = [list(group) for _, group in groupby(events, key=lambda event: event[:3])]
    phase = np.array([group[0].phase for group in groups])
    leaves = np.array([group[0].leaves for group in groups])
    places = np.array(list(_places([group[0] for group in groups], cycle)))
    x, y = places.real, places.imag
    feet = _point(phase, np.where(leaves, _OUTER, _INNER), cycle)
    gaps = np.full(len(groups), np.nan)
    stems = (np.column_stack([*ends, gaps]).ravel() for ends in zip(feet, (x, y), strict=True))
    traces = [line("", next(stems), next(stems), GREY, 1, **BACKDROP)]

    span = max(_last(event, cycle) for event in events) - min(event.first for event in events)
    served = np.array([sum(len(event.series.trains) for event in group) for group in groups])
    pale = served * cycle < _PART_OF_DAY * span
    minutes = np.array([f"{_minute(at, cycle):02}" for at in phase.tolist()], object)
    hovers = np.array(["<br>".join(_words(e, cycle) for e in group) for group in groups], object)
    for number, side in enumerate(sorted({event.side for event in events})):
        at = np.flatnonzero([group[0].side == side for group in groups])
        colour = style.colour(number)
        # Every mark is opaque, so that the stems of those beyond it pass behind.
        fills = np.where(pale[at], style.tint(colour, 0.12), style.tint(colour, 0.5))
        edge = {"color": colour, "width": np.where(pale[at], 0.8, 2)}
        marker = {"size": _BADGE - 2, "color": fills, "line": edge, "opacity": 1}
        text = {"mode": "markers+text", "text": minutes[at], "textfont": {"size": 11, "color": INK}}
        details = style.hover("%{@0}", rows(hovers[at]))
        traces.append(dots("", x[at], y[at], marker, showlegend=False, **text, **details))
        key = {"size": 11, "color": style.tint(colour, 0.5), "line": {"color": colour, "width": 2}}
        traces.append(dots(style.label(side), [None], [None], key, **style.SILENT))
    return traces


def _places(events: Sequence[_Event], cycle: int) -> Iterator[complex]:
    """Each mark lies as near to its minute on the band as it can without touching another."""
    placed: list[complex] = []
    grid = np.meshgrid(_BADGE * (np.arange(_RINGS) + 0.8), np.arange(-_OUTER * 3, _OUTER * 3, 2))
    away, aside = grid[0].ravel(), grid[1].ravel()
    order = np.argsort(away + _ASIDE_COST * abs(aside), kind="stable")
    away, aside = away[order], aside[order]
    for event in events:
        radius = _OUTER + away if event.leaves else _INNER - away
        x, y = _point(event.phase + aside * cycle / (2 * np.pi * radius), radius, cycle)
        room = abs((x + 1j * y)[:, None] - np.array(placed)).min(axis=1, initial=np.inf)
        best = np.minimum(room + 1e-6, _BADGE).argmax()  # the first with room, or else the roomiest
        placed.append(complex(x[best], y[best]))
        yield placed[-1]


def _last(event: _Event, cycle: int) -> int:
    return event.first + cycle * (len(event.series.trains) - 1)


def _words(event: _Event, cycle: int) -> str:
    first, last = (format_clock(time, seconds=False) for time in (event.first, _last(event, cycle)))
    [end] = style.hover_labels([event.end])
    verb = "leaves for" if event.leaves else "arrives from"
    return f"<b>{event.series.name}</b> {verb} {end}<br>{first} to {last}"


def _table(events: Sequence[_Event], cycle: int) -> list[Column]:
    return [
        Column("minute", [_minute(event.phase, cycle) for event in events], 0),
        Column("series", [event.series.name for event in events]),
        Column("event", ["leaves for" if event.leaves else "arrives from" for event in events]),
        Column("terminus", [event.end for event in events]),
        Column("via", [event.side for event in events]),
        Column("first_train", [format_clock(event.first) for event in events]),
        Column("last_train", [format_clock(_last(event, cycle)) for event in events]),
    ]
