"""Changes of train: how many, where, and how long they wait."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.evaluation.calls import Calls, ratio
from trainplan.evaluation.connections import Connections, NearMisses, connections, near_misses
from trainplan.evaluation.transfers import mean_day
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.style import BLUE, LIGHT_BLUE, ORANGE, WINE, amount_axis, hover
from trainplan.report.values import by_day, rows, take
from trainplan.report.words import listing, number, share

_UNTIMED = (
    "This result is from an earlier release, which seated each ride of those journeys but did not "
    "time connections. Evaluate its plan again to have them timed."
)
_BUSIEST = 12  # stations in the bar chart
_WAIT_BANDS = (("under 10", LIGHT_BLUE), ("10–20", BLUE), ("20–40", ORANGE), ("over 40 min", WINE))
_WAIT_EDGES_S = (600, 1200, 2400)


class Interchanges:
    """A plan's changes of train on each day."""

    def __init__(self, calls: Calls) -> None:
        self.calls, self.evaluation = calls, calls.evaluation
        days = self.evaluation.transfers.values()
        self.usual = mean_day(days)
        counts = [[day.stations.get(name, 0.0) for name in calls.stations] for day in days]
        self.counts: Floats = np.array(counts).reshape(len(days), len(calls.stations))
        """Days × stations."""
        self.mean = np.array([self.usual.stations.get(name, 0.0) for name in calls.stations])
        self.order = np.argsort(-self.mean, kind="stable")[: np.count_nonzero(self.mean)]
        """The stations where someone changes, the busiest first."""
        self.timed = bool(len(self.order)) and self.evaluation._timed
        """Whether there are connections to show."""

    @cached_property
    def made(self) -> list[Connections]:
        """By day."""
        return [connections(self.evaluation, day) for day in self.calls.days]

    @cached_property
    def missed(self) -> list[NearMisses]:
        """By day."""
        return [near_misses(self.evaluation, day) for day in self.calls.days]

    def sentences(self) -> Iterator[str]:
        """For the summary; none if nobody changes."""
        if not len(self.order):
            return
        everyone = float(np.mean([day.passengers for day in self.evaluation.days.values()]))
        busiest = [self.order[0], *(at for at in self.order[1:3] if self.mean[at] >= 1)]
        where = listing([f"{self.calls.stations[at]} ({number(self.mean[at])})" for at in busiest])
        changing, wait = self.usual.passengers, self.usual.mean_wait_min
        yield (
            f"Of those who travel, {number(changing)} a day ({share(changing, everyone)}) change "
            f"trains, most often at {where}. "
            + (f"They wait {number(wait, 1)} minutes on average." if self.timed else _UNTIMED)
        )

    def by_station(self) -> list[Exhibit]:
        """The changes at each station, split by the length of the wait."""
        if not len(self.order):
            return []
        stations, order, top = self.calls.stations, self.order, self.order[:_BUSIEST]
        places, names = np.arange(len(top)), style.hover_labels(stations[at] for at in top)
        table = [
            Column("station", take(stations, order)),
            Column("changes", by_day(self.counts[:, order]), 0),
        ]
        note = "The stations where most passengers change on the chosen day"
        if self.timed:
            waited = np.array([self._sum(day, day.wait_s / 60) for day in self.made])
            wait = ratio(waited, self.counts)
            facts = rows(names, by_day(self.counts[:, top]), by_day(np.nan_to_num(wait[:, top])))
            text = "%{@0}<br>%{x:,.0f} of %{@1:,.0f} changes<br>mean wait of all: %{@2:.1f} min"
            traces = []
            for band, (name, fill) in enumerate(_WAIT_BANDS):
                lengths = by_day(
                    self._sum(day, np.digitize(day.wait_s, _WAIT_EDGES_S) == band)[top]
                    for day in self.made
                )
                traces.append(style.row_bars(name, lengths, places, fill, **hover(text, facts)))
            table.append(Column("mean_wait_min", by_day(wait[:, order]), 1))
            table.append(Column("transfer_min", self.calls.model.transfer_s[order] / 60, 1))
            note += ", by their wait from one train's arrival until the next one leaves."
        else:
            plain = hover("%{@0}<br>%{x:,.0f} change trains", rows(names))
            traces = [style.row_bars("", by_day(self.counts[:, top]), places, BLUE, **plain)]
            note += f". {_UNTIMED}"
        layout = style.row_layout(
            [stations[at] for at in top],
            amount_axis("Changes a day"),
            barmode="stack",
            showlegend=self.timed,
        )
        return [Exhibit("transfers", "Changes of train", note, table, traces, layout, half=True)]

    def _sum(self, day: Connections, each: Any) -> Floats:
        """What the day's passengers add up to at each station, if every one counts `each`."""
        return np.bincount(day.station, day.passengers * each, len(self.mean)).astype(np.float64)
