"""Everything that a search knows between two rounds, which is also what a checkpoint holds."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.solver.packed import Packed
from trainplan.solver.result import Step
from trainplan.solver.tasks import Found

ALL_DAYS = -1
_SPARE_PLANS = 8


class Chain(NamedTuple):
    """One line of search: for one day or for ALL_DAYS, in one part."""

    day: int
    part: int


@dataclass
class State:
    seconds: float | None  # the time chosen for the whole search
    workers: int  # how many it was planned for
    latest: dict[Chain, Found] = field(default_factory=dict)
    best: dict[Chain, Found] = field(default_factory=dict)
    spare: dict[Chain, list[Packed]] = field(default_factory=dict)  # recent plans to graft from
    memory: dict[Chain, Floats] = field(default_factory=dict)
    iterations: Counter[int] = field(default_factory=Counter)  # by day
    history: list[Step] = field(default_factory=list)
    rounds: int = 0  # finished
    spent: float = 0.0  # seconds

    def offer(self, part: int, day: int, found: Found) -> None:
        """Keep `found`, which holds that day's costs alone, if it is the day's best."""
        known = self.best.get(Chain(day, part))
        if known is None or (found.failure, found.costs[0]) < (known.failure, known.costs[0]):
            self.best[Chain(day, part)] = found

    def offer_to_all(self, part: int, found: Found) -> None:
        for day in range(len(found.costs)):
            self.offer(part, day, found.on(day))

    def set_aside(self, chain: Chain, *plans: Packed) -> None:
        self.spare[chain] = [*self.spare.get(chain, []), *plans][-_SPARE_PLANS:]

    def best_costs(self, days: int) -> Floats:
        costs = np.zeros(days)
        for chain, found in sorted(self.best.items()):
            if chain.day != ALL_DAYS:
                costs[chain.day] += found.costs[0]
        return costs
