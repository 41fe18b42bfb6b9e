"""How a route's trains match its demand (Zhou et al., Figures 10 to 13)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.evaluation.calls import ratio, totals
from trainplan.evaluation.route_view import RouteView
from trainplan.model.groups import Groups
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.style import BLUE, INK, LIGHT_BLUE, ORANGE, PALE, amount_axis, hover
from trainplan.report.values import by_day, clocks, instants, rows


class Periods:
    """The periods in which trains enter a route or its passengers wish to leave."""

    def __init__(self, groups: Groups, chosen: Ints, *views: RouteView) -> None:
        model = views[0].calls.model
        self.length = model.settings.day.period_s
        start = model.settings.day.start_s
        wished = groups.wished[chosen]
        times = np.concatenate([wished, *(view.departure[view.starts] for view in views)])
        self.first = int(times.min() - (times.min() - start) % self.length)
        self.count = int(times.max() - self.first) // self.length + 1
        begins = self.first + self.length * np.arange(self.count)
        self.begins = clocks(np.maximum(begins, 0))
        self.middles = instants(begins + self.length // 2)
        self._wished = self.of(wished)
        self._groups = chosen

    @classmethod
    def with_demand(cls, *views: RouteView) -> tuple["Periods", Floats]:
        """Also the passengers, days × periods. Those who change count on each route they need."""
        rides = views[0].calls.model.ride_groups
        periods = cls(rides, views[0].groups_along(rides), *views)
        return periods, periods.total(rides.passengers.T)

    def of(self, times: Ints) -> Ints:
        return (times - self.first) // self.length

    def trains(self, view: RouteView) -> Ints:
        return np.bincount(self.of(view.departure[view.starts]), minlength=self.count)

    def total(self, by_group: Floats) -> Floats:
        """Days × groups summed to days × periods."""
        return totals(self._wished, by_group[:, self._groups], self.count)

    def axis(self, title: str) -> dict[str, Any]:
        last = self.first + self.count * self.length
        return style.time_axis(f"{title} (hh:mm)", self.first, last, showgrid=False)

    def trains_and_passengers(self) -> dict[str, Any]:
        """A layout with trains on the left axis and passengers on the right."""
        return style.layout(
            340,
            xaxis=self.axis("Time of day"),
            yaxis=amount_axis("Trains in the period"),
            yaxis2=amount_axis("Passengers in the period", **style.RIGHT_AXIS),
        )


def trains_by_period(view: RouteView) -> Exhibit:
    periods, demand = Periods.with_demand(view)
    trains = periods.trains(view)
    chosen = by_day(demand)
    facts = rows(periods.begins, trains, chosen)
    text = hover("from %{@0}<br>%{@1} trains<br>%{@2:,.0f} passengers", facts)
    traces = [
        style.bars("trains", periods.middles, trains, LIGHT_BLUE, **text),
        *_day_lines(periods, demand, chosen, "passengers", text, yaxis="y2"),
    ]
    layout = periods.trains_and_passengers()
    table = [
        Column("period", periods.begins),
        Column("trains", trains, 0),
        Column("passengers", chosen, 0),
    ]
    note = "Trains by when they enter the route; its passengers by when they wish to leave."
    return Exhibit("periods", "Trains and demand", note, table, traces, layout, half=True)


def shift_by_period(view: RouteView) -> Exhibit:
    periods = Periods(view.calls.groups, view.starting_groups, view)
    seated, shift_s = (periods.total(values) for values in view.calls.by_group[:2])
    shift = ratio(shift_s / 60, seated)
    mean = ratio(shift_s.sum(axis=1) / 60, seated.sum(axis=1))
    chosen, people = by_day(shift), by_day(seated)
    text = hover(
        "from %{@0}<br>%{y:.1f} min<br>%{@1:,.0f} passengers", rows(periods.begins, people)
    )
    level = by_day(np.repeat(mean[:, None], periods.count, axis=1))
    traces = [
        *_day_lines(periods, shift, chosen, "chosen day", text),
        style.line(
            "its mean",
            periods.middles,
            level,
            ORANGE,
            pen={"dash": "dash"},
            **hover("%{y:.1f} min"),
        ),
    ]
    xaxis, yaxis = periods.axis("Wished departure"), amount_axis("Mean shift (min)")
    table = [
        Column("period", periods.begins),
        Column("passengers", people, 0),
        Column("mean_shift_min", chosen, 1),
    ]
    note = "How far from the time they wished passengers leave, early or late."
    layout = style.layout(340, xaxis=xaxis, yaxis=yaxis)
    return Exhibit("shift", "Departure shift", note, table, traces, layout, half=True)


def _day_lines(
    periods: Periods, values: Floats, chosen: Any, name: str, text: dict[str, Any], **more: Any
) -> list[dict[str, Any]]:
    """The chosen day's line, over a band from the lowest day to the highest."""
    x = periods.middles
    own = style.line(name, x, chosen, INK, mode="lines+markers", marker={"size": 4}, **text, **more)
    if len(values) == 1:
        return [own]
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    band = {"fill": "tonexty", "fillcolor": "rgba(28,39,51,0.16)", **style.SILENT, **more}
    return [
        style.line("", x, low, PALE, 0, connectgaps=True, **style.BACKDROP, **more),
        style.line("all days", x, high, PALE, 0, connectgaps=True, **band),
        own,
    ]


