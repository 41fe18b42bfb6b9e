"""What a plan costs on each day, and which rules it breaks."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from trainplan.base.arrays import Floats, Ints
from trainplan.evaluation.series import find_series
from trainplan.evaluation.trainsets import count_trainsets
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan


@dataclass(frozen=True)
class DayCosts:
    """What a plan costs on one day, in the case's money, under the best assignment to seats."""

    passengers: float
    """The day's journeys, however many trains each takes."""
    unserved: float
    """Passengers who get no seat."""
    passenger_cost: float
    """Fares, plus the value of time on board, of shifts and of the penalty for the unserved."""
    total_cost: float
    """The operator's cost and the passengers' cost, weighted by `operator_weight`."""
    controllable_cost: float
    """The total cost without fares and fastest nonstop rides, which no plan changes."""
    mean_shift_min: float
    """Mean minutes between the wished and the actual departure, over seated passengers."""
    error_bound: float = 0.0
    """The best assignment's total cost is proven to lie within this of `total_cost`."""


@dataclass(frozen=True)
class Transfers:
    """The changes of train on one day."""

    passengers: float
    """Passengers who change trains at least once."""
    stations: Mapping[str, float]
    """The changes made at each station that has any."""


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
class Seating:
    """One day's assignment. Calls are numbered through the whole plan, as the rows of plan.csv."""

    group: Ints  # one entry for each flow: its position in `Model.groups`
    board: Ints  # call; -1 for the unserved
    alight: Ints
    passengers: Floats
    load: Floats  # by call: passengers on board on leaving it
    seat_value: Floats  # by stop: what one more seat as far as the next stop takes off H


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
        """How many passengers change trains on each day, and where. No plan alters this."""
        groups, found = self.case._model.groups, {}
        for at, day in enumerate(self.case.days):
            changes = zip(self.case.stations, groups.changes[:, at].tolist(), strict=True)
            stations = {station: count for station, count in changes if count}
            found[day] = Transfers(float(groups.changing[at]), stations)
        return found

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
            "transfers": {day: asdict(t) for day, t in self.transfers.items() if t.passengers},
        }
