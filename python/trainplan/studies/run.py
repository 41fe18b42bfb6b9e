"""The solves that each study calls for."""

from collections.abc import Sequence
from math import ceil
from numbers import Real

from trainplan.base.errors import InputError
from trainplan.model.case import CaseRecord, with_routes_of
from trainplan.solver.options import whole
from trainplan.studies import published
from trainplan.studies.measures import Found
from trainplan.studies.runner import Job, Runner
from trainplan.studies.variants import listed, on_days, with_weight


def split_days(
    case: CaseRecord, every: CaseRecord, holdout: Sequence[str] | None
) -> tuple[CaseRecord, CaseRecord]:
    if holdout is None:
        holdout = every.days[len(case.days) :] or case.days[-ceil(len(case.days) / 3) :]
    unseen = every.select(listed("holdout", [holdout] if isinstance(holdout, str) else holdout))
    days = [day for day in case.days if day not in unseen.days]
    if not days:
        raise InputError("every day is held out, which leaves none to plan for; give more days")
    seen = case.select(days)
    return seen, with_routes_of(unseen, seen)


def published_studies(
    name: str,
    runner: Runner,
    case: CaseRecord,
    every: CaseRecord,
    weights: Sequence[float] | None,
    day_counts: Sequence[int] | None,
) -> list[Found]:
    def wanted(part: str) -> bool:
        return name in (part, "paper")

    swept = {w: with_weight(case, w) for w in _weights(weights)} if wanted("weights") else {}
    counts = _counts(day_counts, case, every) if wanted("scenarios") else []
    grown = [on_days(every, every.days[:count]) for count in counts]
    plain = [case] if wanted("cross") or wanted("convergence") else []
    # Experiments that call for the same solve share it. The largest go first.
    cases = [*reversed(grown), *plain, *swept.values()]
    results = runner.solve({_identity(each): Job(each) for each in cases})

    found = []
    if wanted("cross"):
        found.append(published.cross_tables(runner, results[_identity(case)]))
    if grown:
        found.append(published.scenario_table([results[_identity(each)] for each in grown]))
    if swept:
        by_weight = {weight: results[_identity(each)] for weight, each in swept.items()}
        found.append(published.weight_sweep(runner, by_weight))
    if wanted("convergence"):
        found.append(published.convergence_table(results[_identity(case)]))
    return found


def _identity(case: CaseRecord) -> tuple[object, ...]:
    return case.days, case._model.settings.objective.operator_weight, *case._model.routes


def _weights(given: Sequence[float] | None) -> list[float]:
    weights = [step / 10 for step in range(11)] if given is None else listed("weights", given)
    for weight in weights:
        if isinstance(weight, bool) or not isinstance(weight, Real) or not 0 <= float(weight) <= 1:
            raise InputError(f"a weight must be a number from 0 to 1, not {weight!r}")
    return sorted({float(weight) for weight in weights})


def _counts(given: Sequence[int] | None, case: CaseRecord, every: CaseRecord) -> list[int]:
    most = len(every.days)
    if given is None:
        return list(range(1 if every is case else len(case.days), most + 1))
    return sorted({whole("a count of days", n, 1, most) for n in listed("day_counts", given)})
