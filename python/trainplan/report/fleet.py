"""The trainsets that a plan needs."""

from collections.abc import Sequence

import numpy as np

from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.trainsets import Fleet, runs_one_way, with_empty_runs
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.values import clocks, instants
from trainplan.report.words import count, listing, number


def trainset_count(fleets: Sequence[Fleet]) -> int:
    return sum(len(fleet.workings) for fleet in fleets)


def fleet_caveat(evaluation: EvaluationRecord, fleets: Sequence[Fleet]) -> str:
    """What the count of trainsets leaves out."""
    if runs_one_way(evaluation.plan):
        model = evaluation.case._model
        enough = sum(with_empty_runs(model, evaluation.plan, fleet) for fleet in fleets)
        text = "Only one direction was planned, so no trainset comes back for another train."
        if enough < trainset_count(fleets):
            text += f" If they ran back empty, {number(enough)} would be enough."
        return text
    displaced = sum(fleet.displaced for fleet in fleets)
    if not displaced:
        return ""
    return f"{count(displaced, 'trainset')} must run empty overnight to start the next day."


def fleet_sentence(fleets: Sequence[Fleet]) -> str:
    minutes = listing(list(dict.fromkeys(f"{fleet.turnaround_s / 60:g}" for fleet in fleets)))
    types = listing([f"{number(len(fleet.workings))} {fleet.type}" for fleet in fleets])
    split = f" ({types})" if len(fleets) > 1 else ""
    needed = count(trainset_count(fleets), "trainset")
    return f"It needs {needed}{split}, with {minutes} minutes to turn round."


def trainsets(evaluation: EvaluationRecord, fleets: Sequence[Fleet]) -> list[Exhibit]:
    if not fleets:
        return []
    types = list(evaluation.case._model.settings.trains)
    traces, times, peaks = [], [], []
    for fleet in fleets:
        trains = [train for working in fleet.workings for train in working]
        leave = np.sort([train.calls[0].departure for train in trains])
        ready = np.sort([train.calls[-1].arrival + fleet.turnaround_s for train in trains])
        when = np.union1d(np.append(leave, max(leave[0] - 1, 0)), ready)
        busy = np.searchsorted(leave, when, "right") - np.searchsorted(ready, when, "right")
        colour, text = style.colour(types.index(fleet.type)), style.hover("%{x}: %{y} in use")
        name = style.label(fleet.type)
        traces.append(style.line(name, instants(when), busy, colour, pen={"shape": "hv"}, **text))
        times += [when[0], when[-1]]
        peaks.append(int(busy.max()))
    layout = style.layout(
        280,
        xaxis=style.time_axis("Time of day (hh:mm)", min(times), max(times)),
        yaxis=style.amount_axis("Trainsets in use"),
    )
    table = [
        Column("type", [fleet.type for fleet in fleets]),
        Column("trains", [sum(map(len, fleet.workings)) for fleet in fleets], 0),
        Column("trainsets", [len(fleet.workings) for fleet in fleets], 0),
        Column("most_in_use", peaks, 0),
        Column("empty_overnight", [fleet.displaced for fleet in fleets], 0),
        Column("turnaround_min", [fleet.turnaround_s / 60 for fleet in fleets], 1),
    ]
    note = (
        "An arrival goes on as the next departure of its type from that terminal, whatever its "
        f"stops. {fleet_caveat(evaluation, fleets)}"
    ).strip()
    return [
        Exhibit("trainsets", "Trainsets needed", note, table),
        Exhibit(
            "workings",
            "Trainsets through the day",
            "Running or turning round. The table lists the trains that each trainset works.",
            _workings(fleets),
            traces,
            layout,
        ),
    ]


def _workings(fleets: Sequence[Fleet]) -> list[Column]:
    workings = [working for fleet in fleets for working in fleet.workings]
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
