"""The experiments of section 6 of Zhou et al. (2022)."""

from collections.abc import Mapping, Sequence

from trainplan.solver.result import ResultRecord
from trainplan.studies.bounds import ERROR_BOUND, best_of
from trainplan.studies.measures import Found, Row, on_day, over_days, summarise, table
from trainplan.studies.pooling import pooled_best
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
        best = best_of(result)
        days = summarise([on_day(own[weight, day], day, cost) for day, cost in best.items()])
        robust = over_days(result.evaluation, best)
        rows.append(
            {
                "operator_weight": weight,
                **robust,
                "day_plans_operator_cost": days["operator_cost"],
                "day_plans_passenger_cost": days["passenger_cost"],
                ERROR_BOUND: max(robust[ERROR_BOUND], days[ERROR_BOUND]),
            }
        )
    columns = """operator_weight trains stops_per_train operator_cost passenger_cost total_cost
        mean_shift_min max_regret unserved violations
        day_plans_operator_cost day_plans_passenger_cost"""
    plans = {f"weight-{weight!r}": result.plan for weight, result in results.items()}
    return Found({"weights": table(rows, columns)}, plans)


def cross_tables(runner: Runner, result: ResultRecord) -> Found:
    """Tables 4 and 5: each day's plan and the robust plan, on every day."""
    best, robust = best_of(result), result.evaluation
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
    rows = []
    for result in results:
        own = over_days(result.evaluation, best_of(result))
        # A solve with more days has less time for each, so the others may know better day plans.
        pooled = over_days(result.evaluation, pooled_best(result, results))
        rows.append(
            {
                **own,
                "days": len(result.case.days),
                "added_day": result.case.days[-1],
                "max_regret_pooled": pooled["max_regret"],
                ERROR_BOUND: max(own[ERROR_BOUND], pooled[ERROR_BOUND]),
            }
        )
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
