"""What a time-distance diagram marks beside the trains: track, meetings and broken rules."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.base.clock import format_clock
from trainplan.evaluation.records import Violation
from trainplan.evaluation.route_view import RouteView
from trainplan.report import style
from trainplan.report.frame import padded
from trainplan.report.style import INK, SILENT, UNSEEN, dots, hover, line
from trainplan.report.values import by_day, by_pick, clocks, instants, join, rows, strokes, take

# For what is drawn first, under the trains, and must not part the legend's title from the loads.
LATE_IN_LEGEND: dict[str, Any] = {"legendrank": 1001}


class Layer(NamedTuple):
    """A trace for one direction, and how many points or lines it has."""

    trace: dict[str, Any]
    size: int


class Direction:
    """A route's trains one way, on the diagram's scale of km. Arrays are by the view's rows."""

    def __init__(self, view: RouteView, km_by_place: Floats) -> None:
        calls, self.view = view.calls, view
        self.km = km_by_place[view.place]
        self.load, self.seats = calls.load[:, view.call], calls.seats[view.call]
        self.aboard, self.held_min = by_day(self.load), calls.held_s[view.call] / 60
        self.fixed: Flags = np.array([*map(calls.model.is_fixed, view.trains)], np.bool_)
        """By run."""
        names = (
            f"{train.name} ({train.type}{', fixed' if is_fixed else ''})"
            for train, is_fixed in zip(view.trains, self.fixed, strict=True)
        )
        self.trains = take(style.hover_labels(names), view.run)
        self.stations = take(style.hover_labels(view.names), view.place)


