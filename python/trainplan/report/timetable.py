"""The stop-pattern chart (Zhou et al., Figure 9), the timetable and the list of broken rules."""

import numpy as np

from trainplan.base.clock import format_clock
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.route_view import RouteView
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.values import clocks, rows, strokes, take

_PX_A_TRAIN = 12


def stop_patterns(view: RouteView) -> Exhibit:
    calls, count = view.calls, len(view.trains)
    first, last = np.flatnonzero(view.starts), np.flatnonzero(~view.onward)
    runs, kinds = np.arange(count), calls.type[view.call[first]]
    names = np.array([train.name for train in view.trains], object)
    hovers = style.hover_labels(names)
    ways = view.place[first], view.place[last]
    traces = []
    for kind, name in enumerate(calls.model.settings.trains):
        at = np.flatnonzero(view.stop & (kinds[view.run] == kind))
        if kind not in kinds:
            continue
        colour, run, place = style.colour(kind), view.run[at], view.place[at]
        x, y = strokes(runs, runs, kinds, kind), strokes(*ways, kinds, kind)
        facts = rows(
            take(hovers, run),
            take(style.hover_labels(view.names), place),
            clocks(view.departure[at]),
        )
        marker = {"size": 7, "color": colour, "symbol": kind % 3}
        text = style.hover("<b>%{@0}</b><br>%{@1}, %{@2}", facts)
        traces.append(style.line("", x, y, colour, 1, opacity=0.45, **style.BACKDROP))
        marks = style.dots(style.label(name), run, place, marker, **text)
        if view.stop.sum() > style.MOST_DOTS:
            top, bottom = (take(np.arange(len(view.way)) + up, place) for up in (-0.15, 0.15))
            every = np.zeros_like(at)
            x, y = strokes(run, run, every, 0), strokes(top, bottom, every, 0)
            traces.append(style.line(marks["name"], x, y, colour, 7, **style.SILENT))
            marks |= style.UNSEEN
        traces.append(marks)
    leaves = [format_clock(time, seconds=False) for time in view.departure[first].tolist()]
    xaxis = style.named_axis(
        "Departure (hh:mm)",
        leaves,
        range=[-1, count],
        tickangle=-90,
        tickfont={"size": 10},
    )
    layout = style.row_layout(view.names, xaxis)
    layout["yaxis"]["showgrid"] = True
    stopping = np.split(np.where(view.stop, view.names[view.place], ""), first[1:])
    table = [
        Column("train", names),
        Column("type", [train.type for train in view.trains]),
        Column("departure", clocks(view.departure[first])),
        Column("arrival", clocks(view.arrival[last])),
        Column("stops", np.bincount(view.run[view.stop], minlength=count), 0),
        Column("stations", [" · ".join(filter(None, stations)) for stations in stopping]),
    ]
    note = "One column for each train, by when it enters the route, with a mark wherever it stops."
    least = _PX_A_TRAIN * count
    return Exhibit("stop-patterns", "Stop patterns", note, table, traces, layout, least_px=least)


def timetable(view: RouteView) -> Exhibit:
    """The page lays this out as stations by trains, from `layout`."""
    names = [train.name for train in view.trains]
    stop = view.stop.astype(np.int64)
    table = [
        Column("train", take(names, view.run)),
        Column("station", take(view.names, view.place)),
        Column("arrival", clocks(view.arrival)),
        Column("departure", clocks(view.departure)),
        Column("stop", stop, 0),
    ]
    grid = {
        "stations": view.names,
        "trains": [(t.name, t.type, t.calls[0].station, t.calls[-1].station) for t in view.trains],
        "calls": rows(view.run, view.place, view.arrival, view.departure, stop),
    }
    note = (
        "Arrivals over departures, in whole minutes. A bar marks a station passed without a stop."
    )
    return Exhibit("timetable", "Timetable", note, table, layout=grid, grid=True)


def broken_rules(
    evaluation: EvaluationRecord,
    name: str = "broken-rules",
    title: str = "Broken rules",
    note: str = "They are marked with crosses in the time-distance diagram of their route.",
) -> list[Exhibit]:
    faults = evaluation.violations
    table = [
        Column("rule", [fault.rule for fault in faults]),
        Column("time", clocks([fault.time for fault in faults])),
        Column("problem", [fault.message for fault in faults]),
        Column("setting_to_relax", [fault.setting or "none: correct the plan" for fault in faults]),
    ]
    return [Exhibit(name, title, note, table)] if faults else []
