"""Why a plan leaves passengers unserved, and which settings stand in the way of serving them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from math import inf

import numpy as np

from trainplan.base.clock import DAY, format_clock
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.rides import passenger_stops, seats_by_call
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable


class Cause(Enum):
    """Why passengers are unserved."""

    FULL = auto()  # They have a journey, on trains with no seat left.
    NO_TRAIN = auto()  # They must ride direct, and no train stops at both stations.
    NO_CONNECTION = auto()  # They may change trains, and no trains connect.
    TOO_FAR_OFF = auto()  # Each journey would lose them the 24 hours that being unserved costs.


@dataclass(frozen=True)
class Shortfall:
    """The passengers of one pair who are unserved on a day for one cause."""

    origin: str
    destination: str
    passengers: float
    wished: tuple[int, int]  # the first and the last of their wished times
    cause: Cause
    fullest: int | None  # the track of their way with the highest share of its seats taken

    @property
    def when(self) -> str:
        """The span of their wished times, such as 07:05-08:55."""
        return "-".join(dict.fromkeys(format_clock(time, seconds=False) for time in self.wished))


def shortfalls(evaluation: EvaluationRecord, day: str, most: int) -> tuple[list[Shortfall], int]:
    """The shortfalls of the `most` pairs with the most unserved, and how many pairs are left."""
    model, seating = evaluation.case._model, evaluation._seating[day]
    groups, names = evaluation._groups, model.network.stations
    table = evaluation._timetable
    seats = seats_by_call(model, table)
    stops, runs = passenger_stops(model, table).tolist(), table.track >= 0
    taken, offered = (
        np.bincount(table.track[runs], by_call[runs], len(model.network.track_ends))
        for by_call in (seating.load, seats)
    )
    group, people = seating.group[seating.board < 0], seating.passengers[seating.board < 0]
    pair = np.searchsorted(groups.pair_starts, group, "right") - 1
    by_pair, found = np.bincount(pair, people), []
    count = int(np.count_nonzero(by_pair))
    for at in np.argsort(-by_pair, kind="stable")[: min(most, count)]:
        first = groups.pair_starts[at]
        a, b = int(groups.origin[first]), int(groups.destination[first])
        may_change = bool(model.may_change[a, b])
        journeys = list(_journeys(model, table, stops, a, b, may_change))
        way = [t for t in model.network.tracks_along(model.network.path(a, b)) if offered[t]]
        fullest = max(way, key=lambda track: taken[track] / offered[track], default=None)
        wished = groups.wished[group[pair == at]]
        causes = [_cause(journeys, time, model.fastest_s[a, b], may_change) for time in wished]
        for cause in dict.fromkeys(causes):
            own = np.array(causes) == cause
            times = max(int(wished[own].min()), 0), max(int(wished[own].max()), 0)
            unserved = float(people[pair == at][own].sum())
            found.append(Shortfall(names[a], names[b], unserved, times, cause, fullest))
    return found, max(count - most, 0)


def _cause(journeys: list[tuple[int, float]], wished: int, fastest: float, changes: bool) -> Cause:
    if not journeys:
        return Cause.NO_CONNECTION if changes else Cause.NO_TRAIN
    best = min(abs(leaves - wished) + takes for leaves, takes in journeys)
    return Cause.FULL if best < fastest + DAY else Cause.TOO_FAR_OFF


def _journeys(
    model: Model, table: Timetable, stops: list[int], origin: int, goal: int, may_change: bool
) -> Iterator[tuple[int, float]]:
    """Each departure from `origin` that leads to `goal` on empty trains, and the least it takes."""
    legs = [(a, b) for a, b in pairwise(stops) if table.train[a] == table.train[b]]
    penalty = model.settings.passengers.transfer_penalty_s
    arrival: dict[int, float] = {}  # by the call where a leg begins; with the changes' penalties
    leaving: dict[int, list[tuple[int, float]]] = defaultdict(list)  # by station, the latest first
    for a, b in sorted(legs, key=lambda leg: (table.departure[leg[0]], leg[0]), reverse=True):
        there, leaves = int(table.station[b]), int(table.departure[a])
        best = float(table.arrival[b]) if there == goal else arrival.get(b, inf)
        if may_change:
            ready = table.arrival[b] + model.transfer_s[there]
            later = (end for time, end in reversed(leaving[there]) if time >= ready)
            best = min(best, next(later, inf) + penalty)
        arrival[a], here = best, leaving[int(table.station[a])]
        here.append((leaves, min(best, here[-1][1]) if here else best))
        if table.station[a] == origin and best < inf:
            yield leaves, best - leaves


def limits_on_seats(evaluation: EvaluationRecord, full: Sequence[Shortfall]) -> list[str]:
    """The settings that may keep further trains from the `full` ones' ways, as things to do."""
    model, used = evaluation.case._model, evaluation.trainsets
    network, rules = model.network, model.settings.rules
    planned = {name: kind for name, kind in model.settings.trains.items() if kind.planned}
    ways = [network.path(network.index[s.origin], network.index[s.destination]) for s in full]
    stations = [station for way in ways for station in way]
    tracks = np.array([track for way in ways for track in network.tracks_along(way)], np.int64)
    own_limit = ~np.isnan(network.track_trains_per_hour[tracks])
    applies = {
        "raise rules.trains_per_hour": rules.trains_per_hour and not own_limit.all(),
        "raise trains_per_hour in sections.csv": own_limit.any(),
        "lower rules.headway_min": rules.headway_s,
        "add a loop or a second track": network.single_track[tracks // 2].any(),
        "raise platforms in stations.csv": not np.isnan(network.platforms[stations]).all(),
        "raise rules.off_cycle_trains": rules.cycle_s,
    }
    return [
        *(
            f"raise trains.{name}.trainsets (the plan uses {used[name]:,} of {kind.trainsets:,})"
            for name, kind in planned.items()
            if kind.trainsets and used[name] >= kind.trainsets
        ),
        *(f"raise trains.{name}.seats" for name in planned),
        *(advice for advice, holds in applies.items() if holds),
    ]
