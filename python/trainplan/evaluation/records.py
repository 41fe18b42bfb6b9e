"""What a plan costs on each day, and which rules it breaks."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from trainplan.base.arrays import Floats, Ints
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan


@dataclass(frozen=True)
class DayCosts:
    passengers: float  # journeys, however many trains each takes
    unserved: float
    passenger_cost: float
    total_cost: float
    controllable_cost: float
    mean_shift_min: float
    error_bound: float = 0.0  # the optimum's total cost is proven to lie within this of ours


@dataclass(frozen=True)
class Transfers:
    passengers: float  # who change trains at least once
    stations: Mapping[str, float]  # changes made at each station that has any


@dataclass(frozen=True)
class Violation:
    rule: str  # timing, capacity, headway, passing or gap
    message: str  # what fails, and where
    setting: str  # what to relax; empty if no setting allows it
    trains: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()  # the station, the section's ends, or the pair
    time: int | None = None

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
    case: CaseRecord = field(repr=False)
    plan: Plan
    operator_cost: float
    days: Mapping[str, DayCosts]
    violations: tuple[Violation, ...]
    _seating: Mapping[str, Seating] = field(repr=False)

    @property
    def feasible(self) -> bool:
        """Whether the plan keeps every rule and seats everyone on every day."""
        return not self.violations and not any(day.unserved for day in self.days.values())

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
        return {
            "trains": len(self.plan.trains),
            "operator_cost": self.operator_cost,
            "days": {name: asdict(costs) for name, costs in self.days.items()},
            "violations": [str(violation) for violation in self.violations],
            "transfers": {day: asdict(t) for day, t in self.transfers.items() if t.passengers},
        }
