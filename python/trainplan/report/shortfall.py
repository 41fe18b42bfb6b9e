"""A failing plan's shortfall: when passengers are unserved, who they are, and why."""

from collections.abc import Iterator

import numpy as np

from trainplan.evaluation.case_check import check
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.shortfall import shortfalls
from trainplan.evaluation.shortfall_words import reason, remedies
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.values import by_day, clocks, instants, rows
from trainplan.report.words import count

_LISTED = 20  # pairs; finding each one's cause takes a scan of the whole timetable


def proofs(evaluation: EvaluationRecord) -> Iterator[str]:
    """Word that a failing plan is not to blame, if `check` proves that none could succeed."""
    if not evaluation.feasible and (obstacles := check(evaluation.case).obstacles):
        more = " The command trainplan check gives further reasons." * (len(obstacles) > 1)
        yield f"No plan can keep the rules and seat everyone: {obstacles[0]}.{more}"


def most_unserved(evaluation: EvaluationRecord) -> str | None:
    """The day with the most unserved passengers, if there are any."""
    short = {day: costs.unserved for day, costs in evaluation.days.items() if costs.unserved}
    return max(short, key=short.__getitem__, default=None)


def shortfall(evaluation: EvaluationRecord) -> list[Exhibit]:
    """Nothing if everyone has a seat."""
    day = most_unserved(evaluation)
    return [] if day is None else [_by_period(evaluation), _by_pair(evaluation, day)]


def _by_period(evaluation: EvaluationRecord) -> Exhibit:
    day, wished = evaluation.case._model.settings.day, evaluation._groups.wished
    first = int(wished.min() - (wished.min() - day.start_s) % day.period_s)
    period = (wished - first) // day.period_s
    begins = first + day.period_s * np.arange(period.max() + 1)
    unserved = np.array(
        [
            np.bincount(period[flows.group], flows.passengers * (flows.board < 0), len(begins))
            for flows in map(evaluation._seating.__getitem__, evaluation.days)
        ]
    )
    names, chosen = clocks(np.maximum(begins, 0)), by_day(unserved)
    text = style.hover("from %{@0}<br>%{y:,.1f} unserved", rows(names))
    traces = [
        style.bars("unserved", instants(begins + day.period_s // 2), chosen, style.RED, **text)
    ]
    last = int(begins[-1]) + day.period_s
    layout = style.layout(
        280,
        xaxis=style.time_axis("Wished departure (hh:mm)", first, last, showgrid=False),
        yaxis=style.amount_axis("Unserved passengers", range=[0, 1.05 * unserved.max()]),
        showlegend=False,
    )
    note = (
        "Passengers without a journey, by when they wish to leave. Where trains are full, the "
        "assignment chooses who stays behind."
    )
    table = [Column("period", names), Column("unserved", chosen, 1)]
    return Exhibit("unserved", "Unserved passengers", note, table, traces, layout)


def _by_pair(evaluation: EvaluationRecord, day: str) -> Exhibit:
    found, rest = shortfalls(evaluation, day, _LISTED)
    network = evaluation.case._model.network
    table = [
        Column("from", [one.origin for one in found]),
        Column("to", [one.destination for one in found]),
        Column("unserved", [one.passengers for one in found], 1),
        Column("wished", [one.when for one in found]),
        Column("cause", [reason(one, network) for one in found]),
    ]
    left_off = f", without {count(rest, 'smaller pair')}" * bool(rest)
    note = " ".join([f"On {day}, the day with the most{left_off}.", *remedies(evaluation, found)])
    return Exhibit("shortfall", "Who is unserved, and why", note, table)
