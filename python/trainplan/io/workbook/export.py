"""The workbook's sheets: the days' costs, trains, loads, broken rules and timetables."""

from collections.abc import Iterator
from itertools import pairwise
from math import nan
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from trainplan.base.atomic import write_bytes, writing
from trainplan.evaluation.calls import Calls
from trainplan.evaluation.evaluate import evaluate
from trainplan.evaluation.records import EvaluationRecord
from trainplan.io.workbook.sheets import CLOCK, MONEY, SHARE, TENTHS, WHOLE, Book, Heading
from trainplan.io.workbook.timetables import write_timetables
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


def export_xlsx(case: CaseRecord, plan: Plan, path: str | PathLike[str]) -> None:
    """Write `plan` as an Excel workbook, with loads and costs from the exact assignment.

    A case without demand gives the timetables, the trains and the broken rules alone.
    """
    evaluation = evaluate(case, plan, need_demand=False)
    # The sheets are put together in temporary files, so a full disk may show before the end.
    with writing(Path(path)), Book() as book:
        _fill(book, evaluation)
        content = book.finish()
    write_bytes(Path(path), content, inputs=(*case._sources, *plan._sources))


def _fill(book: Book, evaluation: EvaluationRecord) -> None:
    calls = Calls(evaluation)
    if calls.days:
        _days(book, evaluation)
    write_timetables(book, calls.model, evaluation.plan)
    _trains(book, calls)
    if calls.days:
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
            *(load @ km / (kind.seats * km.sum() or nan)),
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
