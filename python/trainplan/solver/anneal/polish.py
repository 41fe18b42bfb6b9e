"""Plans close to the best ones of a tiny case, for the exact assignment to choose among.

Where trains are full, greedy seating can rank two close plans the wrong way round. In a large case
that is lost among the rest; in a tiny one it is all that stands between the plan and the optimum.
This comes after the search, which is the same for cases of every size.
"""

from collections.abc import Iterator
from itertools import chain, islice, zip_longest

import numpy as np

from trainplan.solver.anneal.parameters import CoolingPoint
from trainplan.solver.anneal.rounds import Setup
from trainplan.solver.anneal.tasks import Cooling, Task, run_task
from trainplan.solver.packed import Packed, pack, unpack
from trainplan.solver.scored import score, together
from trainplan.solver.state import ALL_DAYS, Chain, State

_TINY = 100  # Up to this many groups in each of two parts, an exact assignment takes milliseconds.
_SHORT_PLAN = 300  # numbers in a packed plan; with more trains or calls, even a short walk is slow
_ASSIGNMENTS = 150  # So many exact ones may be spent, which is a fraction of a second.
_WALKS, _STEPS = 900, 25  # Many short walks meet most of the plans that are a move or two away.
_WARM = CoolingPoint(0.04, 20, 0)  # The walks keep the rules, but take plans that seem dearer.
_ORDERS = 8  # Of so many random orders of seating, one mostly prices a plan right.


def runners_up(setup: Setup, state: State) -> list[list[Packed]]:
    """Each is one packed plan for each part. The most promising for each goal come first."""
    sizes = [len(part.problem.demand.wished) for part in setup.parts]
    slow = setup.model.settings.crowding or len(sizes) > 2 or max(sizes, default=0) > _TINY
    slow = slow or any(len(found.plan) > _SHORT_PLAN for found in state.best.values())
    days = [ALL_DAYS, *setup.days] if len(setup.days) > 1 else setup.days
    chains = [] if slow else [Chain(day, part) for day in days for part in range(len(sizes))]
    random = np.random.default_rng([setup.options.seed, state.rounds])
    lists = [_near(setup, state, own, _WALKS // len(chains), random) for own in chains]
    taking_turns = filter(None, chain.from_iterable(zip_longest(*lists)))
    return list(islice(taking_turns, _ASSIGNMENTS // len(setup.days)))


def _near(
    setup: Setup, state: State, own: Chain, walks: int, random: np.random.Generator
) -> Iterator[list[Packed]]:
    """Those whose cost depends on who is seated first: the others are priced right already."""
    plans, part, objective = (
        state.best_plans(own.day),
        setup.parts[own.part],
        setup.objective(state),
    )
    best, demand = plans[own.part], part.problem.demand
    days = setup.days if own.day == ALL_DAYS else [own.day]
    shuffles = (random.permutation(len(demand.pairs.origin)) for _ in range(_ORDERS))
    orders = [part, *(part.with_demand(demand.of_pairs(pairs)) for pairs in shuffles)]
    warm, rest = setup.first[own.part].in_money(_WARM), together(plans).costs - best.costs
    met, contested = set(), []
    for walk, seed in enumerate(random.integers(2**63, size=walks).tolist()):
        order, cooling = orders[walk % len(orders)], Cooling(warm, warm)
        task = Task(order, best.plan, days, cooling, seed, iterations=_STEPS, screen=False)
        if (last := run_task(task).last).rank().sound:
            met.add(tuple(sorted(unpack(part.services, last.plan))))
    for trains in met:
        costs = np.array([score(order, pack(trains), days).costs for order in orders])
        if (costs.max(axis=0) > (least := costs.min(axis=0)) * (1 + 1e-9)).any():
            value = objective.value(rest + least) if own.day == ALL_DAYS else float(least[0])
            contested.append((value, trains))
    for _, chosen in sorted(contested):
        yield [pack(chosen) if at == own.part else found.plan for at, found in enumerate(plans)]
