"""Each interchange's connections through the day, with those that are just missed."""

from typing import Any, NamedTuple

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.evaluation.calls import Calls
from trainplan.evaluation.connections import Connections, NearMisses
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit, Picker
from trainplan.report.frame import ZOOM_HINT, padded
from trainplan.report.transfers import Interchanges
from trainplan.report.values import Lazy, by_day, by_pick, clocks, instants, rows, take

_LARGEST_PX = 24  # the dot of a station's busiest connection
_BOTH_TRAINS = "<b>%{@0}</b> arrives %{@1}<br><b>%{@2}</b> leaves %{@3}<br>for %{@4}<br>"
_MADE = _BOTH_TRAINS + "%{@5:,.1f} passengers wait %{y:.1f} min"
_MISSED = _BOTH_TRAINS + "%{@5:,.1f} passengers just miss it"


class _Pairs(NamedTuple):
    """Pairs of trains at one station on one day, in the order of their times."""

    arriving: Ints  # call
    leaving: Ints
    passengers: Floats
    minutes: Floats  # from the arrival to the departure


def connections_at(interchanges: Interchanges) -> list[Exhibit]:
    """One figure, with a picker for the station."""
    if not interchanges.timed:
        return []
    calls, order = interchanges.calls, interchanges.order.tolist()
    made = [[_at(calls, day, station) for day in interchanges.made] for station in order]
    missed = [[_at(calls, day, station) for day in interchanges.missed] for station in order]
    arriving, leaving, people, wait = _chosen(made)
    # A station has one scale for all days, so that choosing another day shows what differs.
    most = [max(day.passengers.max(initial=0) for day in days) for days in made]
    area = by_pick(2 * busiest / _LARGEST_PX**2 for busiest in most)
    dot = {"size": people, "sizemode": "area", "sizeref": area, "sizemin": 1.5}
    dot |= {"color": style.BLUE, "opacity": 0.55, "line": {"width": 0}}
    cross = {"symbol": "x-thin", "size": 6, "line": {"color": style.RED, "width": 1.2}}
    times = calls.arrival[np.concatenate([day.arriving for day in interchanges.made])]
    first, last = padded(int(times.min()), int(times.max()))
    least = by_pick([minutes] * 2 for minutes in calls.model.transfer_s[order] / 60)
    dashed: dict[str, Any] = {"pen": {"dash": "dash"}, **style.BACKDROP}
    names = style.hover_labels(train.name for train in calls.trains)
    ends = style.hover_labels(train.calls[-1].station for train in calls.trains)

    def dots(name: str, pairs: list[list[_Pairs]], marker: Any, text: str) -> dict[str, Any]:
        one, other, passengers, minutes = _chosen(pairs)
        comes, goes = take(calls.arrival, one), take(calls.departure, other)
        facts = _of_train(calls, names, one), clocks(comes), _of_train(calls, names, other)
        details = rows(*facts, clocks(goes), _of_train(calls, ends, other), passengers)
        more = style.hover(text, details) | {"cliponaxis": False}  # a miss may lie on the axis
        return style.dots(name, instants(comes), minutes, marker, **more)

    traces = [
        dots("connection", made, dot, _MADE),
        dots("near miss", missed, cross, _MISSED),
        style.line("time to change", instants([first, last]), least, style.GREY, 1, **dashed),
    ]
    layout = style.layout(
        380,
        xaxis=style.time_axis("Arrival (hh:mm)", first, last, fixedrange=False),
        yaxis=style.amount_axis("Wait (min)", fixedrange=False),
        dragmode="zoom",
    )
    layout["legend"]["itemsizing"] = "constant"
    trains = np.array([(t.name, t.calls[0].station, t.calls[-1].station) for t in calls.trains])
    called, origins, termini = trains.T
    table = [
        Column("arriving", _of_train(calls, called, arriving)),
        Column("from", _of_train(calls, origins, arriving)),
        Column("arrival", clocks(take(calls.arrival, arriving))),
        Column("leaving", _of_train(calls, called, leaving)),
        Column("to", _of_train(calls, termini, leaving)),
        Column("departure", clocks(take(calls.departure, leaving))),
        Column("wait_min", wait, 1),
        Column("passengers", people, 1),
    ]
    note = (
        "A dot for each two trains between which people change, as large as their number. The "
        "dashed line is the least time for a change, and a cross under it is a train that left a "
        f"little too soon. {ZOOM_HINT}"
    )
    picker = Picker("station", [calls.stations[at] for at in order])
    words = "connections", "Connections at an interchange", note
    return [Exhibit(*words, table, traces, layout, picker=picker)]


def _at(calls: Calls, day: Connections | NearMisses, station: int) -> _Pairs:
    onward = day.leaving if isinstance(day, Connections) else day.missed
    at = np.flatnonzero(day.station == station)
    at = at[np.lexsort((calls.departure[onward[at]], calls.arrival[day.arriving[at]]))]
    between_s = calls.departure[onward[at]] - calls.arrival[day.arriving[at]]
    return _Pairs(day.arriving[at], onward[at], day.passengers[at], between_s / 60)


def _chosen(pairs: list[list[_Pairs]]) -> list[Lazy]:
    """Each field of the pairs, for the chosen station and day."""
    fields = range(len(_Pairs._fields))
    return [by_pick(by_day(day[field] for day in days) for days in pairs) for field in fields]


def _of_train(calls: Calls, by_train: np.ndarray, call: Lazy) -> Lazy:
    return take(by_train, take(calls.train, call))
