"""Forecast totals, spread over days and periods as the history is."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.history.selection import weekday_of
from trainplan.io.demand.service_days import service_days
from trainplan.io.network_tables import note_unused
from trainplan.io.tabular.tables import Source, Table, read_table
from trainplan.model.demand import Demand
from trainplan.model.headers import SYNONYMS, Layout
from trainplan.model.network import Network
from trainplan.model.settings import Settings

_FORECAST = Layout(
    "forecast",
    ("passengers",),
    ("origin", "destination", "day"),
    SYNONYMS
    | {
        "passengers": f"forecast predicted 预测客流 {SYNONYMS['passengers']} | total 合计",
        "day": f"date 日期 {SYNONYMS['day']}",
    },
    stamps=("day",),
)
_PAIR = ["origin", "destination"]
_CELL = ["day", *_PAIR, "period"]
_GOLDEN = (5**0.5 - 1) / 2


def distribute(
    history: Demand, source: Source, settings: Settings, network: Network, per_day: bool
) -> tuple[Demand, list[str]]:
    """The forecast as demand, and notes. Every total of the forecast is kept exactly."""
    # An empty header under [columns] describes the history, whose rows are tickets.
    headers = {column: name for column, name in settings.headers_of("demand").items() if name}
    settings = settings.model_copy(update={"columns": headers})
    table = read_table(source, _FORECAST, settings, network.all_names)
    totals, days = _totals(table, network)
    keys = [column for column in _CELL if column in totals.columns]
    past = pl.DataFrame({name: getattr(history, name) for name in (*_CELL, "passengers")})
    cells = past
    if "day" in keys:
        if per_day:
            raise InputError(f"{table.name}: has totals for each day, so --per-day does not apply")
        models = _model_days(table, days, history.days)
        cells = _summed(past.rename({"day": "model"}).join(models, "model"), _CELL)
    else:
        days = list(history.days)
        totals = totals.with_columns(pl.col("total") * (len(days) if per_day else 1))
    if "origin" in keys and (lost := past.join(totals, _PAIR, "anti")["passengers"].sum()):
        table.note(f"pairs that it does not list are left out: {lost:,.10g} past passengers")
    totals = totals.filter(pl.col("total") > 0).sort(keys or "total").with_row_index("line")
    if totals.is_empty():
        raise InputError(f"{table.name}: there are no passengers between different stations")
    shares = _shares(table, totals, keys, cells, past).sort("line", *_CELL)
    rows = _whole_passengers(shares).filter(pl.col("passengers") > 0).sort(_CELL)
    used, day = np.unique(rows["day"].to_numpy(), return_inverse=True)
    if empty := [name for at, name in enumerate(days) if at not in used]:
        table.note(f"days that get no passengers are left out: {', '.join(empty)}")
    columns = (rows[name].to_numpy() for name in (*_PAIR, "period", "passengers"))
    return Demand(tuple(days[at] for at in used), day, *columns), table.notes


def _totals(table: Table, network: Network) -> tuple[pl.DataFrame, list[str]]:
    if ("origin" in table) != ("destination" in table):
        raise InputError(f"{table.name}: needs both an origin and a destination column, or neither")
    if len(table) > 1 and "origin" not in table and "day" not in table:
        raise InputError(f"{table.name}: several totals need origin and destination, or day")
    with table.gathering():
        columns = {"total": table.numbers("passengers", high=limits.DAY_PASSENGERS * limits.DAYS)}
        ends = {end: table.stations(end, network) for end in _PAIR if end in table}
        days = service_days(table, "time") if "day" in table else None
    note_unused(table, _FORECAST)
    totals = pl.DataFrame(columns | ends | ({"day": days.day[days.codes, 0]} if days else {}))
    if ends:
        a, b = ends.values()
        table.refuse_rows(
            np.flatnonzero((network.component[a] != network.component[b]) & (columns["total"] > 0)),
            lambda row: (
                f"no track leads from {network.stations[a[row]]!r} to {network.stations[b[row]]!r}"
            ),
        )
        if same := columns["total"][a == b].sum():
            table.note(f"{same:,.10g} passengers who end where they start are left out")
        totals = totals.filter(a != b)
    keys = totals.columns[1:]
    return totals.group_by(keys).agg(
        pl.sum("total")
    ) if keys else totals, days.names if days else []


def _model_days(table: Table, days: Sequence[str], past: Sequence[str]) -> pl.DataFrame:
    """The past days that each forecast day takes after: itself, or else those of its weekday."""
    rows = []
    for at, day in enumerate(days):
        models = [n for n, name in enumerate(past) if fold(name) == fold(day)]
        if not models and (weekday := weekday_of(day)) is not None:
            models = [n for n, name in enumerate(past) if weekday_of(name) == weekday]
        if not models:
            raise InputError(
                f"{table.name}: the chosen history has neither the day {day!r} nor one of the "
                "same weekday"
            )
        rows += [(at, model) for model in models]
    return pl.DataFrame(rows, {"day": pl.Int64, "model": pl.Int64}, orient="row")


def _shares(
    table: Table, totals: pl.DataFrame, keys: list[str], cells: pl.DataFrame, past: pl.DataFrame
) -> pl.DataFrame:
    """Each total's cells, weighted by past passengers. New pairs borrow the times of others."""
    if "origin" not in keys:
        return totals.join(cells, keys) if keys else totals.join(cells, how="cross")
    when = ["period"] if "day" in keys else ["day", "period"]
    found, left = [totals.join(cells, keys)], totals.join(cells, keys, "anti")
    if len(left):
        table.note(
            f"{len(left):,} totals ({left['total'].sum():,.10g} passengers) have no history of "
            "their own, and follow the pair's other days, its origin or all passengers"
        )
    for like in (_PAIR, ["origin"]):
        profile = _summed(past.join(left, like, "semi"), like + when)
        found.append(left.join(profile, like))
        left = left.join(profile, like, "anti")
    found.append(left.join(_summed(past, when), how="cross"))
    return pl.concat(part.select(found[0].columns) for part in found)


def _summed(cells: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    return cells.group_by(keys).agg(pl.sum("passengers"))


def _whole_passengers(shares: pl.DataFrame) -> pl.DataFrame:
    """Round the running sum of each total's cells, so that no cell or day is out by a whole one.

    Totals round at different points between two numbers, or thin pairs would all pile their few
    passengers on the same day and hour.
    """
    so_far, total = pl.col("passengers").cum_sum().over("line"), pl.col("total")
    offset = 0.001 + 0.998 * ((0.5 + pl.col("line") * _GOLDEN) % 1)
    shares = shares.with_columns(so_far=so_far)
    whole = pl.col("so_far").last().over("line")
    rounded = pl.min_horizontal((total * pl.col("so_far") / whole + offset).floor(), total)
    shares = shares.with_columns(
        so_far=pl.when(pl.col("line").is_last_distinct()).then(total).otherwise(rounded)
    )
    before = pl.col("so_far").shift(fill_value=0).over("line")
    return shares.with_columns(passengers=(pl.col("so_far") - before).round(9))
