"""The cooling schedule. Money is in shares of a part's scale, so that nothing needs tuning."""

from math import sqrt
from typing import Literal, NamedTuple

from trainplan.search.tasks import Climate
import os
def _t(name: str, usual: float) -> float:
    return float(os.environ.get("TP_" + name, usual))


class Stage(NamedTuple):
    name: str
    seeks: Literal["mean", "days", "robust"]
    share: float  # of the whole search
    first: Climate
    last: Climate
    from_best: bool = False  # begin with the best plans met, not with the latest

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

    All plans grow from one draft. A short search does most of its work on the draft, where the
    days share the cost; a long one hands it over hotter, so that the days can part ways.
    """
    effort = min(max(effort, 0.01), 2)
    hot = Climate(_t("T0", 0.12), 0.06, 1)
    handover = _t("TD", 0.05) * effort**0.3
    warm = Climate(handover, 0.007 / handover, 4 * handover)
    cool = Climate(0.006, 2, 1)
    cold = Climate(0.0005, 20, 0.01)
    draft = min(_t("A", 0.15) * effort**-0.35, 0.45)
    rest = 1 - draft
    if days == 1:
        return [Stage("Finding the day's best plan", "robust", 1, hot, cold)]
    b = _t("B", 0.56)
    return [
        Stage("Drafting a plan for all days", "mean", draft, hot, warm),
        Stage("Finding each day's best plan", "days", b * rest, warm, cold),
        Stage("Finding the robust plan", "robust", (0.94 - b) * rest, warm, cold),
        # Where the robust plan beat a day's own, that day's regret would otherwise read as zero.
        Stage("Polishing each day's best plan", "days", 0.06 * rest, cool, cold, from_best=True),
    ]
