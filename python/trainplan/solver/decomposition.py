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
from trainplan.solver.problem import Problem, make_problem, search_weight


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
    """Pairs that no route serves are in no part: no plan can seat them.

    The paper's method takes one part, and seats its pairs by their passengers alone.
    """
    demand, count = search_demand(model), len(model.network.stations)
    pair_at = np.full((count, count), -1)
    pair_at[demand.pairs.origin, demand.pairs.destination] = range(len(demand.pairs.origin))
    lines = dict.fromkeys(way for route in model.routes for way in (route, route[::-1]))
    served = {way: pairs_served(pair_at, way) for line in lines for way in stretches(model, line)}
    services = [way for way, pairs in served.items() if len(pairs)]
    if not services:
        return []
    whole = _core.Problem(make_problem(model, demand.of_pairs(np.zeros(0, int)), services, []))
    shared = zip(services, whole.resources(), strict=True)
    labels = joined([np.r_[served[way], own + len(demand.pairs.origin)] for way, own in shared])
    parts = []
    for label in [None] if for_paper else np.unique(labels):
        own = tuple(way for way, at in zip(services, labels, strict=True) if label in (at, None))
        own_lines = [line for line in lines if line in own]
        seated = demand.of_pairs(_seating_order(demand, own_lines, count, by_section=not for_paper))
        parts.append(Part(own, make_problem(model, seated, own, own_lines)))
    return parts


def stretches(model: Model, line: Route) -> list[Route]:
    """Every stretch of the line from one terminal to another."""
    terminals = np.flatnonzero(model.network.terminal[list(line)])
    return [line[first : last + 1] for first, last in combinations(terminals, 2)]


def pairs_served(pair_at: Ints, way: Route) -> Ints:
    """The numbers in `pair_at`, but for -1, of the pairs that a train on `way` could carry."""
    pairs = pair_at[np.ix_(way, way)][np.triu_indices(len(way), 1)]
    return np.asarray(pairs[pairs >= 0])


def joined(used: Sequence[Ints]) -> Ints:
    """For each user of some numbered things, the first user that shared things connect it to."""
    user, thing = np.repeat(range(len(used)), [len(own) for own in used]), np.concatenate(used)
    return components(len(used) + thing.max(initial=0) + 1, user, thing + len(used))[: len(used)]


def fixed_costs(model: Model) -> list[float]:
    """What each day's total cost has on top of the search's controllable cost."""
    return list((1 - search_weight(model)) * model.fixed_passenger_cost)


def _seating_order(demand: Demand, lines: Sequence[Route], count: int, *, by_section: bool) -> Ints:
    """The pairs that the lines serve, with the thin and long ones first.

    Thin pairs have the fewest trains to choose from, and long ones lose most on a slower train.
    """
    apart = np.zeros((count, count), np.int32)  # in sections, where a line leads there
    for line in lines:
        block, at = np.ix_(line, line), np.arange(len(line))
        apart[block] = np.maximum(apart[block], at - at[:, None])
    lengths = apart[demand.pairs.origin, demand.pairs.destination]
    pairs = np.flatnonzero(lengths)
    units = np.add.reduceat(demand.units.sum(axis=1), demand.pairs.first_group)[pairs]
    return pairs[np.argsort(units / (lengths[pairs] if by_section else 1), kind="stable")]
