"""One stretch of annealing as plain data, which any thread, process or machine can work on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Floats
from trainplan.solver.packed import Packed
from trainplan.solver.problem import Part


class Climate(NamedTuple):
    """In money, or as shares of a part's scale."""

    temperature: float
    penalty: float  # for one breach of a rule
    softness: float  # days within about this much of the worst count too


class Zone(NamedTuple):
    """The trains that a task may change: see cpp/search/zone.hpp."""

    services: Sequence[bool] = ()
    window: tuple[int, int] = (0, _core.NEVER)


class Found(NamedTuple):
    """A part's plan, with its controllable costs and unserved passengers on the given days."""

    plan: Packed
    costs: Floats
    faults: int
    unserved: Floats

    @classmethod
    def of(cls, scored: _core.Scored) -> "Found":
        return cls(scored.plan, np.array(scored.costs), scored.faults, np.array(scored.unserved))

    def on(self, day: int) -> "Found":
        return self._replace(costs=self.costs[[day]], unserved=self.unserved[[day]])

    @property
    def failure(self) -> float:
        """Zero if it keeps the rules and seats everyone. A passenger counts as a minute off."""
        return self.faults + 60 * float(self.unserved.max())


def score(part: Part, plan: Packed, days: Sequence[int]) -> Found:
    return Found.of(_core.score(part.problem, plan, days))


@dataclass(frozen=True, eq=False)
class Task:
    part: Part
    plan: Packed
    days: list[int]
    first: Climate
    last: Climate
    seed: int
    zone: Zone
    # What the chain's earlier tasks have learnt about moves and penalties.
    memory: Floats = field(default_factory=lambda: np.empty(0))
    donors: Sequence[Packed] = ()  # plans to graft from
    offsets: Sequence[float] = ()  # without them the mean cost counts
    scales: Sequence[float] = ()
    records: Sequence[float] = ()  # each day's best cost so far
    iterations: int = 2**62
    seconds: float = np.inf


class Done(NamedTuple):
    last: Found
    best: Found
    records: list[Found | None]
    memory: Floats
    iterations: int


def run_task(task: Task, stop: _core.Stop | None = None) -> Done:
    outcome = _core.anneal(
        task.part.problem,
        task.plan,
        task.days,
        first=task.first,
        last=task.last,
        iterations=task.iterations,
        seconds=task.seconds,
        seed=task.seed,
        stop=stop or _core.Stop(),
        offsets=task.offsets,
        scales=task.scales,
        records=task.records,
        services=task.zone.services,
        window=task.zone.window,
        donors=task.donors,
        memory=task.memory,
        screen=not task.part.small,
    )
    records = [None if record is None else Found.of(record) for record in outcome.records]
    last, best = Found.of(outcome.last), Found.of(outcome.best)
    return Done(last, best, records, outcome.memory, outcome.iterations)
