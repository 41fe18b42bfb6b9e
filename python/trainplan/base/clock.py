"""Times of day, as whole seconds from the service day's midnight."""

import re
from math import ceil, floor

DAY = 86_400
# Decimal fractions are not exact in binary: 8.3 × 60 comes to 498.00000000000006.
ROUNDING = 1e-9
_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")


def parse_clock(text: str) -> int:
    """Seconds for `H:MM` or `H:MM:SS`. Hours may pass 24."""
    match = _CLOCK.fullmatch(text.strip())
    if not match:
        raise ValueError(f"{text!r} is not a time such as '06:30'")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * 3600 + minutes * 60 + seconds


def format_clock(time: int, *, seconds: bool = True) -> str:
    """`HH:MM:SS`, or `HH:MM` without `seconds`."""
    text = f"{time // 3600:02}:{time // 60 % 60:02}"
    return f"{text}:{time % 60:02}" if seconds else text


def least_seconds(minutes: float) -> int:
    """A lower limit in whole seconds. A fraction rounds up, so that the limit is still kept."""
    return ceil(minutes * 60 - ROUNDING)


def most_seconds(minutes: float) -> int:
    """An upper limit in whole seconds. A fraction rounds down, so that the limit is still kept."""
    return floor(minutes * 60 + ROUNDING)
