"""From a history to the days of a case."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from trainplan.base import limits
from trainplan.base.atomic import refuse_inputs, write_bytes
from trainplan.base.csv_text import csv_frame
from trainplan.base.errors import InputError
from trainplan.history.forecast import distribute
from trainplan.history.representatives import representatives
from trainplan.history.selection import Choice, choose_days
from trainplan.io.case_checks import check_size
from trainplan.io.case_files import demand_csv
from trainplan.io.case_reader import read_track
from trainplan.io.demand.records import read_records
from trainplan.io.tabular.sources import path_of
from trainplan.model.case import CaseRecord
from trainplan.model.demand import Demand
from trainplan.model.model import Model
from trainplan.model.notes import notes_on

_INCOMPLETE = 0.1  # of the median day's passengers


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Days of demand. `read_case(folder, demand=scenarios.to_frame())` makes a case of them."""

    passengers: Mapping[str, float]
    """The passengers on each day."""
    reasons: Mapping[str, str]
    """Why `pick` took each day."""
    warnings: tuple[str, ...]
    """What was left out or assumed."""
    _csv: bytes = field(repr=False)
    _sources: tuple[Path, ...] = field(repr=False)

    @property
    def days(self) -> tuple[str, ...]:
        """The days' names."""
        return tuple(self.passengers)

    def to_frame(self) -> pl.DataFrame:
        """The rows of `demand.csv`."""
        frame = csv_frame(self._csv)
        return frame.with_columns(pl.col("passengers").cast(pl.Float64))

    def write(self, path: str | PathLike[str]) -> None:
        """Write `demand.csv`."""
        if Path(path).suffix.lower() in (".xlsx", ".xls", ".parquet", ".gz", ".tsv"):
            raise InputError(f"{path}: scenarios are written as CSV; end the name in .csv")
        try:
            refuse_inputs(Path(path), self._sources)
        except InputError as error:
            if Path(path).stem.lower() != "demand":
                raise
            raise InputError(f"{error}, and give that file to --demand, or move this one") from None
        write_bytes(Path(path), self._csv)


def scenarios(
    history: Any,
    case: CaseRecord | str | PathLike[str],
    *,
    dates: Choice | None = None,
    weekdays: Choice | None = None,
    exclude: Choice | None = None,
    pick: int | None = None,
    forecast: Any = None,
    per_day: bool = False,
) -> Scenarios:
    """Days of demand from ticket or trip records, on the stations and periods of `case`.

    `case` may be a folder that has no demand yet. `dates` and `exclude` take days and ranges such
    as "2025-04-07..2025-04-13", and `weekdays` such as "mon-fri". `pick` keeps that many of the
    days left, the busiest and the quietest among them. `forecast` is a table of totals over all the
    days, or with `per_day` for an average day, to spread as the history is spread.
    """
    if pick is not None and (isinstance(pick, bool) or not isinstance(pick, Integral) or pick < 1):
        raise InputError(f"pick must be a whole number of at least 1, not {pick!r}")
    if per_day and forecast is None:
        raise InputError("--per-day says how to read a forecast, and there is no --forecast")
    if isinstance(case, CaseRecord):
        settings, network, sources = case._model.settings, case._model.network, case._sources
    else:
        settings, network, sources = read_track(case)
    demand, notes, name, _ = read_records(history, settings, network)
    days, missing = choose_days(demand.days, dates, weekdays, exclude)
    demand, notes = (
        demand.select(days),
        [*notes_on(notes, days), *(f"{name}: {note}" for note in missing)],
    )
    if thin := _incomplete_days(demand):
        fate = "are not picked" if pick else "are kept, unless you --exclude them"
        notes.append(f"{name}: these days look incomplete and {fate}: {', '.join(thin)}")
    reasons: dict[str, str] = {}
    if pick is not None:
        demand = demand.select([day for day in days if day not in thin])
        if pick > len(demand.days):
            raise InputError(f"{name}: cannot pick {pick} of {len(demand.days)} full days")
    if (pick or len(demand.days)) > limits.DAYS:
        raise InputError(f"{name}: a case holds at most {limits.DAYS:,} days; --pick fewer")
    if pick is not None:
        reasons = representatives(demand, int(pick))
        demand, notes = demand.select(list(reasons)), notes_on(notes, list(reasons))
    if forecast is not None:
        demand, more = distribute(demand, forecast, settings, network, per_day)
        notes += more
    check_size(Model(settings, network, demand), "the scenarios")
    return Scenarios(
        dict(zip(demand.days, demand.totals.tolist(), strict=True)),
        {day: reasons[day] for day in demand.days if day in reasons},
        tuple(notes),
        demand_csv(demand, network.stations, settings),
        (*sources, *(path.resolve() for path in map(path_of, (history, forecast)) if path)),
    )


def _incomplete_days(demand: Demand) -> list[str]:
    """Such as the evening before a history begins, which has only its trips after midnight."""
    totals = demand.totals
    return [demand.days[day] for day in np.flatnonzero(totals < _INCOMPLETE * np.median(totals))]
