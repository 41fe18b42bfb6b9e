"""The time-distance diagram."""

from itertools import pairwise
from typing import Any

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.evaluation.records import Violation
from trainplan.evaluation.route_view import RouteView
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.style import BACKDROP, INK, SILENT, UNSEEN, dots, hover, line
from trainplan.report.values import by_day, by_width, clocks, instants, rows, strokes, take

_PX_A_TRAIN = 4.5
_LEADER_PX = 16
ZOOM_HINT = "With a mouse, drag across some hours to enlarge them; double-click to return."


def diagram(view: RouteView) -> Exhibit:
    calls, km = view.calls, view.km[view.place]
    load = calls.load[:, view.call]
    seats = calls.seats[view.call]
    leaves = np.flatnonzero(view.onward)
    bands = by_day(style.load_band(load[:, leaves] / seats[leaves]))
    arrivals, departures, aboard = instants(view.arrival), instants(view.departure), by_day(load)
    run_x = take(departures, leaves), take(arrivals, leaves + 1)
    run_y = km[leaves], km[leaves + 1]
    traces = [
        line(
            name,
            strokes(*run_x, bands, band),
            strokes(*run_y, bands, band),
            colour,
            1.3 + 0.25 * band,
            **SILENT,
        )
        for band, (name, colour) in enumerate(style.LOAD_BANDS)
    ]
    stays = (view.departure > view.arrival).astype(np.int64)
    stay_x, stay_y = strokes(arrivals, departures, stays, 1), strokes(km, km, stays, 1)
    traces.append(line("dwell", stay_x, stay_y, INK, 2, **BACKDROP))

    names = take(style.hover_labels(f"{t.name} ({t.type})" for t in view.trains), view.run)
    held_min = calls.held_s[view.call] / 60
    places = take(style.hover_labels(view.names), view.place)
    facts = rows(
        names, places, clocks(view.arrival), clocks(view.departure), aboard, seats, held_min
    )
    times = "<b>%{@0}</b><br>%{@1}<br>arrives %{@2}, leaves %{@3}"
    at_stop = times + "<br>leaves with %{@4:,.0f} in %{@5:,} seats"
    stops, holds = np.flatnonzero(view.stop), np.flatnonzero(held_min)
    for name, at, marker, text in (
        ("stop", stops, {"size": 3.5, "color": INK}, at_stop),
        ("hold", holds, {"size": 7, "symbol": "square-open", "color": INK}, at_stop + _HELD),
    ):
        if len(at):
            trace = dots(name, take(departures, at), km[at], marker, **hover(text, take(facts, at)))
            traces.append(trace if len(at) <= style.MOST_DOTS else trace | UNSEEN)
    halfway = instants((view.departure[leaves] + view.arrival[leaves + 1]) // 2)
    text = "<b>%{@0}</b><br>left %{@1} at %{@3}<br>%{@4:,.0f} passengers in %{@5:,} seats"
    between = hover(text, take(facts, leaves))
    traces.append(dots("", halfway, (run_y[0] + run_y[1]) / 2, {}, **between) | UNSEEN)
    traces += _overtakes(view, names) + _conflicts(view)

    grid, layout = frame(view, int(view.arrival.min()), int(view.departure.max()))
    layout["legend"]["title"] = {"text": "Seats taken:"}
    table = [
        Column("train", take([train.name for train in view.trains], view.run)),
        Column("station", take(view.names, view.place)),
        Column("distance_km", km, 1),
        Column("arrival", clocks(view.arrival)),
        Column("departure", clocks(view.departure)),
        Column("stop", view.stop.astype(np.int64), 0),
        Column("held_min", held_min, 1),
        Column("passengers_on_leaving", aboard, 0),
        Column("seats", seats, 0),
    ]
    note = (
        "Each line is a train, coloured by how full it is on the chosen day. A hold is a stop "
        "longer than the least dwell. "
        f"{ZOOM_HINT}"
    )
    title = "Time-distance diagram"
    return Exhibit("diagram", title, note, table, [grid, *traces], layout, least_px=least_px(view))


_HELD = "<br>held for %{@6:.1f} min"


def least_px(view: RouteView) -> int:
    return max(560, int(_PX_A_TRAIN * np.bincount(view.place, minlength=1).max()))


def frame(view: RouteView, first: int, last: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The stations' lines, and axes true to distance on which no two names collide."""
    first, last = max((first - 300) // 900 * 900, 0), (last + 1200) // 900 * 900
    fits = (_fit_names(view, columns) for columns in style.LABEL_COLUMNS)
    height, span, names, beside, leaders = map(by_width, zip(*fits, strict=True))
    pixels = {"xref": "paper", "xsizemode": "pixel", "xanchor": 0}
    common: dict[str, Any] = {"range": span, "showgrid": False, "zeroline": False}
    ticks: dict[str, Any] = {"tickvals": beside, "ticktext": names, "ticklabelstandoff": _LEADER_PX}
    pen = {"color": style.GREY, "width": 1}
    layout = style.layout(
        height,
        xaxis=style.time_axis("Time (hh:mm)", first, last, fixedrange=False),
        yaxis=style.axis("Distance (km)", side="right", **common),
        yaxis2=style.axis(overlaying="y", side="left", **common, **ticks),
        shapes=[{"type": "path", "path": leaders, "line": pen, **pixels}],
        dragmode="zoom",
        hoverdistance=50,  # pixels; only stops and the middles of sections answer
    )
    every = np.zeros(len(view.km), np.int64)
    x = strokes(instants(every + first), instants(every + last), every, 0)
    y = strokes(view.km, view.km, every, 0)
    return line("", x, y, "rgba(28,39,51,0.18)", 1, yaxis="y2", **BACKDROP), layout


def _fit_names(view: RouteView, columns: int) -> tuple[int, list[float], list[str], Floats, str]:
    """The figure's height and range of km, the names, their places, and lines to their stations."""
    names = style.labels(view.names, columns)
    tall = style.label_heights(names)
    height = max(480, 1.35 * tall.sum())
    above, below = tall[0] / 2 + 4, tall[-1] / 2 + 4
    km_a_px = view.km[-1] / (height - above - below)
    beside = _spread(view.km, (tall[:-1] + tall[1:]) / 2 * km_a_px)
    span = [view.km[-1] + below * km_a_px, -above * km_a_px]
    ends = zip(beside, view.km, strict=True)
    leaders = "".join(f"M{2 - _LEADER_PX},{name:.4f}L0,{station:.4f}" for name, station in ends)
    return round(height) + style.TOP_PX + style.BOTTOM_PX, span, names, beside, leaders


def _spread(places: Floats, gaps: Floats) -> Floats:
    """Places close to the given ones, between the same ends, and at least `gaps` apart."""
    packed = np.append(0, np.cumsum(gaps))
    slack = places - packed
    both_ways = np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]
    return np.asarray(packed + np.clip(both_ways / 2, slack[0], slack[-1]))


def _overtakes(view: RouteView, names: Any) -> list[dict[str, Any]]:
    waiting, passing = view.overtakes
    if not len(waiting):
        return []
    place, when = view.place[waiting], view.departure[passing]
    facts = rows(
        take(names, passing),
        take(names, waiting),
        take(style.hover_labels(view.names), place),
        clocks(when),
    )
    marker = {"size": 11, "symbol": "diamond-open", "color": INK, "line": {"width": 1.3}}
    text = hover("<b>%{@0}</b> overtakes<br><b>%{@1}</b><br>%{@2}, %{@3}", facts)
    return [dots("overtake", instants(when), view.km[place], marker, **text)]


def _conflicts(view: RouteView) -> list[dict[str, Any]]:
    km = dict(zip(view.names, view.km.tolist(), strict=True))
    trains, track = {train.name for train in view.trains}, set(pairwise(view.names))

    def place(fault: Violation) -> float | None:
        if fault.time is None or not fault.stations or not km.keys() >= set(fault.stations):
            return None
        if not trains.issuperset(fault.trains):
            return None
        start, end = km[fault.stations[0]], km[fault.stations[-1]]
        if fault.rule == "gap":
            return float(start) if start < end else None
        on_route = len(fault.stations) == 1 or tuple(fault.stations) in track
        return float(start + end) / 2 if on_route else None

    faults = view.calls.evaluation.violations
    found = [(f.time, at, str(f)) for f in faults if (at := place(f)) is not None]
    if not found:
        return []
    times, places, messages = zip(*found, strict=True)
    marker = {"size": 11, "symbol": "x", "color": style.RED, "line": {"color": "white", "width": 1}}
    text = hover("%{@0}", rows(style.hover_labels(messages)))
    return [dots("rule broken", instants(times), places, marker, **text)]
