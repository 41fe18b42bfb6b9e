"""Choosing and setting up a study."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, replace
from math import ceil
from numbers import Real
from typing import Any

from trainplan import __version__
from trainplan.analysis.studies import published
from trainplan.analysis.studies.holdout import holdout_study
from trainplan.analysis.studies.measures import Found
from trainplan.analysis.studies.runner import Job, Runner
from trainplan.analysis.studies.study import Study
from trainplan.analysis.studies.variants import on_days, with_more_days, with_weight
from trainplan.case import Case, with_routes_of
from trainplan.errors import InputError
from trainplan.search.options import Options, one_of, whole
from trainplan.search.paper.method import PaperMethod
from trainplan.search.paper.options import PaperOptions
from trainplan.search.workers import worker_count

# Each study, and the arguments that not all of them take.
STUDIES = {
    "weights": ("weights",),
    "cross": (),
    "scenarios": ("more_days", "day_counts"),
    "convergence": (),
    "paper": ("weights", "more_days", "day_counts"),
    "holdout": ("more_days", "holdout"),
}
_SECONDS = 30.0


def study(
    name: str,
    case: Case,
    *,
    more_days: Case | None = None,
    holdout: Sequence[str] | None = None,
    weights: Sequence[float] | None = None,
    day_counts: Sequence[int] | None = None,
    method: str = "anneal",
    paper: PaperOptions | None = None,
    candidates: Any = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Study:
    """Run "weights", "cross", "scenarios", "convergence", all four as "paper", or "holdout".

    more_days: the same case with other demand, as from `read_case(folder, demand=...)`. Its days
        are added one by one in "scenarios" and are the unseen ones in "holdout". Days with the
        name of one of the case's are left out.
    holdout: the unseen days. By default those of `more_days`, or else the case's last third.
    weights: the operator weights to try; by default 0 to 1 in steps of 0.1.
    day_counts: the numbers of days to try; by default each from the case's own up to all with
        `more_days`, or else from 1.
    seconds, iterations: the budget of each solve; by default 30 s, or the paper method's schedule.
    threads: tasks to run at once, over all solves. The other arguments are those of `solve`.
    """
    own = {"more_days": more_days, "holdout": holdout, "weights": weights, "day_counts": day_counts}
    _check(one_of("the study", name, STUDIES), case, own, progress)
    chosen = PaperMethod.chosen(case._model, method, paper, candidates)
    budget = Options.checked(seconds, iterations, seed, "regret")
    if not chosen and seconds is None and iterations is None:
        budget = replace(budget, seconds=_SECONDS)
    runner = Runner(
        budget,
        {"method": method, "paper": paper, "candidates": candidates},
        worker_count(threads, executor),
        executor,
        progress or (lambda stage, share: None),
    )
    every = case if more_days is None else with_more_days(case, more_days)
    days: dict[str, list[str]] = {"days": list(case.days)}
    if name == "holdout":
        seen, unseen = _split(case, every, holdout)
        found = [holdout_study(runner, seen, unseen)]
        days = {"days": list(seen.days), "holdout": list(unseen.days)}
    else:
        found = _published(name, runner, case, every, weights, day_counts)
        days |= {"more_days": list(every.days[len(case.days) :])} if more_days else {}

    options = {
        "method": method,
        "seconds": budget.seconds,
        "iterations": budget.iterations,
        **days,
        **({"paper": asdict(chosen.options)} if chosen else {}),
    }
    return Study(
        name,
        case,
        {title: table for part in found for title, table in part.tables.items()},
        {title: plan for part in found for title, plan in part.plans.items()},
        {"version": __version__, "seed": budget.seed, "options": options, **runner.record},
        (*every._sources, *(chosen.sources if chosen else ())),
    )


def _check(name: str, case: object, own: Mapping[str, object], progress: object) -> None:
    for label, given in (("the case", case), ("more_days", own["more_days"])):
        if not isinstance(given, Case) and (given is not None or label == "the case"):
            raise InputError(
                f"{label} must be a Case, as from read_case, not {type(given).__name__}"
            )
    for argument, value in own.items():
        if value is not None and argument not in STUDIES[name]:
            takers = " and ".join(other for other in STUDIES if argument in STUDIES[other])
            raise InputError(f"the {name} study takes no {argument}; {takers} do")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")


def _split(case: Case, every: Case, holdout: Sequence[str] | None) -> tuple[Case, Case]:
    if holdout is None:
        holdout = every.days[len(case.days) :] or case.days[-ceil(len(case.days) / 3) :]
    unseen = every.select(_listed("holdout", [holdout] if isinstance(holdout, str) else holdout))
    days = [day for day in case.days if day not in unseen.days]
    if not days:
        raise InputError("every day is held out, which leaves none to plan for; give more days")
    seen = case.select(days)
    return seen, with_routes_of(unseen, seen)


def _published(
    name: str,
    runner: Runner,
    case: Case,
    every: Case,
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


def _identity(case: Case) -> tuple[object, ...]:
    return case.days, case._model.settings.objective.operator_weight, *case._model.routes


def _weights(given: Sequence[float] | None) -> list[float]:
    weights = [step / 10 for step in range(11)] if given is None else _listed("weights", given)
    for weight in weights:
        if isinstance(weight, bool) or not isinstance(weight, Real) or not 0 <= float(weight) <= 1:
            raise InputError(f"a weight must be a number from 0 to 1, not {weight!r}")
    return sorted({float(weight) for weight in weights})


def _counts(given: Sequence[int] | None, case: Case, every: Case) -> list[int]:
    most = len(every.days)
    if given is None:
        return list(range(1 if every is case else len(case.days), most + 1))
    return sorted({whole("a count of days", n, 1, most) for n in _listed("day_counts", given)})


def _listed(name: str, given: object) -> list[Any]:
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if not values:
        raise InputError(f"{name} must be a list of at least one value, not {given!r}")
    return values
