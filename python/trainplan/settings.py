"""The settings in `case.toml`. Properties ending in `_s` give whole seconds."""

from math import inf
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from trainplan.clock import parse_clock


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Day(_Table):
    start: str = "06:00"
    end: str = "23:00"
    period_min: int = Field(60, gt=0)
    wish_step_min: int = Field(15, gt=0)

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


class TrainType(_Table):
    seats: int = Field(gt=0)
    speed_kmh: float = Field(gt=0)
    fixed_cost: float = Field(ge=0)
    cost_per_min: float = Field(ge=0)
    dwell_min: float = Field(ge=0)
    terminal_min: float = Field(0, ge=0)

    def cost(self, journey_s: float) -> float:
        """The operator's cost of one train that takes `journey_s` from end to end."""
        return self.fixed_cost + self.cost_per_min * (journey_s / 60 + 2 * self.terminal_min)


class Passengers(_Table):
    fare_per_km: float = Field(0, ge=0)
    value_of_time_per_hour: float = Field(gt=0)
    transfer_min: float = Field(5, ge=0)


class Rules(_Table):
    trains_per_hour: float | None = Field(None, gt=0)
    max_gap_min: float | None = Field(None, gt=0)
    peak_max_gap_min: float | None = Field(None, gt=0)
    peaks: tuple[str, ...] = ()
    max_gap_from_passengers: float = Field(0, ge=0)
    headway_min: float = Field(0, ge=0)

    @property
    def peaks_s(self) -> list[tuple[int, int]]:
        spans = (span.partition("-") for span in self.peaks)
        return [(parse_clock(begin), parse_clock(end)) for begin, _, end in spans]

    def max_gap_s(self, time: float) -> float:
        """The longest gap allowed after a train that leaves at `time`."""
        in_peak = any(begin <= time < end for begin, end in self.peaks_s)
        limit = (self.peak_max_gap_min if in_peak else None) or self.max_gap_min
        return inf if limit is None else 60 * limit


class Objective(_Table):
    operator_weight: float = Field(0.3, ge=0, le=1)


class Crowding(_Table):
    """Equation 19: `a × (load / seats)^b`, in money for each passenger on each section."""

    a: float = Field(ge=0)
    b: float = Field(ge=0)
    from_load: float = Field(ge=0, le=1)


class Reading(_Table):
    """What to assume where a file does not settle it."""

    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    encoding: str | None = None


class Settings(_Table):
    name: str = ""
    routes: tuple[tuple[str, ...], ...] | None = None
    day: Day = Day()
    trains: dict[str, TrainType] = Field(min_length=1)
    passengers: Passengers
    rules: Rules = Rules()
    objective: Objective = Objective()
    crowding: Crowding | None = None
