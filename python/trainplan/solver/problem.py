"""A case as the compiled core takes it: independent parts, each a set of arrays."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Floats, Ints
from trainplan.model.groups import merge
from trainplan.model.model import Model
from trainplan.model.routes import Route

# At a weight of 0 or 1 one side would not count at all. This much makes it break the ties.
_LEAST_WEIGHT = 1e-3
_FEW_GROUPS = 100
_MANY_GROUPS = 20_000
_MOST_UNITS = 2**28


@dataclass(frozen=True, eq=False)
class Part:
    """Trains of different parts share no track and no passengers, as a line's two directions."""

    lines: tuple[Route, ...]  # routes, each in one direction; stations as the network numbers them
    services: tuple[Route, ...]  # the stretches of those between two terminals
    stations: Ints  # the core numbers stations by their position here
    arguments: dict[str, Any]  # of `_core.Problem`

    @cached_property
    def problem(self) -> _core.Problem:
        return _core.Problem(**self.arguments)

    @property
    def small(self) -> bool:
        """Whether everyone is seated about as quickly as a move is screened."""
        return len(self.arguments["wished"]) <= _FEW_GROUPS

    def shuffled(self, random: np.random.Generator) -> "Part":
        """The same part, with its pairs seated in a random order."""
        pairs = random.permutation(self.arguments["pairs"])
        groups, pairs[:, 4], pairs[:, 5] = _gathered(pairs[:, 4], pairs[:, 5] - pairs[:, 4])
        moved = {name: self.arguments[name][groups] for name in ("wished", "demand")}
        return replace(self, arguments=self.arguments | moved | {"pairs": pairs})

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "problem"}


def _gathered(firsts: Ints, sizes: Ints) -> tuple[Ints, Ints, Ints]:
    """The groups of some pairs in one list, and where each pair's begin and end in it."""
    ends = np.cumsum(sizes)
    return np.arange(ends[-1]) + np.repeat(firsts - ends + sizes, sizes), ends - sizes, ends


def search_weight(model: Model) -> float:
    return min(max(model.settings.objective.operator_weight, _LEAST_WEIGHT), 1 - _LEAST_WEIGHT)


def split_into_parts(model: Model, *, for_paper: bool = False) -> list[Part]:
    """Pairs that no route serves are in no part: no plan can seat them.

    The paper's method takes one part, and seats its pairs by their passengers alone.
    """
    count = len(model.network.stations)
    demand = _Demand(model)
    wanted = np.zeros((count, count), np.bool_)
    wanted[demand.origin, demand.destination] = True

    def has_demand(way: Route) -> bool:
        return bool(np.triu(wanted[np.ix_(way, way)]).any())

    ways = dict.fromkeys(way for route in model.routes for way in (route, route[::-1]))
    parts = []
    used = list(filter(has_demand, ways))
    for lines in [tuple(used)] if for_paper and used else _joined(used, wanted):
        stretches = dict.fromkeys(
            line[first : last + 1]
            for line in lines
            for first, last in combinations(np.flatnonzero(model.network.terminal[list(line)]), 2)
        )
        services = tuple(filter(has_demand, stretches))
        parts.append(_part(model, demand, lines, services, by_section=not for_paper))
    return parts


def _joined(lines: list[Route], wanted: np.ndarray) -> list[tuple[Route, ...]]:
    """Lines in sets, joined wherever two share a track or a pair with demand."""
    leader = list(range(len(lines)))

    def find(line: int) -> int:
        while leader[line] != line:
            leader[line] = line = leader[leader[line]]
        return line

    user = np.full(wanted.shape, -1)
    for number, line in enumerate(lines):
        block = np.ix_(line, line)
        uses = np.triu(wanted[block]) | np.eye(len(line), k=1, dtype=np.bool_)
        for other in np.unique(user[block][uses]).tolist():
            if other >= 0:
                leader[find(other)] = number
        user[block] = np.where(uses, number, user[block])
    sets = defaultdict(list)
    for number, line in enumerate(lines):
        sets[find(number)].append(line)
    return [tuple(found) for found in sets.values()]


