"""Scoring any plan: its costs under the exact assignment, and the rules that it breaks."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from numbers import Integral, Real
from threading import Event
from typing import TypeVar

from trainplan.base.errors import InputError
from trainplan.base.threads import cores, run_each
from trainplan.evaluation.exact.assignment import assign
from trainplan.evaluation.exact.outcome import Assigned, seating, totals
from trainplan.evaluation.exact.subproblems import split
from trainplan.evaluation.operator_cost import operator_cost
from trainplan.evaluation.records import DayCosts, EvaluationRecord
from trainplan.evaluation.rules import broken_rules
from trainplan.evaluation.seating import Seating
from trainplan.model.case import CaseRecord
from trainplan.model.model import Model
from trainplan.model.plan import Plan
from trainplan.model.timetable import make_timetable

_T = TypeVar("_T")
SECONDS = 60.0
_HURRIED_S = 0.5  # for each assignment after Ctrl-C, which is enough for all but the hardest


def evaluate(
    case: CaseRecord,
    plan: Plan,
    *,
    threads: int | None = None,
    seconds: float = SECONDS,
    need_demand: bool = True,
    hurried: Callable[[], bool] = lambda: False,
) -> EvaluationRecord:
    """What `trainplan.evaluate` finds, as a plain record. It cuts corners once it is `hurried`."""
    if not isinstance(case, CaseRecord):
        raise InputError(f"the case must be a Case, as from read_case, not {type(case).__name__}")
    if need_demand:
        case._require_demand()
    scorer = _Scorer(case._model, plan, hurried)

    def conclude(day: int, assigned: list[Assigned]) -> tuple[DayCosts, Seating]:
        calls = len(scorer.timetable.stop)
        return scorer.costs(day, assigned), seating(assigned, calls, scorer.money_per_second)

    days = scorer.on_days(case.days, conclude, threads, seconds)
    return EvaluationRecord(
        case=case,
        plan=plan,
        operator_cost=scorer.operator_cost,
        days={day: costs for day, (costs, _) in days.items()},
        violations=broken_rules(case._model, scorer.timetable),
        _seating={day: seated for day, (_, seated) in days.items()},
    )


def day_costs(
    case: CaseRecord,
    plan: Plan,
    days: Sequence[str] | None = None,
    *,
    threads: int | None = None,
    seconds: float = SECONDS,
    hurried: Callable[[], bool] = lambda: False,
) -> dict[str, DayCosts]:
    """Only the costs of `evaluate`, on the named days, without checking any rule."""
    scorer = _Scorer(case._model, plan, hurried)
    return scorer.on_days(case.days if days is None else days, scorer.costs, threads, seconds)


class _Scorer:
    """What all days share."""

    def __init__(self, model: Model, plan: Plan, hurried: Callable[[], bool]) -> None:
        self.model, self.hurried = model, hurried
        self.timetable = table = make_timetable(model, plan)
        self.subproblems = split(model, table)
        self.money_per_second = model.settings.passengers.money_per_second
        self.operator_cost = operator_cost(model, plan)
        self.fixed_cost, self.journeys = model.fixed_passenger_cost, model.demand.totals

    def on_days(
        self,
        days: Sequence[str],
        conclude: Callable[[int, list[Assigned]], _T],
        threads: int | None,
        seconds: float,
    ) -> dict[str, _T]:
        if threads is not None and not (isinstance(threads, Integral) and threads >= 1):
            raise InputError(f"threads must be a whole number of at least 1, not {threads!r}")
        if not (isinstance(seconds, Real) and seconds >= 0):
            raise InputError(f"seconds must be a number of at least 0, not {seconds!r}")
        stop = Event()

        def limit() -> float:
            return 0 if stop.is_set() else min(seconds, _HURRIED_S if self.hurried() else seconds)

        def work(name: str) -> _T:
            day = self.model.demand.days.index(name)
            return conclude(day, assign(self.model, self.subproblems, day, limit))

        # Even one day gets a new thread: HiGHS keeps its settings for threads in each thread.
        pool = ThreadPoolExecutor(int(threads or cores()))
        try:
            return dict(zip(days, run_each(pool, work, days), strict=True))
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)

    def costs(self, day: int, assigned: list[Assigned]) -> DayCosts:
        groups, weight = self.model.groups, self.model.settings.objective.operator_weight
        sums = totals(assigned)
        fastest = self.model.fastest_s[groups.origin, groups.destination]
        lost_s = sums.time_s - float((fastest * groups.passengers[:, day]).sum())
        lost, fixed = lost_s * self.money_per_second, float(self.fixed_cost[day])
        controllable = weight * self.operator_cost + (1 - weight) * lost
        return DayCosts(
            passengers=float(self.journeys[day]),
            unserved=sums.unserved,
            passenger_cost=fixed + lost,
            total_cost=controllable + (1 - weight) * fixed,
            controllable_cost=controllable,
            mean_shift_min=sums.shift_s / 60 / sums.seated if sums.seated else 0.0,
            error_bound=(1 - weight) * sums.error_s * self.money_per_second,
            changes=sums.changes,
        )
