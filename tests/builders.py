"""Tiny cases and plans, written inside the tests that use them."""

import datetime as dt
from io import BytesIO
from pathlib import Path

import pytest
import xlsxwriter

import trainplan
from trainplan.base.clock import format_clock
from trainplan.io.case_files import case_files
from trainplan.io.tabular.tables import Blob

EXAMPLES = Path(trainplan.__file__).parent / "examples"

# At 60 km/h a kilometre takes a minute, and a passenger's minute is worth 1.
TRAIN = {"seats": 100, "speed_kmh": 60, "fixed_cost": 100, "cost_per_min": 1, "dwell_min": 2}
SETTINGS = {
    "day": {"start": "06:00", "end": "23:00", "period_min": 60, "wish_step_min": 60},
    "trains": {"standard": TRAIN},
    "passengers": {"value_of_time_per_hour": 60},
    "objective": {"operator_weight": 0.5},
}
LINE = [("A", "B", 10), ("B", "C", 20)]
PLAN_COLUMNS = ("train", "type", "station", "arrival", "departure", "stop")


def columns(names, rows):
    """Rows as a mapping of columns. Short rows end in empty cells."""
    width = max((len(row) for row in rows), default=len(names))
    return {
        name: [row[at] if at < len(row) else None for row in rows]
        for at, name in enumerate(names[:width])
    }


def make_settings(**changes):
    """The defaults with each given table merged in; `trains` replaces them, type by type."""
    settings = dict(SETTINGS)
    for key, value in changes.items():
        if key == "trains":
            settings[key] = {name: TRAIN | own for name, own in value.items()}
        else:
            settings[key] = settings.get(key, {}) | value if isinstance(value, dict) else value
    return settings


def make_case(
    demand=(("D1", "A", "C", "08:00", 10),),
    sections=LINE,
    stations=None,
    *,
    fixed=None,
    closures=None,
    **settings,
):
    """A case from rows of (day, origin, destination, time, passengers) and (from, to, km, ...).

    `stations` is like {"B": {"terminal": 1}}; `settings` like rules={"headway_min": 3}.
    `fixed` is a plan or rows as for `plan_of_rows`; `closures` has rows of (from, to, start, end).
    """
    if stations is not None:
        names = dict.fromkeys(name for own in stations.values() for name in own)
        given = {name: [own.get(name) for own in stations.values()] for name in names}
        stations = {"station": list(stations), **given}
    return trainplan.Case(
        settings=make_settings(**settings),
        sections=columns(("from", "to", "km", "run_min", "trains_per_hour", "tracks"), sections),
        demand=columns(("day", "origin", "destination", "time", "passengers"), demand),
        stations=stations,
        fixed=columns(PLAN_COLUMNS, fixed) if isinstance(fixed, list) else fixed,
        closures=closures and columns(("from", "to", "start", "end"), closures),
    )


def make_plan(case, *trains):
    """Trains T1, T2, ... as (departure, stops[, type]) at the case's run and dwell times.

    For example make_plan(case, ("08:30", "AC"), ("09:00", ["A", "B", "C"], "long")).
    """
    usual = next(iter(case._model.settings.trains))
    rows = [
        (f"T{number}", kind[0] if kind else usual, station, departure, departure)
        for number, (departure, stops, *kind) in enumerate(trains, 1)
        for station in stops
    ]
    return plan_of_rows(case, rows, retime=True)


def plan_of_rows(case, rows, retime=False):
    """A plan from rows of (train, type, station, arrival, departure[, stop])."""
    return trainplan.read_plan(columns(PLAN_COLUMNS, rows), case, retime=retime)


def write_case(folder, case=None):
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in case_files(case or make_case()).items():
        (folder / name).write_bytes(content)
    return folder


def demand_of(case):
    """Passengers by (day, origin, destination, start of period)."""
    demand, day, names = case._model.demand, case._model.settings.day, case.stations
    starts = (day.start_s + demand.period * day.period_s).tolist()
    rows = zip(
        demand.day, demand.origin, demand.destination, starts, demand.passengers, strict=True
    )
    return {
        (demand.days[on], names[a], names[b], format_clock(start, seconds=False)): people
        for on, a, b, start, people in rows
    }


def refusal(function, *args, **kwargs):
    """The message of the input error that the call must raise."""
    with pytest.raises(trainplan.InputError) as caught:
        function(*args, **kwargs)
    return str(caught.value)


def workbook(**sheets):
    """An xlsx file's bytes from each sheet's rows. `ZeroDivisionError` gives a #DIV/0! cell."""
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_formulas": False, "in_memory": True}) as book:
        shown = {dt.time: "hh:mm", dt.timedelta: "[h]:mm", dt.date: "yyyy-mm-dd"}
        shown[dt.datetime] = "yyyy-mm-dd hh:mm"
        formats = {kind: book.add_format({"num_format": text}) for kind, text in shown.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if cell is ZeroDivisionError:
                        sheet.write_formula(row, column, "=1/0", None, "#DIV/0!")
                    else:
                        sheet.write(row, column, cell, formats.get(type(cell)))
    return file.getvalue()


def load(demand, sections=LINE, **settings):
    """A case whose demand is any source, or a file's text or bytes."""
    if isinstance(demand, str | bytes):
        demand = Blob("demand.csv", demand.encode() if isinstance(demand, str) else demand)
    if not isinstance(sections, Blob):
        sections = columns(("from", "to", "km"), sections)
    return trainplan.Case(settings=make_settings(**settings), sections=sections, demand=demand)
