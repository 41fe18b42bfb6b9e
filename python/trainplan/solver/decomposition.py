"""A case in parts that can be searched apart, such as a line's two directions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Ints
from trainplan.base.graphs import components
from trainplan.model.model import Model
from trainplan.model.routes import Route
from trainplan.solver.demand import Demand, search_demand
from trainplan.solver.problem import Problem, make_problem, search_weight, way_of


@dataclass(frozen=True, eq=False)
class Part:
    """Trains of different parts share no passengers, and nothing that a rule limits."""

    services: tuple[Route, ...]  # the ways that trains may take, in the network's station numbers
    problem: Problem

    @cached_property
    def core(self) -> _core.Problem:
        return _core.Problem(self.problem)

    def with_demand(self, demand: Demand) -> "Part":
        return replace(self, problem=replace(self.problem, demand=demand))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "core"}


def split_into_parts(model: Model, *, for_paper: bool = False) -> list[Part]:
    """Pairs that no route or fixed train serves are in no part: no plan can seat them.

    The paper's method takes one part, times no connections, and seats its pairs by their
    passengers alone.
    """
    demand, changing = search_demand(model, timed=not for_paper)
    count = len(model.network.stations)
    pair_at = np.full((count, count), -1)
    pair_at[demand.pairs.origin, demand.pairs.destination] = range(len(demand.pairs.origin))
    lines = dict.fromkeys(way for route in model.routes for way in (route, route[::-1]))
    served = {way: pairs_served(pair_at, way) for line in lines for way in stretches(model, line)}
    if not any(map(len, served.values())):
        return []
    kinds = model.settings.trains
    comes_back = any(kind.balanced and kind.planned for kind in kinds.values())
    services = [way for way, pairs in served.items() if len(pairs) or comes_back]
    # From here on, the services and then the fixed trains are numbered together.
    ways, pairs = list(services), [served[way] for way in services]
    for train in model.fixed:
        stops = (
            at for at, call in zip(way_of(model, train), train.calls, strict=True) if call.stop
        )
        ways.append(way_of(model, train))
        pairs.append(pairs_served(pair_at, tuple(stops) if kinds[train.type].seats else ()))

    nobody = demand.of_pairs(np.zeros(0, int))
    resources = _core.Problem(make_problem(model, nobody, services, fixed=model.fixed)).resources()
    off_route = ~model.on_a_route[changing.origin, changing.destination] if changing else False
    stations = ways if np.any(off_route) else [()] * len(ways)  # where their passengers may change
    labels = np.zeros(len(ways), int) if for_paper else joined(pairs, resources, stations)
    searched = np.unique(labels[[at for at in range(len(services)) if len(pairs[at])]])
    # A fixed train that meets no other must still be paid for, so the first part takes it.
    labels[~np.isin(labels, searched)] = searched[0]

    parts = []
    for members in (np.flatnonzero(labels == label).tolist() for label in searched):
        own = tuple(services[at] for at in members if at < len(services))
        fixed = [model.fixed[at - len(services)] for at in members[len(own) :]]
        own_lines = [line for line in lines if line in own]
        numbers = np.unique(np.concatenate([pairs[at] for at in members]))
        seated = in_seating_order(demand, numbers, [] if for_paper else own_lines)
        journeys = None
        if changing:
            ends, inside = (changing.origin, changing.destination), np.zeros(count, np.bool_)
            inside[np.concatenate([ways[at] for at in members])] = True
            held = np.isin(pair_at[ends], numbers) | (off_route & inside[ends[0]] & inside[ends[1]])
            journeys = changing.of_groups(held)
        parts.append(Part(own, make_problem(model, seated, own, own_lines, fixed, journeys)))
    return parts


def stretches(model: Model, line: Route) -> list[Route]:
    """Every stretch of the line from one terminal to another."""
    terminals = np.flatnonzero(model.network.terminal[list(line)])
    return [line[first : last + 1] for first, last in combinations(terminals, 2)]


def pairs_served(pair_at: Ints, way: Route) -> Ints:
    """The numbers in `pair_at`, but for -1, of the pairs that a train on `way` could carry."""
    pairs = pair_at[np.ix_(way, way)][np.triu_indices(len(way), 1)]
    return np.asarray(pairs[pairs >= 0])


def joined(*kinds: Sequence[Ints | Sequence[int]]) -> Ints:
    """For each user, the first user that shared things connect it to.

    Each of `kinds` gives every user's things of one kind, which are numbered from zero.
    """
    users, count, edges = len(kinds[0]), len(kinds[0]), []
    for used in kinds:
        things = np.concatenate(used).astype(int)
        edges.append([np.repeat(range(users), [len(own) for own in used]), count + things])
        count += things.max(initial=0) + 1
    return components(count, *np.hstack(edges))[:users]


def fixed_costs(model: Model) -> list[float]:
    """What each day's total cost has on top of the search's controllable cost."""
    return list((1 - search_weight(model)) * model.fixed_passenger_cost)


def in_seating_order(demand: Demand, pairs: Ints, lines: Sequence[Route]) -> Demand:
    """Those pairs, with the thin ones first, and those that ride far along one of the `lines`.

    Thin pairs have the fewest trains to choose from, and long ones lose most on a slower train.
    """
    origin, destination = demand.pairs.origin[pairs], demand.pairs.destination[pairs]
    sections = np.ones(len(pairs))
    for line in lines:
        at = np.full(max(*line, origin.max(), destination.max()) + 1, np.nan)
        at[list(line)] = range(len(line))
        sections = np.fmax(sections, at[destination] - at[origin])
    units = np.add.reduceat(demand.units.sum(axis=1), demand.pairs.first_group)[pairs]
    return demand.of_pairs(pairs[np.argsort(units / sections, kind="stable")])
