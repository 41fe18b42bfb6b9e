"""A plan from a table: our own `plan.csv` or workbook, or a timetable that lists stops only."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from trainplan.base import limits
from trainplan.base.clock import DAY, format_clock
from trainplan.base.errors import InputError
from trainplan.io.demand.parts import are_halves
from trainplan.io.network_tables import note_unused
from trainplan.io.tabular.table import SHOWN
from trainplan.io.tabular.tables import Table, missing_column
from trainplan.io.timetables.plan_table import read_plan_table
from trainplan.io.timetables.reused_numbers import Row, separate_trains
from trainplan.io.timetables.running_days import OVER_MIDNIGHT_S, keep_one_day
from trainplan.io.values.dates import date_parser
from trainplan.model.case import CaseRecord
from trainplan.model.headers import PLAN
from trainplan.model.model import Model
from trainplan.model.plan import Call, Plan, Train
from trainplan.model.settings import Day
from trainplan.model.timing import filled_train, timed_train


class _Fault(ValueError):
    def __init__(self, at: Row, cause: str) -> None:
        super().__init__(cause)
        self.row = at.row


def read_plan(source: Any, case: CaseRecord, *, retime: bool = False) -> Plan:
    """Read a timetable for `case` from a path, a frame or a mapping of columns.

    Stations that it leaves out are filled in as passed. With `retime`, each train keeps its stops
    and first departure and takes the case's run and dwell times. A plan that only breaks rules is
    read. An unknown station or type, stops with no track between them, and times that run backwards
    raise `InputError`.
    """
    if not isinstance(case, CaseRecord):
        raise InputError(f"expected a Case to read the plan for, not {type(case).__name__}")
    return plan_and_table(source, case._model, retime=retime)[0]


def plan_and_table(source: Any, model: Model, *, retime: bool = False) -> tuple[Plan, Table]:
    """The plan, and the table that it was read from."""
    sources: tuple[Path, ...] = ()
    if is_plan := isinstance(source, Plan):
        source, sources = source.to_frame(), source._sources
    table, as_written = read_plan_table(source, model)
    keep_one_day(table)
    listed = _rows_by_train(table, model)
    if not is_plan and not table.stored:
        listed = separate_trains(table, model, listed)
    note_unused(table, PLAN)
    trains, faults, calls = [], [], 0
    for name, rows in listed.items():
        try:
            trains.append(_train(model, name, rows, retime, as_written))
            calls += len(trains[-1].calls)
        except _Fault as fault:
            faults.append(f"{table.where(fault.row)}: train {name!r} {fault}")
        if calls > limits.CALLS:
            raise InputError(f"{table.name}: more calls than the limit of {limits.CALLS:,}")
    more = [f"{table.name}: and {len(faults) - SHOWN:,} more trains"] * (len(faults) > SHOWN)
    table.refuse(*faults[:SHOWN], *more)
    if retime:  # Fixed trains run at their own speeds.
        trains = [model.with_fixed_times(train) for train in trains]
    sources = (table.path.resolve(),) if table.path else sources
    return Plan(tuple(trains), sources, tuple(dict.fromkeys(table.notes))), table


def _rows_by_train(table: Table, model: Model) -> dict[str, list[Row]]:
    kinds = list(model.settings.trains)
    needed = ["station", "type"] if len(kinds) > 1 else ["station"]
    headers = [*table.headers.values(), *table.unused]
    table.refuse(*(missing_column(table.name, PLAN, c, headers) for c in needed if c not in table))
    if len(table.column("train").values) > limits.TRAINS:
        raise InputError(f"{table.name}: more trains than the limit of {limits.TRAINS:,}")
    with table.gathering():
        names = table.texts("train", required=True)
        columns = (
            table.positions("type", kinds, "train type", required=False).tolist(),
            table.stations("station", model.network).tolist(),
            *_times(table, model.settings.day),
            table.flags("stop", blank=True).tolist(),
        )
        sequence = table.numbers("sequence") if "sequence" in table else np.zeros(len(table))
    rows = [Row(row, *cells) for row, cells in enumerate(zip(*columns, strict=True))]
    trains: dict[str, list[Row]] = {name: [] for name in names}
    for row in np.argsort(sequence, kind="stable").tolist():
        trains[names[row]].append(rows[row])
    return trains


def _times(table: Table, day: Day) -> list[list[int]]:
    """Arrivals and departures. Timestamps count from the service day of the earliest."""
    times = np.array([table.times(name, required=False) for name in ("arrival", "departure")])
    header = next((h for h, c in table.extra.items() if are_halves(c.values)), None)
    if header and times.max(initial=0) < 13 * 3600:
        table.refuse(
            f"{table.name}: {header!r} gives the half of the day apart from the times; write them "
            "as 19:10 or 7:10 PM, and remove that column"
        )
    dates = np.full(times.shape, -1)
    stamps = table.stamp_dates
    read = date_parser([t for c in stamps.values() for t in c.values], table.reading.date_order)
    for at, name in enumerate(("arrival", "departure")):
        if name in stamps:
            days = table.parse(name, lambda text: read(text) if text else -1, -1, stamps[name])
            dates[at] = np.array(days, np.int64)[stamps[name].codes]
    if (dated := (dates >= 0) & (times >= 0)).any():
        moments = dates[dated] * DAY + times[dated]
        times[dated] = moments - (moments.min() - day.rollover_s) // DAY * DAY
        if len(late := np.flatnonzero(times[1] >= DAY + max(day.start_s, day.rollover_s))):
            table.notes.append(
                f"{table.rows_named(late)}: a plan is one day's trains, so times on later dates "
                "count on past 24:00; remove the trains of other days"
            )
    return [column.tolist() for column in times]


def _train(model: Model, name: str, rows: list[Row], retime: bool, as_written: bool) -> Train:
    stations, kinds = model.network.stations, list(model.settings.trains)
    typed = [row for row in rows if row.kind >= 0]
    if other := next((row for row in typed if row.kind != typed[0].kind), None):
        raise _Fault(other, f"changes type from {kinds[typed[0].kind]!r} to {kinds[other.kind]!r}")
    if not typed and len(kinds) > 1:
        raise _Fault(rows[0], f"has no type; the case has {', '.join(map(repr, kinds))}")
    kind = kinds[typed[0].kind if typed else 0]
    if len(rows) < 2:
        raise _Fault(rows[0], "calls at only one station")
    for before, row in pairwise(rows):
        if before.station == row.station:
            raise _Fault(row, f"lists {stations[row.station]!r} twice in a row")
        if model.network.component[before.station] != model.network.component[row.station]:
            ends = f"{stations[before.station]!r} to {stations[row.station]!r}"
            raise _Fault(row, f"has no track from {ends}")
    for row in rows[:1] if retime else [rows[0], *(row for row in rows if row.stop), rows[-1]]:
        if max(row.arrival, row.departure) < 0:
            advice = "" if row is rows[0] else "; set stop to 0 if it passes, or use --retime"
            raise _Fault(row, f"has no time at {stations[row.station]!r}{advice}")
    rows = _on_service_day(rows, model.settings.day, as_written)
    if retime:
        passed = {at for at, row in enumerate(rows) if not row.stop}
        way = [row.station for row in rows]
        train = timed_train(model, name, kind, way, rows[0].departure, passed=passed)
    else:
        _check_order(rows, stations)
        calls = [Call(stations[row.station], row.arrival, row.departure, row.stop) for row in rows]
        calls[0] = calls[0]._replace(arrival=calls[0].departure)
        calls[-1] = calls[-1]._replace(departure=calls[-1].arrival)
        train = filled_train(model, Train(name, kind, tuple(calls)))
    if train.calls[-1].arrival > limits.PLAN_S:
        raise _Fault(rows[-1], f"ends later than the limit of {format_clock(limits.PLAN_S)}")
    return train


def _on_service_day(rows: list[Row], day: Day, as_written: bool) -> list[Row]:
    """Both times at each call, running on past 24:00 where the clock starts again."""
    first = max(rows[0].arrival, rows[0].departure)
    after_midnight = not as_written and first < day.rollover_s and first + DAY <= day.end_s
    shift, latest, found = DAY * after_midnight, -1, []
    for row in rows:
        times = []
        for time in [time for time in (row.arrival, row.departure) if time >= 0]:
            own = time + shift * (time < DAY)
            if time < DAY and own < latest and 0 <= own + DAY - latest <= OVER_MIDNIGHT_S:
                shift, own = shift + DAY, own + DAY
            times.append(latest := own)
        found.append(row._replace(arrival=times[0], departure=times[-1]) if times else row)
    return found


def _check_order(rows: list[Row], stations: tuple[str, ...]) -> None:
    events = [
        (time, f"{verb} {stations[row.station]!r}", row)
        for row in rows
        for time, verb in ((row.arrival, "reaches"), (row.departure, "leaves"))
        if time >= 0
    ]
    for (before, earlier, _), (time, later, row) in pairwise(events):
        if time < before:
            raise _Fault(
                row,
                f"runs backwards in time: it {later} at {format_clock(time)}, before it {earlier} "
                f"at {format_clock(before)}. Correct the times, or replace them with --retime",
            )
