"""The default method from end to end: begin or resume, anneal, save, and hand over the plans."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from time import perf_counter
from typing import Any

from trainplan.model.case import CaseRecord
from trainplan.solver.anneal.annealing import Annealing
from trainplan.solver.anneal.runners_up import runners_up
from trainplan.solver.checkpoint import Checkpoint
from trainplan.solver.conclude import Plans
from trainplan.solver.options import Options
from trainplan.solver.packed import Packed
from trainplan.solver.problem import Part
from trainplan.solver.state import ALL_DAYS, Chain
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
    state = checkpoint.load() if checkpoint and resume else None
    options = checkpoint.options if checkpoint else options
    search = Annealing(case._model, parts, options, workers)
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
            checkpoint.save(state)
        progress(stage, share)

    search.run(state, between_rounds)
    if checkpoint and not workers.stop.requested:
        checkpoint.save(state)

    def best(day: int) -> list[Packed]:
        return [state.best[Chain(day, part)].plan for part in range(len(parts))]

    counts = {name: state.iterations[day] for day, name in enumerate(case.days)}
    run = {
        "options": {"method": "anneal", **asdict(options), "seconds": state.seconds},
        "iterations": {
            "total": state.iterations.total(),
            "robust": state.iterations[ALL_DAYS],
            "days": counts,
        },
        "search_seconds": state.spent,
    }
    by_day = [best(day) for day in range(len(case.days))]
    close = [] if workers.stop.requested else runners_up(search.search, state)
    return Plans(best(ALL_DAYS), by_day, state.history, close), run
