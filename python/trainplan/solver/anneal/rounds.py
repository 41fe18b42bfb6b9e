"""Making a round's tasks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

import numpy as np

from trainplan import _core
from trainplan.model.model import Model
from trainplan.solver.anneal.parameters import OTHER_PARENTS, SPARE_WORKER, URGENCY, CoolingPoint
from trainplan.solver.anneal.schedule import Goal, Stage
from trainplan.solver.anneal.tasks import Cooling, Parent, Task
from trainplan.solver.anneal.trials import Trial, drop_laggards, end_trials
from trainplan.solver.anneal.zones import make_zones
from trainplan.solver.decomposition import Part, fixed_costs
from trainplan.solver.options import Options
from trainplan.solver.packed import Packed
from trainplan.solver.scored import together
from trainplan.solver.state import ALL_DAYS, Chain, State


class FirstPlan(NamedTuple):
    """See cpp/search/construction.hpp."""

    plan: Packed
    scale: float
    work: float
    trainsets: int

    def in_money(self, point: CoolingPoint) -> CoolingPoint:
        return CoolingPoint(*(share * self.scale for share in point))


@dataclass(frozen=True, eq=False)
class Setup:
    """What stays the same from round to round."""

    model: Model
    parts: Sequence[Part]
    first: Sequence[FirstPlan]
    options: Options
    trials: Mapping[Chain, Trial]

    @property
    def days(self) -> list[int]:
        return list(range(len(self.model.demand.days)))

    def days_of(self, chain: Chain) -> list[int]:
        return self.days if chain.day <= ALL_DAYS else [chain.day]

    def objective(self, state: State) -> _core.Objective:
        goal = self.options.objective
        return _core.Objective.of(goal, state.best_costs(), fixed_costs(self.model))


class Round(NamedTuple):
    stage: Stage
    number: int
    of: int  # how many the stage has
    rivals: int  # spare workers go to this many searches of the same trains, and then to zones


class Job(NamedTuple):
    """A task with its place in the round."""

    chain: Chain
    zone: int  # tasks for the same chain and zone are rivals, of which the best goes on
    task: Task
    weight: float  # its share of the round


def make_jobs(setup: Setup, state: State, this: Round) -> list[Job]:
    random = np.random.default_rng([setup.options.seed, state.rounds])
    if this.stage.yields and not together(state.best_plans(ALL_DAYS)).rank().sound:
        this = this._replace(stage=this.stage.restoring())
    days = _days_searched(setup, state, this)
    all_work = sum(first.work for first in setup.first) * len(days)
    jobs: list[Job] = []
    for chain in (Chain(day, part) for day in days for part in range(len(setup.parts))):
        if chain not in state.current:
            state.current[chain] = state.current[Chain(ALL_DAYS, chain.part)].on(chain.day)
        if this.stage.crossover and this.number == 0:
            # The cheaper of the two goes on, and the other becomes a parent.
            both = state.current[chain], state.best[chain]
            state.current[chain], other = sorted(both, key=lambda own: own.costs.mean())
            state.add_parents(chain, other.plan)
        urgency = 1
        if this.stage.goal is Goal.RESTORE:
            state.current[chain] = state.best[chain]
            urgency = 1 if state.best[chain].rank().sound else URGENCY
        share = setup.first[chain.part].work / all_work
        own = _chain_jobs(setup, state, this, chain, share, random)
        jobs += [job._replace(weight=job.weight * urgency) for job in own]
    robust = this.stage.goal in (Goal.ROBUST, Goal.RESTORE) and len(setup.days) > 1
    return list(_steered(setup, state, jobs)) if robust else jobs


def _days_searched(setup: Setup, state: State, this: Round) -> list[int]:
    """The `day` of the round's chains. This is also where trials end."""
    if state.trials() and this.stage.goal is not Goal.TRIALS:
        end_trials(state, setup.parts[0], setup.days)
    elif state.trials() and this.stage.follows_crossover and this.number == 0:
        drop_laggards(state, setup.objective(state), setup.trials)
    if this.stage.goal is Goal.DAYS:
        return setup.days
    return [chain.day for chain in state.trials()] or [ALL_DAYS]


def _chain_jobs(
    setup: Setup, state: State, this: Round, chain: Chain, share: float, random: np.random.Generator
) -> Iterator[Job]:
    part, first, plan = setup.parts[chain.part], setup.first[chain.part], state.current[chain].plan
    part = setup.trials[chain].part if chain in setup.trials else part
    ends = first.in_money(this.stage.first), first.in_money(this.stage.last)
    cooling = Cooling(*ends, begin=this.number / this.of, end=(this.number + 1) / this.of)
    wanted = ceil(share * state.workers - SPARE_WORKER)
    zones = make_zones(part, plan, ceil(wanted / this.rivals), setup.model.network.distance, random)
    rivals = max(wanted // len(zones), 1)
    if state.seconds is None:  # no worker would be idle without them
        rivals = min(rivals, this.rivals)
    memory = state.memory.get(chain, state.memory.get(Chain(ALL_DAYS, chain.part), np.empty(0)))
    days = setup.days_of(chain)
    parents = _parents(setup, state, chain, random) if this.stage.crossover else []
    for number, zone in enumerate(zones):
        for seed in random.integers(2**63, size=rivals).tolist():
            task = Task(part, plan, days, cooling, seed, zone, memory, parents)
            yield Job(chain, number, task, share / len(zones) / rivals)


def _parents(setup: Setup, state: State, chain: Chain, random: np.random.Generator) -> list[Parent]:
    """The chain's own recent plans, and some that were made for other days."""
    others = sorted(other for other in state.best if other.part == chain.part)
    chosen = (others[number] for number in random.permutation(len(others))[:OTHER_PARENTS])
    own = [Parent(plan, setup.days_of(chain)) for plan in state.parents.get(chain, [])]
    return own + [Parent(state.best[other].plan, setup.days_of(other)) for other in chosen]


def _steered(setup: Setup, state: State, jobs: Sequence[Job]) -> Iterator[Job]:
    """The same jobs, aimed at the objective and on the watch for any day's best plan."""
    objective, parts = setup.objective(state), range(len(setup.parts))
    total = together([state.current[Chain(ALL_DAYS, part)] for part in parts]).costs
    scales = sum({job[:2]: setup.first[job.chain.part].scale for job in jobs}.values())
    for job in jobs:
        part = job.chain.part
        own = objective.shared(
            state.current[job.chain].costs, total, setup.first[part].scale / scales
        )
        records = [state.best[Chain(day, part)].costs[0] for day in setup.days]
        yield job._replace(task=replace(job.task, objective=own, records=records))
