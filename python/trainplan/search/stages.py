"""The cooling schedule. Money is in shares of a part's scale, so that nothing needs tuning."""

from math import sqrt
from typing import Literal, NamedTuple

from trainplan.search.tasks import Climate

Seeks = Literal["mean", "days", "robust"]


class Stage(NamedTuple):
    name: str
    seeks: Seeks
    share: float  # of the whole search
    first: Climate
    last: Climate
    grafting: bool = False  # whether it takes the best hours of other plans

    def climate(self, progress: float, scale: float) -> Climate:
        """By the same laws as within a task: see `Annealer::cool`."""
        first, last = self.first, self.last
        root = sqrt(first.temperature) * (1 - progress) + sqrt(last.temperature) * progress
        return Climate(
            scale * root**2,
            scale * first.penalty * (last.penalty / first.penalty) ** progress,
            scale * (first.softness * (1 - progress) + last.softness * progress),
        )


def stages(days: int, effort: float) -> list[Stage]:
    """`effort` is the search's time for its size: 1 is what a line gets by default.

    All plans grow from one draft. Each generation reheats them and cools them again, and then
    grafts: several short searches, pooled hour by hour, beat one long one. A short search does
    most of its work on the draft, where the days share the cost.
    """
    effort = min(max(effort, 0.01), 100)
    generations = max(round(10 * effort**0.55), 1)
    heat = 0.09 * min(effort, 1) ** 0.35
    hot, warm = Climate(0.1, 0.03, 1), Climate(heat, 0.03, 4 * heat)
    cool = Climate(0.003, 0.2, 0.03)
    mild, cold = Climate(0.01, 0.1, 0.05), Climate(0.0005, 20, 0.01)

    def generation(name: str, seeks: Seeks, share: float) -> list[Stage]:
        share, graft = share / generations, 0.25
        return [
            Stage(name, seeks, (1 - graft) * share, warm, cool),
            Stage(name, seeks, graft * share, mild, cold, grafting=True),
        ]

    draft = min(0.03 * effort**-0.6, 0.35)
    rest, each_day = 1 - draft, "Finding each day's best plan"
    chosen = [Stage("Drafting a plan", "mean", draft, hot, warm)]
    if days == 1:
        return chosen + generation("Finding the best plan", "robust", rest) * generations
    for_days = 0.68 * min(effort, 1) ** 0.2
    both = generation(each_day, "days", for_days * rest)
    both += generation("Finding the robust plan", "robust", (0.95 - for_days) * rest)
    # Where the robust plan beat a day's own, that day's regret would otherwise read as zero.
    return [*chosen, *both * generations, Stage(each_day, "days", 0.05 * rest, mild, cold, True)]
