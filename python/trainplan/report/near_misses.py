"""The connections that are just missed, ranked by what that costs the passengers."""

from collections.abc import Iterator

import numpy as np

from trainplan.base.clock import format_clock
from trainplan.evaluation.connections import NEAR_S
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.transfers import Interchanges
from trainplan.report.values import by_day, clocks, rows, take
from trainplan.report.words import count, money_decimals, number

_DRAWN = 8
_LISTED = 1000  # a metro has a near miss for most of its arrivals; `Evaluation` gives them all
_NAME, _TITLE = "near-misses", "Near misses that cost most"


class MissRanking:
    """Near misses over all days, by their mean cost. Amounts are days × near misses."""

    def __init__(self, interchanges: Interchanges) -> None:
        self.calls = calls = interchanges.calls
        self._wanted = interchanges.timed
        days = interchanges.missed if interchanges.timed else []
        keys = [day.arriving * len(calls.station) + day.missed for day in days]
        known = np.unique(np.concatenate([np.zeros(0, np.int64), *keys]))
        amounts = np.zeros((3, len(calls.days), len(known)))
        for at, (day, own) in enumerate(zip(days, keys, strict=True)):
            amounts[:, at, np.searchsorted(known, own)] = day.passengers, day.lost_s, day.cost
        order = np.argsort(-amounts[2].sum(axis=0), kind="stable")[:_LISTED]
        self.passengers, self.lost_s, self.cost = amounts[:, :, order]
        self.arriving, self.missed = np.divmod(known[order], max(len(calls.station), 1))
        self.station = calls.station[self.arriving]
        ready = calls.arrival[self.arriving] + calls.model.transfer_s[self.station]
        self.short_s = ready - calls.departure[self.missed]

    def sentences(self) -> Iterator[str]:
        """The dearest near miss, if there is any."""
        if len(self.station):
            people, lost_s = self.passengers[:, 0].mean(), self.lost_s[:, 0].mean()
            comes, goes = self._names(self.arriving)[0], self._names(self.missed)[0]
            yield (
                f"The dearest near miss is at {self.calls.stations[self.station[0]]}, where {goes} "
                f"leaves at {self._leaves(0)}, {_duration(self.short_s[0])} too soon for {comes}. "
                f"It costs {count(people, 'passenger')} a day {number(lost_s / people / 60)} "
                "minutes each."
            )

    def exhibits(self) -> list[Exhibit]:
        """The ranking, or word that it is empty; nothing where nobody changes."""
        if not self._wanted:
            return []
        within = f"{NEAR_S // 60} minutes"
        if not len(self.station):
            note = f"Nobody who changes misses a better train by {within} or less."
            return [Exhibit(_NAME, "No near misses", note, (), half=True)]
        calls, mean = self.calls, self.cost.mean(axis=0)
        comes, goes = self._names(self.arriving), self._names(self.missed)
        names = [
            f"{calls.stations[self.station[n]]} {self._leaves(n)}, {comes[n]} → {goes[n]}"
            for n in range(min(_DRAWN, len(mean)))
        ]
        places, top = np.arange(len(names)), slice(_DRAWN)
        chosen, short = by_day(self.cost[:, top]), [_duration(s) for s in self.short_s[top]]
        facts = rows(style.hover_labels(names), short, mean[top], chosen)
        text = "%{@0}<br>missed by %{@1}<br>%{@2:,.2f} on average, %{@3:,.2f} on the chosen day"
        traces = style.mean_and_chosen(mean[top], chosen, places, style.hover(text, facts))
        money = money_decimals(100 * mean[0])
        table = [
            Column("station", take(calls.stations, self.station)),
            Column("arriving", comes),
            Column("arrival", clocks(calls.arrival[self.arriving])),
            Column("missed", goes),
            Column("departure", clocks(calls.departure[self.missed])),
            Column("short_by_min", self.short_s / 60, 1),
            Column("mean_cost", mean, money),
            Column("passengers", by_day(self.passengers), 1),
            Column("lost_hours", by_day(self.lost_s / 3600), 1),
            Column("cost", by_day(self.cost), money),
        ]
        note = (
            f"Trains that leave up to {within} too soon for people who then take a later one, and "
            "the value of the time that they lose. Holding such a train would delay those on board."
        )
        layout = style.row_layout(names, style.amount_axis("Money a day"), bargap=0.45)
        return [Exhibit(_NAME, _TITLE, note, table, traces, layout, half=True)]

    def _names(self, call: np.ndarray) -> list[str]:
        return [self.calls.trains[train].name for train in self.calls.train[call].tolist()]

    def _leaves(self, miss: int) -> str:
        return format_clock(self.calls.departure[self.missed[miss]], seconds=False)


def _duration(seconds: int) -> str:
    return count(seconds, "second") if seconds < 60 else f"{round(seconds / 60, 1):g} min"
