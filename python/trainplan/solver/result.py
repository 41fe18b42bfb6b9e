"""What a solve returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from trainplan.evaluation.records import EvaluationRecord
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan


class Step(NamedTuple):
    """A point on the way to a plan, by the search's own fast assignment."""

    day: str | None  # whose plan was sought; None for the robust plan
    seconds: float  # since the search began
    iterations: int  # spent on this plan so far
    value: float  # the day's controllable cost, or the robust plan's maximum regret


@dataclass(frozen=True, eq=False)
class ResultRecord:
    """What a solve found. `trainplan.Result` adds writing and the report."""

    evaluation: EvaluationRecord  # of the robust plan
    day_plans: Mapping[str, Plan]
    """Each day's best known plan."""
    best_cost: Mapping[str, float]
    """The total cost of that plan on its day, by the exact assignment."""
    holdout: EvaluationRecord | None  # the robust plan on days that the search never saw
    # Total cost of each day's plan (outer key) on every day, and whether all of it is exact.
    _cross: Mapping[str, Mapping[str, float]] = field(repr=False)
    _cross_exact: bool = field(repr=False)
    _history: tuple[Step, ...] = field(repr=False)
    # What is needed to repeat it: version, seed, options, iterations, seconds, interrupted.
    _run: Mapping[str, Any] = field(repr=False)
    # The error bound of each day's best cost. Only studies read it, so it is not stored.
    _best_bound: Mapping[str, float] = field(default_factory=dict, repr=False, kw_only=True)

    @property
    def case(self) -> CaseRecord:
        return self.evaluation.case

    @property
    def plan(self) -> Plan:
        """The robust plan."""
        return self.evaluation.plan

    @property
    def regret(self) -> dict[str, float]:
        """How much more the plan costs on each day than that day's best known plan."""
        days = self.evaluation.days
        return {day: days[day].total_cost - best for day, best in self.best_cost.items()}

    @property
    def max_regret(self) -> float:
        """The greatest regret on any day."""
        return max(self.regret.values())

    @property
    def moves(self) -> dict[str, dict[str, int]]:
        """For each kind of move, how often it was `tried` and `accepted` in the whole search.

        It is empty for the paper's method, and for a result that release 0.1.0 stored.
        """
        counts = self._run.get("moves", {}).items()
        return {kind: {key: own[key] for key in ("tried", "accepted")} for kind, own in counts}

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C cut the search short."""
        return bool(self._run.get("interrupted"))

    def to_dict(self) -> dict[str, Any]:
        """The contents of `summary.json`."""
        summary = {**self.evaluation.to_dict(), "max_regret": self.max_regret}
        for day, regret in self.regret.items():
            summary["days"][day] |= {"best_cost": self.best_cost[day], "regret": regret}
        if self.holdout is not None:
            summary["holdout"] = self.holdout.to_dict()["days"]
        cross = {"exact": self._cross_exact, "total_cost": self._cross}
        return {**summary, "day_plans": cross, **self._run}
