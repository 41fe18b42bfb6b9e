"""A timetable in any of its shapes, as one table with a row for each call."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import polars as pl

from trainplan.base.clock import DAY, format_clock
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.tabular.cells import filled_lines
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.table import some
from trainplan.io.tabular.tables import Source, Table, TableReader
from trainplan.io.timetables.grids import Run, Stop, runs_on
from trainplan.io.timetables.reused_numbers import free_name
from trainplan.io.values.times import time_span
from trainplan.model.headers import PLAN
from trainplan.model.model import Model

_LONGEST_STAY_S = 3600  # a train that goes on later than this, in another column, is another train
_TRAIN_LIST = ["Train", "Type", "From", "To", "Departure"]  # how our workbook's list begins


def read_plan_table(source: Source, model: Model) -> tuple[Table, bool]:
    """The table, and whether it has our own form, in which times stand as they are written."""
    reader = TableReader(source, PLAN, model.settings, model.network.all_names)
    lists = [sheet for sheet in reader.sheets if not reader.missing(reader.header(sheet))]
    calls = [sheet for sheet in lists if _lists_calls(reader, sheet)]
    grids = [] if calls else [sheet for sheet in reader.sheets if _may_be_grid(reader, sheet)]
    runs = [run for sheet in grids for run in runs_on(reader, sheet)]
    if not runs:
        reader.sheets = calls or reader.sheets
        table = reader.one_table()
        if "station" not in table and "stop" in table:  # then "stop" holds the stations
            table.columns["station"] = table.columns.pop("stop")
            table.headers["station"] = table.headers.pop("stop")
        return table, "stop" in table
    own_list = next((sheet for sheet in lists if sheet.head[0][:5] == _TRAIN_LIST), None)
    trains = _trains(reader, runs, unique_names=own_list is not None)
    used = list(dict.fromkeys(run.calls[0].sheet for run in runs))
    if own_list:
        _compare(reader, own_list, trains)
    elif len(reader.sheets) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in used)
        reader.notes.append(f"{reader.name}: the trains are read from the sheets {titles}")
    _add(reader, trains)
    return reader.finish(), own_list is not None


def _lists_calls(reader: TableReader, sheet: Sheet) -> bool:
    header = reader.header(sheet)
    stops = header.positions.get("stop", [])
    cells = (cell for row in sheet.head[header.row + 1 :] for cell in row[stops[0] :][:1])
    named = bool(stops) and fold(sheet.head[header.row][stops[0]]) != "stops"
    return "station" in header.positions or (named and any(fold(c) in reader.names for c in cells))


def _may_be_grid(reader: TableReader, sheet: Sheet) -> bool:
    """A header with a column of departures belongs to a list, though one that lacks something."""
    header = reader.header(sheet)
    names_station = any(fold(cell) in reader.names for cell in sheet.head[header.row])
    one_column = len(header.positions.get("departure", ())) == 1
    is_list = one_column and (len(header.positions) > 1 or not header.row)
    return names_station or not is_list


def _trains(reader: TableReader, runs: Sequence[Run], *, unique_names: bool) -> list[Run]:
    """The runs, with the parts of each train joined, and a name of its own for every train."""
    parts: dict[tuple[str, str], list[list[Stop]]] = {}
    for run in runs:
        parts.setdefault((run.name, run.days), []).append(run.calls)
    taken, found, again = {run.name for run in runs}, list[Run](), list[str]()
    for (name, days), own in parts.items():
        first, *others = _joined(sorted(own, key=_start), unique_names)
        found.append(Run(name, days, _trimmed(first)))
        for calls in others:
            elsewhere = calls[0].sheet is not first[0].sheet
            if unique_names or (elsewhere and _overlap_in_time(first, calls)):
                raise InputError(
                    f"{calls[0].sheet.name}, row {calls[0].line}: train {name!r} does not agree "
                    f"with its column in {first[0].sheet.name}; change it wherever it appears, or "
                    "give one of the two another name"
                )
            taken.add(further := free_name(name, taken))
            found.append(Run(further, days, _trimmed(calls)))
            again.append(further)
    if again:
        reader.notes.append(f"{reader.name}: numbers used again make the trains {some(again)}")
    return [train for train in found if train.calls]


def _times(calls: Sequence[Stop]) -> list[int]:
    return [time for call in calls for time in (call.arrival, call.departure) if time >= 0]


def _start(calls: Sequence[Stop]) -> float:
    return [*_times(calls), np.inf][0]


def _overlap_in_time(a: Sequence[Stop], b: Sequence[Stop]) -> bool:
    return _start(b) <= max(_times(a), default=-1)


def _trimmed(calls: list[Stop]) -> list[Stop]:
    """Less any passes before the first time and after the last."""
    timed = [at for at, call in enumerate(calls) if _times([call])]
    return calls[timed[0] : timed[-1] + 1] if timed else []


def _joined(parts: list[list[Stop]], one_train: bool) -> Iterator[list[Stop]]:
    """The trains that the parts make, where they overlap or meet and their times agree."""
    while parts:
        train, at = parts.pop(0), 0
        while at < len(parts):
            both = _merged(train, parts[at], one_train) or _merged(parts[at], train, one_train)
            if both:
                del parts[at]
            train, at = (both, 0) if both else (train, at + 1)
        yield train


def _merged(first: list[Stop], second: list[Stop], one_train: bool) -> list[Stop] | None:
    """Both as one run, if `second` begins at a call of `first` and agrees with it from there."""
    for begin in (at for at, call in enumerate(first) if call.station == second[0].station):
        shared = [_one_call(a, b) for a, b in zip(first[begin:], second, strict=False)]
        if len(shared) == 1 and not one_train and first[-1].station == second[0].station:
            arrival, departure = _times(first[-1:])[:1], _times(second[:1])[-1:]
            if arrival and departure:
                meets = (departure[0] - arrival[0]) % DAY <= _LONGEST_STAY_S
                shared = [first[-1]._replace(departure=departure[0]) if meets else None]
        calls = [call for call in shared if call]
        if len(calls) == len(shared):
            whole = [*first[:begin], *calls, *(first[begin + len(calls) :] or second[len(calls) :])]
            if not one_train or _times(calls) == sorted(_times(calls)):
                return whole
    return None


def _one_call(a: Stop, b: Stop) -> Stop | None:
    times = (a.arrival, b.arrival), (a.departure, b.departure)
    differ = any(min(pair) >= 0 and pair[0] != pair[1] for pair in times)
    if differ or (a.station, a.stops) != (b.station, b.stops) or len({a.kind, b.kind} - {""}) > 1:
        return None
    return a._replace(arrival=max(times[0]), departure=max(times[1]), kind=a.kind or b.kind)


def _compare(reader: TableReader, sheet: Sheet, trains: Sequence[Run]) -> None:
    """Our workbook's list of trains is not read. Say so, if it and the timetables now differ."""
    listed = {}
    for _, (name, kind, origin, destination, departure, *_) in list(filled_lines(sheet))[1:]:
        try:
            listed[name] = kind, origin, destination, time_span(departure)[0]
        except ValueError:
            listed[name] = kind, origin, destination, -1
    read = {n: (c[0].kind, c[0].station, c[-1].station, _times(c[:1])[-1]) for n, _, c in trains}
    if names := [name for name in listed | read if listed.get(name) != read.get(name)]:
        reader.notes.append(
            f"{reader.name}: the timetable sheets are read, and the sheet {sheet.title!r} is not. "
            f"They differ in the trains {some(names)}"
        )


def _add(reader: TableReader, trains: Sequence[Run]) -> None:
    names = ["train", "running_days", "station", "arrival", "departure", "stop"]
    names += ["type"] * any(call.kind for train in trains for call in train.calls)
    calls = ((train, call) for train in trains for call in train.calls)
    for sheet, group in groupby(calls, lambda pair: pair[1].sheet):
        own = list(group)
        rows = [
            (t.name, t.days, c.station, *map(_clock, c[1:3]), str(int(c.stops)), c.kind)
            for t, c in own
        ]
        reader.builder.begin(sheet, {name: name for name in names})
        reader.builder.add(
            dict(zip(names, map(pl.Series, zip(*rows, strict=True)), strict=False)),
            np.array([call.line for _, call in own], np.int32),
        )


def _clock(time: int) -> str:
    return format_clock(time) if time >= 0 else ""
