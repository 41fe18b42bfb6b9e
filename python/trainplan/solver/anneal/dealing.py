"""Making a round's tasks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

import numpy as np

from trainplan.model.model import Model
from trainplan.solver.aim import Aim
from trainplan.solver.anneal.first_plan import FirstPlan
from trainplan.solver.anneal.stages import Stage
from trainplan.solver.anneal.zones import make_zones
from trainplan.solver.options import Options
from trainplan.solver.packed import Packed
from trainplan.solver.problem import Part, search_weight
from trainplan.solver.state import ALL_DAYS, Chain, State
from trainplan.solver.tasks import Task

_OTHER_DONORS = 6
_URGENT = 100  # the weight of a part that needs mending, against one that does not
_SHUFFLED = 0.6  # of the rounds


@dataclass(frozen=True, eq=False)
class Search:
    """What stays the same from round to round."""

    model: Model
    parts: Sequence[Part]
    first: Sequence[FirstPlan]
    options: Options

    @property
    def days(self) -> list[int]:
        return list(range(len(self.model.demand.days)))

    def aim(self, state: State) -> Aim:
        fixed = (1 - search_weight(self.model)) * self.model.fixed_passenger_cost
        return Aim.of(self.options.objective, state.best_costs(len(self.days)), fixed)


class Round(NamedTuple):
    stage: Stage
    number: int
    of: int  # how many the stage has
    rivals: int  # spare workers go to this many searches of the same trains, and then to zones


class Dealt(NamedTuple):
    chain: Chain
    zone: int  # tasks for the same chain and zone are rivals, of which the best goes on
    task: Task
    weight: float  # its share of the round


def deal(search: Search, state: State, this: Round) -> list[Dealt]:
    random = np.random.default_rng([search.options.seed, state.rounds])
    failing = [day == ALL_DAYS and best.failure for (day, _), best in state.best.items()]
    if this.stage.spare and any(failing):
        this = this._replace(stage=this.stage.mending())
    days = search.days if this.stage.seeks == "days" else [ALL_DAYS]
    all_work = sum(first.work for first in search.first) * len(days)
    dealt: list[Dealt] = []
    for chain in (Chain(day, part) for day in days for part in range(len(search.parts))):
        if chain not in state.latest:
            state.latest[chain] = state.latest[Chain(ALL_DAYS, chain.part)].on(chain.day)
        if this.stage.grafting and this.number == 0:
            # The cheaper of the two receives, and the other gives.
            both = state.latest[chain], state.best[chain]
            state.latest[chain], other = sorted(both, key=lambda own: own.costs.mean())
            state.set_aside(chain, other.plan)
        urgency = 1
        if this.stage.seeks == "mend":
            state.latest[chain] = state.best[chain]
            urgency = _URGENT if state.best[chain].failure else 1
        share = search.first[chain.part].work / all_work
        tasks = _tasks(search, state, this, chain, share, random)
        dealt += [own._replace(weight=own.weight * urgency) for own in tasks]
    return (
        _steered(search, state, dealt)
        if this.stage.seeks in ("robust", "mend") and len(search.days) > 1
        else dealt
    )


def _tasks(
    search: Search,
    state: State,
    this: Round,
    chain: Chain,
    share: float,
    random: np.random.Generator,
) -> Iterator[Dealt]:
    part, scale, latest = (
        search.parts[chain.part],
        search.first[chain.part].scale,
        state.latest[chain],
    )
    # Greedy seating overprices some plans. With few pairs, some other order prices them right.
    if part.small and random.random() < _SHUFFLED:
        part = part.shuffled(random)
    climates = [this.stage.climate((this.number + end) / this.of, scale) for end in (0, 1)]
    wanted = ceil(share * state.workers - 0.1)
    most = ceil(wanted / this.rivals)
    zones = make_zones(part, latest.plan, most, search.model.network.distance, random)
    rivals = max(wanted // len(zones), 1)
    if state.seconds is None:  # no worker would be idle without them
        rivals = min(rivals, this.rivals)
    memory = state.memory.get(chain, state.memory.get(Chain(ALL_DAYS, chain.part), np.empty(0)))
    days = search.days if chain.day == ALL_DAYS else [chain.day]
    donors = _donors(state, chain, random) if this.stage.grafting else []
    for number, zone in enumerate(zones):
        for seed in random.integers(2**63, size=rivals).tolist():
            task = Task(
                part, latest.plan, days, climates[0], climates[1], seed, zone, memory, donors
            )
            yield Dealt(chain, number, task, share / len(zones) / rivals)


def _donors(state: State, chain: Chain, random: np.random.Generator) -> list[Packed]:
    """The chain's own recent plans, and some that were made for other days."""
    others = sorted(other for other in state.best if other.part == chain.part)
    chosen = (others[number] for number in random.permutation(len(others))[:_OTHER_DONORS])
    return [*state.spare.get(chain, []), *(state.best[other].plan for other in chosen)]


def _steered(search: Search, state: State, dealt: Sequence[Dealt]) -> list[Dealt]:
    """The same tasks, aimed at the objective and on the watch for any day's best plan."""
    aim = search.aim(state)
    total = np.sum([state.latest[Chain(ALL_DAYS, n)].costs for n in range(len(search.parts))], 0)
    scales = sum({own[:2]: search.first[own.chain.part].scale for own in dealt}.values())
    steered = []
    for own in dealt:
        part = own.chain.part
        task = replace(
            own.task, records=[state.best[Chain(day, part)].costs[0] for day in search.days]
        )
        if not aim.mean:
            share = search.first[part].scale / scales
            offsets = aim.offsets_for(state.latest[own.chain].costs, total, share)
            task = replace(task, offsets=offsets.tolist(), scales=aim.scales.tolist())
        steered.append(own._replace(task=task))
    return steered
