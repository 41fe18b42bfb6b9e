"""The routes that a report offers, each in one direction, and the trains on them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.evaluation.calls import Calls
from trainplan.model.groups import Groups
from trainplan.model.routes import Route

# Routes derived from a network's demand can run to thousands, most of them over the same track.
_ROUTES_IN_FULL = 60


def routes_in_use(*plans: Calls) -> dict[str, Route]:
    """The case's routes that have trains, by name, and the ways of any trains that leave them."""
    stations = plans[0].stations
    keys = np.unique(np.concatenate([calls.onward for calls in plans])).tolist()
    used = {divmod(key, len(stations)) for key in keys if key >= 0}
    unshown = set(used)
    ways: list[Route] = []
    for way in dict.fromkeys(way for r in plans[0].model.routes for way in (r, r[::-1])):
        if not (used if len(ways) < _ROUTES_IN_FULL else unshown).isdisjoint(pairwise(way)):
            ways.append(way)
            unshown -= set(pairwise(way))
    if unshown:
        index = plans[0].model.network.index
        trains = [train for calls in plans for train in calls.trains]
        for train in sorted(trains, key=lambda train: -len(train.calls)):
            way = tuple(index[call.station] for call in train.calls)
            if not unshown.isdisjoint(pairwise(way)):
                ways.append(way)
                unshown -= set(pairwise(way))
    return dict(zip(route_names(ways, stations), ways, strict=True))


def route_names(ways: Sequence[Route], stations: Sequence[str]) -> list[str]:
    """Termini, and a station on the way where those are not enough to tell two routes apart."""
    alike = defaultdict(list)
    for way in ways:
        alike[way[0], way[-1]].append(way)
    names: list[str] = []
    seen: Counter[str] = Counter()
    for way in ways:
        name = f"{stations[way[0]]} → {stations[way[-1]]}"
        others = [other for other in alike[way[0], way[-1]] if other != way]
        if others and len(way) > 2:
            own = [at for at in way[1:-1] if not any(at in other for other in others)]
            name += f" via {stations[own[len(own) // 2] if own else way[1]]}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


class RouteView:
    """Every train on a route's track, through trains too.

    A run is a train's unbroken way along the route. Rows are the runs' calls; runs are in the
    order of their times.
    """

    def __init__(self, calls: Calls, way: Route) -> None:
        self.calls, self.way = calls, np.array(way, np.int64)
        network = calls.model.network
        self.names = np.array([calls.stations[station] for station in way], object)
        sections = network.sections_along(way)
        self.km: Floats = np.append(0, np.cumsum(network.km[sections]))

        place_of = np.full(len(calls.stations) ** 2 + 1, -1)  # the last entry is for no track
        place_of[self.way[:-1] * len(calls.stations) + self.way[1:]] = np.arange(len(sections))
        leaving = np.flatnonzero(place_of[calls.onward] >= 0)
        place = place_of[calls.onward[leaving]]
        ends = np.flatnonzero((np.diff(leaving, append=-9) != 1) | (np.diff(place, append=-9) != 1))
        call = np.insert(leaving, ends + 1, leaving[ends] + 1)
        place = np.insert(place, ends + 1, place[ends] + 1)
        onward = np.insert(np.ones(len(leaving), np.bool_), ends + 1, False)

        starts = np.roll(~onward, 1)
        run = np.cumsum(starts) - 1
        lead_s = np.append(0, np.cumsum(calls.model.run_s.min(axis=0)[network.tracks_along(way)]))
        as_if_from_start = calls.departure[call[starts]] - lead_s[place[starts]]
        order = np.argsort(as_if_from_start[run], kind="stable")
        self.call: Ints = call[order]
        self.place: Ints = place[order]  # position along the route
        self.onward: Flags = onward[order]  # whether the next row is the same run's
        self.starts: Flags = starts[order]
        self.run: Ints = np.cumsum(self.starts) - 1
        self.arrival, self.departure = calls.arrival[self.call], calls.departure[self.call]
        self.stop = calls.stop[self.call]
        self.trains = [calls.trains[n] for n in calls.train[self.call[self.starts]].tolist()]

    def groups_along(self, groups: Groups) -> Ints:
        """Those of the groups that have both ends on the route, in its direction."""
        count = len(self.calls.stations)
        first, last = np.full(count, len(self.way)), np.full(count, -1)
        np.minimum.at(first, self.way, np.arange(len(self.way)))
        np.maximum.at(last, self.way, np.arange(len(self.way)))
        return np.flatnonzero(first[groups.origin] < last[groups.destination])

    @cached_property
    def starting_groups(self) -> Ints:
        """The groups that travel along the route, or set out on it and then change trains."""
        found, leaving = [self.groups_along(self.calls.groups)], self.call[self.onward]
        for flows in self.calls.seatings:
            changing = flows.change_flow[np.isin(flows.board[flows.change_flow], leaving)]
            found.append(flows.group[changing])
        return np.unique(np.concatenate(found))

    @cached_property
    def stops(self) -> Ints:
        """Trains that stop at each station."""
        return np.bincount(self.place[self.stop], minlength=len(self.way))

    @cached_property
    def overtakes(self) -> tuple[Ints, Ints]:
        """The rows of the waiting train and of the one that passes it, for each overtake."""
        found = [np.zeros((2, 0), np.int64)]
        through = self.onward & ~self.starts
        for place in range(len(self.way)):
            here = np.flatnonzero(through & (self.place == place))
            comes, goes = self.arrival[here], self.departure[here]
            found.append(
                here[np.array(np.nonzero((comes[:, None] < comes) & (goes[:, None] > goes)))]
            )
        waiting, passing = np.hstack(found)
        return waiting, passing
