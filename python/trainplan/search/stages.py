"""The cooling schedule. Sums of money are shares of a part's scale, so that nothing needs tuning."""

import os
from typing import NamedTuple

from trainplan.search.tasks import Climate


class Stage(NamedTuple):
    name: str
    seeks: str  # "mean", "days" or "robust"
    share: float  # of the whole search
    first: Climate
    last: Climate

    def climate(self, progress: float, scale: float) -> Climate:
        first, last, k = self.first, self.last, _t("K", 0.5)
        return Climate(
            scale * (first.temperature**k * (1 - progress) + last.temperature**k * progress) ** (1 / k),
            scale * first.penalty * (last.penalty / first.penalty) ** progress,
            scale * (first.softness * (1 - progress) + last.softness * progress),
        )


def _t(name: str, usual: float) -> float:
    return float(os.environ.get("TP_" + name, usual))


_HOT = Climate(_t("T0", 0.15), _t("P0", 0.06), 1)
_MID = Climate(_t("TM", 0.025), _t("PM", 0.25), _t("S1", 0.2))
_DAY = Climate(_t("TD", 0.025), _t("P1", 0.25), 1)
_WARM = Climate(_t("TR", 0.025), _t("P1", 0.25), _t("S1", 0.2))
_COLD = Climate(_t("T3", 0.002), _t("P3", 10), _t("S3", 0.02))

STAGES = (
    Stage("Drafting a plan for all days", "mean", _t("A", 0.35), _HOT, _MID),
    Stage("Finding each day's best plan", "days", _t("B", 0.35), _DAY, _COLD),
    Stage("Finding the robust plan", "robust", _t("C", 0.3), _WARM, _COLD),
)


def stages(days: int) -> list[Stage]:
    """With one day its best plan is the robust plan."""
    chosen = [stage for stage in STAGES if days > 1 or stage.seeks != "days"]
    total = sum(stage.share for stage in chosen)
    return [stage._replace(share=stage.share / total) for stage in chosen]
