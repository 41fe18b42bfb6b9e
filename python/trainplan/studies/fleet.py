"""Cost against the number of trainsets: what one more set is worth."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.evaluation.trainsets import chain_trainsets
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan
from trainplan.solver.options import one_of, whole
from trainplan.solver.result import ResultRecord
from trainplan.studies.bounds import ERROR_BOUND, best_of
from trainplan.studies.measures import Found, Row, over_days, table
from trainplan.studies.runner import Job, Runner
from trainplan.studies.variants import listed, with_train_type

Counts: TypeAlias = Sequence[int] | Mapping[str, Sequence[int] | None]
# The rows compare mean costs, so that is what each solve must minimise.
_OBJECTIVE = "mean"
_DEFAULT_COUNTS = 7  # enough to show the curve's bend, in four rounds on two cores
_STEP_SHARE = 0.05  # of a large fleet: one set more or less would be lost in the search's noise
_COLUMNS = """type trainsets sound trainsets_used trains operator_cost total_cost controllable_cost
    controllable_cost_without_sets saving_per_set break_even_trainset_cost unserved violations"""


class _Candidate(NamedTuple):
    """A plan that some solve found, with its figures at the case's own price for the sets."""

    plan: Plan
    row: Row


def fleet_study(runner: Runner, case: CaseRecord, trainsets: Counts | None) -> Found:
    """One type's limit varies at a time, while the other types keep their settings."""
    wanted = _wanted(case, trainsets)
    kinds = case._model.settings.trains
    counts = {name: own for name, own in wanted.items() if own}
    first: list[ResultRecord] = []
    if open_types := [name for name in wanted if name not in counts]:
        balanced = case
        for name in wanted:
            balanced = with_train_type(balanced, name, trainset_cost=kinds[name].trainset_cost or 0)
        first = [*runner.solve({None: Job(balanced, _OBJECTIVE)}).values()]
        counts |= {name: _around(case, name, first[0]) for name in open_types}
    # The sets come free to these solves, or a price would keep the extra ones from being used.
    results = runner.solve(
        {
            (name, n): Job(with_train_type(case, name, trainsets=n, trainset_cost=0), _OBJECTIVE)
            for name in wanted
            for n in counts[name]
        }
    )
    rows: list[Row] = []
    plans: dict[str, Plan] = {}
    for name in wanted:
        own = {n: _candidate(case, name, results[name, n]) for n in counts[name]}
        every = [*own.values(), *(_candidate(case, name, result) for result in first)]
        chosen = {n: _cheapest(every, n) or own[n] for n in counts[name]}
        rows += _with_savings(case, [{**c.row, "trainsets": n} for n, c in chosen.items()])
        plans |= {f"{name}-{n}": candidate.plan for n, candidate in chosen.items()}
    return Found({"fleet": table(rows, _COLUMNS)}, plans)


def _wanted(case: CaseRecord, given: Counts | None) -> dict[str, list[int]]:
    """The counts to try for each type; none where the study is to choose them."""
    planned = [name for name, kind in case._model.settings.trains.items() if kind.planned]
    by_type = given if isinstance(given, Mapping) else dict.fromkeys(planned, given)
    if not by_type:
        raise InputError("trainsets must name at least one train type")
    found = {}
    for name, counts in by_type.items():
        one_of("a type in trainsets", name, planned)
        numbers = [] if counts is None else listed("trainsets", counts)
        found[name] = sorted({whole("a count of trainsets", n, 1, limits.TRAINS) for n in numbers})
    return found


def _used(result: ResultRecord, name: str) -> int:
    fleets = chain_trainsets(result.case._model, result.plan)
    return sum(fleet.count for fleet in fleets if fleet.type == name)


def _around(case: CaseRecord, name: str, first: ResultRecord) -> list[int]:
    """Counts near what the first solve used, on the side or sides where the cost changes."""
    kind, used = case._model.settings.trains[name], _used(first, name)
    if kind.trainsets and not first.evaluation.feasible:
        used, below = kind.trainsets, 0
    elif kind.trainset_cost or used == kind.trainsets:
        below = _DEFAULT_COUNTS // 2
    else:  # nothing held the fleet back, so further sets would stand idle
        below = _DEFAULT_COUNTS - 2
    step = max(1, round(_STEP_SHARE * used))
    counts = (used + step * (at - below) for at in range(_DEFAULT_COUNTS))
    return sorted({n for n in (*counts, kind.trainsets or 0) if 1 <= n <= limits.TRAINS})


def _candidate(case: CaseRecord, name: str, result: ResultRecord) -> _Candidate:
    settings, used = case._model.settings, _used(result, name)
    weight, row = settings.objective.operator_weight, over_days(result.evaluation, best_of(result))
    paid = used * (result.case._model.settings.trains[name].trainset_cost or 0)
    price = used * (settings.trains[name].trainset_cost or 0)
    row["controllable_cost_without_sets"] = row["controllable_cost"] - weight * paid
    row["operator_cost"] += price - paid
    row["total_cost"] += weight * (price - paid)
    row["controllable_cost"] += weight * (price - paid)
    row[ERROR_BOUND] = max(costs.error_bound for costs in result.evaluation.days.values())
    facts = {"type": name, "trainsets_used": used, "sound": result.evaluation.feasible}
    return _Candidate(result.plan, row | facts)


def _cheapest(candidates: Sequence[_Candidate], limit: int) -> _Candidate | None:
    """The best sound plan that needs no more sets than `limit`, whichever solve found it."""
    return min(
        (each for each in candidates if each.row["sound"] and each.row["trainsets_used"] <= limit),
        key=lambda each: (each.row["controllable_cost_without_sets"], each.row["trainsets_used"]),
        default=None,
    )


def _with_savings(case: CaseRecord, rows: list[Row]) -> list[Row]:
    """Each sound row gains what a set saves since the sound row before it."""
    weight, cost = case._model.settings.objective.operator_weight, "controllable_cost_without_sets"
    sound = [row for row in rows if row["sound"]]
    bounds = [row[ERROR_BOUND] for row in sound]
    for fewer, more, bound in zip(sound, sound[1:], bounds, strict=False):
        saving = (fewer[cost] - more[cost]) / (more["trainsets"] - fewer["trainsets"])
        more["saving_per_set"] = saving
        more["break_even_trainset_cost"] = saving / weight if weight else None
        more[ERROR_BOUND] = max(more[ERROR_BOUND], bound)
    return rows
