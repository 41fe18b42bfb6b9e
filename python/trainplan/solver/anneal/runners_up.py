"""Plans close to the best ones of a small case, for the exact assignment to choose among.

Where trains are full, greedy seating can rank two close plans the wrong way round. In a large case
that is lost among the rest; in a small one it is all that stands between the plan and the optimum.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.solver.anneal.dealing import Search
from trainplan.solver.packed import Packed, pack, unpack
from trainplan.solver.state import ALL_DAYS, Chain, State
from trainplan.solver.tasks import Climate, Task, Zone, run_task, score

_WALKS = 900  # in all
_STEPS = 25  # of each walk
_CLIMATE = Climate(0.04, 20, 0)
_ORDERS = 8
_ASSIGNMENTS = 150  # exact ones, that all the runners-up may take


def runners_up(search: Search, state: State) -> list[list[Packed]]:
    """Each is one packed plan for each part. The most promising for each goal come first."""
    parts = range(len(search.parts))
    small = len(parts) <= 2 and all(part.small for part in search.parts)
    if not small or search.model.settings.crowding:  # which makes the exact assignment slow
        return []
    days = [ALL_DAYS, *search.days] if len(search.days) > 1 else search.days
    chains = [Chain(day, part) for day in days for part in parts]
    random = np.random.default_rng([search.options.seed, state.rounds])
    lists = [_near(search, state, own, _WALKS // len(chains), random) for own in chains]
    taking_turns = filter(None, chain.from_iterable(zip_longest(*lists)))
    return list(islice(taking_turns, _ASSIGNMENTS // len(search.days)))


def _near(
    search: Search, state: State, own: Chain, walks: int, random: np.random.Generator
) -> Iterator[list[Packed]]:
    """Those whose cost depends on who is seated first: the others are priced right already."""
    plans = [state.best[Chain(own.day, part)] for part in range(len(search.parts))]
    part, best, aim = search.parts[own.part], plans[own.part], search.aim(state)
    days = search.days if own.day == ALL_DAYS else [own.day]
    orders = [part, *(part.shuffled(random) for _ in range(_ORDERS))]
    climate = Climate(*(share * search.first[own.part].scale for share in _CLIMATE))
    rest = np.sum([found.costs for found in plans], axis=0) - best.costs

    def value(costs: Floats) -> float:
        return aim.value(rest + costs) if own.day == ALL_DAYS else float(costs[0])

    met = set()
    for walk, seed in enumerate(random.integers(2**63, size=walks).tolist()):
        order = orders[walk % len(orders)]
        task = Task(order, best.plan, days, climate, climate, seed, Zone(), iterations=_STEPS)
        if not (last := run_task(task).last).failure:
            met.add(tuple(sorted(unpack(part, last.plan))))
    contested: list[tuple[float, Sequence[tuple[int, ...]]]] = []
    for trains in met:
        costs = np.array([score(order, pack(trains), days).costs for order in orders])
        if (costs.max(axis=0) > costs.min(axis=0) * (1 + 1e-9)).any():
            contested.append((value(costs.min(axis=0)), trains))
    for _, chosen in sorted(contested):
        yield [pack(chosen) if at == own.part else found.plan for at, found in enumerate(plans)]