class _Demand:
    """The groups as the search sees them.

    Changing trains scatters wished times off the grid, which multiplies the groups. Where they are
    many, the search moves them to the nearest wished time on it; reported costs use the true ones.
    """

    def __init__(self, model: Model) -> None:
        groups, day, count = model.groups, model.settings.day, len(model.network.stations)
        step = day.wish_step_s
        leg, self.wished = groups.origin * count + groups.destination, groups.wished
        self.passengers = groups.passengers
        if groups.changing.any() and len(leg) > _MANY_GROUPS:
            near = self.wished - (self.wished - day.start_s) % step + step // 2
            row, on = np.nonzero(self.passengers)
            leg, self.wished, self.passengers = merge(
                leg[row], near[row], on, self.passengers[row, on], len(model.demand.days)
            )
        keys, self.first, self.sizes = np.unique(leg, return_index=True, return_counts=True)
        self.origin, self.destination = keys // count, keys % count
        self.totals = np.add.reduceat(self.passengers.sum(axis=1), self.first) if len(leg) else leg
        self.windows = np.zeros((len(keys), 3), np.int64)
        gaps = model.gaps
        covered = np.searchsorted(keys, gaps.origin * count + gaps.destination)
        self.windows[covered] = np.c_[np.ones_like(gaps.opens), gaps.opens, gaps.closes]
        self.least_delay = _least_delay(model)[self.origin, self.destination]
        # Whole passengers stay whole units when they are spread over a period's wished times.
        most = max(
            self.passengers.max(initial=0), *(t.seats for t in model.settings.trains.values())
        )
        self.unit = 256.0 * day.period_s / step
        while most * self.unit > _MOST_UNITS:
            self.unit /= 2


def _least_delay(model: Model) -> Floats:
    """Stations × stations: the time that compulsory stops add to the fastest ride."""
    network = model.network
    if not network.always_stop.any():
        return np.zeros_like(model.fastest_s)
    half = np.where(network.always_stop, model.dwell_s.min(axis=0) / 2, 0)
    stopping = network.shortest(model.run_s.min(axis=0) + half[network.ends].sum(axis=1))
    with np.errstate(invalid="ignore"):  # stations that no track joins
        return np.asarray(stopping - half - half[:, None] - model.fastest_s)


def _part(
    model: Model,
    demand: _Demand,
    lines: tuple[Route, ...],
    services: tuple[Route, ...],
    *,
    by_section: bool,
) -> Part:
    network, settings, rules = model.network, model.settings, model.settings.rules
    stations = np.unique(np.concatenate(lines))
    local = np.full(len(network.stations), -1)
    local[stations] = np.arange(len(stations))
    steps = dict.fromkeys(step for line in lines for step in pairwise(line))
    tracks = {step: number for number, step in enumerate(steps)}
    sections = [network.neighbours[a][b] for a, b in tracks]

    apart = np.zeros((len(local),) * 2, np.int32)  # in sections, where a line leads there
    for line in lines:
        block, at = np.ix_(line, line), np.arange(len(line))
        apart[block] = np.maximum(apart[block], at - at[:, None])
    lengths = apart[demand.origin, demand.destination]
    pairs = np.flatnonzero(lengths)
    # Thin pairs have the fewest trains to choose from, and long ones lose most on a slower train.
    rank = demand.totals[pairs] / (lengths[pairs] if by_section else 1)
    pairs = pairs[np.argsort(rank, kind="stable")]
    origin, destination = demand.origin[pairs], demand.destination[pairs]
    groups, firsts, ends = _gathered(demand.first[pairs], demand.sizes[pairs])
    passengers = demand.passengers[groups]

    weight, second = search_weight(model), settings.passengers.value_of_time_per_hour / 3600
    limits = (rules.max_gap_s, rules.peak_max_gap_s)
    crowding = settings.crowding
    arguments = {
        "day": (settings.day.start_s, settings.day.end_s, settings.day.period_s),
        "headway": rules.headway_s,
        "max_gaps": [limit or _core.NEVER for limit in limits],
        "peaks": rules.peaks_s,
        "trains_per_period": np.minimum(model.trains_per_period[sections], _core.NEVER).astype(int),
        "always_stop": network.always_stop[stations],
        "passing": network.passing[stations],
        "types": [
            (
                max(int(kind.seats * demand.unit), 1),
                kind.cost(0),
                kind.cost_per_min / 60,
                model.run_s[number, sections].tolist(),
                model.dwell_s[number, stations].tolist(),
            )
            for number, kind in enumerate(settings.trains.values())
        ],
        "services": [
            (local[list(way)].tolist(), [tracks[step] for step in pairwise(way)])
            for way in services
        ],
        "pairs": np.c_[
            local[origin],
            local[destination],
            model.fastest_s[origin, destination],
            demand.least_delay[pairs],
            firsts,
            ends,
            demand.windows[pairs],
        ].astype(np.int32),
        "wished": demand.wished[groups].astype(np.int32),
        "demand": np.maximum(np.rint(passengers * demand.unit), passengers > 0).astype(np.int32),
        "units_per_passenger": demand.unit,
        "operator_weight": weight,
        "cost_per_passenger_second": (1 - weight) * second,
        "crowding": crowding and (crowding.a / second, crowding.b, crowding.from_load),
    }
    return Part(lines, services, stations, arguments)
