"""Several independent beginnings, for cases where annealing cannot get from one to another.

A plan for one trainset fewer differs all day long, and so does a single-track plan whose crossings
fall at other loops. Such a search begins with several chains, the trials. They take trains from
each other by crossover, and the dearest are dropped one by one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle
from math import ceil
from typing import NamedTuple

from trainplan import _core
from trainplan.solver.anneal import parameters as tuned
from trainplan.solver.decomposition import Part
from trainplan.solver.packed import Packed
from trainplan.solver.scored import score
from trainplan.solver.state import ALL_DAYS, Chain, State


class Trial(NamedTuple):
    part: Part  # perhaps with a tighter limit on its trainsets
    first_plan: Packed

    @property
    def sets(self) -> int:
        return self.part.problem.most_trainsets


def is_rugged(part: Part) -> bool:
    """On single track a train can hardly move without many others, so dead ends are many."""
    return max(part.problem.opposing) >= 0


def make_trials(parts: Sequence[Part], first_sets: int, effort: float) -> dict[Chain, Trial]:
    """There are none if the case needs none, or the search is too short to afford them."""
    most = min(round(tuned.TRIALS.at(effort)), tuned.MOST_TRIALS)
    if len(parts) != 1 or most < 2:
        return {}
    problem, sizes = parts[0].problem, _fleet_sizes(parts[0], first_sets)[:most]
    count = most if is_rugged(parts[0]) else len(sizes)
    limited = [replace(parts[0], problem=replace(problem, most_trainsets=size)) for size in sizes]
    kinds = [Trial(part, part.core.first_plan()["plan"]) for part in limited]
    trials = zip(map(Chain.trial, range(count)), cycle(kinds), strict=False)
    return dict(trials) if count > 1 else {}


def _fleet_sizes(part: Part, first_sets: int) -> Sequence[int]:
    """The first plan uses its sets less well than a searched one, so sizes go down from there.

    It runs only the roomiest type. A mixed fleet may well need more sets, so it gets no limit.
    """
    planned = [kind for kind in part.problem.types if kind.planned]
    if len(planned) > 1 or not planned[0].trainset_cost or first_sets > tuned.LARGEST_TRIED_FLEET:
        return [_core.NEVER]
    most = max(min(first_sets, planned[0].trainsets), 1)
    count = tuned.RUGGED_FLEET_SIZES if is_rugged(part) else tuned.FLEET_SIZES
    return range(most, 0, -max(round(most * tuned.FLEET_STEP), 1))[:count]


def drop_laggards(state: State, objective: _core.Objective, trials: Mapping[Chain, Trial]) -> None:
    """Keep the better trials, and fewer and fewer as their time passes.

    A tighter fleet takes longer to come right, so the best sound trial with fewer sets than the
    leader's counts as second.
    """
    kept, best = ceil(len(trials) ** (1 - state.progress / tuned.TRIALS_SHARE)), state.best
    leader, *others = sorted(
        state.trials(), key=lambda own: best[own].rank(objective.value(best[own].costs))
    )
    tighter = [own for own in others if trials[own].sets < trials[leader].sets]
    second = [own for own in tighter if best[own].rank().sound][:1]
    for chain in list(dict.fromkeys([leader, *second, *others]))[max(kept, 1) :]:
        state.forget(chain)


def end_trials(state: State, part: Part, days: Sequence[int]) -> None:
    """The search goes on from the best plan of any trial, under the case's own limits."""
    robust = Chain(ALL_DAYS, 0)
    for chain in state.trials():
        state.add_parents(robust, state.best[chain].plan)
        state.forget(chain)
    state.current[robust] = state.best[robust] = score(part, state.best[robust].plan, days)
