"""Demand as groups of passengers who share two stations and a wished time."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.model.demand import Demand
from trainplan.model.railway import Railway
from trainplan.model.routes import Route, shared_route
from trainplan.model.settings import Settings
from trainplan.model.transfers import Ride, journeys_from


@dataclass(frozen=True, eq=False)
class Groups:
    """Sorted by origin, destination and wished time."""

    origin: Ints
    destination: Ints
    wished: Ints  # seconds
    passengers: Floats  # groups × days

    @cached_property
    def pair_starts(self) -> Ints:
        """The first group of each pair."""
        new = (np.diff(self.origin, prepend=-1) != 0) | (np.diff(self.destination, prepend=-1) != 0)
        return np.flatnonzero(new)

    @cached_property
    def pair_ends(self) -> Ints:
        """One past the last group of each pair."""
        return np.append(self.pair_starts[1:], len(self.wished))[: len(self.pair_starts)]

    @property
    def pairs(self) -> tuple[Ints, Ints]:
        """Each pair's origin and destination."""
        return self.origin[self.pair_starts], self.destination[self.pair_starts]


@dataclass(frozen=True, eq=False)
class RideGroups(Groups):
    """Groups by the ends of each ride, so that a journey with a change is in two of them."""

    changes: Floats  # stations × days: passengers who change trains there
    changing: Floats  # by day: passengers who change at least once


def make_groups(railway: Railway, demand: Demand) -> Groups:
    """The groups of whole journeys."""
    count, day = len(railway.network.stations), railway.settings.day
    pair = demand.origin * count + demand.destination
    begin = day.start_s + demand.period * day.period_s
    periods = merge(pair, begin, demand.day, demand.passengers, len(demand.days))
    return _spread(railway.settings, count, *periods)


def split_into_rides(
    railway: Railway, demand: Demand, routes: list[Route], whole: Groups
) -> RideGroups:
    """The groups when each pair that no route holds takes its shortest way over the routes."""
    day = railway.settings.day
    count, days = len(railway.network.stations), len(demand.days)
    pairs, pair = np.unique(demand.origin * count + demand.destination, return_inverse=True)
    rides, ride_count = _rides(railway, routes, pairs)
    changes, changing, groups = np.zeros((count, days)), np.zeros(days), whole
    if len(rides) > len(pairs):
        # One entry for each demand row and ride of its journey.
        repeats = ride_count[pair]
        row = np.repeat(np.arange(len(pair)), repeats)
        nth = np.arange(len(row)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
        origin, destination, delay = rides[(np.cumsum(ride_count) - ride_count)[pair[row]] + nth].T
        on, people = demand.day[row], demand.passengers[row]
        begin = day.start_s + demand.period[row] * day.period_s + delay
        periods = merge(origin * count + destination, begin, on, people, days)
        groups = _spread(railway.settings, count, *periods)
        np.add.at(changes, (origin[nth > 0], on[nth > 0]), people[nth > 0])
        np.add.at(changing, on[nth == 1], people[nth == 1])
    return RideGroups(
        groups.origin, groups.destination, groups.wished, groups.passengers, changes, changing
    )


def _spread(settings: Settings, stations: int, pair: Ints, begin: Ints, table: Floats) -> Groups:
    """Each period's passengers, spread evenly over its wished times."""
    day = settings.day
    offsets = np.arange(day.wish_step_s // 2, day.period_s, day.wish_step_s)
    cell, on_day = np.nonzero(table)
    pair, wished, passengers = merge(
        np.repeat(pair[cell], len(offsets)),
        (begin[cell, None] + offsets).ravel(),
        np.repeat(on_day, len(offsets)),
        np.repeat(table[cell, on_day] / len(offsets), len(offsets)),
        table.shape[1],
    )
    return Groups(pair // stations, pair % stations, wished, passengers)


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
