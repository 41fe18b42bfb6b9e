"""The settings in `case.toml`. Properties ending in `_s` give whole seconds."""

from collections.abc import Mapping
from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from trainplan.base import limits
from trainplan.base.clock import DAY, least_seconds, most_seconds, parse_clock
from trainplan.model.reading import Reading, headers_of, known_columns
from trainplan.model.setting_types import Clock, Name, SettingsTable, Span

_MONEY = 1e12
_DAY_MIN = 24 * 60
_USUAL_TURNAROUND_MIN = 10  # for a type that gives neither turnaround_min nor terminal_min


class Day(SettingsTable):
    start: Clock = "06:00"
    end: Clock = "23:00"
    period_min: int = Field(default=60, gt=0, le=_DAY_MIN)
    wish_step_min: int = Field(default=15, gt=0, le=_DAY_MIN)
    rollover: Clock | None = None

    @model_validator(mode="before")
    @classmethod
    def _default_step(cls, values: Any) -> Any:
        period = values.get("period_min") if isinstance(values, Mapping) else None
        if isinstance(period, int | float) and period >= 1 and "wish_step_min" not in values:
            step = next((step for step in range(15, 1, -1) if period % step == 0), 1)
            return {**values, "wish_step_min": step}
        return values

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        faults = []
        if self.start_s >= DAY:
            faults.append("has a start of 24:00 or later")
        if self.end_s < self.start_s:
            faults.append(f"has its end ({self.end}) before its start; write 01:00 as 25:00")
        if self.period_min % self.wish_step_min:
            faults.append(
                f"has a wish_step_min ({self.wish_step_min}) that does not divide its period_min "
                f"({self.period_min})"
            )
        if self.rollover_s > self.start_s:
            faults.append(f"has its rollover ({self.rollover}) after its start ({self.start})")
        if faults:
            raise ValueError(", and ".join(faults))
        return self

    @property
    def rollover_s(self) -> int:
        """Timestamps before this belong to the previous service day."""
        return parse_clock(self.rollover) if self.rollover else min(3 * 3600, self.start_s)

    @property
    def start_s(self) -> int:
        return parse_clock(self.start)

    @property
    def end_s(self) -> int:
        return parse_clock(self.end)

    @property
    def period_s(self) -> int:
        return self.period_min * 60

    @property
    def wish_step_s(self) -> int:
        return self.wish_step_min * 60

    def periods_between(self, first: int, last: int) -> int:
        """How many periods the times from `first` to `last` touch, both included."""
        return (last - self.start_s) // self.period_s - (first - self.start_s) // self.period_s + 1


class TrainType(SettingsTable):
    seats: int = Field(ge=0, le=1_000_000)
    speed_kmh: float = Field(ge=1, le=10_000)
    fixed_cost: float = Field(ge=0, le=_MONEY)
    cost_per_min: float = Field(ge=0, le=_MONEY)
    dwell_min: float = Field(ge=0, le=limits.DWELL_MIN)
    terminal_min: float = Field(default=0, ge=0, le=_DAY_MIN)
    turnaround_min: float | None = Field(default=None, ge=0, le=_DAY_MIN)
    trainsets: int | None = Field(default=None, ge=1, le=limits.TRAINS)
    trainset_cost: float | None = Field(default=None, ge=0, le=_MONEY)
    planned: bool = True

    @model_validator(mode="after")
    def _has_seats(self) -> Self:
        if self.planned and not self.seats:
            raise ValueError("has seats = 0, which only a type with planned = false may have")
        return self

    @property
    def terminal_s(self) -> int:
        """How long a train stands at the platform before its start and after its end."""
        return round(self.terminal_min * 60)

    @property
    def turnaround_s(self) -> int:
        """The least time from a trainset's arrival at the end of one train to its next start."""
        usual = 2 * self.terminal_min or _USUAL_TURNAROUND_MIN
        return round(60 * (usual if self.turnaround_min is None else self.turnaround_min))

    @property
    def balanced(self) -> bool:
        """Whether as many of the type's trains must end at each station as start there."""
        return self.trainsets is not None or self.trainset_cost is not None

    def cost(self, duration_s: float) -> float:
        """The operator's cost of one train that takes `duration_s` from end to end."""
        return self.fixed_cost + self.cost_per_min * (duration_s / 60 + 2 * self.terminal_min)


