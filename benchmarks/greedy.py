"""A peer of the compiled assignment: greedy seating in plain NumPy, all days at once."""

from collections import defaultdict
from itertools import combinations

import numpy as np

import trainplan
from trainplan.base.clock import DAY


def greedy_costs(case: trainplan.Case, plan: trainplan.Plan) -> dict[str, float]:
    """Each day's controllable cost when thin pairs choose first, taking the best free seat."""
    model, settings, groups = case._model, case._model.settings, case._model.groups
    rides, seats, operator = defaultdict(list), [], 0.0
    for train in plan.trains:
        kind, stops = settings.trains[train.type], [call for call in train.calls if call.stop]
        for (first, a), (end, b) in combinations(enumerate(stops, len(seats)), 2):
            rides[a.station, b.station].append((a.departure, b.arrival - a.departure, first, end))
        seats += [kind.seats] * len(stops)
        operator += kind.cost(train.calls[-1].arrival - train.calls[0].departure)

    free = np.outer(seats, np.ones(len(case.days)))
    lost_s = np.zeros(len(case.days))
    pairs = np.split(np.arange(len(groups.wished)), groups.pair_starts[1:])
    for members in sorted(pairs, key=lambda members: groups.passengers[members].sum()):
        a, b = groups.origin[members[0]], groups.destination[members[0]]
        offered = np.array(rides[case.stations[a], case.stations[b]], np.int64).reshape(-1, 4)
        departure, duration, first, end = offered.T
        loss = abs(departure - groups.wished[members, None]) + duration - model.fastest_s[a, b]
        for group, losses, order in zip(members, loss, np.argsort(loss, axis=1), strict=True):
            waiting = groups.passengers[group].copy()
            for ride in order:
                legs = free[first[ride] : end[ride]]
                seated = np.minimum(waiting, legs.min(axis=0))
                legs -= seated
                waiting -= seated
                lost_s += losses[ride] * seated
                if not waiting.any():
                    break
            lost_s += DAY * waiting

    weight = settings.objective.operator_weight
    lost = lost_s * settings.passengers.value_of_time_per_hour / 3600
    return dict(zip(case.days, (weight * operator + (1 - weight) * lost).tolist(), strict=True))
