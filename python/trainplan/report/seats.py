"""Where seats are short, from the duals of the assignment's capacity rows."""

from collections.abc import Sequence

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import format_clock
from trainplan.evaluation.calls import Calls, totals
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.regret import bound_note
from trainplan.report.values import by_day, clocks, rows, take

_DRAWN = 10
_UNFINISHED = " The exact assignment did not finish in its time, so the values are not final."


def short_seats(calls: Calls) -> list[Exhibit]:
    stops = np.flatnonzero(calls.stop)
    value = np.array([seating.seat_value[stops] for seating in calls.seatings])
    legs = _ranked(value)
    if not len(legs):
        if bound_note(calls.evaluation):
            return [Exhibit("short-sections", "Seats have no values yet", _UNFINISHED, ())]
        note = "One more seat would save nothing on any train, section or day."
        return [Exhibit("short-sections", "No train is short of seats", note, ())]
    whole = totals(calls.train[stops], value, len(calls.trains))
    trains = _ranked(whole)
    first, last = np.flatnonzero(calls.first)[trains], np.flatnonzero(calls.last)[trains]
    by_leg = "What one more seat from a stop to the next would save passengers, in money."
    by_train = "The same, added up along each train: the most that one more seat in it would save."
    return [
        _ranking(
            ("short-sections", "Sections most short of seats", by_leg),
            calls,
            (stops[legs], stops[legs + 1]),
            value[:, legs],
        ),
        _ranking(
            ("short-trains", "Trains most short of seats", by_train),
            calls,
            (first, last),
            whole[:, trains],
        ),
    ]


def _ranked(value: Floats) -> Ints:
    mean = value.mean(axis=0)
    order = np.argsort(-mean, kind="stable")
    return order[: np.count_nonzero(mean > 1e-9)]


def _ranking(words: Sequence[str], calls: Calls, ends: tuple[Ints, Ints], value: Floats) -> Exhibit:
    start, end = ends
    trains = [calls.trains[train].name for train in calls.train[start].tolist()]
    origin, destination = calls.station[start], calls.station[end]
    mean, short_days = value.mean(axis=0), (value > 1e-9).sum(axis=0)
    names = [
        f"{trains[n]} at {format_clock(calls.departure[start[n]], seconds=False)}, "
        f"{calls.stations[origin[n]]} → {calls.stations[destination[n]]}"
        for n in range(min(_DRAWN, len(trains)))
    ]
    places, chosen = np.arange(len(names)), by_day(value[:, :_DRAWN])
    facts = rows(style.hover_labels(names), mean[:_DRAWN], chosen, short_days[:_DRAWN])
    text = "%{@0}<br>%{@1:,.2f} on average, %{@2:,.2f} on the chosen day<br>days short: %{@3}"
    traces = style.mean_and_chosen(mean[:_DRAWN], chosen, places, style.hover(text, facts))
    layout = style.row_layout(names, style.amount_axis("Money a seat"), bargap=0.45)
    table = [
        Column("train", trains),
        Column("from", take(calls.stations, origin)),
        Column("to", take(calls.stations, destination)),
        Column("departure", clocks(calls.departure[start])),
        Column("days_short", short_days, 0),
        Column("mean_seat_value", mean, 2),
        Column("seat_value", by_day(value), 2),
    ]
    name, title, note = words
    if bound_note(calls.evaluation):
        note += _UNFINISHED
    return Exhibit(name, title, note, table, traces, layout, half=True)
