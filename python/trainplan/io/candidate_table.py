"""Candidate trains as a table, to inspect or to supply."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from trainplan.base import limits
from trainplan.base.clock import format_clock
from trainplan.base.errors import InputError
from trainplan.io.tabular.names import name_finder, station_finder
from trainplan.io.tabular.tables import read_table
from trainplan.model.case import CaseRecord
from trainplan.model.headers import SYNONYMS, Layout
from trainplan.model.model import Model
from trainplan.model.network import Network
from trainplan.model.routes import Route
from trainplan.solver.paper.candidates import (
    DEFAULT_LOAD,
    CandidateSet,
    Slot,
    day_candidates,
    merge_days,
    period_count,
    possible_runs,
)

_THEN = " > "
_LAYOUT = Layout(
    "candidates",
    ("origin", "destination", "time"),
    ("trains", "via", "type", "day"),
    {**SYNONYMS, "trains": "candidates count number n 列车数 列数"},
    max_rows=1_000_000,
)


def candidates(
    case: CaseRecord, *, load: float = DEFAULT_LOAD, by_day: bool = False
) -> pl.DataFrame:
    """The trains that the paper's method chooses from, by terminals and period of departure.

    A day gets as many trains as its demand fills to `load`, and the set has the most of any day.
    With `by_day`, the days' own sets are listed instead. `solve` takes either table back.
    """
    if not isinstance(case, CaseRecord):
        raise InputError(f"case must be a Case, not {type(case).__name__}; see read_case")
    case._require_demand()
    if not isinstance(load, Real) or not 0.01 <= float(load) <= 1:
        raise InputError(f"load must be a share of the seats from 0.01 to 1, not {load!r}")
    model, names = case._model, case.stations
    days, runs, day = day_candidates(model, float(load)), _runs_by_ends(model), model.settings.day
    sets = zip(case.days, days, strict=True) if by_day else [("", merge_days(days))]
    rows = [
        (
            name,
            names[run[0]],
            names[run[-1]],
            _THEN.join(names[at] for at in _via(run, runs[run[0], run[-1]])) or None,
            format_clock(day.start_s + period * day.period_s, seconds=False),
            trains,
        )
        for name, found in sets
        for (run, period, _), trains in sorted(found.items())
    ]
    schema = dict.fromkeys(("day", "origin", "destination", "via", "time"), pl.String)
    frame = pl.DataFrame(rows, {**schema, "trains": pl.Int64}, orient="row")
    return frame if by_day else frame.drop("day")


def read_candidates(source: Any, model: Model) -> tuple[CandidateSet, tuple[Path, ...]]:
    """The set in a file or frame, and the file. Rows of one day add up; days merge by maximum."""
    names, day, runs = model.network.stations, model.settings.day, _runs_by_ends(model)
    table = read_table(source, _LAYOUT, model.settings)
    find_type = name_finder(list(model.settings.trains), "train type")
    with table.gathering():
        origin = table.stations("origin", model.network).tolist()
        destination = table.stations("destination", model.network).tolist()
        time = table.times("time")
        trains = table.numbers("trains", high=limits.TRAINS, blank=None if "trains" in table else 1)
        ways: list[list[int]] = table.parse("via", _via_reader(model.network), [])
        kinds = table.parse("type", lambda text: find_type(text) if text else None, None)
    via = [ways[code] for code in table.column("via").codes]
    run = [
        _first_through(runs.get((first, last), []), way)
        for first, last, way in zip(origin, destination, via, strict=True)
    ]

    def no_run(row: int) -> str:
        for station in origin[row], destination[row]:
            if not model.network.terminal[station]:
                return f"{names[station]!r} is not a terminal"
        by = f" by {_THEN.join(names[at] for at in via[row])!r}" if via[row] else ""
        return f"no route runs from {names[origin[row]]!r} to {names[destination[row]]!r}{by}"

    with table.gathering():
        table.refuse_rows([row for row, found in enumerate(run) if not found], no_run)
        table.refuse_rows(
            np.flatnonzero((time < day.start_s) | (time > day.end_s)),
            lambda row: f"{format_clock(time[row])} is outside the day, {day.start} to {day.end}",
        )
        table.refuse_rows(
            np.flatnonzero(trains % 1), lambda row: f"{trains[row]:g} trains is not a whole number"
        )
    period = np.minimum((time - day.start_s) // day.period_s, period_count(model) - 1).tolist()
    days: dict[str, Counter[Slot]] = defaultdict(Counter)
    kind = [kinds[code] for code in table.column("type").codes]
    for row, name in enumerate(table.texts("day")):
        days[name][Slot(run[row], period[row], kind[row])] += int(trains[row])
    merged = {slot: count for slot, count in merge_days(days.values()).items() if count}
    if not 0 < (total := sum(merged.values())) <= limits.TRAINS:
        raise InputError(f"{table.name}: {total:,} trains; from 1 to {limits.TRAINS:,} are needed")
    return merged, (table.path.resolve(),) if table.path else ()


def _runs_by_ends(model: Model) -> dict[tuple[int, int], list[Route]]:
    runs = defaultdict(list)
    for run in possible_runs(model):
        runs[run[0], run[-1]].append(run)
    return runs


def _first_through(runs: Sequence[Route], via: Sequence[int]) -> Route:
    """The first of `runs` that passes the stations of `via` in order; empty if none does."""
    for run in runs:
        ahead = iter(run)
        if all(station in ahead for station in via):
            return run
    return ()


def _via(run: Route, rivals: Sequence[Route]) -> list[int]:
    """Just enough stations to tell `run` from the shorter ways between its ends."""
    via = list(run[1:-1])
    for station in run[1:-1]:
        fewer = [other for other in via if other != station]
        if _first_through(rivals, fewer) == run:
            via = fewer
    return via


def _via_reader(network: Network) -> Callable[[str], list[int]]:
    find = station_finder(network)

    def read(text: str) -> list[int]:
        parts = [text] if text in network.all_names else text.split(_THEN.strip())
        return [find(part.strip()) for part in parts if part]

    return read
