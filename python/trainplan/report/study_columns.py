"""A study's numbers on the page, with a mark on each cost that is only a bound."""

import polars as pl

from trainplan.report.elements import Column
from trainplan.report.regret import BOUNDED, ESTIMATED
from trainplan.report.words import money_decimals, number
from trainplan.studies.bounds import ERROR_BOUND, bounded_rows, is_cost, is_difference
from trainplan.studies.measures import Row


def mark_of(column: str, bounded: bool) -> str:
    """The sign to put before a column's value in a row that has an error bound, or has none."""
    if not bounded:
        return ""
    return BOUNDED if is_cost(column) else ESTIMATED if is_difference(column) else ""


def money(row: Row, column: str) -> str:
    """An amount for a sentence."""
    value, mark = row[column], mark_of(column, bool(row.get(ERROR_BOUND)))
    return mark + number(value, money_decimals(value * 100) if value else 0)


def bound_note(*tables: pl.DataFrame) -> str:
    """What the marks mean, if any of the tables has them."""
    bound = max((max(t[ERROR_BOUND]) for t in tables if any(bounded_rows(t))), default=0)
    if not bound:
        return ""
    return (
        f"An exact assignment did not finish in its time. {BOUNDED} marks a cost that is only a "
        f"bound, and {ESTIMATED} a difference of such costs: a true total cost is proven to lie at "
        f"most {number(max(bound, 0.01), money_decimals(bound))} below the one used."
    )


def columns_of(frame: pl.DataFrame) -> list[Column]:
    """Every column of one of a study's tables."""
    bounded = bounded_rows(frame)

    def column(series: pl.Series) -> Column:
        if not series.dtype.is_numeric():
            return Column(series.name, series.cast(pl.String).to_list())
        largest = max((abs(value) for value in series.drop_nulls()), default=0)
        decimals = money_decimals(largest) if series.dtype.is_float() else 0
        known = series.is_not_null()
        marks = [mark_of(series.name, a and b) for a, b in zip(bounded, known, strict=True)]
        return Column(series.name, series.to_numpy(), decimals, marks if any(marks) else ())

    return [column(series) for series in frame]
