"""One day's assignment: the optimum, or in too little time a feasible one with a proven bound."""

from collections.abc import Callable, Iterator, Sequence
from threading import Event
from time import monotonic
from typing import NamedTuple

import numpy as np

from trainplan._core.pricing import Auction
from trainplan.base.arrays import Floats
from trainplan.evaluation.exact.crowding import Discomfort
from trainplan.evaluation.exact.master import NOBODY, Master
from trainplan.evaluation.exact.subproblems import UNSERVED, Flows, Subproblem
from trainplan.evaluation.records import Seating
from trainplan.model.model import Model

# The auction runs until its prices settle or its turns are spent; the programme does the rest.
_TURNS, _ROUNDS, _SETTLED_S = 10, 10, 0.01


class Assigned(NamedTuple):
    """The outcome for one subproblem."""

    problem: Subproblem
    flows: Flows
    seat_value: Floats  # by leg, in seconds
    error_s: float  # the optimum's passenger time is at most this far away


def assign(
    model: Model, subproblems: Sequence[Subproblem], day: int, seconds: float, stop: Event
) -> list[Assigned]:
    deadline = monotonic() + seconds

    def left() -> float:
        return 0.0 if stop.is_set() else deadline - monotonic()

    passengers = model.groups.passengers[:, day]
    working = {
        at: _steps(
            problem, passengers[problem.groups], Discomfort.of(problem, model.settings), left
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
    problem: Subproblem, passengers: Floats, discomfort: Discomfort, left: Callable[[], float]
) -> Iterator[Assigned | None]:
    """Yields nothing after each step of the work, and the outcome after the last."""
    crowding = discomfort.free, discomfort.at_full, discomfort.power
    auction = Auction(problem.market, passengers, problem.seats, *crowding)
    for _ in range(_TURNS):
        if left() <= 0 or auction.advance(_ROUNDS, _SETTLED_S):
            break
        yield None
    attempts = [(auction.prices(), Flows(*auction.flows()))]
    del auction
    if left() > 0:
        master = Master(problem, passengers, discomfort, *attempts[0])
        while left() > 0 and master.improve(left()):
            yield None
        if master.optimal:
            yield Assigned(problem, master.flows(), discomfort.seat_value(master.prices), 0.0)
            return
        attempts.append((master.prices, master.flows()))
    yield _bounded(problem, passengers, discomfort, attempts)


def _bounded(
    problem: Subproblem,
    passengers: Floats,
    discomfort: Discomfort,
    attempts: list[tuple[Floats, Flows]],
) -> Assigned:
    """The best feasible assignment to be had from unfinished prices and flows."""

    def crowding(flows: Flows) -> float:
        return discomfort.total(problem.load(flows.ride, flows.passengers))

    feasible = (_within_seats(problem, flows, prices) for prices, flows in attempts)
    best = min(feasible, key=lambda flows: _time(problem, flows) + crowding(flows))
    values = [discomfort.seat_value(prices) for prices, _ in attempts]
    bounds = [_lower_bound(problem, passengers, value) for value in (*values, 0 * problem.seats)]
    # The bounds hold with crowding too. Its optimum may then also take more time than this
    # assignment, but no more than the crowding that it could save.
    error = max(_time(problem, best) - max(bounds), crowding(best), 0.0)
    return Assigned(problem, best, values[int(np.argmax(bounds[:-1]))], error)


def _time(problem: Subproblem, flows: Flows) -> float:
    return float((problem.cost(flows.group, flows.ride) * flows.passengers).sum())


def _lower_bound(problem: Subproblem, passengers: Floats, prices: Floats) -> float:
    """Lagrange's: all take their cheapest ride at `prices`, and every seat's price is paid back."""
    ride = problem.market.cheapest(prices)
    paid = (prices * (problem.load(ride, passengers) - problem.seats)).sum()
    return _time(problem, Flows(np.arange(len(ride)), ride, passengers)) + float(paid)


def _within_seats(problem: Subproblem, flows: Flows, prices: Floats) -> Flows:
    """Thin out the flows over overloaded legs, and seat those put off wherever there is room."""
    load = problem.load(flows.ride, flows.passengers)
    fits = np.append(problem.seats / np.maximum(load, problem.seats), 1.0)
    edges = np.column_stack([problem.first_leg, problem.end_leg]).ravel()
    share = np.minimum.reduceat(fits, edges)[::2]
    share[UNSERVED] = 0.0
    kept = flows.passengers * share[flows.ride]
    waiting = np.bincount(flows.group, flows.passengers - kept, len(problem.groups))
    room = np.maximum(problem.seats - problem.load(flows.ride, kept), 0)
    group, ride, seated = problem.market.seat(waiting, room, prices)
    keys = np.append(flows.group, group) << 32 | np.append(flows.ride, ride) - UNSERVED
    keys, flow = np.unique(keys, return_inverse=True)
    passengers = np.bincount(flow, np.append(kept, seated)).astype(np.float64)
    keys = keys[passengers > 0]
    return Flows(keys >> 32, (keys & 0xFFFF_FFFF) + UNSERVED, passengers[passengers > 0])


class Totals(NamedTuple):
    time_s: float  # shifts, rides and the unserved's penalty
    shift_s: float
    seated: float
    unserved: float
    error_s: float


def totals(assigned: Sequence[Assigned]) -> Totals:
    sums = np.zeros(len(Totals._fields))
    for problem, flows, _, error in assigned:
        shift = (problem.shift(flows.group, flows.ride) * flows.passengers).sum()
        unserved = flows.passengers[flows.ride == UNSERVED].sum()
        seated = flows.passengers[flows.ride != UNSERVED].sum()
        sums += (
            _time(problem, flows),
            shift,
            seated,
            unserved if unserved > 10 * NOBODY else 0,
            error,
        )
    return Totals(*sums.tolist())


def seating(assigned: Sequence[Assigned], calls: int, money_per_second: float) -> Seating:
    ends, people, seat_value = [np.zeros((3, 0), np.int64)], [np.zeros(0)], np.zeros(calls)
    for problem, flows, value, _ in assigned:
        call, served = np.append(problem.calls, -1), flows.ride != UNSERVED
        board = call[np.where(served, problem.first_leg[flows.ride], -1)]
        alight = call[np.where(served, problem.end_leg[flows.ride], -1)]
        ends.append(np.array([problem.groups[flows.group], board, alight]))
        people.append(flows.passengers)
        seat_value[problem.calls] = value * money_per_second
    (group, board, alight), passengers = np.hstack(ends), np.concatenate(people)
    on, off = (np.bincount(at + 1, passengers, calls + 1)[1:] for at in (board, alight))
    load = np.cumsum(on - off, dtype=float)
    load[load < 10 * NOBODY] = 0.0  # what rounding leaves in an empty train
    return Seating(group, board, alight, passengers, load, seat_value)
