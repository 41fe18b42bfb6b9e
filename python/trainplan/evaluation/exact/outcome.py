"""What an assignment comes to: its sums, and who sits where in terms of the whole plan."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.evaluation.exact.master import NOBODY
from trainplan.evaluation.exact.subproblems import Subproblem
from trainplan.evaluation.exact.travel import UNSERVED, Flows, JourneyRides, Travel
from trainplan.evaluation.seating import Seating

_DUST = 10 * NOBODY  # passengers; what rounding leaves of nobody


class Assigned(NamedTuple):
    """The outcome for one subproblem."""

    problem: Subproblem
    flows: Flows
    rides: JourneyRides  # of the flows
    time_s: float
    seat_value: Floats  # by leg, in seconds
    error_s: float  # the optimum's passenger time is at most this far away

    @classmethod
    def of(cls, travel: Travel, flows: Flows, seat_value: Floats, error_s: float) -> "Assigned":
        """It keeps nothing of `travel` but what these flows need."""
        rides = travel.rides(flows.journey)
        return cls(travel.problem, flows, rides, travel.time(flows), seat_value, error_s)


class Totals(NamedTuple):
    """Sums over a day's passengers."""

    time_s: float  # shifts, journeys, and the penalties for changes and for the unserved
    shift_s: float
    seated: float
    unserved: float
    changes: float
    error_s: float


def totals(assigned: Sequence[Assigned]) -> Totals:
    """The sums over all subproblems."""
    sums = np.zeros(len(Totals._fields))
    for problem, flows, (owner, board, _), time, _, error in assigned:
        first = np.diff(owner, prepend=-1) != 0
        group, seated = flows.group[owner[first]], flows.passengers[owner[first]]
        shift = (abs(problem.departure[board[first]] - problem.wished[group]) * seated).sum()
        unserved = flows.passengers[flows.journey == UNSERVED].sum()
        changes = flows.passengers[owner[~first]].sum()
        sums += time, shift, seated.sum(), unserved if unserved > _DUST else 0, changes, error
    return Totals(*sums.tolist())


def seating(assigned: Sequence[Assigned], calls: int, money_per_second: float) -> Seating:
    """The subproblems' flows together, by the plan's calls and the model's groups."""
    groups, people, rides = [np.zeros(0, np.int64)], [np.zeros(0)], [np.zeros((3, 0), np.int64)]
    seat_value, flows_so_far = np.zeros(calls), 0
    for problem, flows, (owner, board, alight), _, value, _ in assigned:
        groups.append(problem.groups[flows.group])
        people.append(flows.passengers)
        rides.append(np.array([owner + flows_so_far, problem.calls[board], problem.calls[alight]]))
        seat_value[problem.calls] = value * money_per_second
        flows_so_far += len(flows.group)
    passengers, (flow, on, off) = np.concatenate(people), np.hstack(rides)
    boarding, alighting = (np.bincount(at, passengers[flow], calls) for at in (on, off))
    load = np.cumsum(boarding - alighting, dtype=float)
    load[load < _DUST] = 0.0
    first, last = np.diff(flow, prepend=-1) != 0, np.diff(flow, append=-1) != 0
    board, alight = np.full((2, flows_so_far), -1)
    board[flow[first]], alight[flow[last]] = on[first], off[last]
    changes = flow[~first], off[~last], on[~first]
    return Seating(np.concatenate(groups), board, alight, passengers, load, seat_value, *changes)
