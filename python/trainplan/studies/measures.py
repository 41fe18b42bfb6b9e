"""The figures that the tables of several studies share."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

import polars as pl

from trainplan.evaluation.records import DayCosts, EvaluationRecord
from trainplan.model.plan import Plan

Row: TypeAlias = dict[str, Any]
_TEXT = {"plan", "day", "plan_day", "added_day"}
_COUNTS = {"trains", "days", "iterations", "violations", "days_with_unserved"}


class Found(NamedTuple):
    """What one experiment adds to a study."""

    tables: dict[str, pl.DataFrame]
    plans: dict[str, Plan]


def table(rows: list[Row], columns: str) -> pl.DataFrame:
    """The named columns of `rows`, with types that do not depend on the values."""
    schema = {
        name: pl.String if name in _TEXT else pl.Int64 if name in _COUNTS else pl.Float64
        for name in columns.split()
    }
    return pl.DataFrame([[row.get(name) for name in schema] for row in rows], schema, orient="row")


def stops_per_train(plan: Plan) -> float:
    """Mean stops, the two ends included."""
    return sum(call.stop for train in plan.trains for call in train.calls) / (len(plan.trains) or 1)


def on_day(evaluation: EvaluationRecord, day: str, best: float) -> Row:
    """A plan's figures on one day, whose best known total cost is `best`."""
    costs = evaluation.days[day]
    regret = costs.total_cost - best
    return {
        "day": day,
        "trains": len(evaluation.plan.trains),
        "stops_per_train": stops_per_train(evaluation.plan),
        "operator_cost": evaluation.operator_cost,
        "violations": len(evaluation.violations),
        "passengers": costs.passengers,
        "unserved": costs.unserved,
        "passenger_cost": costs.passenger_cost,
        "total_cost": costs.total_cost,
        "mean_shift_min": costs.mean_shift_min,
        "regret": regret,
        "regret_percent": _percent(regret, best),
        "regret_percent_controllable": _percent(regret, best - _fixed(costs)),
    }


def over_days(evaluation: EvaluationRecord, best: Mapping[str, float]) -> Row:
    """A plan's figures over the days of `best`."""
    return summarise([on_day(evaluation, day, cost) for day, cost in best.items()])


def summarise(days: list[Row]) -> Row:
    """Means of the costs, maxima of the regrets, and the sum of the unserved."""
    means = "stops_per_train", "operator_cost", "passenger_cost", "total_cost", "mean_shift_min"
    regrets = "regret", "regret_percent", "regret_percent_controllable"
    return {
        **{name: fmean(day[name] for day in days) for name in means},
        **{
            f"max_{name}": max((day[name] for day in days if day[name] is not None), default=None)
            for name in regrets
        },
        "trains": round(fmean(day["trains"] for day in days)),
        "mean_regret": fmean(day["regret"] for day in days),
        "worst_total_cost": max(day["total_cost"] for day in days),
        "unserved": sum(day["unserved"] for day in days),
        "days_with_unserved": sum(day["unserved"] > 0 for day in days),
        "violations": max(day["violations"] for day in days),
    }


def _fixed(costs: DayCosts) -> float:
    return costs.total_cost - costs.controllable_cost


def _percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole > 0 else None
