"""Whether robustness pays: plans made in six ways, scored on days that none of them saw."""

from trainplan.evaluation.records import EvaluationRecord
from trainplan.model.case import CaseRecord
from trainplan.solver.options import OBJECTIVES
from trainplan.solver.result import ResultRecord
from trainplan.studies.bounds import ERROR_BOUND, Best, best_of, least
from trainplan.studies.measures import Found, on_day, over_days, table
from trainplan.studies.runner import Job, Runner
from trainplan.studies.variants import average_day, busiest_day


def holdout_study(runner: Runner, seen: CaseRecord, unseen: CaseRecord) -> Found:
    """The seventh plan, `hindsight`, is made on the unseen days, and finds their own best plans."""
    # As much time for each unseen day as for each seen one: weak day plans would hide regret.
    jobs = {"hindsight": Job(unseen, effort=max(1, len(unseen.days) / len(seen.days)))}
    jobs |= {objective: Job(seen, objective) for objective in OBJECTIVES}
    jobs |= {"average-day": Job(average_day(seen)), "busiest-day": Job(busiest_day(seen))}
    results = runner.solve(jobs)
    plans = {name: results[name].plan for name in [*jobs][1:]}

    scored = runner.evaluate(
        {(name, "unseen"): (unseen, plan) for name, plan in plans.items()}
        | {(name, "seen"): (seen, plans[name]) for name in plans if name not in OBJECTIVES}
    )
    before = {name: scored.get((name, "seen"), results[name].evaluation) for name in plans}
    after = {name: scored[name, "unseen"] for name in plans}
    after["hindsight"] = results["hindsight"].evaluation
    best_seen = _best([results[name] for name in OBJECTIVES], [*before.values()])
    best = _best([results["hindsight"]], [*after.values()])

    rows = [{"plan": name, **over_days(found, best)} for name, found in after.items()]
    for row, found in zip(rows, before.values(), strict=False):
        # A plan answers to the rules as they stood on the days that it was made for.
        row["violations"] = len(found.violations)
        seen_row = over_days(found, best_seen)
        row["seen_max_regret"] = seen_row["max_regret"]
        row[ERROR_BOUND] = max(row[ERROR_BOUND], seen_row[ERROR_BOUND])
    days = [
        {"plan": name, **on_day(found, day, cost)}
        for name, found in after.items()
        for day, cost in best.items()
    ]
    tables = {
        "holdout": table(
            rows,
            """plan trains operator_cost seen_max_regret max_regret mean_regret
            max_regret_percent_controllable total_cost worst_total_cost unserved
            days_with_unserved violations""",
        ),
        "holdout_days": table(
            days,
            """plan day passengers total_cost regret regret_percent regret_percent_controllable
            unserved""",
        ),
    }
    return Found(tables, {name: found.plan for name, found in after.items()})


def _best(results: list[ResultRecord], compared: list[EvaluationRecord]) -> dict[str, Best]:
    """Each day's least cost: by its own plan, or by any compared plan that is feasible on it."""
    sound = [found for found in compared if not found.violations]
    return {
        day: least(
            [best_of(result)[day] for result in results]
            + [Best.of(found, day) for found in sound if not found.days[day].unserved]
        )
        for day in results[0].case.days
    }