def track(view: RouteView, first: int, last: int) -> list[dict[str, Any]]:
    """Single track with its loops, and closures, between the diagram's first and last times."""
    model, (first, last) = view.calls.model, padded(first, last)
    sections = model.network.sections_along(view.way.tolist())
    traces = []
    if single := np.flatnonzero(model.network.single_track[sections]).tolist():
        boxes = [(first, last, view.km[at], view.km[at + 1]) for at in single]
        traces.append(_boxes("single track", boxes, fillcolor="rgba(230,159,0,0.10)"))
    if len(loops := view.km[_loops(view)]):
        every = np.zeros(len(loops), np.int64)
        x = strokes(instants(every + first), instants(every + last), every, 0)
        y = strokes(loops, loops, every, 0)
        traces.append(line("loop", x, y, style.GREY, 1.6, **SILENT, **LATE_IN_LEGEND))
    closed = [
        (closure, at)
        for closure in model.closures
        for at, section in enumerate(sections)
        if section == closure.section and closure.start < last and first < closure.end
    ]
    if closed:
        boxes = [
            (max(c.start, first), min(c.end, last), view.km[at], view.km[at + 1])
            for c, at in closed
        ]
        hatching = {"shape": "/", "size": 6, "fgcolor": style.RED, "bgcolor": "#fdf0e6"}
        traces.append(_boxes("closed", boxes, fillpattern=hatching))
        words = [
            f"{view.names[at]} to {view.names[at + 1]} is closed from {format_clock(c.start)} to "
            f"{format_clock(c.end)}"
            for c, at in closed
        ]
        middles = instants([(start + end) // 2 for start, end, _, _ in boxes])
        text = hover("%{@0}", rows(style.hover_labels(words)))
        traces.append(dots("", middles, [sum(box[2:]) / 2 for box in boxes], {}, **text) | UNSEEN)
    return traces


def _boxes(name: str, boxes: list[tuple[int, int, float, float]], **fill: Any) -> dict[str, Any]:
    """Shaded rectangles, each given by its two times and its two distances."""
    x = join(*(join(instants([a, b, b, a, a]), [None]) for a, b, _, _ in boxes))
    y = [km for _, _, a, b in boxes for km in (a, a, b, b, a, None)]
    return line(name, x, y, "white", 0, fill="toself", **fill, **SILENT, **LATE_IN_LEGEND)


def _loops(view: RouteView) -> Ints:
    """The places inside the route where trains can cross, with single track on some side."""
    network = view.calls.model.network
    single = network.single_track[network.sections_along(view.way.tolist())]
    both_sides, either = single[:-1] & single[1:], single[:-1] | single[1:]
    return 1 + np.flatnonzero(either & (network.passing[view.way[1:-1]] | ~both_sides))


def overtakes(way: Direction) -> Layer:
    """Where a train passes another that stands at a station."""
    waiting, passing = way.view.overtakes
    when = way.view.departure[passing]
    trains = take(way.trains, passing), take(way.trains, waiting)
    facts = rows(*trains, take(way.stations, waiting), clocks(when))
    marker = {"size": 11, "symbol": "diamond-open", "color": INK, "line": {"width": 1.3}}
    text = hover("<b>%{@0}</b> overtakes<br><b>%{@1}</b><br>%{@2}, %{@3}", facts)
    return Layer(dots("overtake", instants(when), way.km[waiting], marker, **text), len(when))


def crossings(own: Direction, other: Direction) -> list[dict[str, Any]]:
    """Where opposing trains are at a loop together. They explain holds, so both views have them."""
    a, b = own.view, other.view
    found = [np.zeros((2, 0), np.int64)]
    for place in _loops(a).tolist():
        here, there = (
            np.flatnonzero(a.place == place),
            np.flatnonzero(b.place == b.way.size - 1 - place),
        )
        meet = (a.arrival[here, None] <= b.departure[there]) & (
            b.arrival[there] <= a.departure[here, None]
        )
        # A train that reverses here is in both views, and does not cross itself.
        one, two = np.nonzero(meet & (a.call[here, None] != b.call[there]))
        found.append(np.array([here[one], there[two]]))
    here, there = np.hstack(found)
    if not len(here):
        return []
    when = np.maximum(a.arrival[here], b.arrival[there])
    trains = take(own.trains, here), take(other.trains, there)
    facts = rows(*trains, take(own.stations, here), clocks(when))
    marker = {"size": 12, "symbol": "circle-open", "color": INK, "line": {"width": 1.2}}
    text = hover("<b>%{@0}</b> crosses<br><b>%{@1}</b><br>%{@2}, %{@3}", facts)
    return [dots("crossing", instants(when), own.km[here], marker, **text)]


def broken_rules(view: RouteView, opposite: RouteView) -> list[dict[str, Any]]:
    """A cross for each violation that has a time and a place on the route."""
    faults = view.calls.evaluation.violations
    own = _placed(faults, view, view.km)
    both = _placed(faults, opposite, view.km[::-1]) | own
    if not both:
        return []
    x = by_pick(instants([fault.time for fault in found]) for found in (own, both))
    y = by_pick(list(found.values()) for found in (own, both))
    words = by_pick(style.hover_labels(map(str, found)) for found in (own, both))
    marker = {"size": 11, "symbol": "x", "color": style.RED, "line": {"color": "white", "width": 1}}
    return [dots("rule broken", x, y, marker, **hover("%{@0}", rows(words)))]


def _placed(
    faults: tuple[Violation, ...], view: RouteView, km_by_place: Floats
) -> dict[Violation, float]:
    """The km of each violation that concerns the view's trains, or its way if it has none."""
    km = dict(zip(view.names, km_by_place.tolist(), strict=True))
    place = {name: at for at, name in enumerate(view.names)}
    trains, ahead = {train.name for train in view.trains}, set(pairwise(view.names))
    found = {}
    for fault in faults:
        if fault.time is None or not fault.stations or not km.keys() >= set(fault.stations):
            continue
        start, end = fault.stations[0], fault.stations[-1]
        if fault.trains and trains.isdisjoint(fault.trains):
            continue
        if fault.rule == "gap":
            if place[start] < place[end]:
                found[fault] = km[start]
        elif start == end or (start, end) in ahead or (fault.trains and (end, start) in ahead):
            found[fault] = (km[start] + km[end]) / 2
    return found
