"""The best plan known for each day of a case, kept in best/CASE with its controllable cost."""

import json
from pathlib import Path

import trainplan

EXAMPLES = Path(trainplan.__file__).parent / "examples"
BEST = Path(__file__).parent / "best"


def read_best(case: trainplan.Case, folder: Path) -> dict[str, float]:
    """The costs on record, each checked against its plan."""
    costs = json.loads((folder / "best.json").read_text())
    for day, cost in costs.items():
        evaluation = trainplan.evaluate(case, trainplan.read_plan(folder / f"{day}.csv", case))
        own = evaluation.days[day]
        if evaluation.violations or own.unserved or abs(own.controllable_cost / cost - 1) > 1e-6:
            raise SystemExit(f"{folder / day}.csv is not the plan that best.json says it is")
    return costs


def day_costs(result: trainplan.Result) -> dict[str, float]:
    """The controllable cost of each day's own plan."""
    days = result.evaluation.days
    return {day: days[day].controllable_cost - regret for day, regret in result.regret.items()}


def record(result: trainplan.Result, folder: Path) -> None:
    """Keep the result's day plans wherever they beat those on record."""
    path = folder / "best.json"
    costs = json.loads(path.read_text()) if path.exists() else {}
    for day, cost in day_costs(result).items():
        if result.evaluation.feasible and cost < costs.get(day, float("inf")) - 0.01:
            result.day_plans[day].write(folder / f"{day}.csv")
            costs[day] = round(cost, 2)
            path.write_text(json.dumps(costs, indent=1) + "\n")
