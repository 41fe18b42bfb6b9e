"""Total costs by a fast assignment, for any plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Floats
from trainplan.base.clock import DAY
from trainplan.model.model import Model
from trainplan.model.plan import Train
from trainplan.solver.decomposition import in_seating_order
from trainplan.solver.demand import search_demand, within_reach
from trainplan.solver.problem import make_problem, search_weight


class TotalCosts:
    """Makes total costs of the core's, which lack all that no plan can change."""

    def __init__(self, model: Model) -> None:
        self.weight, self.searched = model.settings.objective.operator_weight, search_weight(model)
        self.stranded = model.groups.passengers[~within_reach(model)].sum(axis=0)
        lost = self.stranded * DAY * model.settings.passengers.money_per_second
        self.fixed = model.fixed_passenger_cost + lost

    def of(self, operator_cost: float, passenger_costs: Floats) -> Floats:
        """The passengers' costs are as the core weighs them, and the operator's is unweighted."""
        passengers = self.fixed + passenger_costs / (1 - self.searched)
        return np.asarray(self.weight * operator_cost + (1 - self.weight) * passengers)


class FastCosts:
    """The whole network as one problem, whose trains are all given with their times."""

    def __init__(self, model: Model) -> None:
        demand, changing = search_demand(model)
        lines = [way for route in model.routes for way in (route, route[::-1])]
        if len(demand.wished):
            demand = in_seating_order(demand, np.arange(len(demand.pairs.origin)), lines)
        tracks = [tuple(ends) for ends in model.network.track_ends.tolist()]
        problem = make_problem(model, demand, tracks, changing=changing)
        # Of the rules only the trainsets have a cost, and checking the others would take time.
        pairs = problem.demand.pairs._replace(gap_rule=0 * problem.demand.pairs.gap_rule)
        self.core = _core.Problem(
            replace(
                problem,
                headway=0,
                cycle=0,
                closures=[],
                trains_per_period=np.full(len(tracks), _core.NEVER),
                opposing=[-1] * len(tracks),
                platforms=np.full_like(problem.platforms, _core.NEVER),
                passing=np.ones_like(problem.passing),
                demand=problem.demand._replace(pairs=pairs),
            )
        )
        names = [model.network.stations[at] for at in np.unique(tracks)]
        self.stations = {name: number for number, name in enumerate(names)}
        self.types = {name: number for number, name in enumerate(model.settings.trains)}
        self.days, self.totals = np.arange(len(model.demand.days)), TotalCosts(model)

    def of(self, trains: Sequence[Train]) -> Floats:
        """By day. A malformed train raises one of Python's own errors."""
        return self.totals.of(
            **_core.score_given(self.core, trains, self.stations, self.types, self.days)
        )
