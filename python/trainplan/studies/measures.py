"""The figures that the tables of several studies share."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

import polars as pl

from trainplan.evaluation.records import DayCosts, EvaluationRecord
from trainplan.model.plan import Plan
from trainplan.studies.bounds import ERROR_BOUND, Best

Row: TypeAlias = dict[str, Any]
_TYPES: dict[str, type[pl.DataType]] = {
    **dict.fromkeys(("plan", "day", "plan_day", "added_day", "type"), pl.String),
    **dict.fromkeys(("trains", "trainsets", "trainsets_used", "violations"), pl.Int64),
    **dict.fromkeys(("days", "days_with_unserved", "iterations"), pl.Int64),
    "sound": pl.Boolean,
}


class Found(NamedTuple):
    """What one experiment adds to a study."""

    tables: dict[str, pl.DataFrame]
    plans: dict[str, Plan]


def table(rows: list[Row], columns: str) -> pl.DataFrame:
    """The named columns of `rows`, with types that do not depend on the values.

    The bounds follow in a last column, if any row has one.
    """
    bounds = [ERROR_BOUND] if any(row.get(ERROR_BOUND) for row in rows) else []
    schema = {name: _TYPES.get(name, pl.Float64) for name in (*columns.split(), *bounds)}
    return pl.DataFrame([[row.get(name) for name in schema] for row in rows], schema, orient="row")


def stops_per_train(plan: Plan) -> float:
    """Mean stops, the two ends included."""
    return sum(call.stop for train in plan.trains for call in train.calls) / (len(plan.trains) or 1)


def on_day(evaluation: EvaluationRecord, day: str, best: Best) -> Row:
    """A plan's figures on one day, whose best known total cost is `best`."""
    costs = evaluation.days[day]
    regret = costs.total_cost - best.cost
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
        "controllable_cost": costs.controllable_cost,
        "mean_shift_min": costs.mean_shift_min,
        "regret": regret,
        "regret_percent": percent(regret, best.cost),
        "regret_percent_controllable": percent(regret, best.cost - _fixed(costs)),
        ERROR_BOUND: max(costs.error_bound, best.error_bound),
    }


def over_days(evaluation: EvaluationRecord, best: Mapping[str, Best]) -> Row:
    """A plan's figures over the days of `best`."""
    return summarise([on_day(evaluation, day, cost) for day, cost in best.items()])


def summarise(days: list[Row]) -> Row:
    """Means of the costs, maxima of the regrets, and the sum of the unserved."""
    means = ["stops_per_train", "mean_shift_min"]
    means += ["operator_cost", "passenger_cost", "total_cost", "controllable_cost"]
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
        ERROR_BOUND: max(day[ERROR_BOUND] for day in days),
    }


def _fixed(costs: DayCosts) -> float:
    return costs.total_cost - costs.controllable_cost


def percent(part: float, whole: float) -> float | None:
    """None where there is no whole."""
    return 100 * part / whole if whole > 0 else None
