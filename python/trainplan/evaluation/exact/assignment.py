"""One day's assignment: the optimum, or in too little time a feasible one with a proven bound."""

from collections.abc import Callable, Iterator, Sequence
from time import monotonic

import numpy as np

from trainplan._core.pricing import Auction
from trainplan.base.arrays import Floats
from trainplan.evaluation.exact.crowding import Discomfort
from trainplan.evaluation.exact.master import Master
from trainplan.evaluation.exact.outcome import Assigned
from trainplan.evaluation.exact.subproblems import Subproblem
from trainplan.evaluation.exact.travel import Flows, Travel
from trainplan.model.model import Model

# The auction runs until no price moves by more than this, and the programme does the
# rest. From such prices that takes a moment, but from prices that still swing it can take minutes.
_SETTLED_S = 100.0
# With more contested groups than this the programme is slow, so prices must settle further first.
_FEW_CONTESTED = 5_000
_ROUNDS = 300  # for prices that never settle
_TURN = 10  # rounds in a row, so that a subproblem's data stay in the processor's cache


def assign(
    model: Model, subproblems: Sequence[Subproblem], day: int, seconds: Callable[[], float]
) -> list[Assigned]:
    """The outcome for each subproblem, after at most about `seconds` in all, which may shrink."""
    began = monotonic()

    def left() -> float:
        return seconds() - (monotonic() - began)

    passengers = model.groups.passengers[:, day]
    working = {
        at: _steps(
            Travel(problem, passengers[problem.groups]),
            Discomfort.of(problem, model.settings),
            left,
        )
        for at, problem in enumerate(subproblems)
    }
    done = {}
    # The subproblems take turns, so that a time limit leaves none of them far from its optimum.
    while working:
        for at in list(working):
            if outcome := next(working[at]):
                done[at] = outcome
                del working[at]
    return [done[at] for at in range(len(subproblems))]


def _steps(
    travel: Travel, discomfort: Discomfort, left: Callable[[], float]
) -> Iterator[Assigned | None]:
    """Yields nothing after each step of the work, and the outcome after the last."""
    crowding = discomfort.free, discomfort.at_full, discomfort.power
    auction = Auction(travel.choices, discomfort.seats, *crowding)
    for done in range(1, _ROUNDS + 1):
        if left() <= 0 or _settled(auction.advance(), auction.contested()):
            break
        if done % _TURN == 0:
            yield None
    attempts = [(auction.prices(), Flows(*auction.flows()))]
    del auction
    if left() > 0:
        master = Master(travel, discomfort, *attempts[0])
        while left() > 0 and master.improve(left()):
            yield None
        if master.optimal:
            yield Assigned.of(travel, master.flows(), discomfort.seat_value(master.prices), 0.0)
            return
        if len(master.values):
            attempts.append((master.prices, master.flows()))
    yield _bounded(travel, discomfort, attempts)


def _settled(change_s: float, contested: int) -> bool:
    """Whether the programme will now finish the work sooner than more of the auction would."""
    return change_s * max(contested / _FEW_CONTESTED, 1) < _SETTLED_S


def _bounded(
    travel: Travel, discomfort: Discomfort, attempts: list[tuple[Floats, Flows]]
) -> Assigned:
    """The best feasible assignment to be had from unfinished prices and flows."""

    def crowding(flows: Flows) -> float:
        return discomfort.total(travel.load(flows.journey, flows.passengers))

    seats = discomfort.seats
    feasible = (travel.within_seats(flows, seats, prices) for prices, flows in attempts)
    best = min(feasible, key=lambda flows: travel.time(flows) + crowding(flows))
    values = [discomfort.seat_value(prices) for prices, _ in attempts]
    bounds = [travel.lower_bound(value) for value in (*values, 0 * seats)]
    # The bounds hold with crowding too. Its optimum may then also take more time than this
    # assignment, but no more than the crowding that it could save.
    error = max(travel.time(best) - max(bounds), crowding(best), 0.0)
    return Assigned.of(travel, best, values[int(np.argmax(bounds[:-1]))], error)
