"""The direct trains of each covered pair leave at most `max_gap_min` apart."""

from collections.abc import Iterator

import numpy as np

from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.evaluation.records import Violation
from trainplan.evaluation.rides import spans
from trainplan.evaluation.rules.inspection import Inspection, clock, span


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each gap that is too long, and one for the ends of a pair's day."""
    windows, stations = plan.model.gaps, plan.model.network.stations
    if not len(windows.origin):
        return
    rides = plan.rides
    pair = np.searchsorted(rides.pair_key, windows.origin * len(stations) + windows.destination)
    begin, end = np.searchsorted(rides.pair, pair), np.searchsorted(rides.pair, pair, "right")
    leave = np.append(plan.table.departure[rides.board], 0)

    def violation(at: int, what: str, time: int, *of: int) -> Violation:
        ends = stations[windows.origin[at]], stations[windows.destination[at]]
        in_peak = _in_peak(plan, np.array([time]))[0]
        return Violation(
            "gap",
            f"from {ends[0]} to {ends[1]}, {what}",
            "rules.peak_max_gap_min" if in_peak else "rules.max_gap_min",
            tuple(plan.train(rides.board[ride]) for ride in of),
            ends,
            int(time),
        )

    latest = windows.opens + _max_gap(plan, windows.opens)
    soonest = windows.closes - _max_gap(plan, windows.closes)
    late, early = leave[begin] > latest, leave[end - 1] < soonest
    for at in np.flatnonzero((begin == end) | late | early).tolist():
        if begin[at] == end[at]:
            yield violation(at, "there is no direct train", windows.opens[at])
            continue
        faults, of = [], []
        for broken, which, ride, limit in (
            (late[at], "first train leaves at {} and is due by {}", begin[at], latest[at]),
            (early[at], "last train leaves at {} and is due from {}", end[at] - 1, soonest[at]),
        ):
            if broken:
                faults.append("the " + which.format(clock(leave[ride]), clock(round(limit))))
                of.append(ride)
        time = windows.opens[at] if late[at] else windows.closes[at]
        yield violation(at, "; ".join(faults), time, *dict.fromkeys(of))

    window, ride = spans(begin, np.maximum(end - 1, begin))
    a, b = leave[ride], leave[ride + 1]
    limit = _max_gap(plan, a)
    inside = (b > windows.opens[window]) & (a < windows.closes[window])
    for at in np.flatnonzero(inside & (b - a > limit)).tolist():
        what = f"no train leaves between {clock(a[at])} and {clock(b[at])}"
        what += f"; the limit is {span(limit[at])}"
        yield violation(window[at], what, a[at], ride[at], ride[at] + 1)


def _in_peak(plan: Inspection, times: Ints) -> Flags:
    """Where the peak's own limit is in force."""
    rules, inside = plan.model.settings.rules, np.zeros(len(times), np.bool_)
    for begin, end in rules.peaks_s if rules.peak_max_gap_min else ():
        inside |= (begin <= times) & (times < end)
    return inside


def _max_gap(plan: Inspection, times: Ints) -> Floats:
    rules = plan.model.settings.rules
    peak, usual = rules.peak_max_gap_s or np.inf, rules.max_gap_s or np.inf
    return np.where(_in_peak(plan, times), peak, usual).astype(np.float64)
