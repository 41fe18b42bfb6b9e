"""A case in numbers: what the search, the evaluation and the report all work from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trainplan.base.arrays import Flags, Floats
from trainplan.model.demand import Demand
from trainplan.model.gaps import GapWindows, gap_windows
from trainplan.model.groups import Groups, RideGroups, make_groups, split_into_rides
from trainplan.model.railway import Railway
from trainplan.model.routes import Route, derive_routes, listed_routes, shared_route


@dataclass(frozen=True, eq=False)
class Model(Railway):
    """A railway with its demand, and what follows from the two."""

    demand: Demand

    @cached_property
    def routes(self) -> list[Route]:
        """The corridors that trains may use either way, each from a terminal to a terminal."""
        if self.settings.routes is None:
            return derive_routes(self.network, self.demand)
        return listed_routes(self.network, self.settings.routes)

    @cached_property
    def groups(self) -> Groups:
        """The demand by origin, destination and wished time."""
        return make_groups(self, self.demand)

    @cached_property
    def ride_groups(self) -> RideGroups:
        """The demand cut into rides that ignore each other, as if every connection were kept."""
        return split_into_rides(self, self.demand, self.routes, self.groups)

    @cached_property
    def on_a_route(self) -> Flags:
        """Stations × stations: whether some route holds both."""
        return shared_route(len(self.network.stations), self.routes)

    @cached_property
    def may_change(self) -> Flags:
        """Stations × stations: whether passengers between the two may change trains."""
        allowed = ~self.on_a_route | (self.settings.passengers.changes == "any")
        np.fill_diagonal(allowed, False)
        return allowed

    @cached_property
    def gaps(self) -> GapWindows:
        """The pairs that the gap rule covers, and when."""
        return gap_windows(self, self.groups, self.on_a_route)

    @cached_property
    def fixed_passenger_cost(self) -> Floats:
        """Each day's fares and fastest nonstop rides: the part of H that no plan changes."""
        groups, prices = self.groups, self.settings.passengers
        pairs = groups.origin, groups.destination
        each = prices.fare_per_km * self.network.distance[pairs]
        each += prices.money_per_second * self.fastest_s[pairs]
        return np.asarray(np.einsum("g,gd->d", each, groups.passengers))
