"""The connections that passengers make, and those that they just miss.

Calls are numbered as the rows of plan.csv.
"""

from typing import NamedTuple

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.rides import passenger_stops, spans
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable

NEAR_S = 600  # A planner can find this much by holding one train or moving the other.


class Connections(NamedTuple):
    """One entry for each two calls between which someone changes."""

    station: Ints
    arriving: Ints
    leaving: Ints
    wait_s: Ints
    passengers: Floats


class NearMisses(NamedTuple):
    """One entry for each arrival and train that leaves just too soon for it, dearest first."""

    station: Ints
    arriving: Ints
    missed: Ints
    short_s: Ints  # how much later it would have to leave
    passengers: Floats  # those who change from this arrival to a later train
    lost_s: Floats  # how much later than the missed train theirs arrives, summed over them
    cost: Floats  # that time in money


def connections(evaluation: EvaluationRecord, day: str) -> Connections:
    """The day's connections, in the order of the plan."""
    seating, table = evaluation._seating[day], evaluation._timetable
    people = seating.passengers[seating.change_flow]
    arriving, leaving, (passengers,) = _by_two(seating.change_from, seating.change_to, people)
    wait_s = table.departure[leaving] - table.arrival[arriving]
    return Connections(table.station[arriving], arriving, leaving, wait_s, passengers)


def near_misses(evaluation: EvaluationRecord, day: str) -> NearMisses:
    """The trains that would have brought those who change sooner to the end of their next ride.

    Each passenger counts once at each change, for the train that they miss by least.
    """
    model, seating, table = evaluation.case._model, evaluation._seating[day], evaluation._timetable
    flow, _, alight = seating.rides()
    onward = alight[np.diff(flow, prepend=-1) == 0]  # by change: where the next ride ends
    people = seating.passengers[seating.change_flow]
    arriving, onward, (people,) = _by_two(seating.change_from, onward, people)

    ready = table.arrival[arriving] + model.transfer_s[table.station[arriving]]
    change, missed = _just_gone(model, table, table.station[arriving], ready)
    reaches = _next_stop_at(model, table, missed, table.station[onward[change]])
    sooner_s = table.arrival[onward[change]] - table.arrival[reaches]
    other = table.train[missed] != table.train[arriving[change]]
    useful = np.flatnonzero((reaches >= 0) & (sooner_s > 0) & other)
    nearest = useful[np.diff(change[useful], append=-1) != 0]
    change, missed, sooner_s = change[nearest], missed[nearest], sooner_s[nearest]

    arriving, missed, (passengers, lost_s) = _by_two(
        arriving[change], missed, people[change], people[change] * sooner_s
    )
    order = np.argsort(-lost_s, kind="stable")
    arriving, missed, lost_s = arriving[order], missed[order], lost_s[order]
    station = table.station[arriving]
    short_s = table.arrival[arriving] + model.transfer_s[station] - table.departure[missed]
    cost = lost_s * model.settings.passengers.money_per_second
    return NearMisses(station, arriving, missed, short_s, passengers[order], lost_s, cost)


def _by_two(first: Ints, second: Ints, *amounts: Floats) -> tuple[Ints, Ints, list[Floats]]:
    """Each two calls that stand side by side, once, with the sums of their amounts."""
    keys, entry = np.unique(first << 32 | second, return_inverse=True)
    sums = [np.bincount(entry, amount).astype(np.float64) for amount in amounts]
    return keys >> 32, keys & 0xFFFF_FFFF, sums


def _just_gone(model: Model, table: Timetable, station: Ints, ready: Ints) -> tuple[Ints, Ints]:
    """Positions in `station`, each beside the calls that leave it just before `ready`, in order."""
    stops = passenger_stops(model, table)
    keys = table.station[stops] << 32 | table.departure[stops]
    order = np.argsort(keys, kind="stable")
    window = (np.maximum(ready - NEAR_S, 0), ready)
    owner, at = spans(*(np.searchsorted(keys[order], station << 32 | time) for time in window))
    return owner, stops[order[at]]


def _next_stop_at(model: Model, table: Timetable, call: Ints, station: Ints) -> Ints:
    """The first stop at each station that the train of the call beside it goes on to, or -1."""
    stops = passenger_stops(model, table)
    keys = np.sort(table.station[stops] << 32 | stops)
    found = np.append(keys, 0)[np.searchsorted(keys, station << 32 | call, "right")]
    stop = found & 0xFFFF_FFFF
    fits = (found >> 32 == station) & (stop > call) & (table.train[stop] == table.train[call])
    return np.where(fits, stop, -1)
