"""A tiny result that needs no search, and a look at what a folder holds."""

from pathlib import Path

import trainplan
from builders import make_case, make_plan
from trainplan.api.result import Result
from trainplan.solver.result import Step

DATA = Path(__file__).parent / "data"


def make_result(days=("Mon", "Tue"), case=None):
    """Day n has 10n passengers from A to C at 08:30, and its best plan one train at that time."""
    demand = [(day, "A", "C", "08:00", 10 * n) for n, day in enumerate((*days, "unseen"), 1)]
    whole = case or make_case(demand, rules={"headway_min": 3})
    case, unseen = whole.select(days), whole.select(["unseen"])
    plan, best = (
        make_plan(case, ("08:30", "AC"), ("08:31", "ABC")),
        make_plan(case, ("08:30", "AC")),
    )
    costs = {day: own.total_cost for day, own in trainplan.evaluate(case, best).days.items()}
    return Result(
        evaluation=trainplan.evaluate(case, plan),
        day_plans=dict.fromkeys(days, best),
        best_cost=costs,
        holdout=trainplan.evaluate(unseen, plan),
        _cross=dict.fromkeys(days, costs),
        _cross_exact=True,
        _history=(Step(days[0], 0.25, 100, 1 / 3), Step(None, 0.5, 200, 66.0)),
        _run={"version": "0.1.0", "seed": 7, "options": {"objective": "regret"}},
    )


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
