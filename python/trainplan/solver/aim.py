"""The objectives, each as the largest or the mean of `scale × (cost − offset)` over the days."""

from typing import NamedTuple

import numpy as np

from trainplan.base.arrays import Floats


class Aim(NamedTuple):
    offsets: Floats
    scales: Floats
    mean: bool

    @classmethod
    def of(cls, objective: str, best: Floats, fixed: Floats) -> "Aim":
        """Costs are controllable ones; `best` is each day's least, `fixed` its total's rest."""
        scales = np.ones(len(best))
        if objective == "relative":
            totals = np.maximum(best + fixed, 1e-9 * (best + fixed).max() + 1e-300)
            scales = totals.mean() / totals
        return cls(-fixed if objective == "worst" else best, scales, objective == "mean")

    def value(self, costs: Floats) -> float:
        terms = self.scales * (costs - self.offsets)
        return float(terms.mean() if self.mean else terms.max())

    def offsets_for(self, own: Floats, total: Floats, share: float) -> Floats:
        """Offsets for one of several searches that work at once, whose plan costs `own`.

        Each takes on `share` of every day's distance from its offset. They then all lean towards
        the same days, and together do not overshoot.
        """
        return own - share * (total - self.offsets)
