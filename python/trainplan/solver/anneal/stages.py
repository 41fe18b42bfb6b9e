"""The cooling schedule. Money is in shares of a part's scale, so that nothing needs tuning."""

from math import sqrt
from typing import Literal, NamedTuple

from trainplan.solver.tasks import Climate

Seeks = Literal["mean", "days", "robust", "mend"]


class Stage(NamedTuple):
    name: str
    seeks: Seeks
    share: float  # of the whole search
    first: Climate
    last: Climate
    grafting: bool = False  # whether it takes the best hours of other plans
    spare: bool = False  # whether it gives way to mending while the robust plan fails

    def mending(self) -> "Stage":
        return Stage(_ROBUST, "mend", self.share, _STRICT, _COLD)

    def climate(self, progress: float, scale: float) -> Climate:
        """By the same laws as within a task: see `Annealer::cool`."""
        first, last = self.first, self.last
        root = sqrt(first.temperature) * (1 - progress) + sqrt(last.temperature) * progress
        return Climate(
            scale * root**2,
            scale * first.penalty * (last.penalty / first.penalty) ** progress,
            scale * (first.softness * (1 - progress) + last.softness * progress),
        )


_DAYS, _ROBUST = "Finding each day's best plan", "Finding the robust plan"
_HOT = Climate(0.08, 0.02, 1)
_COOL = Climate(0.002, 0.12, 0.08)
_MILD = Climate(0.016, 0.08, 0.15)
_COLD = Climate(0.0005, 20, 0.015)
_STRICT = Climate(0.004, 20, 0.015)
_GENERATIONS = 10  # at an effort of 1
# Generations beyond those vary their heat and softness, to reach plans that the usual ones miss.
_SPARE_HEATS = (1, 2, 0.6, 5)
_SPARE_SOFTNESS = (0.04, 1, 0.04)
_GRAFTING = 0.3  # of each generation


def stages(days: int, effort: float) -> list[Stage]:
    """`effort` is the search's time for its size: 1 is what a line gets by default.

    All plans grow from one draft. Each generation reheats them and cools them again, and then
    grafts: several short searches, pooled hour by hour, beat one long one. A short search stays
    cooler, and does more of its work on all days at once, where they share the cost.
    """
    effort = min(max(effort, 0.01), 100)
    count = max(round(_GENERATIONS * effort**0.55), 1)
    heat = 0.05 * min(effort, 1) ** 0.2
    draft = min(0.03 * effort**-0.6, 0.35)
    rest = 1 - draft
    for_days, last_word = (0.68 * min(effort, 1) ** 0.2, 0.05) if days > 1 else (0, 0)
    goals: list[tuple[str, Seeks, float]] = [(_DAYS, "days", for_days)] if days > 1 else []
    goals.append((_ROBUST if days > 1 else _DAYS, "robust", 1 - for_days - last_word))

    chosen = [Stage("Drafting a plan", "mean", draft, _HOT, _warm(heat))]
    for generation in range(count):
        warm, cool, mild = _warm(heat), _COOL, _MILD
        if generation >= _GENERATIONS:
            warm = _warm(heat * _SPARE_HEATS[generation % len(_SPARE_HEATS)])
            soft = _SPARE_SOFTNESS[generation % len(_SPARE_SOFTNESS)]
            warm, cool, mild = (c._replace(softness=soft * c.softness) for c in (warm, cool, mild))
        for name, seeks, share in goals:
            own = rest * share / count
            chosen.append(Stage(name, seeks, (1 - _GRAFTING) * own, warm, cool))
            chosen.append(Stage(name, seeks, _GRAFTING * own, mild, _COLD, grafting=True))
    if last_word:  # or a day on which the robust plan beat the day's own would show no regret
        chosen.append(
            Stage(_DAYS, "days", rest * last_word, _MILD, _COLD, grafting=True, spare=True)
        )
    return chosen


def _warm(temperature: float) -> Climate:
    return Climate(temperature, max(_HOT.penalty, temperature / 3), 12 * temperature)
