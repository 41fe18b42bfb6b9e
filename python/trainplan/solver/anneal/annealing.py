"""The default search: rounds of annealing tasks, whose results are pooled after each round.

A task depends on its arguments alone, and with a number of iterations the tasks do not depend on
the workers. That makes runs repeatable anywhere, and lets one go on from the end of any round.
"""

from collections.abc import Callable, Sequence
from math import ceil
from time import perf_counter

import numpy as np

from trainplan.model.model import Model
from trainplan.solver.anneal.dealing import Round, Search, deal
from trainplan.solver.anneal.first_plan import first_plan
from trainplan.solver.anneal.pooling import pool
from trainplan.solver.anneal.sharing import share_iterations, share_time
from trainplan.solver.anneal.stages import stages
from trainplan.solver.options import Options
from trainplan.solver.packed import Packed
from trainplan.solver.problem import Part
from trainplan.solver.state import ALL_DAYS, Chain, State
from trainplan.solver.tasks import run_task, score
from trainplan.solver.workers import Workers

_LINE_WORK = 3000  # of eighty trains on eleven stations
_LINE_SECONDS = 30  # the default time, up to two such lines
_MOST_SECONDS = 1200  # by default
_ITERATIONS_A_SECOND = 1.5e5  # on such a line, roughly: only to plan the rounds
_ROUNDS = 160  # in a whole search, if it can afford them
_LONGEST_ROUND_S = 15  # what a kill can cost
_OVERHEAD = 1 / 16  # the share of a round that setting up its tasks may take


class Annealing:
    def __init__(
        self, model: Model, parts: Sequence[Part], options: Options, workers: Workers
    ) -> None:
        self.search = Search(model, parts, [first_plan(part) for part in parts], options)
        self.workers = workers
        self.lines = max(sum(first.work for first in self.search.first) / _LINE_WORK, 1e-3)

    def begin(self, start: Sequence[Packed] | None) -> State:
        search = self.search
        if search.options.iterations is None:
            state = State(search.options.seconds or self._usual_seconds(), self.workers.count)
        else:  # planned for a number of workers that suits the case, however many there are
            state = State(None, min(2 + int(self.lines / 4), 16))
        for number, part in enumerate(search.parts):
            plan = start[number] if start and len(start[number]) else search.first[number].plan
            found = score(part, plan, search.days)
            state.latest[Chain(ALL_DAYS, number)] = state.best[Chain(ALL_DAYS, number)] = found
            state.offer_to_all(number, found)
        return state

    def run(self, state: State, before_round: Callable[[str, float], None]) -> None:
        """Go on from `state` to the end, or until asked to stop.

        `before_round` gets the stage's name and the share of the search that is done.
        """
        rounds, began = self._rounds(state), perf_counter() - state.spent
        ends = np.cumsum([0, *(own.stage.share / own.of for own in rounds)]).tolist()
        while self.search.parts and state.rounds < len(rounds) and not self.workers.stop.requested:
            begin, end = ends[state.rounds : state.rounds + 2]
            before_round(rounds[state.rounds].stage.name, begin)
            dealt = deal(self.search, state, rounds[state.rounds])
            tasks, weights = [own.task for own in dealt], [own.weight for own in dealt]
            if state.seconds is None:
                total = self.search.options.iterations or 0
                tasks = share_iterations(tasks, weights, round(total * end) - round(total * begin))
                order = sorted(range(len(tasks)), key=lambda number: -weights[number])
            else:
                left = max(state.seconds - (perf_counter() - began), 0)
                seconds = left * (end - begin) / (1 - begin)
                tasks, order = share_time(tasks, weights, seconds, self.workers.count, state.rounds)
            results = self.workers.run(run_task, [tasks[number] for number in order])
            if results is None:
                break
            done = dict(zip(order, results, strict=True))
            state.spent = perf_counter() - began
            pool(self.search, state, [(own, done[number]) for number, own in enumerate(dealt)])
            state.rounds += 1

    def _usual_seconds(self) -> float:
        size = max(self.lines / 2, 1) * max(len(self.search.days) / 8, 1)
        return float(min(round(_LINE_SECONDS * size**0.75, -1), _MOST_SECONDS))

    def _rounds(self, state: State) -> list[Round]:
        days, parts = len(self.search.days), self.search.parts
        if state.seconds is None:
            core_seconds = (self.search.options.iterations or 0) / _ITERATIONS_A_SECOND
        else:
            core_seconds = state.seconds * state.workers
        effort = core_seconds / (2 * _LINE_SECONDS * self.lines * (days + 3) / 8)
        # Every task begins by seating everyone.
        setting_up = sum(2e-3 + 5e-7 * len(part.arguments["wished"]) for part in parts)
        needed = core_seconds / state.workers / _LONGEST_ROUND_S
        rounds, rivals = [], max(int(4 * effort), 1)
        for stage in stages(days, effort):
            repeats = days if stage.seeks == "days" else ceil(days / 8)
            repeats = max(repeats, ceil(state.workers / max(len(parts), 1)))
            affordable = core_seconds * _OVERHEAD / (setting_up * repeats + 1e-9)
            count = ceil(stage.share * max(min(affordable, _ROUNDS), min(needed, 10_000)))
            if rivals > 1:  # they must part ways, and only one outlives a round
                count = max(ceil(stage.share * min(needed, 10_000)), min(count, 1 + stage.grafting))
            rounds += [Round(stage, number, count, rivals) for number in range(count)]
        return rounds
