"""The experiments of section 6 of Zhou et al. (2022)."""

from collections.abc import Mapping, Sequence

from trainplan.evaluation.rules import broken_rules
from trainplan.model.timetable import make_timetable
from trainplan.solver.result import ResultRecord
from trainplan.studies.measures import Found, Row, on_day, over_days, summarise, table
from trainplan.studies.runner import Runner
from trainplan.studies.variants import on_days


def weight_sweep(runner: Runner, results: Mapping[float, ResultRecord]) -> Found:
    """Figure 6: both costs at each weight, for the robust plan and for the days' own plans."""
    own = runner.evaluate(
        {
            (weight, day): (on_days(result.case, [day]), plan)
            for weight, result in results.items()
            for day, plan in result.day_plans.items()
        }
    )
    rows = []
    for weight, result in results.items():
        days = summarise([on_day(own[weight, d], d, best) for d, best in result.best_cost.items()])
        rows.append(
            {
                "operator_weight": weight,
                **over_days(result.evaluation, result.best_cost),
                "day_plans_operator_cost": days["operator_cost"],
                "day_plans_passenger_cost": days["passenger_cost"],
            }
        )
    columns = """operator_weight trains stops_per_train operator_cost passenger_cost total_cost
        mean_shift_min max_regret unserved violations
        day_plans_operator_cost day_plans_passenger_cost"""
    plans = {f"weight-{weight!r}": result.plan for weight, result in results.items()}
    return Found({"weights": table(rows, columns)}, plans)


def cross_tables(runner: Runner, result: ResultRecord) -> Found:
    """Tables 4 and 5: each day's plan and the robust plan, on every day."""
    best, robust = result.best_cost, result.evaluation
    scored = runner.evaluate({day: (result.case, plan) for day, plan in result.day_plans.items()})
    own = [on_day(scored[day], day, cost) for day, cost in best.items()]
    days: list[Row] = []
    for row, (day, cost) in zip(own, best.items(), strict=True):
        days += [{"plan": "own", **row}, {"plan": "robust", **on_day(robust, day, cost)}]
    plans = [
        {"plan": "own", **summarise(own)},
        {"plan": "robust", **over_days(robust, best)},
        *({"plan": "day", "day": day, **over_days(scored[day], best)} for day in best),
    ]
    cross = [
        {"plan": "robust" if whose is None else "day", "plan_day": whose, **on_day(found, d, cost)}
        for whose, found in [(None, robust), *scored.items()]
        for d, cost in best.items()
    ]
    costs = "total_cost operator_cost passenger_cost"
    tables = {
        "days": table(
            days, f"day plan trains {costs} regret regret_percent regret_percent_controllable"
        ),
        "plans": table(
            plans,
            f"plan day trains max_regret mean_regret {costs} stops_per_train unserved violations",
        ),
        "cross": table(cross, "plan plan_day day total_cost regret unserved"),
    }
    day_plans = {f"day-{day}": plan for day, plan in result.day_plans.items()}
    return Found(tables, {"robust": result.plan, **day_plans})


def scenario_table(results: Sequence[ResultRecord]) -> Found:
    """Table 6: the robust plan's regret as days are added."""
    rows = [
        {
            **over_days(result.evaluation, result.best_cost),
            "days": len(result.case.days),
            "added_day": result.case.days[-1],
            "max_regret_pooled": max(
                costs.total_cost - _pooled_best(result, day, results)
                for day, costs in result.evaluation.days.items()
            ),
        }
        for result in results
    ]
    columns = """days added_day trains max_regret max_regret_percent
        max_regret_percent_controllable max_regret_pooled unserved violations"""
    plans = {f"days-{len(result.case.days)}": result.plan for result in results}
    return Found({"scenarios": table(rows, columns)}, plans)


def convergence_table(result: ResultRecord) -> Found:
    """Figures 7 and 8: each day's cost, then the maximum regret, as the search went."""
    rows = [step._asdict() for step in result._history]
    return Found(
        {"convergence": table(rows, "day seconds iterations value")}, {"robust": result.plan}
    )


def _pooled_best(result: ResultRecord, day: str, results: Sequence[ResultRecord]) -> float:
    """The day's least cost in any of the solves, by a plan that keeps the rules of `result`.

    A solve with more days has less time for each, and a weak day plan hides regret.
    """
    best, model = result.best_cost[day], result.case._model
    for other in results:
        # Where its robust plan is feasible, so are its day plans, which rank no lower.
        if other.evaluation.feasible and other.best_cost.get(day, best) < best:
            timetable = make_timetable(model, other.day_plans[day])
            if not broken_rules(model, timetable):
                best = other.best_cost[day]
    return best
