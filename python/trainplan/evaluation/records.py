"""What a plan costs on each day, and which rules it breaks."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from trainplan.evaluation.seating import Seating
from trainplan.evaluation.series import find_series
from trainplan.evaluation.trainsets import count_trainsets
from trainplan.evaluation.transfers import Transfers, count_transfers, untimed_transfers
from trainplan.model.case import CaseRecord
from trainplan.model.groups import Groups
from trainplan.model.plan import Plan
from trainplan.model.timetable import Timetable, make_timetable


@dataclass(frozen=True)
class DayCosts:
    """What a plan costs on one day, in the case's money, under the best assignment to seats."""

    passengers: float
    """The day's journeys, however many trains each takes."""
    unserved: float
    """Passengers who get no journey with a seat all the way."""
    passenger_cost: float
    """Fares, and the value of shifts, journey times and the penalties for changes and unserved."""
    total_cost: float
    """The operator's cost and the passengers' cost, weighted by `operator_weight`."""
    controllable_cost: float
    """The total cost without fares and fastest nonstop rides, which no plan changes."""
    mean_shift_min: float
    """Mean minutes between the wished and the actual departure, over seated passengers."""
    error_bound: float = 0.0
    """The best assignment's total cost is proven to lie within this of `total_cost`."""
    changes: float = 0.0
    """Changes of train, by all passengers together."""


@dataclass(frozen=True)
class Violation:
    """One place where a plan breaks a rule."""

    rule: str
    """The rule's name, such as "timing", "headway" or "gap"."""
    message: str
    """What fails, and where."""
    setting: str
    """The setting to relax; empty if no setting allows it."""
    trains: tuple[str, ...] = ()
    """The names of the trains involved."""
    stations: tuple[str, ...] = ()
    """The station, the two ends of the section, or the pair."""
    time: int | None = None
    """When it happens, in seconds from the service day's midnight, if it has a time."""

    @property
    def stops_running(self) -> bool:
        """Whether this keeps the plan from being run, as every violation but a gap does."""
        return self.rule != "gap"

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True, eq=False)
class EvaluationRecord:
    """A plan's costs and broken rules. `trainplan.Evaluation` adds the report."""

    case: CaseRecord = field(repr=False)
    plan: Plan
    """The plan that was scored."""
    operator_cost: float
    """What running the trains costs, which is the same on every day."""
    days: Mapping[str, DayCosts]
    """Each day's costs, by the day's name."""
    violations: tuple[Violation, ...]
    """Every broken rule; empty if the plan keeps them all."""
    _seating: Mapping[str, Seating] = field(repr=False)
    # Release 0.1.0 seated each ride of a journey apart, and the results that it stored stay so.
    _timed: bool = field(default=True, repr=False)

    @property
    def feasible(self) -> bool:
        """Whether the plan keeps every rule and seats everyone on every day."""
        return not self.violations and not any(day.unserved for day in self.days.values())

    @property
    def trainsets(self) -> dict[str, int]:
        """The fewest trainsets of each type that work the plan."""
        return count_trainsets(self.case._model, self.plan)

    @property
    def off_cycle(self) -> tuple[str, ...]:
        """The trains, other than fixed ones, that belong to no series; none without a cycle."""
        return tuple(train.name for train in find_series(self.case._model, self.plan).off_cycle)

    @property
    def transfers(self) -> dict[str, Transfers]:
        """How many passengers change trains on each day, where, and how long they wait."""
        if not self._timed:
            return {day: untimed_transfers(self.case._model, day) for day in self.days}
        model, timetable = self.case._model, self._timetable
        return {day: count_transfers(model, timetable, self._seating[day]) for day in self.days}

    @cached_property
    def _timetable(self) -> Timetable:
        """The plan as arrays."""
        return make_timetable(self.case._model, self.plan)

    @property
    def _groups(self) -> Groups:
        """The groups that the seating's flows belong to."""
        return self.case._model.groups if self._timed else self.case._model.ride_groups

    def to_dict(self) -> dict[str, Any]:
        """What `trainplan evaluate --json` prints."""
        has_cycle = self.case._model.settings.rules.cycle_s > 0
        return {
            "trains": len(self.plan.trains),
            "trainsets": self.trainsets,
            **({"off_cycle": list(self.off_cycle)} if has_cycle else {}),
            "operator_cost": self.operator_cost,
            "days": {name: asdict(costs) for name, costs in self.days.items()},
            "violations": [str(violation) for violation in self.violations],
            "transfers": {day: t._dict() for day, t in self.transfers.items() if t.passengers},
        }
