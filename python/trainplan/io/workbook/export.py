"""The workbook's sheets: the days' costs, trains, loads, broken rules and timetables."""

from collections.abc import Iterator
from itertools import pairwise
from math import nan
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from trainplan.base.atomic import write_bytes
from trainplan.evaluation.calls import Calls
from trainplan.evaluation.evaluate import evaluate
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.route_view import RouteView, routes_in_use
from trainplan.io.workbook import sheets
from trainplan.io.workbook.sheets import CLOCK, MONEY, SHARE, TENTHS, TEXT, WHOLE, Book, Heading
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan

_DAY_COSTS = {
    "passengers": Heading("Passengers", WHOLE),
    "unserved": Heading("Unserved", TENTHS),
    "mean_shift_min": Heading("Mean shift (min)", TENTHS),
    "passenger_cost": Heading("Passenger cost", MONEY),
    "total_cost": Heading("Total cost", MONEY),
    "controllable_cost": Heading("Controllable cost", MONEY),
    "error_bound": Heading("Total cost too high by at most", MONEY),
}
_PASSES = "|"
_LEFT = 3  # columns before a timetable's first train


def export_xlsx(case: CaseRecord, plan: Plan, path: str | PathLike[str]) -> None:
    """Write `plan` as an Excel workbook, with loads and costs from the exact assignment.

    A case without demand gives the timetables, the trains and the broken rules alone.
    """
    evaluation = evaluate(case, plan, need_demand=False)
    calls, book = Calls(evaluation), Book()
    if case.days:
        _days(book, evaluation)
    for name, way in routes_in_use(calls).items():
        view = RouteView(calls, way)
        for first in range(0, len(view.trains), sheets.MAX_COLUMNS - _LEFT):
            _timetable(book, name, view, first)
    _trains(book, calls)
    if case.days:
        _loads(book, calls)
    if evaluation.violations:
        headings = [Heading("Rule"), Heading("Time", CLOCK), Heading("Problem"), Heading("Relax")]
        rows = (
            (
                fault.rule,
                nan if fault.time is None else max(fault.time, 0),
                fault.message,
                fault.setting,
            )
            for fault in evaluation.violations
        )
        book.table("Broken rules", headings, rows)
    write_bytes(Path(path), book.finish(), inputs=(*case._sources, *plan._sources))


def _days(book: Book, evaluation: EvaluationRecord) -> None:
    bounded = any(costs.error_bound for costs in evaluation.days.values())
    shown = [field for field in _DAY_COSTS if field != "error_bound" or bounded]
    whole_plan = len(evaluation.plan.trains), len(evaluation.violations), evaluation.operator_cost
    headings = [Heading("Day"), Heading("Trains", WHOLE), Heading("Broken rules", WHOLE)]
    headings += [Heading("Operator cost", MONEY), *(_DAY_COSTS[field] for field in shown)]
    rows = (
        (day, *whole_plan, *(getattr(costs, field) for field in shown))
        for day, costs in evaluation.days.items()
    )
    book.table("Days", headings, rows)


def _timetable(book: Book, name: str, view: RouteView, first: int) -> None:
    """Stations by trains, with a row each for arrival and departure."""
    sheet = book.sheet(" → ".join(end[:14] for end in (view.names[0], view.names[-1])))
    trains = view.trains[first : first + sheets.MAX_COLUMNS - _LEFT]
    whole_minutes = not (view.arrival[view.stop] % 60 + view.departure[view.stop] % 60).any()
    style = sheets.MINUTES if whole_minutes else CLOCK
    sheet.set_column(0, 0, sheets.width(view.names, least=10))
    sheet.set_column(1, _LEFT - 1, 7)
    sheet.set_column(
        _LEFT, _LEFT + len(trains) - 1, sheets.width((t.name for t in trains), least=10)
    )
    book.put(sheet, 0, 0, name, TEXT, bold=True, font_size=13)
    for column, title in enumerate(("Station", "km", "", *(train.name for train in trains))):
        book.heading(sheet, 1, column, title, "center" if column else "left")
    book.put(sheet, 2, 0, "Type", TEXT, italic=True)
    for column, train in enumerate(trains, _LEFT):
        book.put(sheet, 2, column, train.type, TEXT, italic=True, align="center", shrink=True)

    shown = (view.run >= first) & (view.run < first + len(trains))
    sides = ("arr", view.arrival, view.calls.first), ("dep", view.departure, view.calls.last)
    row = 3
    for place, station in enumerate(view.names):
        here = np.flatnonzero(shown & (view.place == place))
        for side, times, has_none in sides:
            cells = here[~has_none[view.call[here]]]
            if not len(cells):
                continue
            book.put(sheet, row, 0, station, TEXT)
            book.put(sheet, row, 1, view.km[place], TENTHS)
            book.put(sheet, row, 2, side, TEXT, align="center")
            for at in cells.tolist():
                value = times[at] if view.stop[at] else _PASSES
                book.put(sheet, row, view.run[at] - first + _LEFT, value, style, align="center")
            row += 1
    sheet.freeze_panes(3, _LEFT)
    sheet.repeat_rows(0, 2)
    sheet.repeat_columns(0, _LEFT - 1)


def _trains(book: Book, calls: Calls) -> None:
    headings = [Heading(title) for title in ("Train", "Type", "From", "To")]
    headings += [Heading("Departure", CLOCK), Heading("Arrival", CLOCK), Heading("Stops", WHOLE)]
    headings += [Heading("km", TENTHS), Heading("Seats", WHOLE), Heading("Operator cost", MONEY)]
    for title, style in (("Passengers", WHOLE), ("Peak load", WHOLE), ("Load factor", SHARE)):
        headings += [Heading(f"{title} on {day}", style) for day in calls.days]
    book.table("Trains", headings, _train_rows(calls))


def _train_rows(calls: Calls) -> Iterator[list[Any]]:
    network = calls.model.network
    for train, begin in zip(calls.trains, np.flatnonzero(calls.first).tolist(), strict=True):
        own, kind = slice(begin, begin + len(train.calls)), calls.model.settings.trains[train.type]
        way = calls.station[own].tolist()
        km = network.km[network.sections_along(way)]
        first, last, load = train.calls[0], train.calls[-1], calls.load[:, own][:, :-1]
        yield [
            *(train.name, train.type, first.station, last.station, first.departure, last.arrival),
            *(calls.stop[own].sum(), km.sum(), kind.seats),
            kind.cost(last.arrival - first.departure),
            *calls.boardings[:, own].sum(axis=1),
            *load.max(axis=1),
            *(load @ km / (kind.seats * km.sum())),
        ]


def _loads(book: Book, calls: Calls) -> None:
    headings = [Heading("Train"), Heading("From"), Heading("To"), Heading("Departure", CLOCK)]
    headings += [Heading("Arrival", CLOCK), Heading("Seats", WHOLE)]
    headings += [Heading(f"On board on {day}", WHOLE) for day in calls.days]
    rows = (
        (
            calls.trains[calls.train[a]].name,
            *(calls.stations[calls.station[a]], calls.stations[calls.station[b]]),
            *(calls.departure[a], calls.arrival[b], calls.seats[a], *calls.load[:, a]),
        )
        for a, b in pairwise(np.flatnonzero(calls.stop).tolist())
        if calls.train[a] == calls.train[b]
    )
    book.table("Loads", headings, rows)
