"""Demand as groups of passengers who share a ride's two ends and a wished time."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.model.demand import Demand
from trainplan.model.railway import Railway
from trainplan.model.routes import Route, shared_route
from trainplan.model.transfers import Ride, journeys_from


@dataclass(frozen=True, eq=False)
class Groups:
    """Sorted by origin, destination and wished time. A journey with a change is in two groups."""

    origin: Ints
    destination: Ints
    wished: Ints  # seconds
    passengers: Floats  # groups × days
    changes: Floats  # stations × days: passengers who change trains there
    changing: Floats  # by day: passengers who change at least once

    @property
    def pair_starts(self) -> Ints:
        """The first group of each pair."""
        new = (np.diff(self.origin, prepend=-1) != 0) | (np.diff(self.destination, prepend=-1) != 0)
        return np.flatnonzero(new)


def make_groups(railway: Railway, demand: Demand, routes: list[Route]) -> Groups:
    day = railway.settings.day
    count, days = len(railway.network.stations), len(demand.days)
    pairs, pair = np.unique(demand.origin * count + demand.destination, return_inverse=True)
    rides, ride_count = _rides(railway, routes, pairs)

    # One entry for each demand row and ride of its journey.
    repeats = ride_count[pair]
    row = np.repeat(np.arange(len(pair)), repeats)
    nth = np.arange(len(row)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    origin, destination, delay = rides[(np.cumsum(ride_count) - ride_count)[pair[row]] + nth].T
    on, people = demand.day[row], demand.passengers[row]
    begin = day.start_s + demand.period[row] * day.period_s + delay

    ride = origin * count + destination
    ride, begin, table = merge(ride, begin, on, people, days)
    offsets = np.arange(day.wish_step_s // 2, day.period_s, day.wish_step_s)
    cell, on_day = np.nonzero(table)
    ride, wished, passengers = merge(
        np.repeat(ride[cell], len(offsets)),
        (begin[cell, None] + offsets).ravel(),
        np.repeat(on_day, len(offsets)),
        np.repeat(table[cell, on_day] / len(offsets), len(offsets)),
        days,
    )
    changes = np.zeros((count, days))
    np.add.at(changes, (origin[nth > 0], on[nth > 0]), people[nth > 0])
    changing = np.bincount(on[nth == 1], people[nth == 1], days).astype(np.float64)
    return Groups(ride // count, ride % count, wished, passengers, changes, changing)


def merge(
    pair: Ints, time: Ints, day: Ints, people: Floats, days: int
) -> tuple[Ints, Ints, Floats]:
    """Each distinct pair and time, in order, with its passengers by day."""
    earliest = int(time.min(initial=0))
    span = int(time.max(initial=0)) - earliest + 1
    keys, group = np.unique(pair * span + time - earliest, return_inverse=True)
    table = np.bincount(group * days + day, people, len(keys) * days).reshape(len(keys), days)
    return keys // span, keys % span + earliest, table.astype(np.float64, copy=False)


def _rides(railway: Railway, routes: list[Route], pairs: Ints) -> tuple[Ints, Ints]:
    """The rides of every pair in turn, and how many each has.

    A pair that the routes do not join at all stays whole, and so is reported as unserved.
    """
    count = len(railway.network.stations)
    direct = shared_route(count, routes)
    journeys = cache(lambda origin: journeys_from(railway, routes, origin))
    rides = [
        (not direct[a, b] and journeys(a).get(b)) or [Ride(a, b, 0)]
        for a, b in (divmod(key, count) for key in pairs.tolist())
    ]
    flat = np.array([ride for journey in rides for ride in journey], np.int64).reshape(-1, 3)
    return flat, np.array([len(journey) for journey in rides], np.int64)
