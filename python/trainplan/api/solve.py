"""Finding the robust plan."""

import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from os import PathLike
from pathlib import Path
from typing import Any

from trainplan.api.case import Case
from trainplan.api.result import Result
from trainplan.base.errors import InputError
from trainplan.base.threads import cores
from trainplan.base.version import __version__
from trainplan.evaluation.evaluate import SECONDS
from trainplan.io.candidate_table import read_candidates
from trainplan.model.case import with_routes_of
from trainplan.model.plan import Plan
from trainplan.model.timetable import make_timetable
from trainplan.solver.anneal.method import anneal
from trainplan.solver.checkpoint import Checkpoint
from trainplan.solver.conclude import Conclusion
from trainplan.solver.decomposition import Part, split_into_parts
from trainplan.solver.options import Duration, Options, checked
from trainplan.solver.packed import Packed, from_plan
from trainplan.solver.paper.method import PaperMethod
from trainplan.solver.paper.options import PaperOptions
from trainplan.solver.workers import current_stop, start_workers, stop_on_interrupt

# A usual assignment takes under a second, so even the shortest search can allow this for each.
_LEAST_ASSIGNMENT_S = 3.0


def solve(
    case: Case,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Plan | None = None,
    objective: str = "regret",
    holdout: Sequence[str] = (),
    method: str = "anneal",
    paper: PaperOptions | None = None,
    candidates: Any = None,
    executor: Executor | None = None,
    checkpoint: str | PathLike[str] | None = None,
    resume: bool = False,
    assignment_seconds: float | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Result:
    """Find each day's best plan, and then the plan with the least maximum regret.

    Ctrl-C ends the search early and gives the best plan so far, with `interrupted` set.

    Args:
        seconds: Wall time for all the searching; by default 30 for a line, and more for a network.
        iterations: Moves to try in all, in place of `seconds`. With the same `seed` the plan is
            then the same on any number of threads or machines.
        threads: Tasks to run at once; by default one for each core or each worker of `executor`.
        start: A plan to search from. The result is never worse.
        objective: "regret", "relative" (regret as a share of total cost), "mean" or "worst" (cost).
        holdout: Days to keep from the search and score the plan on, over the other days' routes.
        method: "paper" runs Algorithm 1 of Zhou et al. (2022), with the options in `paper` and on
            the table of `candidates`, if given. It ends by its own schedule, or sooner by either
            budget.
        executor: Where to search, in place of local threads.
        checkpoint: A file to save the search to as it goes. With `resume`, it goes on from there.
        assignment_seconds: The limit for each exact assignment: see `evaluate`. By default it is
            `seconds`, but at least 3 and at most 60.
        progress: Called with the stage's name and the share of the search that is done.
    """
    options = Options(seconds, iterations, seed, objective)
    limit = checked("assignment_seconds", assignment_seconds, Duration | None)
    limit = limit or min(max(options.seconds or SECONDS, _LEAST_ASSIGNMENT_S), SECONDS)
    case, unseen = _split_days(case, holdout)
    _check_day(case)
    if start is not None:
        make_timetable(case._model, start)
    published = PaperMethod.chosen(
        case._model, method, paper, candidates, read_candidates, start=start, resume=resume
    )
    if published:
        case = Case._of(case._model, case.warnings, case._sources + published.sources)
    if resume and checkpoint is None:
        raise InputError("resume needs the checkpoint to resume from")
    if checkpoint is not None and not isinstance(checkpoint, str | PathLike):
        raise InputError(f"checkpoint must be a file's path, not {checkpoint!r}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")
    inputs = (*case._sources, *(start._sources if start else ()))
    case = Case._of(case._model, case._warnings, inputs)  # so that the result spares them all
    saved = None if checkpoint is None else Checkpoint(Path(checkpoint), case, options, inputs)
    report, stop = progress or (lambda stage, share: None), current_stop()

    with stop_on_interrupt(stop), start_workers(threads, executor, stop) as workers:
        parts = split_into_parts(case._model, for_paper=bool(published))
        first = None if start is None else _packed_start(case, parts, start)
        if published:
            plans, run = published.search(case._model, parts, options, workers, report)
        else:
            plans, run = anneal(case, parts, options, workers, first, saved, resume, report)
        run["interrupted"] = stop.requested
        run["options"] |= {
            "threads": workers.count,
            "days": list(case.days),
            "holdout": list(unseen.days) if unseen else [],
            "start": start is not None,
        }
        report("Assigning passengers exactly", 1.0)
        local = min(workers.count, cores())
        conclusion = Conclusion(case, parts, start, objective, local, limit, lambda: stop.requested)
        record = conclusion.result(
            plans, unseen, {"version": __version__, "seed": options.seed, **run}
        )
        return Result._of(record)


def _split_days(case: Case, holdout: Sequence[str]) -> tuple[Case, Case | None]:
    if not isinstance(case, Case):
        raise InputError(f"the case must be a Case, as from read_case, not {type(case).__name__}")
    case._require_demand()
    if holdout is None or (isinstance(holdout, Sequence) and not holdout):
        return case, None
    unseen = case.select(holdout)
    seen = [day for day in case.days if day not in unseen.days]
    if not seen:
        raise InputError("holdout names every day, which leaves none to plan for")
    planned = case.select(seen)
    return planned, with_routes_of(unseen, planned)


def _check_day(case: Case) -> None:
    day = case._model.settings.day
    if day.end_s // 60 * 60 < day.start_s:
        raise InputError(
            "the search starts trains on whole minutes, and none lies from day.start to day.end"
        )


def _packed_start(case: Case, parts: Sequence[Part], start: Plan) -> list[Packed]:
    packed, left_out = from_plan(case._model, parts, start)
    if left_out:
        names = ", ".join(left_out[:5]) + (" and others" if len(left_out) > 5 else "")
        warnings.warn(
            f"the search starts without {len(left_out)} of the start plan's trains, which run "
            f"between no two terminals of a route with demand: {names}",
            stacklevel=3,
        )
    return packed
