"""The settings that say how a case's tables are read: `[reading]` and `[columns]`."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from trainplan.base import limits
from trainplan.base.errors import did_you_mean
from trainplan.model.headers import CLOSURES, LAYOUTS, header_at
from trainplan.model.setting_types import Name, SettingsTable, Span


class Reading(SettingsTable):
    """What to assume where a file does not settle it."""

    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    matrix_rows: Literal["origin", "destination"] | None = None
    times: Literal["departure", "arrival"] | None = None
    profile: dict[Span, Annotated[float, Field(ge=0)]] | None = Field(default=None, max_length=1440)
    split_by: tuple[Name, ...] | None = None
    unknown_stations: Literal["refuse", "skip"] | None = None
    running_day: tuple[Name, ...] | None = Field(default=None, min_length=1)

    @field_validator("split_by", "running_day", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        value = value.isoformat() if isinstance(value, date) else value  # TOML's own dates
        return (value,) if isinstance(value, str | int) else value

    @field_validator("profile")
    @classmethod
    def _has_passengers(cls, shares: dict[str, float] | None) -> dict[str, float] | None:
        if shares is not None and not sum(shares.values()):
            raise ValueError('needs a share above 0, as in { "07:00-09:00" = 30 }')
        return shares

    @field_validator("encoding")
    @classmethod
    def _is_code_page(cls, name: str | None) -> str | None:
        try:
            if name is not None and b'a,"1"\n'.decode(name) != 'a,"1"\n':
                raise LookupError
        except (LookupError, ValueError):
            raise ValueError('should be a code page such as "gbk" or "cp1250"') from None
        return name


def known_columns(given: dict[str, Any]) -> dict[str, Any]:
    """`[columns]`, checked: column = "header", for all tables or inside a table's name."""
    # A closure's start and end are named only under [columns.closures]. Elsewhere those words are
    # headers, as in start = "origin".
    every = [c for layout in LAYOUTS.values() if layout is not CLOSURES for c in layout.columns]
    tables = [key for key, value in given.items() if isinstance(value, Mapping)]
    found = _headers({key: given[key] for key in given if key not in tables}, every)
    for table in tables:
        if table not in LAYOUTS:
            raise ValueError(f"has the unknown table {table!r}{did_you_mean(table, LAYOUTS)}")
        found[table] = _headers(given[table], list(LAYOUTS[table].columns))
    return found


def headers_of(columns: Mapping[str, Any], table: str) -> dict[str, str]:
    """What the user calls the columns of a table, from a checked `[columns]`."""
    shared = {key: value for key, value in columns.items() if isinstance(value, str)}
    own = columns.get(table)
    return shared | own if isinstance(own, dict) else shared


def _headers(given: Mapping[str, Any], columns: list[str]) -> dict[str, Any]:
    """Each column's header. The two may be given either way round. A number is a position."""
    found = {}
    for key, value in given.items():
        if type(value) is int and 1 <= value <= limits.TABLE_COLUMNS:
            value = header_at(value - 1)
        if not isinstance(key, str) or not isinstance(value, str):
            raise ValueError(f"needs a header in quotes, or a position from 1, for {key!r}")
        if key not in columns and value not in columns:
            raise ValueError(f"has the unknown column {key!r}{did_you_mean(key, columns)}")
        column, header = (key, value) if key in columns else (value, key)
        found[column] = header
    return found
