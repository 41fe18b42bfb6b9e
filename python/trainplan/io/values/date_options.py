"""Dates and weekdays given as arguments."""

import datetime as dt

from trainplan.base.errors import InputError

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def to_date(value: object, what: str) -> dt.date:
    """A date, or its text as 2025-04-30 or 20250430."""
    if isinstance(value, dt.date):
        return dt.date(value.year, value.month, value.day)
    try:
        return dt.date.fromisoformat(str(value).strip())
    except ValueError as error:
        raise InputError(f"{what}: {value!r} is not a date such as 2025-04-30") from error