def stops_by_station(view: RouteView) -> Exhibit:
    calls, count = view.calls, len(view.way)
    on = by_day(totals(view.place, calls.boardings[:, view.call] * view.onward, count))
    off = by_day(totals(view.place, calls.alightings[:, view.call] * ~view.starts, count))
    places, facts = np.arange(count), rows(style.hover_labels(view.names), view.stops, on, off)
    text = hover("<b>%{@0}</b><br>%{@1} trains stop<br>%{@2:,.0f} board, %{@3:,.0f} alight", facts)
    marker = {"size": 9, "symbol": "diamond", "color": INK, "line": {"color": "white", "width": 1}}
    traces = [
        style.row_bars("boarding", on, places, BLUE, **text),
        style.row_bars("alighting", off, places, ORANGE, **text),
        style.dots("stops", view.stops, places, marker, xaxis="x2", **text),
    ]
    span = [0, 1.06 * max(int(view.stops.max()), 1)]
    top = style.axis("Trains that stop", range=span, **style.TOP_AXIS)
    layout = style.row_layout(view.names, amount_axis("Passengers a day"), above_px=40, xaxis2=top)
    layout["legend"] |= {"yref": "container", "yanchor": "top"}
    table = [
        Column("station", view.names),
        Column("stops", view.stops, 0),
        Column("boardings", on, 0),
        Column("alightings", off, 0),
    ]
    note = "How many trains call at each station, against its passengers on the chosen day."
    return Exhibit("stations", "Stops and passengers", note, table, traces, layout)


def loads_by_section(view: RouteView) -> list[Exhibit]:
    """Sections are drawn between the names of their stations."""
    calls, count = view.calls, len(view.way) - 1
    call, place = view.call[view.onward], view.place[view.onward]
    seats = np.bincount(place, calls.seats[call], count)
    carried = totals(place, calls.load[:, call], count)
    percent = 100 * ratio(carried, seats)
    between, chosen, share = np.arange(count) + 0.5, by_day(carried), by_day(percent)
    facts = rows(
        style.hover_labels(view.names[:-1]),
        style.hover_labels(view.names[1:]),
        seats,
        chosen,
        share,
    )
    text = hover("<b>%{@0} →<br>%{@1}</b><br>%{@3:,.0f} in %{@2:,.0f} seats: %{@4:.0f}%", facts)
    written = {"text": by_day(map(_percents, percent)), "textposition": "outside"}
    traces = [
        style.row_bars("seats", seats, between, PALE, cliponaxis=False, **written, **text),
        style.row_bars("passengers", chosen, between, BLUE, **text),
    ]
    xaxis = amount_axis("Places a day", range=[0, 1.25 * max(seats.max(), 1)])
    layout = style.row_layout(view.names, xaxis, barmode="overlay", bargap=0.3)
    layout["yaxis"]["showgrid"] = True
    table = [
        Column("from", view.names[:-1]),
        Column("to", view.names[1:]),
        Column("seats", seats, 0),
        Column("passengers", chosen, 0),
        Column("load_factor_pct", share, 1),
    ]
    note = "Between each station and the next, with the share of seats taken on the chosen day."
    by_section = Exhibit("sections", "Seats and passengers", note, table, traces, layout, half=True)

    days = style.hover_labels(calls.days)
    cells = style.heat_map(
        percent.T,
        "Seats taken (%)",
        y=np.arange(count + 1),
        zmin=np.nanmin(percent) // 10 * 10,
        zmax=np.nanmax(percent) // 10 * 10 + 10,
        texttemplate="%{z:.0f}",
        **hover("%{customdata}<br>%{z:.1f}% of seats taken", [days] * count),
    )
    layout = style.row_layout(view.names, style.day_axis(calls.days), showlegend=False)
    note = "The share of seats taken between each station and the next, on every day."
    least = 24 * len(calls.days)
    by_days = Exhibit("load-factors", "Load factor", note, table, [cells], layout, True, least)
    return [by_section, by_days]


def _percents(values: Sequence[float]) -> list[str]:
    return ["" if np.isnan(value) else f"{value:.0f}%" for value in values]
