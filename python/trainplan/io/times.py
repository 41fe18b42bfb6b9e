"""Times of day as people write them."""

from collections.abc import Callable, Sequence

from trainplan.clock import parse_clock


def time_parser(values: Sequence[str]) -> Callable[[str], int]:
    return lambda text: int(text) * 3600 if text.isdigit() else parse_clock(text)
