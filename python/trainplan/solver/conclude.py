"""From the search's plans to a result: every reported cost comes from the exact assignment."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Floats
from trainplan.base.threads import run_each
from trainplan.evaluation.evaluate import day_costs, evaluate
from trainplan.evaluation.operator_cost import operator_cost
from trainplan.evaluation.records import DayCosts, EvaluationRecord
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan
from trainplan.solver.decomposition import Part
from trainplan.solver.fast_costs import TotalCosts
from trainplan.solver.packed import Packed, to_plan
from trainplan.solver.result import ResultRecord, Step
from trainplan.solver.scored import Rank, score

_EXACT_CROSS_TABLE = 400_000  # groups × days × days, up to which the whole table is exact
_UNSERVED_DIGITS = 6  # Differences beyond these are the rounding of the linear programme.


@dataclass(frozen=True, eq=False)
class Plans:
    """What a search method hands over. Each plan is one packed plan for each part."""

    robust: Sequence[Packed]
    by_day: Sequence[Sequence[Packed]]
    history: Sequence[Step]
    runners_up: Sequence[Sequence[Packed]] = ()  # few, and only in a small case


@dataclass(eq=False)
class _Entry:
    """A plan in the running. Costs are total ones, by day; those in `exact` are the optimum's."""

    plan: Plan
    costs: Floats
    unserved: Floats
    broken: tuple[float, float]  # how badly it breaks the operating rules, and the gap rule
    exact: dict[int, DayCosts]
    evaluation: EvaluationRecord | None = None

    def take(self, day: int, costs: DayCosts) -> None:
        self.exact[day] = costs
        self.costs[day], self.unserved[day] = costs.total_cost, costs.unserved

    def rank(self, value: float, days: int | slice = slice(None)) -> Rank:
        unserved = round(float(self.unserved[days].sum()), _UNSERVED_DIGITS)
        return Rank(self.broken[0], unserved, self.broken[1], value)

    def rank_on(self, day: int) -> Rank:
        return self.rank(self.costs[day], day)


@dataclass(frozen=True, eq=False)
class Conclusion:
    case: CaseRecord
    parts: Sequence[Part]
    start: Plan | None
    objective: str
    threads: int
    seconds: float  # for each exact assignment
    hurried: Callable[[], bool]  # whether Ctrl-C has come

    def result(
        self, plans: Plans, holdout: CaseRecord | None, run: Mapping[str, Any]
    ) -> ResultRecord:
        names, days = self.case.days, range(len(self.case.days))
        robust = self._evaluated(to_plan(self.case._model, self.parts, plans.robust, self.start))
        finished = [robust, *([] if self.start is None else [self._evaluated(self.start)])]
        cheap = len(self.case._model.groups.wished) * len(days) ** 2 <= _EXACT_CROSS_TABLE
        with ThreadPoolExecutor(self.threads) as pool:
            own = run_each(pool, self._estimated, [*plans.by_day, *plans.runners_up])
            guessed = [own[day].costs[day] for day in days]
            wanted = [days if cheap or at not in days else [at] for at in range(len(own))]
            run_each(pool, lambda at: self._settle(own[at], wanted[at]), range(len(own)))
        entries = [*own, *finished]

        best = [self._best(entries, day, own[day].costs[day] - guessed[day]) for day in days]
        chosen = self._choose([*finished, *own], best)
        evaluation = chosen.evaluation or self._evaluate(self.case, chosen.plan)
        for day, name in enumerate(names):
            chosen.take(day, evaluation.days[name])
            settled = (entry for entry in entries if day in entry.exact)
            best[day] = min(best[day], *settled, key=lambda entry: entry.rank_on(day))
        return ResultRecord(
            evaluation,
            {name: entry.plan for name, entry in zip(names, best, strict=True)},
            {name: float(best[day].costs[day]) for day, name in enumerate(names)},
            None if holdout is None else self._evaluate(holdout, chosen.plan),
            {names[day]: dict(zip(names, best[day].costs.tolist(), strict=True)) for day in days},
            all(
                len(entry.exact) == len(days)
                and not any(c.error_bound for c in entry.exact.values())
                for entry in best
            ),
            tuple(plans.history),
            run,
            _best_bound={name: best[day].exact[day].error_bound for day, name in enumerate(names)},
        )

    def _best(self, entries: Sequence[_Entry], day: int, underrated: float) -> _Entry:
        """The day's best plan, with its exact cost.

        Where the search has moved wished times, its costs come out too low. The estimates are
        first raised by as much as the day's own plan was `underrated`.
        """
        for entry in entries:
            if day not in entry.exact:
                entry.costs[day] += max(underrated, 0)
        while day not in (winner := min(entries, key=lambda entry: entry.rank_on(day))).exact:
            self._settle(winner, [day])
        return winner

    def _choose(self, entries: Sequence[_Entry], best: Sequence[_Entry]) -> _Entry:
        """The best plan for all days by exact costs. One day's own plan may turn out to be it."""
        least = [entry.costs[day] for day, entry in enumerate(best)]
        objective = _core.Objective.of(self.objective, least, np.zeros(len(least)))
        while True:
            winner = min(entries, key=lambda entry: entry.rank(objective.value(entry.costs)))
            if len(winner.exact) == len(least):
                return winner
            self._settle(winner, range(len(least)))

    def _evaluate(self, case: CaseRecord, plan: Plan) -> EvaluationRecord:
        return evaluate(
            case, plan, threads=self.threads, seconds=self.seconds, hurried=self.hurried
        )

    def _evaluated(self, plan: Plan) -> _Entry:
        evaluation, count = self._evaluate(self.case, plan), len(self.case.days)
        operating = sum(violation.stops_running for violation in evaluation.violations)
        broken = operating, len(evaluation.violations) - operating
        entry = _Entry(plan, np.zeros(count), np.zeros(count), broken, {}, evaluation)
        for day, costs in enumerate(evaluation.days.values()):
            entry.take(day, costs)
        return entry

    def _settle(self, entry: _Entry, days: Sequence[int]) -> None:
        names = {self.case.days[day]: day for day in days if day not in entry.exact}
        if names:
            found = day_costs(
                self.case,
                entry.plan,
                list(names),
                threads=1,
                seconds=self.seconds,
                hurried=self.hurried,
            )
            for name, costs in found.items():
                entry.take(names[name], costs)

    def _estimated(self, packed: Sequence[Packed]) -> _Entry:
        model = self.case._model
        plan, days = to_plan(model, self.parts, packed, self.start), range(len(self.case.days))
        found = [score(part, own, days) for part, own in zip(self.parts, packed, strict=True)]
        operator, totals = operator_cost(model, plan), TotalCosts(model)
        passengers = sum(part.costs for part in found) - totals.searched * operator
        costs = totals.of(operator, np.asarray(passengers))
        # The core's faults are no count of violations, so any of them ranks last.
        operating = any(own.operating_faults for own in found)
        broken = np.inf if operating else 0, np.inf if any(o.service_faults for o in found) else 0
        unserved = totals.stranded + sum(part.unserved for part in found)
        return _Entry(plan, costs, unserved, broken, {})
