"""How many passengers change trains, where, and how long they wait."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from trainplan.evaluation.seating import Seating
from trainplan.model.model import Model
from trainplan.model.timetable import Timetable


@dataclass(frozen=True)
class Transfers:
    """The changes of train on one day. A wait lasts from one train's arrival until the next leaves.

    A result that release 0.1.0 stored has no waits, since its connections were not timed.
    """

    passengers: float
    """Passengers who change trains at least once."""
    stations: Mapping[str, float]
    """The changes made at each station that has any."""
    mean_wait_min: float | None = None
    """The mean wait over all changes; None if there is none."""
    wait_min: Mapping[str, float] = field(default_factory=dict)
    """The mean wait at each of those stations."""

    def _dict(self) -> dict[str, Any]:
        """The fields that have a value."""
        return {name: value for name, value in asdict(self).items() if value not in (None, {})}


def count_transfers(model: Model, timetable: Timetable, seating: Seating) -> Transfers:
    """The changes that one day's passengers make."""
    if not len(seating.change_flow):
        return Transfers(0.0, {})
    station, people = timetable.station[seating.change_to], seating.passengers[seating.change_flow]
    wait_s = timetable.departure[seating.change_to] - timetable.arrival[seating.change_from]
    changes, minutes = np.bincount(station, people), np.bincount(station, people * wait_s / 60)
    used = {model.network.stations[at]: at for at in np.flatnonzero(changes)}
    return Transfers(
        float(seating.passengers[seating.changes_by_flow() > 0].sum()),
        {name: float(changes[at]) for name, at in used.items()},
        float(minutes.sum() / changes.sum()),
        {name: float(minutes[at] / changes[at]) for name, at in used.items()},
    )


def untimed_transfers(model: Model, day: str) -> Transfers:
    """The changes on the shortest ways over the routes, whatever the timetable."""
    groups, at = model.ride_groups, model.demand.days.index(day)
    changes = zip(model.network.stations, groups.changes[:, at].tolist(), strict=True)
    return Transfers(float(groups.changing[at]), {name: count for name, count in changes if count})


def mean_day(days: Collection[Transfers]) -> Transfers:
    """The changes of an average day."""
    changes: defaultdict[str, float] = defaultdict(float)
    minutes: defaultdict[str, float] = defaultdict(float)
    for day in days:
        for station, count in day.stations.items():
            changes[station] += count / len(days)
        for station, wait in day.wait_min.items():
            minutes[station] += wait * day.stations[station] / len(days)
    return Transfers(
        sum(day.passengers / len(days) for day in days),
        dict(changes),
        sum(minutes.values()) / sum(changes.values()) if minutes else None,
        {station: total / changes[station] for station, total in minutes.items()},
    )
