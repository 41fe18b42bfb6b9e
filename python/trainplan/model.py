"""A case in numbers: what the search, the evaluation and the report all work from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trainplan.arrays import Floats, Ints
from trainplan.demand import Demand
from trainplan.gaps import GapWindows, gap_windows
from trainplan.groups import Groups, make_groups
from trainplan.network import Network
from trainplan.routes import Route, derive_routes, listed_routes
from trainplan.settings import Settings


@dataclass(frozen=True, eq=False)
class Model:
    """Checked settings, network and demand. Train types count in the order of the settings."""

    settings: Settings
    network: Network
    demand: Demand

    @cached_property
    def run_s(self) -> Ints:
        """Least running time, types × sections."""
        speed = np.array([[kind.speed_kmh] for kind in self.settings.trains.values()])
        least = np.fmax(self.network.km / speed * 3600, self.network.run_min * 60)
        return np.asarray(least + 0.5, np.int64)

    @cached_property
    def dwell_s(self) -> Ints:
        """Least time at an intermediate stop, types × stations."""
        usual = np.array([[kind.dwell_min] for kind in self.settings.trains.values()])
        own = self.network.dwell_min
        return np.asarray(np.rint(np.where(np.isnan(own), usual, own) * 60), np.int64)

    @cached_property
    def trains_per_period(self) -> Floats:
        """How many trains may enter each section one way in a period; infinite if unlimited."""
        own, usual = self.network.trains_per_hour, self.settings.rules.trains_per_hour
        hourly = np.where(np.isnan(own), usual or np.inf, own)
        return np.asarray(hourly * self.settings.day.period_s / 3600)

    @cached_property
    def fastest_s(self) -> Floats:
        """The fastest nonstop ride between stations."""
        return self.network.shortest(self.run_s.min(axis=0).astype(np.float64))[0]

    @cached_property
    def routes(self) -> list[Route]:
        """The corridors that trains may use either way, each from a terminal to a terminal."""
        if self.settings.routes is None:
            return derive_routes(self.network, self.demand)
        return listed_routes(self.network, self.settings.routes)

    @cached_property
    def groups(self) -> Groups:
        """The demand by leg and wished time."""
        return make_groups(self)

    @cached_property
    def gaps(self) -> GapWindows:
        """The pairs that the gap rule covers, and when."""
        return gap_windows(self)

    @cached_property
    def fixed_passenger_cost(self) -> Floats:
        """Each day's fares and fastest nonstop rides: the part of H that no plan changes."""
        groups, prices = self.groups, self.settings.passengers
        pairs = groups.origin, groups.destination
        each = prices.fare_per_km * self.network.distance[pairs]
        each += prices.value_of_time_per_hour / 3600 * self.fastest_s[pairs]
        return np.asarray(np.einsum("g,gd->d", each, groups.passengers))
