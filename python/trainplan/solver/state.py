"""Everything that a search knows between two rounds, which is also what a checkpoint holds."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from trainplan.base.arrays import Floats
from trainplan.solver.packed import Packed
from trainplan.solver.scored import Scored, together

ALL_DAYS = -1
_OWN_PARENTS = 8  # Older plans of a chain are too far behind to have hours worth taking.


class Chain(NamedTuple):
    """One Markov chain of plans: for one day or for ALL_DAYS, in one part."""

    day: int
    part: int

    @classmethod
    def trial(cls, number: int) -> "Chain":
        """One of several chains for all days: see anneal/trials.py. Its `day` is below ALL_DAYS."""
        return cls(ALL_DAYS - 1 - number, 0)


class Milestone(NamedTuple):
    """The best plan for a day, or for ALL_DAYS, at the end of a round."""

    day: int
    seconds: float
    iterations: int
    costs: list[float]  # on the days that it is for


@dataclass
class State:
    seconds: float | None  # the time chosen for the whole search
    workers: int  # how many it was planned for
    rounds: int = 0  # finished
    progress: float = 0.0  # the share of the search that they make up
    spent: float = 0.0  # seconds
    current: dict[Chain, Scored] = field(default_factory=dict)
    best: dict[Chain, Scored] = field(default_factory=dict)
    parents: dict[Chain, list[Packed]] = field(default_factory=dict)  # recent plans, for crossover
    memory: dict[Chain, Floats] = field(default_factory=dict)  # of the screen and the penalty
    iterations: Counter[int] = field(default_factory=Counter)  # by day
    moves: dict[str, Counter[str]] = field(default_factory=dict)  # tried and accepted, by kind
    history: list[Milestone] = field(default_factory=list)

    def offer(self, part: int, day: int, found: Scored) -> None:
        """Keep `found`, which holds that day's costs alone, if it is the day's best."""
        known = self.best.get(Chain(day, part))
        if known is None or found.rank(found.costs[0]) < known.rank(known.costs[0]):
            self.best[Chain(day, part)] = found

    def offer_to_all(self, part: int, found: Scored) -> None:
        for day in range(len(found.costs)):
            self.offer(part, day, found.on(day))

    def add_parents(self, chain: Chain, *plans: Packed) -> None:
        self.parents[chain] = [*self.parents.get(chain, []), *plans][-_OWN_PARENTS:]

    def trials(self) -> list[Chain]:
        return sorted(chain for chain in self.current if chain.day < ALL_DAYS)

    def forget(self, chain: Chain) -> None:
        for kept in (self.current, self.best, self.parents):
            kept.pop(chain, None)

    def best_plans(self, day: int) -> list[Scored]:
        """One for each part."""
        return [found for chain, found in sorted(self.best.items()) if chain.day == day]

    def best_costs(self) -> list[float]:
        days = sorted({chain.day for chain in self.best if chain.day > ALL_DAYS})
        return [float(together(self.best_plans(day)).costs[0]) for day in days]
