"""Algorithm 1 of Zhou et al. (2022): the days' plans side by side, then the robust one."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from math import ceil, inf
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from trainplan import _core
from trainplan.base.errors import InputError
from trainplan.model.model import Model
from trainplan.solver.conclude import Plans
from trainplan.solver.decomposition import Part, fixed_costs
from trainplan.solver.options import Options, one_of
from trainplan.solver.packed import Packed
from trainplan.solver.paper.candidates import CandidateSet, day_candidates, merge_days
from trainplan.solver.paper.options import PaperOptions
from trainplan.solver.problem import search_weight
from trainplan.solver.result import Step
from trainplan.solver.workers import Workers

METHODS = "anneal", "paper"
_PUBLISHED_WEIGHT = 0.3


@dataclass(frozen=True, eq=False)
class PaperMethod:
    options: PaperOptions
    supplied: CandidateSet | None
    sources: tuple[Path, ...]

    @classmethod
    def chosen(
        cls,
        model: Model,
        method: object,
        options: object,
        candidates: object,
        read_candidates: Callable[[Any, Model], tuple[CandidateSet, tuple[Path, ...]]],
        **others: object,
    ) -> "PaperMethod | None":
        """None for the default search. `others` are arguments that only that search takes."""
        if one_of("method", method, METHODS) != "paper":
            if options is not None or candidates is not None:
                given = "candidates" if options is None else "paper options"
                raise InputError(f"{given} apply only to the method 'paper'")
            return None
        for name, value in others.items():
            if value:
                raise InputError(
                    f"{name} does not apply to the method 'paper', which starts afresh"
                )
        if unknown := model.operating_rules:
            raise InputError(
                f"the method 'paper' does not know the rule{'s' * (len(unknown) > 1)} "
                f"{', '.join(unknown)}; use the default method, or take them out of the case"
            )
        if not isinstance(options, PaperOptions | None):
            raise InputError(f"paper must be a PaperOptions, not {type(options).__name__}")
        supplied = (None, ()) if candidates is None else read_candidates(candidates, model)
        return cls(options or PaperOptions(), *supplied)

    def search(
        self,
        model: Model,
        parts: Sequence[Part],
        options: Options,
        workers: Workers,
        progress: Callable[[str, float], None],
    ) -> tuple[Plans, dict[str, Any]]:
        """`parts` is the whole case as one part, or nothing if no route serves any demand."""
        began, names = perf_counter(), model.demand.days
        offered = self.supplied or merge_days(day_candidates(model, self.options.candidate_load))
        rows = _rows(offered, parts[0].services if parts else ())
        run: dict[str, Any] = {
            "options": {"method": "paper", **asdict(options), "paper": asdict(self.options)},
            "candidates": {
                "trains": sum(row.trains for row in rows),
                "supplied": bool(self.supplied),
            },
            "iterations": {"total": 0, "robust": 0, "days": dict.fromkeys(names, 0)},
            "search_seconds": 0.0,
        }
        if not parts:
            return Plans([], [[] for _ in names], []), run
        progress(f"Choosing from {run['candidates']['trains']:,} candidate trains", 0.0)
        seeds = np.random.SeedSequence(options.seed).generate_state(len(names) + 2, np.uint64)
        fixed = fixed_costs(model)
        each = 2**62 if options.iterations is None else options.iterations // (len(names) + 1)
        days = list(range(len(names)))
        weighted = _at_weight(self.options, search_weight(model))
        task = PaperTask(parts[0], rows, weighted, days, fixed, int(seeds[-1]), iterations=each)

        def left() -> float:
            return inf if options.seconds is None else options.seconds - (perf_counter() - began)

        opening = workers.run(_open, [task]) or [np.zeros(0, np.int32)]
        progress("Each day's own plan", 0.05)
        days_began, seconds = perf_counter() - began, left() / 2 / ceil(len(days) / workers.count)
        task = replace(task, starts=opening, seconds=seconds)
        own = workers.run(
            _search, [replace(task, days=[d], fixed=[fixed[d]], seed=int(seeds[d])) for d in days]
        )
        progress("The robust plan", 0.6)
        robust_began = perf_counter() - began
        task = replace(
            task,
            starts=[done.best for done in own] if own else opening,
            reserves=opening,
            objective=options.objective,
            seconds=left(),
            seed=int(seeds[-2]),
        )
        # After Ctrl-C other processes give nothing back, and here it only ranks the starts.
        [robust] = workers.run(_search, [task]) or [_search(task, workers.stop)]

        history, counts = [], run["iterations"]
        for name, done in zip(names, own or (), strict=False):
            history += [Step(name, days_began + at, n, cost) for n, at, cost, _ in done.history]
            counts["days"][name] = done.history[-1].iterations
        history += [Step(None, robust_began + at, n, regret) for n, at, _, regret in robust.history]
        counts["robust"] = robust.history[-1].iterations
        counts["total"] = counts["robust"] + sum(counts["days"].values())
        run["search_seconds"] = perf_counter() - began
        return Plans([robust.best], [[plan] for plan in robust.day_bests], history), run


def _at_weight(options: PaperOptions, weight: float) -> PaperOptions:
    """The more the operator's cost counts, the fuller a train must be to be worth adding.

    With one threshold for all weights, the number of trains would hardly follow the weight.
    """
    dearer = weight / (1 - weight) / (_PUBLISHED_WEIGHT / (1 - _PUBLISHED_WEIGHT))
    return replace(options, add_train_load=min(options.add_train_load * dearer, 1))


def _rows(offered: CandidateSet, services: Sequence[tuple[int, ...]]) -> list["Candidate"]:
    """The candidates as the core takes them, in an order that does not depend on their file's."""
    number = {run: at for at, run in enumerate(services)}
    if idle := sum(trains for slot, trains in offered.items() if slot.run not in number):
        warnings.warn(
            f"{idle:,} of the candidate trains would serve no pair with demand, and are left out",
            stacklevel=4,
        )
    return sorted(
        Candidate(number[run], period, _core.ANY_TYPE if kind is None else kind, trains)
        for (run, period, kind), trains in offered.items()
        if run in number
    )


class Candidate(NamedTuple):
    service: int
    period: int
    type: int
    trains: int


@dataclass(frozen=True, eq=False)
class PaperTask:
    part: Part
    candidates: Sequence[Candidate]
    options: PaperOptions
    days: list[int]
    fixed: list[float]
    seed: int
    iterations: int
    seconds: float = inf
    objective: str = "regret"
    starts: Sequence[Packed] = ()
    reserves: Sequence[Packed] = ()


class _Point(NamedTuple):
    iterations: int
    seconds: float
    cost: float  # the mean over the days
    regret: float  # the most on any day


class _Done(NamedTuple):
    best: Packed
    day_bests: list[Packed]
    history: list[_Point]


def _open(task: PaperTask, stop: _core.Stop | None) -> Packed:
    return _core.paper_opening(task.part.core, task, stop or _core.Stop())


def _search(task: PaperTask, stop: _core.Stop | None) -> _Done:
    found = _core.paper_search(task.part.core, task, stop or _core.Stop())
    day_bests, history = [own["plan"] for own in found["day_bests"]], found["history"]
    return _Done(found["best"]["plan"], day_bests, [_Point(**point) for point in history])
