"""Totals among the rows and days of a demand table, which would count passengers twice."""

import re
from collections.abc import Sequence, Set

import numpy as np
import polars as pl

from trainplan.base.arrays import Flags, Ints
from trainplan.base.text import fold
from trainplan.io.demand.other_columns import row_keys
from trainplan.io.tabular.columns import Column
from trainplan.io.tabular.table import Table
from trainplan.io.tabular.table_builder import is_total
from trainplan.model.demand import Demand
from trainplan.model.headers import header_words
from trainplan.model.notes import DayNote

_ALL = re.compile(r"all( \w+)?|alle|tous|全部|全天")
_SUM_WORDS = {"all", "week", "overall", "combined"}
_MEAN_WORDS = {"average", "avg", "mean", "median", "mittel", "平均"}
_MANY_ROWS = 1_000_000  # beyond these, looking for repeated rows would slow the reading
_TELLING_CELLS = 5  # with fewer, a day may well be the sum of the others by chance


def means_all(text: str) -> bool:
    """Whether a value stands for all the other values of its column."""
    return is_total(text) or bool(_ALL.fullmatch(text.casefold()))


def drop_total_rows(table: Table, stations: Set[str]) -> None:
    """Leave out rows that say Total in place of a day, a station, a time or a kind of passenger."""
    totals = np.zeros(len(table), np.bool_)
    for name, column in table.columns.items():
        if name != "passengers" and len(column.values) > 1:
            words = [text for text in column.values if text[:1] > "9" and is_total(text)]
            if words := [text for text in words if fold(text) not in stations]:
                totals |= column.holds(*words)
    for column in table.extra.values() if "passengers" in table else ():
        if words := list(filter(means_all, column.values)):
            totals |= _beside_their_parts(table, column.holds(*words))
    if totals.any():
        table.notes.append(f"{table.rows_named(np.flatnonzero(totals))}: left out as a total")
        table.keep(~totals)


def _beside_their_parts(table: Table, totals: Flags) -> Flags:
    """Those of the total rows whose trips other rows give as well."""
    keys = row_keys(table)
    has_parts = keys.with_columns(part=pl.Series(~totals)).select(
        pl.col("part").any().over(keys.columns)
    )
    found: Flags = totals & has_parts["part"].to_numpy()
    return found


def note_counted_twice(table: Table, clock: str, spans: Ints, splitters: Sequence[Column]) -> None:
    """In a table of counts, name rows that repeat another, or whose range holds another's time."""
    if len(table) > _MANY_ROWS or table.unused.keys() - table.extra.keys():
        return
    others = [*table.extra.values(), *splitters]
    keys = row_keys(table, *others, table.column("passengers"))
    repeats = keys.select(~pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()
    if len(rows := np.flatnonzero(repeats & ~table.column("passengers").holds("0", "1"))):
        table.notes.append(f"{table.rows_named(rows)}: the same as an earlier row, and added to it")
    if not (spans[:, 1] > spans[:, 0]).any():
        return
    keys = row_keys(table, *others).drop(clock)
    begin, end = spans[table.column(clock).codes].T
    ranges = keys.with_columns(begin=begin, end=end).with_row_index().sort("begin", "end")
    earlier = pl.col("end").cum_max().shift().over(keys.columns)
    if len(rows := ranges.filter(pl.col("begin") < earlier)["index"].sort().to_numpy()):
        table.notes.append(
            f"{table.rows_named(rows)}: its time overlaps that of another row for the same day and "
            "pair, and both count; remove any that is a subtotal"
        )


def without_total_day(demand: Demand, table: Table) -> Demand:
    """Leave out a day that is the sum of the others and is named as one. Either alone is noted."""
    totals = demand.totals
    busiest = int(totals.argmax())
    named = [any(map(is_total, header_words(day))) for day in demand.days]
    day = demand.days[busiest]
    if len(totals) > 2 and np.isclose(2 * totals[busiest], totals.sum()):
        cells = np.column_stack([demand.origin, demand.destination, demand.period])
        cell = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
        own = np.bincount(cell, demand.passengers * (demand.day == busiest))
        if np.allclose(2 * own, np.bincount(cell, demand.passengers)):
            if named[busiest] or _SUM_WORDS & set(header_words(day)):
                table.note(f"{day!r} is the sum of the other days, and is left out")
                return demand.select([other for other in demand.days if other != day])
            named[busiest] = len(own) >= _TELLING_CELLS
    for mean in (day for day in demand.days if len(totals) > 2 and fold(day) in _MEAN_WORDS):
        doubt = f"{table.name}: {mean!r} is read as a day; to plan without it, use --days"
        table.notes.append(DayNote.of(doubt, mean))
    if named[busiest] and not all(named):
        doubt = (
            f"{table.name}: {day!r} is read as a day. If it is a total, leave it out with --days"
        )
        table.notes.append(DayNote.of(doubt, day))
    return demand
