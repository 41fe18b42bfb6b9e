"""The default search: rounds of annealing tasks, whose results are taken in after each round.

A task depends on its arguments alone, and with a number of iterations the tasks do not depend on
the workers. That makes runs repeatable anywhere, and lets one go on from the end of any round.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import ceil
from time import perf_counter

import numpy as np

from trainplan.model.model import Model
from trainplan.solver.anneal import parameters as tuned
from trainplan.solver.anneal.budget import share_iterations, share_time
from trainplan.solver.anneal.rounds import FirstPlan, Round, Setup, make_jobs
from trainplan.solver.anneal.schedule import Goal, Stage, after_trials, short_stages, stages
from trainplan.solver.anneal.tasks import run_task
from trainplan.solver.anneal.trials import Trial, is_rugged, make_trials
from trainplan.solver.anneal.update import update
from trainplan.solver.decomposition import Part
from trainplan.solver.options import Options
from trainplan.solver.packed import Packed
from trainplan.solver.scored import Scored, score
from trainplan.solver.state import ALL_DAYS, Chain, State
from trainplan.solver.workers import Workers


class Search:
    def __init__(
        self, model: Model, parts: Sequence[Part], options: Options, workers: Workers
    ) -> None:
        first = [FirstPlan(**part.core.first_plan()) for part in parts]
        self.setup, self.workers = Setup(model, parts, first, options, {}), workers
        self.lines = max(sum(own.work for own in first), 1) / tuned.LINE_WORK

    def begin(self, start: Sequence[Packed] | None) -> State:
        setup = self.setup
        if setup.options.iterations is None:
            state = State(setup.options.seconds or self._usual_seconds(), self.workers.count)
        else:  # planned for a number of workers that suits the case, however many there are
            state = State(
                None, min(2 + int(self.lines / tuned.LINES_PER_WORKER), tuned.MOST_WORKERS)
            )
        for number, part in enumerate(setup.parts):
            plan = start[number] if start and len(start[number]) else setup.first[number].plan
            found = score(part, plan, setup.days)
            if part.problem.cycle and found.operating_faults:
                # Series can hardly be formed train by train, so the usual first plan may be nearer.
                found = min(
                    found, score(part, setup.first[number].plan, setup.days), key=Scored.rank
                )
            state.current[Chain(ALL_DAYS, number)] = state.best[Chain(ALL_DAYS, number)] = found
            state.offer_to_all(number, found)
        for chain, trial in () if start else self._trials(state).items():
            state.current[chain] = state.best[chain] = score(*trial, setup.days)
        return state

    def run(self, state: State, before_round: Callable[[str, float], None]) -> None:
        """Go on from `state` to the end, or until asked to stop.

        `before_round` gets the stage's name and the share of the search that is done.
        """
        self.setup = replace(self.setup, trials=self._trials(state))
        rounds, began = self.rounds(state), perf_counter() - state.spent
        ends = np.cumsum([0, *(own.stage.share / own.of for own in rounds)]).tolist()
        for this, (begin, end) in zip(rounds, pairwise(ends), strict=True):
            if (begin + end) / 2 < state.progress:
                continue
            if self.workers.stop.requested or not self.setup.parts:
                break
            before_round(this.stage.name, begin)
            jobs = make_jobs(self.setup, state, this)
            tasks, weights = [job.task for job in jobs], [job.weight for job in jobs]
            if state.seconds is None:
                total = self.setup.options.iterations or 0
                # Another release's checkpoint may have ended within this round.
                count = round(total * end) - round(total * state.progress)
                tasks = share_iterations(tasks, weights, count)
                order = sorted(range(len(tasks)), key=lambda number: -weights[number])
            else:
                if (left := state.seconds - (perf_counter() - began)) <= 0:
                    break  # Even a task with no time must seat everyone, which can be slow.
                seconds = left * (end - begin) / (1 - begin)
                tasks, order = share_time(tasks, weights, seconds, self.workers.count, state.rounds)
            results = self.workers.run(run_task, [tasks[number] for number in order])
            if results is None:
                break
            done = dict(zip(order, results, strict=True))
            state.spent = perf_counter() - began
            update(self.setup, state, [(job, done[number]) for number, job in enumerate(jobs)])
            state.rounds, state.progress = state.rounds + 1, end

    def rounds(self, state: State) -> list[Round]:
        days, parts = len(self.setup.days), self.setup.parts
        core_seconds, effort = self._core_seconds(state), self._effort(state)
        groups = sum(len(part.problem.demand.wished) for part in parts)
        setting_up = tuned.SETTING_UP_S * max(len(parts), 1) + tuned.SETTING_UP_A_GROUP_S * groups
        needed = min(core_seconds / state.workers / tuned.LONGEST_ROUND_S, tuned.MOST_ROUNDS)
        rounds, rivals = [], max(int(tuned.RIVALS_PER_EFFORT * effort), 1)
        for stage in self._stages(effort):
            repeats = days if stage.goal is Goal.DAYS else ceil(days / tuned.LANES)
            repeats = max(repeats, ceil(state.workers / max(len(parts), 1)))
            affordable = core_seconds * tuned.OVERHEAD / (setting_up * repeats)
            count = ceil(stage.share * max(min(affordable, tuned.ROUNDS), needed))
            if rivals > 1:  # they must part ways, and only one outlives a round
                count = max(ceil(stage.share * needed), min(count, 1 + stage.crossover))
            rounds += [Round(stage, number, count, rivals) for number in range(count)]
        return rounds

    def caveats(self, state: State) -> list[str]:
        """Sentences for the user, if the days' own searches were too short to measure regret by."""
        days = self.setup.days
        moves = min(state.iterations[day] for day in days)
        if len(days) == 1 or moves >= tuned.TRUSTED_MOVES * self.lines * tuned.LINE_WORK:
            return []
        return [
            "The search was too short for regret to mean much: each day's best plan may be a per "
            "cent or more too dear, which makes regret look that much smaller. Search for longer."
        ]

    def _core_seconds(self, state: State) -> float:
        if state.seconds is None:
            return (self.setup.options.iterations or 0) / tuned.ITERATIONS_A_SECOND
        return state.seconds * state.workers

    def _effort(self, state: State) -> float:
        days = (len(self.setup.days) + tuned.SHARED_DAYS) / tuned.LANES
        return self._core_seconds(state) / (2 * tuned.LINE_SECONDS * self.lines * days)

    def _trials(self, state: State) -> dict[Chain, Trial]:
        first_sets = sum(first.trainsets for first in self.setup.first)
        return make_trials(self.setup.parts, first_sets, self._effort(state))

    def _stages(self, effort: float) -> list[Stage]:
        setup = self.setup
        for_regret = setup.options.objective in ("regret", "relative")
        rugged = any(map(is_rugged, setup.parts))
        if effort < tuned.SHORT_EFFORT and not rugged and not setup.trials:
            return short_stages(len(setup.days), effort, for_regret=for_regret)
        reheats = tuned.RUGGED_GENERATIONS if rugged else 1
        for_days = partial(stages, for_regret=for_regret, reheats=reheats)
        if not setup.trials:
            return for_days(len(setup.days), effort)
        usual = for_days(len(setup.days), effort * (1 - tuned.TRIALS_SHARE))
        return after_trials(usual, for_days(1, effort * tuned.TRIALS_SHARE))

    def _usual_seconds(self) -> float:
        size = max(self.lines / 2, 1) * max(len(self.setup.days) / tuned.LANES, 1)
        return float(
            min(round(tuned.LINE_SECONDS * size**tuned.SECONDS_POWER, -1), tuned.MOST_SECONDS)
        )
