"""One day's passengers in one subproblem, and the journeys that the core has found for them."""

from typing import NamedTuple

import numpy as np

from trainplan._core.pricing import Travellers
from trainplan.base.arrays import Floats, Ints
from trainplan.evaluation.exact.subproblems import Subproblem

UNSERVED = 0  # the journey without rides


class Flows(NamedTuple):
    """Passengers by group and journey. A journey's number has a meaning only in its `Travel`."""

    group: Ints
    journey: Ints
    passengers: Floats


class JourneyRides(NamedTuple):
    """The rides of several journeys, each journey's in the order in which they are made."""

    owner: Ints  # the journey's position among those asked about
    board: Ints  # stop
    alight: Ints


class Travel:
    """Costs and prices are seconds of a passenger's time. It is for one thread at a time."""

    def __init__(self, problem: Subproblem, passengers: Floats) -> None:
        self.problem, self.passengers = problem, passengers
        self.choices = Travellers(problem.market, passengers)

    def rides(self, journey: Ints) -> JourneyRides:
        """The rides that make up these journeys."""
        return JourneyRides(*self.choices.rides(journey))

    def cost(self, group: Ints, journey: Ints) -> Floats:
        """What each journey costs one passenger of the group beside it."""
        return self.choices.cost(group, journey)

    def time(self, flows: Flows) -> float:
        """What all these passengers' journeys cost."""
        return float((self.cost(flows.group, flows.journey) * flows.passengers).sum())

    def load(self, journey: Ints, passengers: Floats) -> Floats:
        """Passengers on each leg."""
        (owner, board, alight), size = self.rides(journey), len(self.problem.seats)
        on, off = (np.bincount(at, passengers[owner], size) for at in (board, alight))
        return np.cumsum(on - off, dtype=float)

    def lower_bound(self, prices: Floats) -> float:
        """Lagrange's: all take their cheapest journey at `prices`, and every seat is paid back."""
        paid = (self.choices.least(prices) * self.passengers).sum()
        return float(paid - (prices * self.problem.seats).sum())

    def within_seats(self, flows: Flows, seats: Floats, prices: Floats) -> Flows:
        """Keep what fits of `flows`, and seat the other passengers wherever there is room."""
        group, journey, passengers = self.choices.seat(flows, seats, prices)
        keys, flow = np.unique(group << 32 | journey, return_inverse=True)
        return Flows(keys >> 32, keys & 0xFFFF_FFFF, np.bincount(flow, passengers).astype(float))
