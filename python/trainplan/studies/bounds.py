"""Costs that are only bounds, because an exact assignment ran out of time."""

from collections.abc import Iterable
from typing import NamedTuple

import polars as pl

from trainplan.evaluation.records import EvaluationRecord
from trainplan.solver.result import ResultRecord

ERROR_BOUND = "error_bound"  # a table has this column only if some row has a bound
_COSTS = ("passenger_cost", "total_cost", "controllable_cost")
_DIFFERENCES = ("regret", "saving", "break_even", "cycle_cost")


class Best(NamedTuple):
    """A day's best known total cost."""

    cost: float
    error_bound: float = 0.0  # how far below `cost` the optimal assignment's can lie

    @classmethod
    def of(cls, evaluation: EvaluationRecord, day: str) -> "Best":
        return cls(evaluation.days[day].total_cost, evaluation.days[day].error_bound)


def best_of(result: ResultRecord) -> dict[str, Best]:
    """Each day's best cost in one solve."""
    return {d: Best(cost, result._best_bound.get(d, 0.0)) for d, cost in result.best_cost.items()}


def least(known: Iterable[Best]) -> Best:
    """The lowest cost. A dearer plan with a wide bound may be cheaper, so its bound counts."""
    known = list(known)
    cost = min(best.cost for best in known)
    return Best(cost, max(best.error_bound - (best.cost - cost) for best in known))


def bounded_rows(table: pl.DataFrame) -> list[bool]:
    """For each row, whether it rests on an assignment that did not finish."""
    if ERROR_BOUND not in table.columns:
        return [False] * len(table)
    return (table[ERROR_BOUND] > 0).to_list()


def is_cost(column: str) -> bool:
    """Whether, in a row with a bound, the column's true value is at most the one given."""
    return any(word in column for word in _COSTS)


def is_difference(column: str) -> bool:
    """Whether, in a row with a bound, the column's true value may lie on either side."""
    return any(word in column for word in _DIFFERENCES)
