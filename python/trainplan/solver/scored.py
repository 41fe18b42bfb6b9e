"""Plans with their costs under the fast assignment, and how plans rank."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Floats
from trainplan.solver.decomposition import Part
from trainplan.solver.packed import Packed


class Rank(NamedTuple):
    """Plans rank by these in turn, and the least comes first. The core's `Rank` has this order."""

    operating: float  # breaches of every rule but the gap rule: without them the plan can be run
    unserved: float
    service: float  # breaches of the gap rule
    value: float = 0

    @property
    def sound(self) -> bool:
        return not (self.operating or self.unserved or self.service)


class Scored(NamedTuple):
    """A part's plan, with its controllable costs and unserved passengers on the given days."""

    plan: Packed
    costs: Floats
    unserved: Floats
    operating_faults: int
    service_faults: int

    def on(self, day: int) -> "Scored":
        return self._replace(costs=self.costs[[day]], unserved=self.unserved[[day]])

    def rank(self, value: float = 0) -> Rank:
        return Rank(self.operating_faults, float(self.unserved.sum()), self.service_faults, value)


def score(part: Part, plan: Packed, days: Sequence[int]) -> Scored:
    return Scored(**_core.score(part.core, plan, days))


def together(plans: Sequence[Scored]) -> Scored:
    """The sums over the plans of several parts. The result holds no trains."""
    _, *columns = zip(*plans, strict=True)
    return Scored._make([np.zeros(0, np.int32), *map(sum, columns)])
