"""The trainsets that a plan needs."""

from collections.abc import Sequence

import numpy as np

from trainplan.evaluation.trainsets import (
    Fleet,
    chain_trainsets,
    own_fleets,
    runs_one_way,
    with_empty_runs,
)
from trainplan.model.plan import Plan
from trainplan.model.railway import Railway
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.values import clocks, instants
from trainplan.report.words import count, listing, money_decimals, number


class Fleets:
    """A plan's trainsets. `turnaround_min` replaces the turnaround of every type."""

    def __init__(self, railway: Railway, plan: Plan, turnaround_min: float | None) -> None:
        self.railway, self.plan, self.kinds = railway, plan, railway.settings.trains
        self.every = chain_trainsets(railway, plan, turnaround_min)
        self.own = own_fleets(railway, self.every)
        self.count = sum(fleet.count for fleet in self.own)

    def sentences(self) -> str:
        """How many sets the plan needs, against their limits, and what they cost."""
        minutes = listing(list(dict.fromkeys(f"{f.turnaround_s / 60:g}" for f in self.own)))
        split = f" ({self._by_type(self.own)})" * (len(self.own) > 1)
        if len(self.own) == 1 and (limit := self.kinds[self.own[0].type].trainsets):
            split = f" ({number(limit)} allowed)"
        found = [
            f"It needs {count(self.count, 'trainset')}{split}, with {minutes} minutes to turn "
            "round."
        ]
        ruled = [fleet for fleet in self.own if self.kinds[fleet.type].balanced]
        if any(fleet.turnaround_s != self.kinds[fleet.type].turnaround_s for fleet in ruled):
            found.append("The costs and rules count them with the case's own turnaround.")
        elif cost := sum(map(self._cost, ruled)):
            found.append(
                f"They make up {number(cost, money_decimals(cost * 100))} of the operator's cost."
            )
        if others := [fleet for fleet in self.every if fleet not in self.own]:
            found.append(f"That leaves out the fixed trains' own sets ({self._by_type(others)}).")
        return " ".join([*found, self.caveat()]).strip()

    def caveat(self) -> str:
        """What the count of trainsets leaves out."""
        if runs_one_way(self.plan):
            enough = sum(with_empty_runs(self.railway, self.plan, fleet) for fleet in self.own)
            text = "Only one direction was planned, so no trainset comes back for another train."
            if enough < self.count:
                text += f" If they ran back empty, {number(enough)} would be enough."
            return text
        displaced = sum(fleet.displaced for fleet in self.own)
        if not displaced:
            return ""
        return f"{count(displaced, 'trainset')} must run empty overnight to start the next day."

    def exhibits(self) -> list[Exhibit]:
        """The table by type, and the sets in use through the day."""
        if not self.every:
            return []
        traces, times, peaks = [], [], []
        for fleet in self.every:
            trains = [train for working in fleet.workings for train in working]
            leave = np.sort([train.calls[0].departure for train in trains])
            ready = np.sort([train.calls[-1].arrival + fleet.turnaround_s for train in trains])
            when = np.union1d(np.append(leave, max(leave[0] - 1, 0)), ready)
            busy = np.searchsorted(leave, when, "right") - np.searchsorted(ready, when, "right")
            colour = style.colour(list(self.kinds).index(fleet.type))
            look = {"pen": {"shape": "hv"}, **style.hover("%{x}: %{y} in use")}
            traces.append(style.line(style.label(fleet.type), instants(when), busy, colour, **look))
            times += [when[0], when[-1]]
            peaks.append(int(busy.max()))
        layout = style.layout(
            280,
            xaxis=style.time_axis("Time of day (hh:mm)", min(times), max(times)),
            yaxis=style.count_axis("Trainsets in use", max(peaks)),
        )
        note = (
            "An arrival goes on as the next departure of its type from that terminal, whatever its "
            f"stops. {self.caveat()}"
        ).strip()
        title = "Trainsets through the day"
        in_use = "Running or turning round. The table lists the trains that each trainset works."
        return [
            Exhibit("trainsets", "Trainsets needed", note, self._types(peaks)),
            Exhibit("workings", title, in_use, self._workings(), traces, layout),
        ]

    def _cost(self, fleet: Fleet) -> float:
        return fleet.count * (self.kinds[fleet.type].trainset_cost or 0)

    def _by_type(self, fleets: Sequence[Fleet]) -> str:
        def one(fleet: Fleet) -> str:
            limit = self.kinds[fleet.type].trainsets
            allowed = f" of {number(limit)} allowed" if limit else ""
            return f"{number(fleet.count)} {fleet.type}{allowed}"

        return listing([one(fleet) for fleet in fleets])

    def _types(self, peaks: Sequence[int]) -> list[Column]:
        fleets, kinds = self.every, [self.kinds[fleet.type] for fleet in self.every]
        table = [
            Column("type", [fleet.type for fleet in fleets]),
            Column("trains", [sum(map(len, fleet.workings)) for fleet in fleets], 0),
            Column("trainsets", [fleet.count for fleet in fleets], 0),
            Column("most_in_use", peaks, 0),
            Column("empty_overnight", [fleet.displaced for fleet in fleets], 0),
            Column("turnaround_min", [fleet.turnaround_s / 60 for fleet in fleets], 1),
        ]
        if any(kind.trainsets for kind in kinds):
            table.append(Column("limit", [kind.trainsets for kind in kinds], 0))
        if any(costs := [self._cost(fleet) for fleet in fleets]):
            table.append(Column("cost", costs, money_decimals(100 * max(costs))))
        return table

    def _workings(self) -> list[Column]:
        workings = [working for fleet in self.every for working in fleet.workings]
        trains = [train for working in workings for train in working]
        return [
            Column("trainset", [n for n, working in enumerate(workings, 1) for _ in working], 0),
            Column("type", [train.type for train in trains]),
            Column("train", [train.name for train in trains]),
            Column("from", [train.calls[0].station for train in trains]),
            Column("departure", clocks([train.calls[0].departure for train in trains])),
            Column("to", [train.calls[-1].station for train in trains]),
            Column("arrival", clocks([train.calls[-1].arrival for train in trains])),
        ]
