"""Dates as people write them."""

from collections.abc import Callable, Sequence
from datetime import date


def date_parser(values: Sequence[str], order: str | None) -> Callable[[str], int]:
    return lambda text: date.fromisoformat(text).toordinal()
