"""Which rules a plan breaks. This shares no code with the search, and so checks it."""

from collections.abc import Iterator

import numpy as np

from trainplan.arrays import Flags, Floats, Ints
from trainplan.clock import format_clock
from trainplan.evaluation import Violation
from trainplan.exact.rides import Rides, spans
from trainplan.model import Model
from trainplan.timetable import Timetable

_ROUNDING = 1e-9  # a limit given in decimal minutes need not be a whole number of seconds in binary


def broken_rules(model: Model, timetable: Timetable, rides: Rides) -> tuple[Violation, ...]:
    check = _Check(model, timetable)
    return (
        *check.ends(),
        *check.running(),
        *check.dwelling(),
        *check.capacity(),
        *check.headway(),
        *check.passing(),
        *check.gaps(rides),
    )


def _clock(time: int) -> str:
    return format_clock(int(time), seconds=bool(time % 60))


def _span(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return (
        f"{minutes} min {rest} s" if minutes and rest else f"{rest} s" if rest else f"{minutes} min"
    )


def _successive(place: Ints, calls: Ints, *times: Ints) -> tuple[Ints, Ints]:
    """Pairs of `calls` that share a place and follow one another there, in the order of `times`."""
    order = np.lexsort((*times[::-1], place))
    same = np.diff(place[order]) == 0
    return calls[order[:-1][same]], calls[order[1:][same]]


class _Check:
    def __init__(self, model: Model, timetable: Timetable) -> None:
        self.model, self.table = model, timetable
        self.runs = np.flatnonzero(timetable.section >= 0)  # the calls that a section follows
        self.between = self.runs[np.isin(self.runs, timetable.first, invert=True)]
        self.kind = timetable.kind[timetable.train]
        # By call: the next section and the direction in which it is used.
        self.track = 2 * timetable.section + (timetable.station < np.roll(timetable.station, -1))

    def ends(self) -> Iterator[Violation]:
        table, day = self.table, self.model.settings.day
        start, end, leaves = day.start_s, day.end_s, table.departure[table.first]
        for call in table.first[(leaves < start) | (leaves > end)]:
            time = table.departure[call]
            what = f"starts at {_clock(time)}, outside the day ({_clock(start)}-{_clock(end)})"
            yield self._timing(call, what, "day.start" if time < start else "day.end")
        for calls, verb in ((table.first, "starts"), (table.last, "ends")):
            for call in calls[~table.stop[calls]]:
                what = f"{verb} at {self._station(call)} without stopping there"
                yield self._timing(call, what, "")
            for call in calls[~self.model.network.terminal[table.station[calls]]]:
                what = f"{verb} at {self._station(call)}, which is not a terminal"
                yield self._timing(call, what, "terminal in stations.csv")

    def running(self) -> Iterator[Violation]:
        table, runs = self.table, self.runs
        taken = table.arrival[runs + 1] - table.departure[runs]
        least = self.model.run_s[self.kind[runs], table.section[runs]]
        for at in np.flatnonzero(taken < least):
            call = runs[at]
            what = f"takes {_span(taken[at])} {self._section(call)} and needs {_span(least[at])}"
            by_section = self.model.network.run_min[table.section[call]] * 60 + 0.5 >= least[at]
            setting = "run_min in sections.csv" if by_section else self._of_type(call, "speed_kmh")
            yield self._timing(call, what, setting, stations=2)

    def dwelling(self) -> Iterator[Violation]:
        table, network, calls = self.table, self.model.network, self.between
        stay, stop = table.departure - table.arrival, table.stop[calls]
        least = self.model.dwell_s[self.kind, table.station]
        for call in calls[stop & (stay < least)[calls]]:
            what = f"stops for {_span(stay[call])} at {self._station(call)}"
            usual = np.isnan(network.dwell_min[table.station[call]])
            setting = self._of_type(call, "dwell_min") if usual else "dwell_min in stations.csv"
            yield self._timing(call, f"{what} and needs {_span(least[call])}", setting)
        for call in calls[~stop & (stay[calls] != 0)]:
            what = f"stands for {_span(stay[call])} at {self._station(call)}, where it has no stop"
            yield self._timing(call, what, "")
        for call in calls[~stop & network.always_stop[table.station[calls]]]:
            what = f"skips {self._station(call)}, where every train must stop"
            yield self._timing(call, what, "always_stop in stations.csv")

    def capacity(self) -> Iterator[Violation]:
        table, day, runs = self.table, self.model.settings.day, self.runs
        begin = table.departure[runs] - (table.departure[runs] - day.start_s) % day.period_s
        slot = (self.track[runs] << 32) + begin
        order = np.argsort(slot, kind="stable")
        _, first, count = np.unique(slot[order], return_index=True, return_counts=True)
        allowed = self.model.trains_per_period[table.section[runs[order[first]]]] + _ROUNDING
        for at in np.flatnonzero(count > allowed):
            calls = runs[order[first[at] : first[at] + count[at]]]
            time = int(begin[order[first[at]]])
            period = f"{_clock(max(time, 0))}-{_clock(time + day.period_s)}"
            usual = np.isnan(self.model.network.trains_per_hour[table.section[calls[0]]])
            yield Violation(
                "capacity",
                f"{count[at]} trains enter the section {self._section(calls[0])} in "
                f"{period}; the limit is {int(allowed[at])}",
                "rules.trains_per_hour" if usual else "trains_per_hour in sections.csv",
                tuple(self._train(call) for call in calls),
                (self._station(calls[0]), self._station(calls[0] + 1)),
                max(time, 0),
            )

    def headway(self) -> Iterator[Violation]:
        table, runs, least = self.table, self.runs, self.model.settings.rules.headway_min * 60
        if not least:
            return
        a, b = _successive(self.track[runs], runs, table.departure[runs], table.arrival[runs + 1])
        entering = table.departure[b] - table.departure[a]
        apart = np.minimum(entering, table.arrival[b + 1] - table.arrival[a + 1])
        for at in np.flatnonzero(apart < least - _ROUNDING):
            ahead, behind = self._train(a[at]), self._train(b[at])
            where = f"{self._section(a[at])} at {_clock(table.departure[b[at]])}"
            close = f"{ahead} and {behind} run {_span(abs(apart[at]))} apart {where}"
            yield Violation(
                "headway",
                f"{behind} overtakes {ahead} on the way {where}"
                if apart[at] < 0
                else f"{close}; the least is {_span(least)}",
                "rules.headway_min",
                (ahead, behind),
                (self._station(a[at]), self._station(a[at] + 1)),
                int(table.departure[b[at]]),
            )

    def passing(self) -> Iterator[Violation]:
        table = self.table
        calls = self.between[~self.model.network.passing[table.station[self.between]]]
        way = self.track[calls - 1] << 32 | self.track[calls]
        a, b = _successive(way, calls, table.arrival[calls], table.departure[calls])
        for at in np.flatnonzero(table.departure[b] < table.departure[a]):
            ahead, behind, station = self._train(a[at]), self._train(b[at]), self._station(a[at])
            time = int(table.departure[b[at]])
            what = f"{behind} overtakes {ahead} at {_clock(time)} at {station}"
            yield Violation(
                "passing",
                f"{what}, which has no passing track",
                "passing in stations.csv",
                (ahead, behind),
                (station,),
                time,
            )

    def gaps(self, rides: Rides) -> Iterator[Violation]:
        windows, stations = self.model.gaps, self.model.network.stations
        pair = np.searchsorted(rides.pair_key, windows.origin * len(stations) + windows.destination)
        begin, end = np.searchsorted(rides.pair, pair), np.searchsorted(rides.pair, pair, "right")
        leave = np.append(self.table.departure[rides.board], 0)

        def violation(at: int, what: str, time: int, *of: int) -> Violation:
            ends = stations[windows.origin[at]], stations[windows.destination[at]]
            in_peak = self._in_peak(np.array([time]))[0]
            return Violation(
                "gap",
                f"from {ends[0]} to {ends[1]}, {what}",
                "rules.peak_max_gap_min" if in_peak else "rules.max_gap_min",
                tuple(self._train(rides.board[ride]) for ride in of),
                ends,
                int(time),
            )

        latest = windows.opens + self._max_gap(windows.opens)
        soonest = windows.closes - self._max_gap(windows.closes)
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
                    faults.append("the " + which.format(_clock(leave[ride]), _clock(round(limit))))
                    of.append(ride)
            time = windows.opens[at] if late[at] else windows.closes[at]
            yield violation(at, "; ".join(faults), time, *dict.fromkeys(of))

        window, ride = spans(begin, np.maximum(end - 1, begin))
        a, b = leave[ride], leave[ride + 1]
        limit = self._max_gap(a)
        inside = (b > windows.opens[window]) & (a < windows.closes[window])
        for at in np.flatnonzero(inside & (b - a > limit)).tolist():
            what = f"no train leaves between {_clock(a[at])} and {_clock(b[at])}"
            what += f"; the limit is {_span(limit[at])}"
            yield violation(window[at], what, a[at], ride[at], ride[at] + 1)

    def _in_peak(self, times: Ints) -> Flags:
        """Where the peak's own limit is in force."""
        rules, inside = self.model.settings.rules, np.zeros(len(times), np.bool_)
        for begin, end in rules.peaks_s if rules.peak_max_gap_min else ():
            inside |= (begin <= times) & (times < end)
        return inside

    def _max_gap(self, times: Ints) -> Floats:
        rules = self.model.settings.rules
        peak, usual = rules.peak_max_gap_min or np.inf, rules.max_gap_min or np.inf
        return np.where(self._in_peak(times), peak, usual) * 60.0 + _ROUNDING

    def _timing(self, call: int, what: str, setting: str, stations: int = 1) -> Violation:
        train, time = self._train(call), int(self.table.departure[call])
        where = tuple(self._station(call + ahead) for ahead in range(stations))
        return Violation("timing", f"{train} {what}", setting, (train,), where, time)

    def _train(self, call: int) -> str:
        return str(self.table.names[self.table.train[call]])

    def _station(self, call: int) -> str:
        return str(self.model.network.stations[self.table.station[call]])

    def _section(self, call: int) -> str:
        return f"from {self._station(call)} to {self._station(call + 1)}"

    def _of_type(self, call: int, key: str) -> str:
        return f"trains.{list(self.model.settings.trains)[self.kind[call]]}.{key}"
