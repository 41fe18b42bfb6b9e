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
        ends = zip(self.first, self.last, strict=True)
        return Climate(*(scale * first * (last / first) ** progress for first, last in ends))


def _t(name: str, usual: float) -> float:
    return float(os.environ.get("TP_" + name, usual))


_HOT = Climate(_t("T0", 0.15), _t("P0", 0.06), 1)
_WARM = Climate(_t("T1", 0.05), _t("P1", 0.12), _t("S1", 0.2))
_COOL = Climate(_t("T2", 0.008), _t("P2", 0.8), _t("S2", 0.04))
_COLD = Climate(_t("T3", 0.0015), _t("P3", 20), _t("S3", 0.01))

STAGES = (
    Stage("Drafting a plan for all days", "mean", _t("A", 0.15), _HOT, _WARM),
    Stage("Finding each day's best plan", "days", _t("B", 0.36), _WARM, _COOL),
    Stage("Finding each day's best plan", "days", _t("B2", 0.09), _COOL, _COLD),
    Stage("Finding the robust plan", "robust", _t("C", 0.32), _WARM, _COOL),
    Stage("Finding the robust plan", "robust", _t("C2", 0.08), _COOL, _COLD),
)


def stages(days: int) -> list[Stage]:
    """With one day its best plan is the robust plan."""
    chosen = [stage for stage in STAGES if days > 1 or stage.seeks != "days"]
    total = sum(stage.share for stage in chosen)
    return [stage._replace(share=stage.share / total) for stage in chosen]
