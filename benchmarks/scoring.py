"""Controllable costs by the exact assignment, and the measures that the benchmarks make of them."""

from collections.abc import Mapping
from statistics import fmean

import trainplan
from trainplan.evaluation.evaluate import day_costs
from trainplan.evaluation.rules import broken_rules
from trainplan.model.timetable import make_timetable

Costs = Mapping[str, float]  # controllable costs, by day


def costs_of(evaluation: trainplan.Evaluation) -> dict[str, float]:
    return {day: own.controllable_cost for day, own in evaluation.days.items()}


def cost_on_day(case: trainplan.Case, plan: trainplan.Plan, day: str) -> float | None:
    """What `plan` costs on `day`; None if it breaks a rule or leaves someone unserved that day."""
    if broken_rules(case._model, make_timetable(case._model, plan)):
        return None
    costs = day_costs(case, plan, [day])[day]
    return None if costs.unserved else costs.controllable_cost


def day_plan_costs(case: trainplan.Case, plans: Mapping[str, trainplan.Plan]) -> dict[str, float]:
    """What each day's plan costs on its own day. Days whose plan is not sound are left out."""
    costs = {day: cost_on_day(case, plan, day) for day, plan in plans.items()}
    return {day: cost for day, cost in costs.items() if cost is not None}


def mean(costs: Costs) -> float:
    return fmean(costs.values())


def max_regret(costs: Costs, best: Costs) -> float:
    """The largest excess over the days' best costs, in per cent of the mean of those."""
    return 100 * max(costs[day] - best[day] for day in best) / mean(best)


def above(cost: float, best: float) -> float:
    """By how many per cent `cost` exceeds `best`."""
    return 100 * (cost / best - 1)
