"""Figures that set two plans side by side. A is orange and B is blue in all of them."""

from collections import Counter
from typing import Any

import numpy as np

from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.route_view import RouteView
from trainplan.model.plan import Plan
from trainplan.report import regret, style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.frame import ZOOM_HINT, frame, least_px
from trainplan.report.regret import of_days
from trainplan.report.style import BLUE, ORANGE, amount_axis, hover
from trainplan.report.supply import Periods
from trainplan.report.values import clocks, instants, rows, strokes, take

_PLANS = (("A", ORANGE), ("B", BLUE))


def costs(a: EvaluationRecord, b: EvaluationRecord) -> list[Exhibit]:
    days, money = list(a.days), regret.decimals(a)
    text = hover(f"%{{@0}}<br>%{{y:,.{money}f}}", rows(style.hover_labels(days)))
    traces = [
        style.bars(name, np.arange(len(days)), of_days(plan, "controllable_cost"), fill, **text)
        for (name, fill), plan in zip(_PLANS, (a, b), strict=True)
    ]
    fields = {"total_cost": money, "controllable_cost": money, "mean_shift_min": 1, "unserved": 0}
    if regret.bound_mark(a, b):
        fields["error_bound"] = money
    table = [
        Column("day", days),
        Column("cost_change", of_days(b, "total_cost") - of_days(a, "total_cost"), money),
        *(
            Column(f"{name}_{field}", of_days(plan, field), places)
            for field, places in fields.items()
            for name, plan in (("a", a), ("b", b))
        ),
    ]
    yaxis = amount_axis("Controllable cost (money a day)")
    layout = style.layout(xaxis=style.day_axis(days), yaxis=yaxis)
    note = "The part of each day's cost that a plan can change." + regret.bound_note(a, b)
    return [Exhibit("costs", "Cost by day", note, table, traces, layout)]


def diagrams(a: RouteView, b: RouteView) -> Exhibit:
    times = np.concatenate([a.arrival, a.departure, b.arrival, b.departure])
    grid, layout = frame(a, int(times.min()), int(times.max()))
    traces = [grid]
    for (name, colour), view in zip(_PLANS, (a, b), strict=True):
        traces += _lines(view, name, colour)
    both = np.concatenate
    trains = [train.name for train in (*a.trains, *b.trains)]
    table = [
        Column("plan", take(["A", "B"], np.repeat([0, 1], [len(a.run), len(b.run)]))),
        Column("train", take(trains, both([a.run, len(a.trains) + b.run]))),
        Column("station", take(a.names, both([a.place, b.place]))),
        Column("arrival", clocks(both([a.arrival, b.arrival]))),
        Column("departure", clocks(both([a.departure, b.departure]))),
        Column("stop", both([a.stop, b.stop]).astype(np.int64), 0),
    ]
    note = (
        "Each line is a train, with a flat step where it stops. Click a plan in the legend to hide "
        f"it. {ZOOM_HINT}"
    )
    least = max(least_px(a), least_px(b))
    return Exhibit("diagram", "Time-distance diagram", note, table, traces, layout, least_px=least)


def _lines(view: RouteView, name: str, colour: str) -> list[dict[str, Any]]:
    km, leaves = view.km[view.place], np.flatnonzero(view.onward)
    arrivals, departures = instants(view.arrival), instants(view.departure)
    every, stays = leaves * 0, (view.departure > view.arrival).astype(np.int64)
    run_x = strokes(take(departures, leaves), take(arrivals, leaves + 1), every, 0)
    run_y = strokes(km[leaves], km[leaves + 1], every, 0)
    stay_x, stay_y = strokes(arrivals, departures, stays, 1), strokes(km, km, stays, 1)
    trains = take(style.hover_labels(f"{t.name} ({t.type})" for t in view.trains), view.run)
    facts = rows(trains, take(style.hover_labels(view.names), view.place), clocks(view.departure))
    text = hover(f"{name}: <b>%{{@0}}</b><br>%{{@1}}, %{{@2}}", facts)
    group: dict[str, Any] = {"legendgroup": name}
    return [
        style.line(name, run_x, run_y, colour, 1.3, **group, **style.SILENT),
        style.line("", stay_x, stay_y, colour, 2.6, **group, **style.BACKDROP),
        style.line("", departures, km, colour, 0, showlegend=False, **group, **text),
    ]


def trains_by_period(a: RouteView, b: RouteView) -> Exhibit:
    periods, by_day = Periods.with_demand(a, b)
    trains = periods.trains(a), periods.trains(b)
    demand = by_day.mean(axis=0)
    facts = rows(periods.begins, *trains, demand)
    text = hover("from %{@0}<br>trains: %{@1} in A, %{@2} in B<br>%{@3:,.0f} passengers", facts)
    traces = [
        style.bars(name, periods.middles, counts, fill, **text)
        for (name, fill), counts in zip(_PLANS, trains, strict=True)
    ]
    traces.append(style.line("passengers", periods.middles, demand, style.INK, yaxis="y2", **text))
    layout = periods.trains_and_passengers()
    table = [
        Column("period", periods.begins),
        Column("a_trains", trains[0], 0),
        Column("b_trains", trains[1], 0),
        Column("passengers", demand, 0),
    ]
    note = "Trains by when they enter the route; an average day's passengers by their wished time."
    return Exhibit("periods", "Trains and demand", note, table, traces, layout)


def stops_by_station(a: RouteView, b: RouteView) -> Exhibit:
    text = hover(
        "<b>%{@0}</b><br>stops: %{@1} in A, %{@2} in B",
        rows(style.hover_labels(a.names), a.stops, b.stops),
    )
    traces = [
        style.row_bars(name, view.stops, np.arange(len(a.way)), fill, **text)
        for (name, fill), view in zip(_PLANS, (a, b), strict=True)
    ]
    table = [
        Column("station", a.names),
        Column("a_stops", a.stops, 0),
        Column("b_stops", b.stops, 0),
        Column("change", b.stops - a.stops, 0),
    ]
    layout = style.row_layout(a.names, amount_axis("Stops a day"))
    note = "How many of the route's trains call at each station."
    return Exhibit("stations", "Stops by station", note, table, traces, layout)


def services(a: Plan, b: Plan) -> list[Exhibit]:
    old, new = (
        Counter((t.calls[0].station, t.calls[-1].station, t.type) for t in plan.trains)
        for plan in (a, b)
    )
    kinds = [kind for kind, _ in (old + new).most_common()]
    table = [
        *(
            Column(name, [kind[n] for kind in kinds])
            for n, name in enumerate(("from", "to", "type"))
        ),
        Column("a_trains", [old[kind] for kind in kinds], 0),
        Column("b_trains", [new[kind] for kind in kinds], 0),
        Column("change", [new[kind] - old[kind] for kind in kinds], 0),
    ]
    note = "How many trains of each type run between each two terminals."
    return [Exhibit("services", "Trains by terminals and type", note, table)] if kinds else []