class Passengers(SettingsTable):
    fare_per_km: float = Field(default=0, ge=0, le=_MONEY)
    value_of_time_per_hour: float = Field(ge=1e-9, le=_MONEY)
    transfer_min: float = Field(default=5, ge=0, le=limits.DWELL_MIN)
    transfer_penalty_min: float = Field(default=10, ge=0, le=_DAY_MIN)
    changes: Literal["needed", "any"] = "needed"

    @property
    def transfer_penalty_s(self) -> int:
        """What a change of train costs a passenger beyond its time, to the nearest second."""
        return round(self.transfer_penalty_min * 60)

    @property
    def transfer_s(self) -> int:
        """The least time for a change of train, to the nearest second like a dwell."""
        return round(self.transfer_min * 60)

    @property
    def money_per_second(self) -> float:
        """What one second of a passenger's time is worth."""
        return self.value_of_time_per_hour / 3600


class Rules(SettingsTable):
    trains_per_hour: float | None = Field(default=None, gt=0, le=limits.TRAINS_PER_HOUR)
    max_gap_min: float | None = Field(default=None, ge=0.1, le=100_000)
    peak_max_gap_min: float | None = Field(default=None, ge=0.1, le=100_000)
    peaks: tuple[Span, ...] = Field(default=(), max_length=100)
    max_gap_from_passengers: float = Field(default=0, ge=0)
    headway_min: float = Field(default=0, ge=0, le=_DAY_MIN)
    crossing_min: float = Field(default=1, ge=0, le=_DAY_MIN)
    cycle_min: float | None = Field(default=None, ge=0, le=_DAY_MIN)
    cycle_repeats: int = Field(default=4, ge=1, le=limits.TRAINS)
    off_cycle_trains: int = Field(default=0, ge=0, le=limits.TRAINS)

    @field_validator("cycle_min")
    @classmethod
    def _whole_cycle(cls, minutes: float | None) -> float | None:
        if minutes and minutes < 1:
            raise ValueError(f"should be at least 1, or 0 for no cycle, not {minutes:g}")
        return minutes

    @property
    def peaks_s(self) -> list[tuple[int, int]]:
        spans = (span.partition("-") for span in self.peaks)
        return [(parse_clock(begin), parse_clock(end)) for begin, _, end in spans]

    @property
    def headway_s(self) -> int:
        """The least time between two trains on a track; 0 if there is no such rule."""
        return least_seconds(self.headway_min)

    @property
    def crossing_s(self) -> int:
        """The least time from one train leaving a single track to an opposing one entering it."""
        return least_seconds(self.crossing_min)

    @property
    def cycle_s(self) -> int:
        """The time from one train of a series to the next; 0 if there is no such rule."""
        return round(60 * (self.cycle_min or 0))

    @property
    def max_gap_s(self) -> int | None:
        """The longest gap between a pair's trains outside the peaks, if it is limited."""
        return None if self.max_gap_min is None else most_seconds(self.max_gap_min)

    @property
    def peak_max_gap_s(self) -> int | None:
        """The longest gap in the peaks, which is the usual one unless they have their own."""
        return most_seconds(self.peak_max_gap_min) if self.peak_max_gap_min else self.max_gap_s

    def max_gap_after(self, time: float) -> float:
        """The longest gap after a train that leaves at `time`; infinite if it is not limited."""
        in_peak = any(begin <= time < end for begin, end in self.peaks_s)
        return (self.peak_max_gap_s if in_peak else self.max_gap_s) or inf


class Objective(SettingsTable):
    operator_weight: float = Field(default=0.3, ge=0, le=1)


class Crowding(SettingsTable):
    """Equation 19: `a × (load / seats)^b`, in money for each passenger on each section."""

    a: float = Field(ge=0, le=_MONEY)
    b: float = Field(ge=0, le=100)
    from_load: float = Field(ge=0, le=1)


_Route = Annotated[tuple[Name, ...], Field(min_length=2, max_length=limits.STATIONS)]


class Settings(SettingsTable):
    name: str = Field(default="", max_length=1000)
    routes: tuple[_Route, ...] | None = Field(default=None, min_length=1, max_length=limits.ROUTES)
    day: Day = Day()
    trains: dict[Name, TrainType] = Field(min_length=1, max_length=limits.TRAIN_TYPES)
    passengers: Passengers
    rules: Rules = Rules()
    objective: Objective = Objective()
    crowding: Crowding | None = None
    columns: Annotated[dict[str, Any], AfterValidator(known_columns)] = Field(default={})
    reading: Reading = Reading()

    @field_validator("trains")
    @classmethod
    def _some_planned(cls, kinds: dict[str, TrainType]) -> dict[str, TrainType]:
        if not any(kind.planned for kind in kinds.values()):
            raise ValueError("needs a type that may be planned, and all have planned = false")
        return kinds

    def headers_of(self, table: str) -> dict[str, str]:
        """What the user calls the columns of a table."""
        return headers_of(self.columns, table)
