"""The stages of a search, from the draft to the last word of the days."""

from enum import Enum, auto
from typing import NamedTuple

from trainplan.solver.anneal import parameters as tuned
from trainplan.solver.anneal.parameters import COLD, COOL, HOT, MILD, CoolingPoint

_DRAFT, _DAYS, _ROBUST = (
    "Drafting a plan",
    "Finding each day's best plan",
    "Finding the robust plan",
)


class Goal(Enum):
    DRAFT = auto()  # one plan for the mean day
    TRIALS = auto()  # the same from several beginnings
    DAYS = auto()  # each day's own plan
    ROBUST = auto()
    RESTORE = auto()  # a robust plan that keeps the rules and seats everyone


class Stage(NamedTuple):
    name: str
    goal: Goal
    share: float  # of the whole search
    first: CoolingPoint
    last: CoolingPoint
    crossover: bool = False
    follows_crossover: bool = False  # so that every chain has a cold plan to be judged by
    yields: bool = False  # whether it gives way to restoring while the robust plan fails

    def restoring(self) -> "Stage":
        return Stage(_ROBUST, Goal.RESTORE, self.share, tuned.STRICT, COLD)


def stages(days: int, effort: float, *, for_regret: bool, reheats: float) -> list[Stage]:
    """All plans grow from one draft.

    Each generation reheats them and cools them again, and then crosses them with other plans:
    several short searches, combined hour by hour, beat one long one. `reheats` multiplies the usual
    number of generations.
    """
    effort = min(max(effort, tuned.EFFORTS[0]), tuned.EFFORTS[1])
    count = max(round(reheats * tuned.GENERATIONS.at(effort)), 1)
    heat = tuned.REHEAT.at(min(effort, 1))
    draft = min(tuned.DRAFT_SHARE.at(effort), tuned.MOST_DRAFT_SHARE)
    rest, for_days = 1 - draft, tuned.DAYS_SHARE.at(min(effort, 1))
    for_days *= 1 if for_regret else tuned.DAYS_WITHOUT_REGRET
    goals = [(_DAYS, Goal.DAYS, for_days), (_ROBUST, Goal.ROBUST, 1 - for_days - tuned.LAST_SHARE)]
    chosen = [Stage(_DRAFT, Goal.DRAFT, draft, HOT, _warm(heat))]
    for generation in range(count):
        warm, cool, mild = _warm(heat), COOL, MILD
        if generation >= tuned.GENERATIONS.usual:
            warm = _warm(heat * tuned.EXTRA_HEATS[generation % len(tuned.EXTRA_HEATS)])
            soft = tuned.EXTRA_SOFTNESS[generation % len(tuned.EXTRA_SOFTNESS)]
            warm, cool, mild = (c._replace(softness=soft * c.softness) for c in (warm, cool, mild))
        for name, goal, share in goals if days > 1 else [(_DAYS, Goal.ROBUST, 1)]:
            own = rest * share / count
            chosen.append(
                Stage(
                    name,
                    goal,
                    (1 - tuned.CROSSOVER_SHARE) * own,
                    warm,
                    cool,
                    follows_crossover=generation > 0,
                )
            )
            chosen.append(
                Stage(name, goal, tuned.CROSSOVER_SHARE * own, mild, COLD, crossover=True)
            )
    return [*chosen, _last_word(rest * tuned.LAST_SHARE, MILD)] if days > 1 else chosen


def short_stages(days: int, effort: float, *, for_regret: bool) -> list[Stage]:
    """One long draft for the mean day, and then crossover alone."""
    count = max(round(tuned.SHORT_GENERATIONS.at(effort)), 1)
    draft, (warm, cool) = tuned.SHORT_DRAFT_SHARE, map(_warm, tuned.SHORT_DRAFT_HEATS)
    part = 1 if for_regret else tuned.DAYS_WITHOUT_REGRET
    for_days, last = part * tuned.SHORT_DAYS_SHARE, part * tuned.SHORT_LAST_SHARE
    goals = [(_DAYS, Goal.DAYS, for_days), (_ROBUST, Goal.ROBUST, 1 - draft - for_days - last)]
    chosen = [Stage(_DRAFT, Goal.DRAFT, draft, warm, cool)]
    for name, goal, share in count * (goals if days > 1 else [(_DAYS, Goal.ROBUST, 1 - draft)]):
        chosen.append(Stage(name, goal, share / count, MILD, COLD, crossover=True))
    return [*chosen, _last_word(last, _warm(tuned.SHORT_LAST_HEAT))] if days > 1 else chosen


def after_trials(usual: list[Stage], for_one_day: list[Stage]) -> list[Stage]:
    """The trials cool as a search for one day does, and take the place of the usual draft."""
    share, name = tuned.TRIALS_SHARE, "Trying several beginnings"
    trials = [s._replace(name=name, goal=Goal.TRIALS, share=s.share * share) for s in for_one_day]
    scale = (1 - share) / (1 - usual[0].share)
    return trials + [stage._replace(share=stage.share * scale) for stage in usual[1:]]


def _last_word(share: float, first: CoolingPoint) -> Stage:
    return Stage(_DAYS, Goal.DAYS, share, first, COLD, crossover=True, yields=True)


def _warm(temperature: float) -> CoolingPoint:
    penalty = max(HOT.penalty, tuned.WARM_PENALTY * temperature)
    return CoolingPoint(temperature, penalty, tuned.WARM_SOFTNESS * temperature)
