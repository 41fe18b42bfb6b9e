"""What several proofs share: the best that trains can do, and the least that the case asks."""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.evaluation.section_loads import SectionLoads
from trainplan.model.model import Model
from trainplan.model.plan import Train
from trainplan.model.settings import Rules

SLACK = 1e-6
"""Passengers by which a sum may pass the seats through rounding alone."""


class Window(NamedTuple):
    """A pair under the gap rule that no fixed train serves, and when the rule applies to it."""

    origin: int
    destination: int
    opens: int
    closes: int
    exits: tuple[int, ...]  # the tracks by which its trains can leave the origin


class Span(NamedTuple):
    """From `begin` to `end`, every interval as long as `gap` must hold a departure."""

    begin: int
    end: int
    gap: int
    setting: str


def spans(rules: Rules, opens: int, closes: int) -> Iterator[Span]:
    """What the gap rule asks of a pair's window, as a whole and in each peak."""
    usual, peak = rules.max_gap_s, rules.peak_max_gap_s
    if usual is None or peak is None:
        return  # A train that leaves outside the peaks may be followed by any gap.
    if not rules.peaks:
        peak = usual
    longest = max(usual, peak)
    if opens < closes:
        yield Span(opens, closes, longest, f"rules.{'peak_' * (peak > usual)}max_gap_min")
    for first, last in rules.peaks_s if peak < usual else ():
        # The longer gap may follow a train just before the peak, or the window's last train.
        begin, end = max(first + usual, opens), min(last, closes - usual)
        if begin < end:
            yield Span(begin, end, peak, "rules.peak_max_gap_min")


class Bounds:
    """A case's bounds. They speak of the trains that a planner may add, unless they say fixed."""

    def __init__(self, model: Model, loads: SectionLoads) -> None:
        self.model, self.loads, self.network = model, loads, model.network
        self.kinds = {name: kind for name, kind in model.settings.trains.items() if kind.planned}
        """The types that may be planned."""
        self.seats = max(kind.seats for kind in self.kinds.values())
        """The most seats on a train."""
        self._planned = np.array([kind.planned for kind in model.settings.trains.values()])
        self.run_s: Ints = model.run_s[self._planned].min(axis=0)
        """By track: the least running time."""
        self.dwell_s: Ints = model.dwell_s[self._planned].min(axis=0)
        """By station: the least time at an intermediate stop."""
        self.ways = [*model.routes, *(route[::-1] for route in model.routes)]
        """The routes in both directions."""
        self._without = cache(model.network.components_without)

    def between(self, a: int, b: int) -> str:
        """Two stations, in words."""
        return f"from {self.network.stations[a]} to {self.network.stations[b]}"

    def exits(self, origin: int, destination: int) -> tuple[int, ...]:
        """The tracks out of `origin` that lead to `destination`."""
        onward = list(self.network.neighbours[origin])
        if len(onward) > 1:
            joined = self._without(origin)
            onward = [to for to in onward if joined[to] == joined[destination]]
        return tuple(self.network.track(origin, to) for to in onward)

    def has_way_round(self, track: int) -> bool:
        """Whether a train can get from one end of `track` to the other by other tracks."""
        return len(self.exits(*self.network.track_ends[track].tolist())) > 1

    @cached_property
    def carrying(self) -> list[tuple[Train, int]]:
        """The fixed trains that have seats, with their seats."""
        kinds = self.model.settings.trains
        return [(train, seats) for train in self.model.fixed if (seats := kinds[train.type].seats)]

    def stops_of(self, train: Train) -> list[int]:
        """The stations where `train` stops."""
        return [self.network.index[call.station] for call in train.calls if call.stop]

    @cached_property
    def fixed_seats(self) -> Floats:
        """By track: the seats of the fixed trains that run over it."""
        found = np.zeros(len(self.run_s))
        for train, seats in self.carrying:
            way = [self.network.index[call.station] for call in train.calls]
            np.add.at(found, self.network.tracks_along(way), seats)
        return found

    @cached_property
    def latest_s(self) -> Ints:
        """By track: the latest that a stopping train, never held, can enter it."""
        run, dwell = (a[self._planned].max(axis=0) for a in (self.model.run_s, self.model.dwell_s))
        approach = np.zeros(len(run), np.int64)
        for way in self.ways:
            tracks = self.network.tracks_along(way)
            steps = run[tracks] + dwell[list(way[1:])]
            approach[tracks] = np.maximum(approach[tracks], np.cumsum(steps) - steps)
        return approach + self.model.settings.day.end_s

    @cached_property
    def windows(self) -> list[Window]:
        """The gap rule's pairs, without those that a fixed train serves."""
        gaps, count = self.model.gaps, len(self.network.stations)
        served: Flags = np.zeros((count, count), np.bool_)
        for train, _ in self.carrying:
            stops = self.stops_of(train)
            for at, station in enumerate(stops):
                served[station, stops[at + 1 :]] = True
        rows = np.column_stack((gaps.origin, gaps.destination, gaps.opens, gaps.closes))
        rows = rows[~served[gaps.origin, gaps.destination]]
        return [
            Window(a, b, opens, closes, self.exits(a, b)) for a, b, opens, closes in rows.tolist()
        ]

    def trains_for(self, window: Window) -> int:
        """The fewest trains that keep a pair's gap rule."""
        asked = spans(self.model.settings.rules, window.opens, window.closes)
        return max([1, *((end - begin - 1) // gap for begin, end, gap, _ in asked)])

    def trains_to_seat(self, people: float) -> int:
        """The fewest trains with seats for `people`."""
        return max(int(np.ceil((people - SLACK) / self.seats)), 0)

    def unavoidable(self, origin: int, destination: int) -> Iterator[int]:
        """The tracks that every train from `origin` to `destination` runs over."""
        for step in pairwise(self.network.path(origin, destination)):
            if len(tracks := self.exits(*step)) == 1:
                yield tracks[0]
