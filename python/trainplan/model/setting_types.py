"""What the tables of `case.toml` have in common: their strictness, and times and names."""

from datetime import time as time_of_day
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    field_validator,
)

from trainplan.base import limits
from trainplan.base.clock import format_clock, parse_clock
from trainplan.base.text import clean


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
Span = Annotated[str, AfterValidator(_span)]


class SettingsTable(BaseModel):
    """A table of settings. It never changes, and refuses keys that it does not know."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _no_flags(cls, value: Any, info: ValidationInfo) -> Any:
        is_flag = cls.model_fields[info.field_name or ""].annotation is bool
        if isinstance(value, bool) and not is_flag:  # it would pass for 0 or 1
            raise ValueError("cannot be true or false")
        return value
