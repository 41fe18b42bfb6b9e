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
_SHORT_STAY = 0.25  # stays vary far more than runs, so only one below this share of the rest is odd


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
    backed = _least_backed(seconds)
    return backed - max(ROUNDING_S, _MARGIN * backed, quantile(seconds, 0.75) - backed)


def least_stay_s(seconds: Counter[int]) -> int:
    """The shortest of the stays in `seconds`, but for any that stand alone, far below the rest."""
    return min(stay for stay in seconds if stay >= _SHORT_STAY * _least_backed(seconds))


def _least_backed(seconds: Counter[int]) -> int:
    """The least time that several trips keep; the least of all if there are too few to tell."""
    if (total := seconds.total()) <= _FEWEST:
        return min(seconds)
    return quantile(seconds, (min(max(_SUPPORT * total, _FEWEST), _MOST) - 0.5) / total)
