"""Scoring many plans quickly."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from trainplan.api.case import Case
from trainplan.base.errors import InputError
from trainplan.base.threads import run_each
from trainplan.evaluation.rules import broken_rules
from trainplan.model.plan import Plan
from trainplan.model.timetable import make_timetable
from trainplan.solver.fast_costs import FastCosts
from trainplan.solver.workers import worker_count

_Found = TypeVar("_Found")


class Evaluator:
    """Prepares a case once, and then scores plans by a fast assignment.

    It is meant for the inner loop of a method of your own. Report what `evaluate` gives.

    Args:
        case: The case to score plans on.
        threads: How many plans to score at once; by default one for each core.
    """

    def __init__(self, case: Case, *, threads: int | None = None) -> None:
        if not isinstance(case, Case):
            kind = type(case).__name__
            raise InputError(f"the case must be a Case, as from read_case, not {kind}")
        case._require_demand()
        self._model, self._threads = case._model, worker_count(threads, None)
        self._fast = FastCosts(self._model)

    def costs(self, plans: Iterable[Plan]) -> NDArray[np.float64]:
        """Total costs, with a row for each plan and a column for each of the case's days.

        Each is an estimate between the search's greedy assignment and a quick lower bound. It is
        close to the exact cost while nearly everyone finds a seat on a good train, and further off
        for a plan whose trains are far too full. No rule is checked.
        """
        return np.reshape(self._each(self._costs, plans), (-1, len(self._model.demand.days)))

    def breaks_rules(self, plans: Iterable[Plan]) -> NDArray[np.bool_]:
        """For each plan, whether `evaluate` would list a violation. This is slower than `costs`."""
        return np.array(self._each(self._breaks_rules, plans), np.bool_)

    def _costs(self, plan: Plan) -> NDArray[np.float64]:
        try:
            return self._fast.of(plan.trains)
        except (AttributeError, KeyError, RuntimeError, TypeError, ValueError):
            make_timetable(self._model, plan)  # This says what is wrong with the plan.
            raise

    def _breaks_rules(self, plan: Plan) -> bool:
        return bool(broken_rules(self._model, make_timetable(self._model, plan)))

    def _each(self, work: Callable[[Plan], _Found], plans: Iterable[Plan]) -> list[_Found]:
        if isinstance(plans, Plan) or not isinstance(plans, Iterable):
            raise InputError(f"plans must be a list of Plan, not {type(plans).__name__}")
        plans = list(plans)
        if min(len(plans), self._threads) < 2:
            return [work(plan) for plan in plans]
        with ThreadPoolExecutor(self._threads) as pool:
            return run_each(pool, work, plans)
