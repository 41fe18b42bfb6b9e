"""The default method from end to end: begin or resume, anneal, save, and hand over the plans."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from time import perf_counter
from typing import Any

import numpy as np

from trainplan.model.case import CaseRecord
from trainplan.solver.anneal.polish import runners_up
from trainplan.solver.anneal.search import Search
from trainplan.solver.checkpoint import Checkpoint
from trainplan.solver.conclude import Plans
from trainplan.solver.decomposition import Part
from trainplan.solver.options import Options
from trainplan.solver.packed import Packed
from trainplan.solver.result import Step
from trainplan.solver.safeguards import keep_earlier_search, saved_if_cut_short
from trainplan.solver.state import ALL_DAYS, State
from trainplan.solver.workers import Workers


def anneal(
    case: CaseRecord,
    parts: Sequence[Part],
    options: Options,
    workers: Workers,
    start: Sequence[Packed] | None,
    checkpoint: Checkpoint | None,
    resume: bool,
    progress: Callable[[str, float], None],
) -> tuple[Plans, dict[str, Any]]:
    began = perf_counter()
    if checkpoint and not resume:
        keep_earlier_search(checkpoint, parts)
    state = checkpoint.load(parts) if checkpoint and resume else None
    options = checkpoint.options if checkpoint else options
    search = Search(case._model, parts, options, workers)
    if state is None:
        state = search.begin(start)
        state.spent = perf_counter() - began
    if state.seconds is not None:
        state.workers = workers.count if not state.rounds else state.workers
        left = (
            f"{state.seconds - state.spent:,.0f} s more"
            if state.rounds
            else f"{state.seconds:,g} s"
        )
        progress(f"Searching for {left} on {workers.count} thread{'s' * (workers.count > 1)}", 0.0)

    def between_rounds(stage: str, share: float) -> None:
        if checkpoint:
            checkpoint.save(parts, state)
        progress(stage, share)

    with saved_if_cut_short(checkpoint, workers.stop):
        search.run(state, between_rounds)
    if checkpoint and not workers.stop.requested:
        checkpoint.save(parts, state)

    def best(day: int) -> list[Packed]:
        return [found.plan for found in state.best_plans(day)]

    counts = {name: state.iterations[day] for day, name in enumerate(case.days)}
    run = {
        "options": {"method": "anneal", **asdict(options), "seconds": state.seconds},
        "iterations": {
            "total": state.iterations.total(),
            "robust": state.iterations[ALL_DAYS],
            "days": counts,
        },
        "moves": {kind: dict(own) for kind, own in state.moves.items() if own["tried"]},
        "search_seconds": state.spent,
        "caveats": search.caveats(state),
    }
    by_day = [best(day) for day in range(len(case.days))]
    close = [] if workers.stop.requested else runners_up(search.setup, state)
    return Plans(best(ALL_DAYS), by_day, list(_steps(case.days, state)), close), run


def _steps(names: Sequence[str], state: State) -> Iterator[Step]:
    """Regret counts from the final best costs, since the earlier ones were too high."""
    best, least = state.best_costs(), np.inf
    for day, seconds, iterations, costs in state.history:
        if day != ALL_DAYS or len(names) == 1:
            yield Step(names[day], seconds, iterations, costs[0])
        else:
            least = min(least, float(np.subtract(costs, best).max()))
            yield Step(None, seconds, iterations, least)
