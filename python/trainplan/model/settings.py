"""The settings in `case.toml`. Properties ending in `_s` give whole seconds."""

from collections.abc import Mapping
from datetime import time as time_of_day
from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from trainplan.base import limits
from trainplan.base.clock import DAY, format_clock, least_seconds, most_seconds, parse_clock
from trainplan.base.errors import did_you_mean
from trainplan.base.text import clean
from trainplan.model.headers import LAYOUTS

_MONEY = 1e12
_DAY_MIN = 24 * 60


def _clock(value: Any) -> str:
    if isinstance(value, time_of_day):  # TOML's own 06:00:00
        value = value.strftime("%H:%M:%S")
    try:
        seconds = parse_clock(value) if isinstance(value, str) else -1
    except ValueError:
        seconds = -1
    if not 0 <= seconds <= limits.DAY_END_S:
        raise ValueError(f'should be a time from "00:00" to "{limits.DAY_END_S // 3600}:00"')
    return format_clock(seconds, seconds=bool(seconds % 60))


def _span(text: str) -> str:
    try:
        begin, end = map(_clock, text.replace("–", "-").split("-"))
    except ValueError:
        raise ValueError(f'has {text!r}, which is not a span such as "08:00-10:00"') from None
    if parse_clock(end) <= parse_clock(begin):
        raise ValueError(f"has {text!r}, which must end after it begins; write 01:00 as 25:00")
    return f"{begin}-{end}"


def _name(value: Any) -> Any:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, str) and not 0 < len(clean(value)) <= limits.NAME_LENGTH:
        raise ValueError(f"needs names of 1 to {limits.NAME_LENGTH} characters")
    return clean(value) if isinstance(value, str) else value


Clock = Annotated[str, BeforeValidator(_clock)]
Name = Annotated[str, BeforeValidator(_name)]


class _Table(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _no_flags(cls, value: Any) -> Any:
        if isinstance(value, bool):  # which would pass for 0 or 1
            raise ValueError("cannot be true or false")
        return value


class Day(_Table):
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


class TrainType(_Table):
    seats: int = Field(gt=0, le=1_000_000)
    speed_kmh: float = Field(ge=1, le=10_000)
    fixed_cost: float = Field(ge=0, le=_MONEY)
    cost_per_min: float = Field(ge=0, le=_MONEY)
    dwell_min: float = Field(ge=0, le=limits.DWELL_MIN)
    terminal_min: float = Field(default=0, ge=0, le=_DAY_MIN)

    def cost(self, duration_s: float) -> float:
        """The operator's cost of one train that takes `duration_s` from end to end."""
        return self.fixed_cost + self.cost_per_min * (duration_s / 60 + 2 * self.terminal_min)


class Passengers(_Table):
    fare_per_km: float = Field(default=0, ge=0, le=_MONEY)
    value_of_time_per_hour: float = Field(ge=1e-9, le=_MONEY)
    transfer_min: float = Field(default=5, ge=0, le=limits.DWELL_MIN)

    @property
    def transfer_s(self) -> int:
        """The least time for a change of train, to the nearest second like a dwell."""
        return round(self.transfer_min * 60)

    @property
    def money_per_second(self) -> float:
        """What one second of a passenger's time is worth."""
        return self.value_of_time_per_hour / 3600


class Rules(_Table):
    trains_per_hour: float | None = Field(default=None, gt=0, le=limits.TRAINS_PER_HOUR)
    max_gap_min: float | None = Field(default=None, ge=0.1, le=100_000)
    peak_max_gap_min: float | None = Field(default=None, ge=0.1, le=100_000)
    peaks: tuple[Annotated[str, AfterValidator(_span)], ...] = Field(default=(), max_length=100)
    max_gap_from_passengers: float = Field(default=0, ge=0)
    headway_min: float = Field(default=0, ge=0, le=_DAY_MIN)

    @property
    def peaks_s(self) -> list[tuple[int, int]]:
        spans = (span.partition("-") for span in self.peaks)
        return [(parse_clock(begin), parse_clock(end)) for begin, _, end in spans]

    @property
    def headway_s(self) -> int:
        """The least time between two trains on a track; 0 if there is no such rule."""
        return least_seconds(self.headway_min)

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


class Objective(_Table):
    operator_weight: float = Field(default=0.3, ge=0, le=1)


class Crowding(_Table):
    """Equation 19: `a × (load / seats)^b`, in money for each passenger on each section."""

    a: float = Field(ge=0, le=_MONEY)
    b: float = Field(ge=0, le=100)
    from_load: float = Field(ge=0, le=1)


class Reading(_Table):
    """What to assume where a file does not settle it."""

    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    encoding: str | None = None
    sheet: str | None = None

    @field_validator("encoding")
    @classmethod
    def _is_code_page(cls, name: str | None) -> str | None:
        try:
            if name is not None and b'a,"1"\n'.decode(name) != 'a,"1"\n':
                raise LookupError
        except (LookupError, ValueError):
            raise ValueError('should be a code page such as "gbk" or "cp1250"') from None
        return name


_Route = Annotated[tuple[Name, ...], Field(min_length=2, max_length=limits.STATIONS)]


class Settings(_Table):
    name: str = Field(default="", max_length=1000)
    routes: tuple[_Route, ...] | None = Field(default=None, min_length=1, max_length=limits.ROUTES)
    day: Day = Day()
    trains: dict[Name, TrainType] = Field(min_length=1, max_length=limits.TRAIN_TYPES)
    passengers: Passengers
    rules: Rules = Rules()
    objective: Objective = Objective()
    crowding: Crowding | None = None
    columns: dict[str, Any] = {}  # column = "header", for all tables or inside a table's name
    reading: Reading = Reading()

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, given: dict[str, Any]) -> dict[str, Any]:
        every = [column for layout in LAYOUTS.values() for column in layout.columns]
        tables = [key for key, value in given.items() if isinstance(value, Mapping)]
        found = _headers({key: given[key] for key in given if key not in tables}, every)
        for table in tables:
            if table not in LAYOUTS:
                raise ValueError(f"has the unknown table {table!r}{did_you_mean(table, LAYOUTS)}")
            found[table] = _headers(given[table], list(LAYOUTS[table].columns))
        return found

    def headers_of(self, table: str) -> dict[str, str]:
        """What the user calls the columns of a table."""
        shared = {key: value for key, value in self.columns.items() if isinstance(value, str)}
        own = self.columns.get(table)
        return shared | own if isinstance(own, dict) else shared


def _headers(given: Mapping[str, Any], columns: list[str]) -> dict[str, Any]:
    """Each column's header. The two may be given either way round."""
    found = {}
    for key, value in given.items():
        if not isinstance(key, str) or not isinstance(value, str):
            raise ValueError(f"needs a header in quotes for {key!r}")
        if key not in columns and value not in columns:
            raise ValueError(f"has the unknown column {key!r}{did_you_mean(key, columns)}")
        column, header = (key, value) if key in columns else (value, key)
        found[column] = header
    return found
