"""Figures taken from the weight of the trips, so that one mistyped time decides nothing."""

from collections import Counter
from itertools import accumulate
from math import ceil
from typing import TypeVar

T = TypeVar("T", int, float)
TOP_KMH = 350  # no railway's timetable is faster from one station to the next
ROUNDING_S = 60  # most feeds give whole minutes, so equal runs may differ by one
# A time that this share of the trips keeps is no mistake. It takes two trips, and never over four.
_SUPPORT, _FEWEST, _MOST = 0.05, 2, 4
_MARGIN = 0.15  # timetables pad runs by about this much, so a run may lack it


def quantile(weights: Counter[T], share: float) -> T:
    """The least value that, with those below it, has `share` of the weight."""
    values, wanted = sorted(weights), share * weights.total()
    totals = accumulate(weights[value] for value in values)
    return next(value for value, total in zip(values, totals, strict=True) if total >= wanted)


def least_possible_s(km: float) -> int:
    """The time for `km` at the top speed."""
    return ceil(km / TOP_KMH * 3600)


def least_usual_s(seconds: Counter[int]) -> float:
    """The time below which a run stands alone, far from all the others in `seconds`."""
    if (total := seconds.total()) < 3:
        return 0
    backed = quantile(seconds, (min(max(_SUPPORT * total, _FEWEST), _MOST) - 0.5) / total)
    return backed - max(ROUNDING_S, _MARGIN * backed, quantile(seconds, 0.75) - backed)
