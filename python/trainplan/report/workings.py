"""Each trainset's day of work, as a row of bars."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from trainplan.model.network import Network
from trainplan.model.plan import Train
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.fleet import Fleets
from trainplan.report.frame import ZOOM_HINT, padded
from trainplan.report.values import clocks, instants, rows

_ROW_PX = 26  # enough for a train's name inside its bar
_TALLEST_PX = 900  # a larger fleet gets thinner rows, so that its day still fits one screen
_THINNEST_PX = 3
_NUMBER_PX = 16  # the room that a row's number needs
_PX_A_TRAIN = 22  # below this width, the bars of the busiest set run together
_WIDEST_PX = 900  # a laptop shows the whole day, even of a shuttle
_TRAIN = "<b>%{@0}</b>, trainset %{@1}<br>%{@2} %{@3}<br>to %{@4} %{@5}"


def days_of_work(fleets: Fleets) -> list[Exhibit]:
    """The sets are numbered as in trainsets.csv."""
    workings = [working for fleet in fleets.every for working in fleet.workings]
    if not workings:
        return []
    every = [(n, train) for n, working in enumerate(workings, 1) for train in working]
    ends = Counter(train.calls[-1].station for _, train in every)
    named = [station for station, _ in ends.most_common(len(style.SERIES) - 1)]
    row_px = max(min(_ROW_PX, _TALLEST_PX / len(workings)), _THINNEST_PX)
    traces = []
    for at, end in enumerate(named):
        own = [(n, train) for n, train in every if train.calls[-1].station == end]
        traces.append(_bars(style.label(f"to {end}"), own, style.SERIES[at], row_px))
    if rest := [(n, train) for n, train in every if train.calls[-1].station not in named]:
        traces.append(_bars("elsewhere", rest, style.SERIES[-1], row_px))

    first = min(train.calls[0].departure for _, train in every)
    last = max(train.calls[-1].arrival for _, train in every)
    numbers = list(range(1, len(workings) + 1, int(np.ceil(_NUMBER_PX / row_px))))
    several = len(fleets.every) > 1
    names = [style.label(f"{workings[n - 1][0].type} {n}" if several else str(n)) for n in numbers]
    yaxis = style.named_axis(
        "" if several else "Trainset",
        [name.replace("<br>", " ") for name in names],
        tickvals=numbers,
        range=[len(workings) + 0.6, 0.4],
    )
    layout = style.layout(
        style.TOP_PX + style.BOTTOM_PX + max(round(row_px * len(workings)), 3 * _ROW_PX),
        xaxis=style.time_axis("Time (hh:mm)", *padded(first, last), fixedrange=False),
        yaxis=yaxis,
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 10},
        dragmode="zoom",
    )
    note = (
        "A row for each trainset and a bar for each of its trains, coloured by where the train "
        f"ends. Between two bars the set turns round or waits. {ZOOM_HINT}"
    )
    if idle := sum(fleet.count for fleet in fleets.every) - len(workings):
        note += f" {idle:,} more start no train on any one day, as they are on their way or wait."
    words = "days-of-work", "Each trainset's day", note
    table = _table(fleets.railway.network, workings)
    least = min(_PX_A_TRAIN * max(map(len, workings)), _WIDEST_PX)
    return [Exhibit(*words, table, traces, layout, least_px=least)]


def _bars(name: str, own: Sequence[tuple[int, Train]], fill: str, row_px: float) -> dict[str, Any]:
    sets, trains = np.array([n for n, _ in own]), [train for _, train in own]
    leaves = np.array([train.calls[0].departure for train in trains])
    arrives = np.array([train.calls[-1].arrival for train in trains])
    names = style.hover_labels(train.name for train in trains)
    origins, ends = (style.hover_labels(t.calls[at].station for t in trains) for at in (0, -1))
    more = style.hover(_TRAIN, rows(names, sets, origins, clocks(leaves), ends, clocks(arrives)))
    if row_px == _ROW_PX:
        more |= {"text": names, "textposition": "inside", "insidetextanchor": "middle"}
        more |= {"textangle": 0, "textfont": {"size": 10}}
    milliseconds = 1000 * (arrives - leaves)
    return style.row_bars(name, milliseconds, sets, fill, base=instants(leaves), width=0.8, **more)


def _table(network: Network, workings: Sequence[Sequence[Train]]) -> list[Column]:
    def km(train: Train) -> float:
        way = [network.index[call.station] for call in train.calls]
        return float(network.km[network.sections_along(way)].sum())

    starts, ends = [w[0].calls[0] for w in workings], [w[-1].calls[-1] for w in workings]
    running = [sum(t.calls[-1].arrival - t.calls[0].departure for t in w) / 3600 for w in workings]
    turns = [
        [(b.calls[0].departure - a.calls[-1].arrival) / 60 for a, b in pairwise(working)]
        for working in workings
    ]
    return [
        Column("trainset", list(range(1, len(workings) + 1)), 0),
        Column("type", [working[0].type for working in workings]),
        Column("trains", [len(working) for working in workings], 0),
        Column("from", [call.station for call in starts]),
        Column("departure", clocks([call.departure for call in starts])),
        Column("to", [call.station for call in ends]),
        Column("arrival", clocks([call.arrival for call in ends])),
        Column("distance_km", [sum(map(km, working)) for working in workings], 0),
        Column("running_hours", running, 1),
        Column("shortest_turnaround_min", [min(own, default=None) for own in turns], 1),
    ]
