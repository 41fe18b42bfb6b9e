"""Which station pairs gain or lose from one plan to another."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import DAY
from trainplan.evaluation.calls import Calls, ratio
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.values import rows, take
from trainplan.report.words import count, number

_DRAWN = 10
_TABLE_NOTE = (
    "Direct trains, and a seated passenger's mean journey time plus shift, on an average day. The "
    "hours saved also count the penalties for changing trains and for being unserved."
)
_NOTICEABLE_S = 3  # a passenger; less would show as 0.0 minutes


class PairChanges:
    """Arrays by pair, for an average day.

    Time is what passenger cost counts: shift, journey, and the penalties for changes and unserved.
    """

    def __init__(self, a: Calls, b: Calls) -> None:
        groups, self._plans = a.groups, (a, b)
        self._starts = starts = groups.pair_starts
        self.origin, self.destination = groups.origin[starts], groups.destination[starts]
        self.passengers = self._by_pair(groups.passengers.T)
        penalty = a.model.fastest_s[self.origin, self.destination] + DAY
        change_s = a.model.settings.passengers.transfer_penalty_s
        self.unserved, self.minutes, self.changes, spent = [], [], [], []
        for calls in (a, b):
            seated, shift, ride = map(self._by_pair, calls.by_group)
            self.unserved.append(np.maximum(np.round(self.passengers - seated, 6), 0))
            self.minutes.append(ratio((shift + ride) / 60, seated))
            self.changes.append(self._by_pair(_changes(calls)))
            spent.append(shift + ride + self.changes[-1] * change_s + self.unserved[-1] * penalty)
        self.saved_s = spent[0] - spent[1]
        self.order = np.argsort(-self.saved_s, kind="stable")
        each = ratio(self.saved_s, self.passengers)[self.order]
        self.gain, self.lose = self.order[each >= _NOTICEABLE_S], self.order[each <= -_NOTICEABLE_S]

    def sentences(self) -> Iterator[str]:
        for pairs, verb, noun in ((self.gain, "gain", "gain"), (self.lose[::-1], "lose", "loss")):
            if not len(pairs):
                yield f"No station pair {verb}s time with B."
                continue
            people = self.passengers[pairs].sum()
            minutes = abs(self.saved_s[pairs].sum()) / people / 60
            yield (
                f"With B, {count(people, 'passenger')} a day on {count(len(pairs), 'pair')} "
                f"{verb} {number(minutes, 1)} minutes on average. The largest {noun} is from "
                f"{self._name(pairs[0], ' to ')}."
            )

    def exhibits(self) -> list[Exhibit]:
        return [
            self._ranking("gains", "Pairs that gain with B", self.gain, 1),
            self._ranking("losses", "Pairs that lose with B", self.lose[::-1], -1),
            Exhibit("pairs", "Every pair", _TABLE_NOTE, self._table(self.order)),
        ]

    def _ranking(self, name: str, title: str, pairs: Ints, sign: int) -> Exhibit:
        if not len(pairs):
            return Exhibit(name, title, "There are none.", (), half=True)
        top, word = pairs[:_DRAWN], "saved" if sign > 0 else "lost"
        names = [self._name(pair, " → ") for pair in top]
        hours = sign * self.saved_s[top] / 3600
        facts = rows(
            style.hover_labels(names), self.passengers[top], 60 * hours / self.passengers[top]
        )
        text = style.hover(
            f"%{{@0}}<br>%{{@1:,.0f}} passengers, %{{@2:.1f}} min {word} each", facts
        )
        fill = style.BLUE if sign > 0 else style.ORANGE
        text |= {"text": [number(h, int(h < 100)) for h in hours], "textposition": "outside"}
        traces = [style.row_bars(word, hours, np.arange(len(top)), fill, cliponaxis=False, **text)]
        span = [0, 1.3 * abs(self.saved_s).max() / 3600]  # one scale for gains and losses
        layout = style.row_layout(
            names, style.amount_axis(f"Hours {word} a day", range=span), showlegend=False
        )
        note = "Journey time plus shift from the wished time, over all of a pair's passengers."
        if any(changes[top].any() for changes in self.changes):
            note += " It includes the penalty for each change of train."
        if any(unserved[top].any() for unserved in self.unserved):
            note += " Someone unserved counts as 24 hours."
        return Exhibit(name, title, note, self._table(pairs), traces, layout, half=True)

    def _table(self, pairs: Ints) -> list[Column]:
        stations = self._plans[0].stations
        both: dict[str, tuple[list[Any], int]] = {
            "trains": ([self._direct(calls, pairs) for calls in self._plans], 0),
            "time_min": ([minutes[pairs] for minutes in self.minutes], 1),
            "unserved": ([unserved[pairs] for unserved in self.unserved], 0),
        }
        if any(changes.any() for changes in self.changes):
            both["changes"] = [changes[pairs] for changes in self.changes], 0
        return [
            Column("from", take(stations, self.origin[pairs])),
            Column("to", take(stations, self.destination[pairs])),
            Column("passengers", self.passengers[pairs], 0),
            Column("saved_hours", self.saved_s[pairs] / 3600, 1),
            *(
                Column(f"{plan}_{name}", column, decimals)
                for name, (columns, decimals) in both.items()
                for plan, column in zip("ab", columns, strict=True)
            ),
        ]

    def _direct(self, calls: Calls, pairs: Ints) -> Ints:
        return calls.direct_trains[self.origin[pairs], self.destination[pairs]]

    def _by_pair(self, by_group: Floats) -> Floats:
        return np.add.reduceat(by_group.mean(axis=0), self._starts)

    def _name(self, pair: int, joint: str) -> str:
        stations = self._plans[0].stations
        return joint.join((stations[self.origin[pair]], stations[self.destination[pair]]))


def _changes(calls: Calls) -> Floats:
    """Days × groups: changes of train."""
    size = len(calls.groups.wished)
    days = ((day.group[day.change_flow], day.passengers[day.change_flow]) for day in calls.seatings)
    return np.array([np.bincount(group, people, size) for group, people in days], np.float64)
