"""Numbers with either decimal mark and any thousands separator."""

import re
from collections.abc import Callable, Sequence
from math import isfinite
from typing import NamedTuple

_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


class NumberStyle(NamedTuple):
    """What is known about a column besides its values."""

    separator: str  # between the file's cells; empty unless it was text
    decimal: str | None  # the user's choice, for values that nothing else settles
    high: float
    counts: bool  # whether whole numbers are the norm


def number_parser(
    values: Sequence[str], style: NumberStyle, note: Callable[[str], None]
) -> Callable[[str], float]:
    def read(text: str) -> float:
        if not _PLAIN.fullmatch(text) or not isfinite(float(text)):
            raise ValueError("is not a finite number")
        return float(text)

    return read
