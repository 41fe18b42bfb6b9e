"""Where `changes = "needed"` keeps passengers from a change of train that would serve them well."""

from typing import NamedTuple

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.evaluation.exact.subproblems import with_changes
from trainplan.evaluation.exact.travel import UNSERVED, Travel
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.rides import seats_by_call

_FAR_S = 3600  # A shift counts from this long, if a change would also save this much.
_FREE_SEAT = 1e-3  # Less room than this is the rounding of a full train.
_CLOSED_S = 1e6  # This price makes a leg dearer than having no journey.


class _Hurt(NamedTuple):
    """Flows that may not change, and that are unserved or far from their wish."""

    group: Ints
    passengers: Floats
    cost_s: Floats  # for each passenger; infinite for the unserved


def change_advice(evaluation: EvaluationRecord) -> list[str]:
    """Sentences about the day on which most passengers would gain; none if nobody would."""
    if evaluation.case._model.settings.passengers.changes == "any" or not evaluation._timed:
        return []
    helped = {day: _helped(evaluation, day) for day in evaluation.days}
    day = max(helped, key=lambda name: helped[name].passengers.sum(), default="")
    if not helped or not len(helped[day].group):
        return []
    group, passengers, cost_s = helped[day]
    groups, names = evaluation._groups, evaluation.case.stations
    pair = np.searchsorted(groups.pair_starts, group, "right") - 1
    most = np.bincount(pair, passengers).argmax()
    origin, destination = (names[ends[most]] for ends in groups.pairs)
    states = {
        "left unserved": passengers[np.isinf(cost_s)].sum(),
        "an hour or more from the wished time": passengers[np.isfinite(cost_s)].sum(),
    }
    who = " and ".join(_who(count, state) for state, count in states.items() if count)
    where = "all" if pair.min() == pair.max() else "the most"
    return [
        f"On day {day}, {who} ({where} from {origin} to {destination}), although trains with free "
        "seats would serve them better with a change.",
        "They may not change, since one route holds both their stations. To let them, set "
        'passengers.changes = "any".',
    ]


def _who(count: float, state: str) -> str:
    number = f"{count:,.0f}" if count >= 1 else f"{count:.2g}"
    return f"1 passenger is {state}" if number == "1" else f"{number} passengers are {state}"


def _hurt(evaluation: EvaluationRecord, day: str) -> _Hurt:
    model, seating, table = evaluation.case._model, evaluation._seating[day], evaluation._timetable
    groups, group = model.groups, seating.group
    leaves = np.append(table.departure, 0)[seating.board]
    shift_s = np.where(seating.board < 0, np.inf, abs(leaves - groups.wished[group]))
    cost_s = shift_s + np.append(table.arrival, 0)[seating.alight] - leaves
    hurt = (shift_s >= _FAR_S) & ~model.may_change[groups.origin[group], groups.destination[group]]
    return _Hurt(group[hurt], seating.passengers[hurt], cost_s[hurt])


def _helped(evaluation: EvaluationRecord, day: str) -> _Hurt:
    """Those of the hurt whose best journey over free seats has a change and is far better."""
    model, hurt, table = evaluation.case._model, _hurt(evaluation, day), evaluation._timetable
    if not len(hurt.group):
        return hurt
    pairs = np.unique(np.searchsorted(model.groups.pair_starts, hurt.group, "right") - 1)
    problem = with_changes(model, table, pairs)
    own = np.searchsorted(problem.groups, hurt.group)
    travel = Travel(problem, np.bincount(own, minlength=len(problem.groups)).astype(np.float64))
    room = (seats_by_call(model, table) - evaluation._seating[day].load)[problem.calls]
    prices = np.where(room < _FREE_SEAT, _CLOSED_S, 0.0)
    group, journey, _ = travel.choices.better(prices, own, np.full(len(own), UNSERVED))
    changes = np.bincount(travel.rides(journey).owner, minlength=len(group)) > 1
    best_s = np.full(len(problem.groups), np.inf)
    best_s[group[changes]] = travel.cost(group[changes], journey[changes])
    helped = np.isfinite(best_s[own]) & (best_s[own] + _FAR_S <= hurt.cost_s)
    return _Hurt(hurt.group[helped], hurt.passengers[helped], hurt.cost_s[helped])
