"""The time-distance diagram, in the route's direction or in both."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trainplan.base.arrays import Ints
from trainplan.evaluation.route_view import RouteView
from trainplan.report import marks, style
from trainplan.report.elements import Column, Exhibit, Picker
from trainplan.report.frame import ZOOM_HINT, frame, least_px
from trainplan.report.marks import LATE_IN_LEGEND, Direction, Layer
from trainplan.report.style import BACKDROP, INK, SILENT, UNSEEN, dots, hover, line
from trainplan.report.values import (
    Lazy,
    by_day,
    by_pick,
    clocks,
    instants,
    join,
    rows,
    strokes,
    take,
)

_AT_STOP = (
    "<b>%{@0}</b><br>%{@1}<br>arrives %{@2}, leaves %{@3}"
    "<br>leaves with %{@4:,.0f} in %{@5:,} seats"
)
_HELD = _AT_STOP + "<br>held for %{@6:.1f} min"
_RUNNING = "<b>%{@0}</b><br>left %{@1} at %{@3}<br>%{@4:,.0f} passengers in %{@5:,} seats"


def diagram(view: RouteView, opposite: RouteView) -> Exhibit:
    """`opposite` is the same route the other way round."""
    own, other = Direction(view, view.km), Direction(opposite, view.km[::-1])
    times = np.concatenate([v for each in (view, opposite) for v in (each.arrival, each.departure)])
    span = int(times.min()), int(times.max())
    grid, layout = frame(view, *span)
    layout["legend"]["title"] = {"text": "Seats taken:"}
    layers = zip(_layers(own), _layers(other), strict=True)
    traces = [
        grid,
        *marks.track(view, *span),
        *(_together(a, b) for a, b in layers if a.size or b.size),
        *marks.crossings(own, other),
        *marks.broken_rules(view, opposite),
    ]
    table = [
        a._replace(values=_both(a.values, b.values))
        for a, b in zip(_table(own), _table(other), strict=True)
    ]
    note = (
        "Each line is a train, coloured by how full it is on the chosen day. A hold is a stop "
        f"longer than the least dwell. {ZOOM_HINT}"
    )
    # On single track one direction cannot be understood without the other.
    picker = Picker("directions", ("one", "both"), int(view.calls.model.network.single_track.any()))
    words = "diagram", "Time-distance diagram", note
    return Exhibit(*words, table, traces, layout, least_px=least_px(view), picker=picker)


def _both(own: Any, other: Any) -> Lazy:
    return by_pick([own, join(own, other)])


def _together(own: Layer, other: Layer) -> dict[str, Any]:
    """One trace that takes in the other direction's points when both are chosen."""
    keys = [key for key in ("x", "y", "customdata") if key in own.trace]
    trace = own.trace | {key: _both(own.trace[key], other.trace[key]) for key in keys}
    crowded = trace["mode"] == "markers" and own.size + other.size > style.MOST_DOTS
    return trace | UNSEEN if crowded else trace


def _layers(way: Direction) -> Iterator[Layer]:
    """The same layers in the same order for any direction, empty ones too."""
    view, km = way.view, way.km
    leaves = np.flatnonzero(view.onward)
    arrivals, departures = instants(view.arrival), instants(view.departure)
    run_x = take(departures, leaves), take(arrivals, leaves + 1)
    run_y = km[leaves], km[leaves + 1]

    def runs(
        name: str, kinds: Any, kind: int, stroke: str, px: float, **more: Any
    ) -> dict[str, Any]:
        x, y = strokes(*run_x, kinds, kind), strokes(*run_y, kinds, kind)
        return line(name, x, y, stroke, px, **SILENT, **more)

    seats = way.seats[leaves]
    fixed, empty = way.fixed[view.run[leaves]].astype(np.int64), (seats == 0).astype(np.int64)
    yield Layer(
        runs("fixed train", fixed, 1, "rgba(0,158,115,0.35)", 7, **LATE_IN_LEGEND), fixed.sum()
    )
    band_of = style.load_band(way.load[:, leaves] / np.maximum(seats, 1))
    bands = by_day(np.where(empty, -1, band_of))
    for band, (name, colour) in enumerate(style.LOAD_BANDS):
        yield Layer(runs(name, bands, band, colour, 1.3 + 0.25 * band), len(leaves))
    yield Layer(runs("no seats", empty, 1, INK, 1.3, pen={"dash": "dot"}), empty.sum())
    stays = (view.departure > view.arrival).astype(np.int64)
    stay_x, stay_y = strokes(arrivals, departures, stays, 1), strokes(km, km, stays, 1)
    yield Layer(line("dwell", stay_x, stay_y, INK, 2, **BACKDROP), len(leaves))

    times = clocks(view.arrival), clocks(view.departure)
    facts = rows(way.trains, way.stations, *times, way.aboard, way.seats, way.held_min)

    def calls(name: str, at: Ints, marker: dict[str, Any], text: str) -> Layer:
        details = hover(text, take(facts, at))
        return Layer(dots(name, take(departures, at), km[at], marker, **details), len(at))

    yield calls("stop", np.flatnonzero(view.stop), {"size": 3.5, "color": INK}, _AT_STOP)
    square = {"size": 7, "symbol": "square-open", "color": INK}
    yield calls("hold", np.flatnonzero(way.held_min), square, _HELD)
    halfway = instants((view.departure[leaves] + view.arrival[leaves + 1]) // 2)
    between = hover(_RUNNING, take(facts, leaves))
    yield Layer(dots("", halfway, (run_y[0] + run_y[1]) / 2, {}, **between) | UNSEEN, len(leaves))
    yield marks.overtakes(way)


def _table(way: Direction) -> list[Column]:
    view = way.view
    return [
        Column("train", take([train.name for train in view.trains], view.run)),
        Column("station", take(view.names, view.place)),
        Column("distance_km", way.km, 1),
        Column("arrival", clocks(view.arrival)),
        Column("departure", clocks(view.departure)),
        Column("stop", view.stop.astype(np.int64), 0),
        Column("held_min", way.held_min, 1),
        Column("passengers_on_leaving", way.aboard, 0),
        Column("seats", way.seats, 0),
    ]
