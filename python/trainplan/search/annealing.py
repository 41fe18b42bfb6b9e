"""The default search: rounds of annealing tasks, whose results are pooled after each round.

A task depends on its arguments alone, and with a number of iterations the tasks do not depend on
the workers. That makes runs repeatable anywhere, and lets one go on from the end of any round.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import ceil
from time import perf_counter

import numpy as np

from trainplan.model import Model
from trainplan.result import Step
from trainplan.search.aim import Aim
from trainplan.search.first_plan import first_plan
from trainplan.search.options import Options
from trainplan.search.packed import Packed
from trainplan.search.problem import Part, search_weight
from trainplan.search.sharing import share_iterations, share_time
from trainplan.search.stages import Stage, stages
from trainplan.search.state import ALL_DAYS, Chain, State
from trainplan.search.tasks import Done, Found, Task, run_task, score
from trainplan.search.workers import Workers
from trainplan.search.zones import combine, make_zones

_USUAL_SECONDS = 30
_LINE_WORK = 6000  # of a long, busy line in one direction
import os
_PLANNED_WORKERS = int(os.environ.get('TP_PW',2))  # when counting iterations, however many there are
_ITERATIONS_A_SECOND = 1e5  # roughly, and only to choose the number of rounds
_ROUNDS = int(os.environ.get('TP_R',80))  # in a whole search, if it can afford them
_LONGEST_ROUND_S = 20  # what a kill can cost


class Annealing:
    def __init__(
        self, model: Model, parts: Sequence[Part], options: Options, workers: Workers
    ) -> None:
        self.model, self.parts, self.options, self.workers = model, parts, options, workers
        self.days = list(range(len(model.demand.days)))
        self.first = [first_plan(part) for part in parts]
        self.fixed = (1 - search_weight(model)) * model.fixed_passenger_cost

    def begin(self, start: Sequence[Packed] | None) -> State:
        if self.options.iterations is None:
            state = State(self.options.seconds or self._usual_seconds(), self.workers.count)
        else:
            state = State(None, _PLANNED_WORKERS)
        for number, part in enumerate(self.parts):
            given = start is not None and len(start[number])
            found = score(
                part, start[number] if start and given else self.first[number].plan, self.days
            )
            state.latest[Chain(ALL_DAYS, number)] = state.best[Chain(ALL_DAYS, number)] = found
            state.offer_to_all(number, found)
        return state

    def run(self, state: State, after_round: Callable[[str, float], None]) -> None:
        """Go on from `state` to the end, or until asked to stop. `after_round` gets the next
        round's stage and the share of the search that is done."""
        rounds, began = self._rounds(state), perf_counter() - state.spent
        ends = np.cumsum([0, *(stage.share / count for stage, _, count in rounds)])
        while self.parts and state.rounds < len(rounds) and not self.workers.stop.requested:
            stage, number, count = rounds[state.rounds]
            after_round(stage.name, ends[state.rounds])
            chains, tasks, weights = self._tasks(state, stage, number / count, (number + 1) / count)
            done_before, done_after = ends[state.rounds : state.rounds + 2]
            if state.seconds is None:
                total = self.options.iterations or 0
                budget = round(total * done_after) - round(total * done_before)
                tasks, order = share_iterations(tasks, weights, budget), list(range(len(tasks)))
            else:
                left = max(state.seconds - (perf_counter() - began), 0)
                seconds = left * (done_after - done_before) / (1 - done_before)
                tasks, order = share_time(tasks, weights, seconds, self.workers.count, state.rounds)
            results = self.workers.run(run_task, [tasks[n] for n in order])
            if results is None:
                break
            by_chain = defaultdict(list)
            for n, done in sorted(zip(order, results, strict=True), key=lambda pair: pair[0]):
                by_chain[chains[n]].append((tasks[n], done))
            state.spent = perf_counter() - began
            self._pool(state, by_chain)
            state.rounds += 1

    def _usual_seconds(self) -> float:
        work = sum(first.work for first in self.first) * max(len(self.days) / 8, 1)
        return float(
            min(max(round(_USUAL_SECONDS * (work / _LINE_WORK) ** 0.75, -1), _USUAL_SECONDS), 3600)
        )

    def _rounds(self, state: State) -> list[tuple[Stage, int, int]]:
        """Each round's stage, its number in that stage, and how many that has."""
        if state.seconds is None:
            seconds = (self.options.iterations or 0) / _ITERATIONS_A_SECOND / state.workers
        else:
            seconds = state.seconds
        # Every task begins by seating everyone, which should take a small share of its time.
        setting_up = sum(2e-3 + 5e-7 * len(part.arguments["wished"]) for part in self.parts)
        rounds = []
        for stage in stages(len(self.days)):
            repeats = len(self.days) if stage.seeks == "days" else ceil(len(self.days) / 8)
            affordable = seconds / (
                float(os.environ.get('TP_AF',40))
                * setting_up
                * max(repeats / state.workers, 1 / len(self.parts), 1 / state.workers)
            )
            count = ceil(stage.share * max(min(affordable, _ROUNDS), seconds / _LONGEST_ROUND_S))
            rounds += [(stage, number, count) for number in range(count)]
        return rounds

    def _aim(self, state: State) -> Aim:
        return Aim.of(self.options.objective, state.best_costs(len(self.days)), self.fixed)

    def _tasks(
        self, state: State, stage: Stage, begin: float, end: float
    ) -> tuple[list[Chain], list[Task], list[float]]:
        random = np.random.default_rng([self.options.seed, state.rounds])
        days, numbers = self.days if stage.seeks == "days" else [ALL_DAYS], range(len(self.parts))
        all_work = sum(first.work for first in self.first) * len(days)
        pieces = []
        for chain in (Chain(day, number) for day in days for number in numbers):
            if chain not in state.latest:
                state.latest[chain] = state.latest[Chain(ALL_DAYS, chain.part)].on(chain.day)
            part, share = self.parts[chain.part], self.first[chain.part].work / all_work
            wanted = ceil(share * state.workers - 0.1)
            zones = make_zones(
                part, state.latest[chain].plan, wanted, self.model.network.distance, random
            )
            # Workers that would be idle try the same zones with other seeds.
            rivals = 1 if state.seconds is None else max(wanted // len(zones), 1)
            pieces += [(chain, zone, share / len(zones), rivals) for zone in zones]

        aim, scales = self._aim(state), sum(self.first[chain.part].scale for chain, *_ in pieces)
        total = np.sum([state.latest[Chain(ALL_DAYS, n)].costs for n in numbers], axis=0)
        chains, tasks, weights = [], [], []
        for chain, zone, share, rivals in pieces:
            latest, scale = state.latest[chain], self.first[chain.part].scale
            robust = stage.seeks == "robust" and len(self.days) > 1
            steered = robust and not aim.mean
            for _ in range(rivals):
                task = Task(
                    self.parts[chain.part],
                    latest.plan,
                    self.days if chain.day == ALL_DAYS else [chain.day],
                    stage.climate(begin, scale),
                    stage.climate(end, scale),
                    seed=int(random.integers(2**63)),
                    zone=zone,
                    memory=state.memory.get(
                        chain, state.memory.get(Chain(ALL_DAYS, chain.part), np.empty(0))
                    ),
                    offsets=aim.offsets_for(latest.costs, total, scale / scales).tolist()
                    if steered
                    else (),
                    scales=aim.scales.tolist(),
                    records=[state.best[Chain(day, chain.part)].costs[0] for day in self.days]
                    if robust
                    else (),
                )
                chains.append(chain)
                tasks.append(task)
                weights.append(share / rivals)
        return chains, tasks, weights

    def _pool(self, state: State, by_chain: dict[Chain, list[tuple[Task, Done]]]) -> None:
        candidates: dict[Chain, list[Found]] = {}
        for chain, results in by_chain.items():
            state.iterations[chain.day] += sum(done.iterations for _, done in results)
            by_zone = defaultdict(list)
            for task, done in results:
                by_zone[id(task.zone)].append((_rank(task, done.last), done))
            winners = [min(rivals, key=lambda pair: pair[0])[1] for rivals in by_zone.values()]
            task = results[0][0]
            state.memory[chain] = winners[0].memory
            state.latest[chain] = _together(task, [done.last for done in winners])
            candidates[chain] = [state.latest[chain], *(done.best for _, done in results)]
            for found in candidates[chain]:
                if chain.day == ALL_DAYS:
                    state.offer_to_all(chain.part, found)
                else:
                    state.offer(chain.part, chain.day, found)
            for _, done in results:
                for day, record in enumerate(done.records):
                    if record is not None:
                        state.offer(chain.part, day, record.on(day))
        if Chain(ALL_DAYS, 0) in candidates:
            self._keep_best(state, candidates)
        self._note(state, sorted({chain.day for chain in by_chain}))

    def _keep_best(self, state: State, candidates: dict[Chain, list[Found]]) -> None:
        """Take the round's plans together if that is better, then part by part."""
        aim, chains = self._aim(state), list(candidates)

        def rank(plans: Sequence[Found]) -> tuple[float, float]:
            costs = np.sum([found.costs for found in plans], axis=0)
            return sum(found.failure for found in plans), aim.value(costs)

        kept = [state.best[chain] for chain in chains]
        newest = [
            min([*candidates[chain], old], key=lambda found: found.failure)
            for chain, old in zip(chains, kept, strict=True)
        ]
        kept = min(kept, newest, key=rank)
        for at, chain in enumerate(chains):
            trials = ([*kept[:at], found, *kept[at + 1 :]] for found in candidates[chain])
            kept = min(kept, *trials, key=rank)
        state.best |= dict(zip(chains, kept, strict=True))

    def _note(self, state: State, days: Sequence[int]) -> None:
        best = state.best_costs(len(self.days))
        for day in days:
            if day != ALL_DAYS:
                name, value = self.model.demand.days[day], best[day]
                state.history.append(Step(name, state.spent, state.iterations[day], float(value)))
                continue
            costs = np.sum(
                [state.best[Chain(day, n)].costs for n in range(len(self.parts))], axis=0
            )
            if len(self.days) == 1:
                step = Step(
                    self.model.demand.days[0], state.spent, state.iterations[day], float(costs[0])
                )
                state.history.append(step)
            elif state.iterations[0]:  # regret means nothing before the days have had their turn
                regret = float((costs - best).max())
                state.history.append(Step(None, state.spent, state.iterations[day], regret))


def _rank(task: Task, found: Found) -> tuple[float, float]:
    aim = Aim(
        np.array(task.offsets or 0.0),
        np.array(task.scales if task.offsets else 1.0),
        not task.offsets,
    )
    return found.failure, aim.value(found.costs)


def _together(task: Task, zones: Sequence[Found]) -> Found:
    if len(zones) == 1:
        return zones[0]
    return score(
        task.part, combine(task.part, task.plan, [found.plan for found in zones]), task.days
    )
