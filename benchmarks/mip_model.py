"""The planning model as a mixed-integer programme: how many of each candidate train run.

Column `n` counts candidate `n`. Passengers choose a departure time of their pair, and the trains
that leave then share them; that keeps groups × trains out of the programme. Each choice is bounded
by the group's size times the trains that leave then, which makes the relaxation tight.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, combinations, pairwise
from math import floor, inf

import highspy
import numpy as np

from trainplan.model.model import Model
from trainplan.model.plan import Train

Terms = Iterable[tuple[int, float]]


def ones(columns: Iterable[int], times: float = 1) -> list[tuple[int, float]]:
    return [(column, times) for column in columns]


class Formulation:
    def __init__(self, model: Model, trains: Sequence[Train]) -> None:
        self.model, self.trains = model, trains
        self._bound: list[float] = []
        self._whole: list[int] = []
        self._rows: list[tuple[float, float]] = []
        self._starts: list[int] = []
        self._terms: list[tuple[int, float]] = []
        # No useful plan has more trains than it takes to give every group trains of its own.
        least = min(kind.seats for kind in model.settings.trains.values())
        day = model.settings.day
        self._fleet = float(np.ceil(model.groups.passengers.max(axis=1) / least).sum())
        self._fleet += len(model.gaps.origin) * (day.end_s - day.start_s) / 60
        self._together = min(self._fleet, float(model.trains_per_period.max()))
        if model.settings.rules.headway_min:
            self._together = 1
        for _ in trains:
            self._column(floor(self._together), whole=True)

        # By pair and departure time: each ride's train, first leg, end leg and duration.
        self._rides: dict[tuple[int, int], dict[int, list[tuple[int, int, int, int]]]] = {}
        index, groups = model.network.index, model.groups
        for pair in zip(groups.origin.tolist(), groups.destination.tolist(), strict=True):
            self._rides.setdefault(pair, defaultdict(list))
        for number, train in enumerate(trains):
            stops = [call for call in train.calls if call.stop]
            for (first, a), (end, b) in combinations(enumerate(stops), 2):
                if (rides := self._rides.get((index[a.station], index[b.station]))) is not None:
                    rides[a.departure].append((number, first, end, b.arrival - a.departure))
        self._leaving = {
            pair: {time: self._sum([ride[0] for ride in rides[time]]) for time in sorted(rides)}
            for pair, rides in self._rides.items()
        }
        # Whole totals give HiGHS something better to branch on than one train among its likes.
        alike = defaultdict(list)
        for number, train in enumerate(trains):
            alike[train.type, *(call.station for call in train.calls if call.stop)].append(number)
        for members in (*alike.values(), range(len(trains))):
            self._row([*ones(members), (self._column(self._fleet, whole=True), -1)], 0, 0)
        self._track_rules()
        self._gap_rule()

    def minimise_worst(self, offsets: Mapping[int, float], max_shift_s: float) -> highspy.Highs:
        """The programme for the least maximum, over days, of controllable cost less the offset."""
        settings = self.model.settings
        weight, worst = settings.objective.operator_weight, self._column()
        per_second = (1 - weight) * settings.passengers.value_of_time_per_hour / 3600
        operator = [
            (n, weight * settings.trains[t.type].cost(t.calls[-1].arrival - t.calls[0].departure))
            for n, t in enumerate(self.trains)
        ]
        for day, offset in offsets.items():
            lost = [(x, per_second * s) for x, s in self._passengers(day, max_shift_s) if s]
            self._row([*operator, *lost, (worst, -1)], high=offset)

        highs, count = highspy.Highs(), len(self._bound)
        highs.setOptionValue("output_flag", False)
        highs.addVars(count, np.zeros(count), np.array(self._bound))
        highs.changeColBounds(worst, -inf, inf)
        highs.changeColCost(worst, 1)
        whole = np.array(self._whole, np.int32)
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        (low, high), (column, value) = np.array(self._rows).T, np.array(self._terms).T
        starts = np.array(self._starts, np.int32)
        highs.addRows(len(low), low, high, len(value), starts, column.astype(np.int32), value)
        return highs

    def _passengers(self, day: int, max_shift_s: float) -> list[tuple[int, float]]:
        """Seat everyone. Returns the seconds that each flow loses against the fastest ride."""
        groups, lost = self.model.groups, []
        times = {pair: list(leaving) for pair, leaving in self._leaving.items()}
        choosing = defaultdict(list)
        for group in np.flatnonzero(groups.passengers[:, day]):
            pair = int(groups.origin[group]), int(groups.destination[group])
            wish, people, own = (
                int(groups.wished[group]),
                groups.passengers[group, day],
                times[pair],
            )
            # The window is wider for wishes before the first train or after the last.
            reach = max_shift_s + min((abs(time - wish) for time in own), default=0)
            flows = []
            for time in own[bisect_left(own, wish - reach) : bisect_right(own, wish + reach)]:
                flows.append(flow := self._column(people))
                self._row([(flow, 1), (self._leaving[pair][time], -people)], high=0)
                choosing[pair, time].append(flow)
                lost.append((flow, abs(time - wish)))
            self._row(ones(flows), people, people)
        aboard = defaultdict(list)
        for (pair, time), flows in choosing.items():
            riding, most = [], sum(self._bound[flow] for flow in flows)
            for train, first, end, duration in self._rides[pair][time]:
                riding.append(flow := self._column())
                lost.append((flow, duration - self.model.fastest_s[pair]))
                if most < self._seats(train) and len(self._rides[pair][time]) > 1:
                    self._row([(flow, 1), (train, -most)], high=0)
                for leg in range(first, end):
                    aboard[train, leg].append(flow)
            self._row([*ones(flows), *ones(riding, -1)], 0, 0)
        for (train, _), flows in aboard.items():
            self._row([*ones(flows), (train, -self._seats(train))], high=0)
        return lost

    def _seats(self, train: int) -> int:
        return self.model.settings.trains[self.trains[train].type].seats

    def _track_rules(self) -> None:
        network, day = self.model.network, self.model.settings.day
        runs = defaultdict(lambda: defaultdict(list))
        stays = defaultdict(lambda: defaultdict(list))
        for number, train in enumerate(self.trains):
            way = [network.index[call.station] for call in train.calls]
            for at, (a, b) in enumerate(pairwise(train.calls)):
                runs[way[at], way[at + 1]][a.departure, b.arrival].append(number)
                if at and not network.passing[way[at]]:
                    stays[tuple(way[at - 1 : at + 2])][a.arrival, a.departure].append(number)
        for (a, b), events in runs.items():
            periods = defaultdict(list)
            for (enter, _), trains in events.items():
                periods[(enter - day.start_s) // day.period_s] += trains
            if (most := self.model.trains_per_period[network.track(a, b)]) < inf:
                for trains in periods.values():
                    self._row(ones(trains), high=floor(most + 1e-9))
            if headway := self.model.settings.rules.headway_min * 60:
                self._keep_apart(events, headway)
                self._keep_order(events)
        for events in stays.values():
            self._keep_order(events)

    def _keep_apart(self, events: Mapping[tuple[int, int], list[int]], headway: float) -> None:
        """At most one train enters, and one leaves, in any span shorter than the headway."""
        cliques = set()
        for end in (0, 1):
            ordered = sorted((event[end], n) for event, trains in events.items() for n in trains)
            for time in {time for time, _ in ordered}:
                span = bisect_left(ordered, (time,)), bisect_left(ordered, (time + headway,))
                cliques.add(tuple(sorted(number for _, number in ordered[slice(*span)])))
        for clique in sorted(cliques):
            self._row(ones(clique), high=1)

    def _keep_order(self, events: Mapping[tuple[int, int], list[int]]) -> None:
        """No train comes in after another and goes out before it."""
        ordered, used = sorted(events), {}
        for at, outer in enumerate(ordered):
            for inner in ordered[at + 1 : bisect_left(ordered, (outer[1],))]:
                if inner[1] < outer[1]:
                    for event in {outer, inner} - used.keys():
                        used[event] = self._column(1, whole=True)
                        self._row([*ones(events[event]), (used[event], -self._together)], high=0)
                    self._row(ones((used[outer], used[inner])), high=1)

    def _gap_rule(self) -> None:
        gaps, limit = self.model.gaps, self.model.settings.rules.max_gap_after
        for a, b, opens, closes in np.column_stack(
            [gaps.origin, gaps.destination, gaps.opens, gaps.closes]
        ).tolist():
            times, leaving = list(self._leaving[a, b]), list(self._leaving[a, b].values())
            first_by, last_from = opens + limit(opens), closes - limit(closes)
            self._row(ones(leaving[: bisect_right(times, first_by)]), low=1)
            self._row(ones(leaving[bisect_left(times, last_from) :]), low=1)
            due = [max(time + limit(time), opens) for time in times]
            for at, latest in enumerate(list(accumulate(due, max, initial=first_by))[1:]):
                following = leaving[at + 1 : (end := bisect_right(times, due[at]))]
                if times[at] < last_from:
                    # Whichever train ran last, another is due by `latest`.
                    self._row(ones(leaving[at + 1 : bisect_right(times, latest)]), low=1)
                    if bisect_right(times, latest) == end:
                        continue
                elif times[at] < closes and end < len(times):
                    following.append(is_last := self._column(1, whole=True))
                    self._row([*ones(leaving[end:]), (is_last, self._fleet)], high=self._fleet)
                else:
                    continue
                self._row([(leaving[at], 1), *ones(following, -self._together)], high=0)

    def _sum(self, columns: list[int]) -> int:
        if len(columns) == 1:
            return columns[0]
        total = self._column()
        self._row([*ones(columns), (total, -1)], 0, 0)
        return total

    def _column(self, bound: float = inf, *, whole: bool = False) -> int:
        if whole:
            self._whole.append(len(self._bound))
        self._bound.append(bound)
        return len(self._bound) - 1

    def _row(self, terms: Terms, low: float = -inf, high: float = inf) -> None:
        self._starts.append(len(self._terms))
        self._terms += terms
        self._rows.append((low, high))
