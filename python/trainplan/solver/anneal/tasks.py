"""One stretch of annealing as plain data, which any thread, process or machine can work on.

The records are described in cpp/search/annealer.hpp.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Floats
from trainplan.solver.anneal.parameters import CoolingPoint
from trainplan.solver.decomposition import Part
from trainplan.solver.packed import Packed
from trainplan.solver.scored import Scored


class Cooling(NamedTuple):
    first: CoolingPoint
    last: CoolingPoint
    begin: float = 0
    end: float = 1


class Zone(NamedTuple):
    services: Sequence[bool] = ()
    opens: int = 0
    closes: int = _core.NEVER


class Parent(NamedTuple):
    plan: Packed
    days: Sequence[int]  # those that it was made for


@dataclass(frozen=True, eq=False)
class Task:
    part: Part
    plan: Packed
    days: Sequence[int]
    cooling: Cooling
    seed: int
    zone: Zone = field(default_factory=Zone)
    memory: Floats = field(default_factory=lambda: np.empty(0))
    parents: Sequence[Parent] = ()
    objective: _core.Objective = field(default_factory=_core.Objective)
    records: Sequence[float] = ()
    iterations: int = 2**62
    seconds: float = np.inf
    ripples: int = _core.RIPPLES
    vector: bool = True
    screen: bool = True
    audit: bool = False


class Outcome(NamedTuple):
    last: Scored
    best: Scored
    records: Mapping[int, Scored]
    memory: Floats
    moves: Mapping[str, Mapping[str, int]]
    iterations: int


def run_task(task: Task, stop: _core.Stop | None = None) -> Outcome:
    found = _core.anneal(task.part.core, task, stop or _core.Stop())
    found["records"] = {day: Scored(**own) for day, own in found["records"].items()}
    found |= {name: Scored(**found[name]) for name in ("last", "best")}
    return Outcome(**found)
