"""Using what one of a study's solves found in the row of another."""

from collections.abc import Sequence

from trainplan.evaluation.rules import broken_rules
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan
from trainplan.model.timetable import make_timetable
from trainplan.solver.result import ResultRecord
from trainplan.studies.bounds import Best, best_of, least


def keeps_rules(case: CaseRecord, plan: Plan) -> bool:
    """Whether a plan that was made for another variant of the case breaks no rule of this one."""
    return not broken_rules(case._model, make_timetable(case._model, plan))


def pooled_best(result: ResultRecord, results: Sequence[ResultRecord]) -> dict[str, Best]:
    """Each day's least cost in any of the solves, by a plan that keeps the rules of `result`.

    A weak day plan hides regret, and another solve may have found a better one.
    """
    known = {day: [best] for day, best in best_of(result).items()}
    # Where its robust plan is feasible, so are its day plans, which rank no lower.
    for other in (other for other in results if other.evaluation.feasible):
        for day, best in best_of(other).items():
            cheaper = day in known and best.cost - best.error_bound < min(known[day]).cost
            if cheaper and keeps_rules(result.case, other.day_plans[day]):
                known[day].append(best)
    return {day: least(found) for day, found in known.items()}
