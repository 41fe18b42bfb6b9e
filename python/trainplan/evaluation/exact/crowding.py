"""The cost of crowding (equation 19) on each leg, in seconds of a passenger's time."""

from dataclasses import dataclass

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.evaluation.exact.subproblems import Subproblem
from trainplan.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Discomfort:
    seats: Floats
    free: Floats  # by leg: the load up to which there is none
    at_full: Floats  # by leg: what the last passenger of a full train adds
    power: float

    @classmethod
    def of(cls, problem: Subproblem, settings: Settings) -> "Discomfort":
        crowding = settings.crowding
        if crowding is None or not crowding.a or crowding.from_load == 1:
            return cls(problem.seats, problem.seats, np.zeros(len(problem.seats)), 0.0)
        seconds = crowding.a * 3600 / settings.passengers.value_of_time_per_hour
        at_full = seconds * problem.sections.astype(np.float64)
        return cls(problem.seats, crowding.from_load * problem.seats, at_full, crowding.b)

    def mean(self, leg: Ints, low: Floats, high: Floats) -> Floats:
        """What each passenger adds, on average, as the load rises from `low` to `high`."""
        # The difference of two powers, arranged to stay accurate when the loads are close.
        rise, share = self.power + 1, (high - low) / high
        with np.errstate(divide="ignore"):
            fall = -np.expm1(rise * np.log1p(-share)) / (rise * share)
        return np.asarray(self.at_full[leg] * (high / self.seats[leg]) ** self.power * fall)

    def total(self, load: Floats) -> float:
        leg = np.flatnonzero(load > self.free)
        return float((self.mean(leg, self.free[leg], load[leg]) * (load - self.free)[leg]).sum())

    def seat_value(self, prices: Floats) -> Floats:
        """The share of each price that is due to the limit on seats."""
        return np.maximum(prices - self.at_full, 0)

    def load_at(self, prices: Floats) -> Floats:
        """The load at which one more passenger adds just the price. `power` must not be zero."""
        return np.asarray(self.seats * np.minimum(prices / self.at_full, 1) ** (1 / self.power))
