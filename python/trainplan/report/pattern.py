"""A clock-face plan's series, and its pattern as planners print it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trainplan.base.clock import format_clock
from trainplan.evaluation.calls import Calls
from trainplan.evaluation.plan_tables import series_table
from trainplan.evaluation.route_view import RouteView
from trainplan.evaluation.series import ClockFace
from trainplan.model.settings import Rules
from trainplan.report.elements import Column, Exhibit
from trainplan.report.values import clocks, rows, take
from trainplan.report.words import count, number

HOUR = 3600


def keeps_minutes(cycle_s: int) -> bool:
    """Whether trains on this cycle come at the same minutes past the hour all day."""
    return not HOUR % cycle_s or not cycle_s % HOUR


def cycle_sentences(rules: Rules, face: ClockFace) -> Iterator[str]:
    """The cycle, its series and the trains that are off it, for the summary."""
    if not rules.cycle_s:
        return
    within = sum(len(series.trains) for series in face.series)
    off = count(len(face.off_cycle), "train") if face.off_cycle else "none"
    allowed = f" ({number(rules.off_cycle_trains)} allowed)"
    yield (
        f"On the {rules.cycle_min:g}-minute cycle it has {number(len(face.series))} series with "
        f"{count(within, 'train')}, and {off} off the cycle"
        f"{allowed if face.off_cycle or rules.off_cycle_trains else ''}."
    )


def pattern(view: RouteView, face: ClockFace) -> list[Exhibit]:
    """Stations by series. The page lays it out from `layout`, like the timetable."""
    if not face.series:
        return []
    cycle = view.calls.model.settings.rules.cycle_s
    by_first = {series.trains[0].name: series for series in face.series}
    enters = view.departure[view.starts]
    runs = np.array([n for n, train in enumerate(view.trains) if train.name in by_first], np.int64)
    hourly = keeps_minutes(cycle)
    # Each column shows the series' train that enters the route in the first cycle of an hour.
    earlier = np.where(hourly, enters - enters % cycle, 0)
    runs = runs[np.argsort((enters - earlier)[runs], kind="stable")]
    column_of = np.full(len(view.trains), -1)
    column_of[runs] = np.arange(len(runs))
    at = np.flatnonzero(column_of[view.run] >= 0)
    at = at[np.argsort(column_of[view.run[at]], kind="stable")]
    column, place, stop = column_of[view.run[at]], view.place[at], view.stop[at].astype(np.int64)
    times = view.arrival[at], view.departure[at]
    arrival, departure = (time - earlier[view.run[at]] for time in times)

    shown = [by_first[view.trains[run].name] for run in runs.tolist()]
    repeats = np.array([len(series.trains) for series in shown], np.int64)
    first = enters[runs]
    last = first + cycle * (repeats - 1)
    grid: dict[str, Any] = {
        "heading": "Series",
        "minutesOnly": hourly,
        "stations": view.names,
        "trains": [
            (series.name, kind, calls[0].station, calls[-1].station)
            for series in shown
            for _, kind, calls in series.trains[:1]
        ],
        "calls": rows(column, place, arrival, departure, stop),
        "footer": [
            ("first train", [format_clock(time, seconds=False) for time in first.tolist()]),
            ("last train", [format_clock(time, seconds=False) for time in last.tolist()]),
            ("every", [f"{cycle / 60:g} min"] * len(shown)),
            ("trains", [f"{n:,}" for n in repeats.tolist()]),
        ],
    }
    minutes = [("arrival_minute", arrival), ("departure_minute", departure)] if hourly else []
    table = [
        Column("series", take([series.name for series in shown], column)),
        Column("station", take(view.names, place)),
        *(Column(name, time % HOUR // 60, 0) for name, time in minutes),
        Column("stop", stop, 0),
        Column("first_train", clocks(times[1])),
        Column("last_train", clocks(times[1] + (last - first)[column])),
    ]
    what = "minutes past the hour" if hourly else "the times of each series' first train"
    note = (
        f"Arrivals over departures, in {what}. A bar marks a station passed without a stop. The "
        "first and last trains' times are those at the column's first station. Fixed trains and "
        "those off the cycle are in the timetable alone."
    )
    return [Exhibit("pattern", "Pattern", note, table, layout=grid, grid=True)]


def series_tables(calls: Calls, face: ClockFace) -> list[Exhibit]:
    """The series of the whole plan, and the trains that belong to none."""
    found = []
    if face.series:
        frame = series_table(calls.model, calls.evaluation.plan).drop("stops", "trains")
        table = [Column(c.name, c.to_list(), 0 if c.dtype.is_numeric() else None) for c in frame]
        stops = ([c.station for c in one.trains[0].calls if c.stop] for one in face.series)
        table.append(Column("stations", [" · ".join(stations) for stations in stops]))
        note = "Runs of like trains, each one cycle after the last, by their first departures."
        found.append(Exhibit("series", "Series", note, table))
    if trains := face.off_cycle:
        rules = calls.model.settings.rules
        table = [
            Column("train", [train.name for train in trains]),
            Column("type", [train.type for train in trains]),
            Column("from", [train.calls[0].station for train in trains]),
            Column("departure", clocks([train.calls[0].departure for train in trains])),
            Column("to", [train.calls[-1].station for train in trains]),
            Column("arrival", clocks([train.calls[-1].arrival for train in trains])),
        ]
        note = (
            f"They belong to no series of at least {count(rules.cycle_repeats, 'train')}. The case "
            f"allows {number(rules.off_cycle_trains)}, besides its fixed trains."
        )
        found.append(Exhibit("off-cycle", "Trains off the cycle", note, table))
    return found
