"""The plots of a study, chosen by the tables that it has."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from trainplan.report import style
from trainplan.report.convergence import convergence
from trainplan.report.elements import Chapter, Column, Exhibit, Summary
from trainplan.report.report import Report
from trainplan.report.style import BLUE, ORANGE, amount_axis, hover
from trainplan.report.summary import provenance
from trainplan.report.values import rows
from trainplan.report.words import count, money_decimals, number
from trainplan.solver.result import Step
from trainplan.studies.record import StudyRecord

_HINDSIGHT = "hindsight"  # the plan made on the unseen days, as a yardstick
_POINTS: dict[str, Any] = {"mode": "lines+markers"}


def study_report(study: StudyRecord) -> Report:
    chapters: dict[str, list[Exhibit]] = {}
    for name, frame in study.tables.items():
        chapter, draw = _PLOTS.get(name, ("More tables", None))
        plain = Exhibit(name, name.replace("_", " ").capitalize(), "", _columns(frame))
        chapters.setdefault(chapter, []).extend(draw(frame) if draw and len(frame) else [plain])
    summary = Summary(
        f"Study: {study.name}",
        study.case.name or f"Study: {study.name}",
        alerts=list(_alerts(study)),
        findings=list(_findings(study)),
        footnotes=[
            "Money is in the case's currency.",
            *study.case.warnings,
            provenance(study._run),
        ],
    )
    parts = [Chapter(title, [exhibits].__getitem__) for title, exhibits in chapters.items()]
    return Report._of(summary, parts, (*study.case._sources, *study._sources))


def _alerts(study: StudyRecord) -> Iterator[str]:
    for name in ("weights", "plans", "scenarios", "holdout"):
        if (frame := study.tables.get(name)) is not None:
            failing = frame.filter((pl.col("unserved") > 0) | (pl.col("violations") > 0))
            if len(failing):
                yield (
                    f"In the {name} table, people are unserved or rules are broken in "
                    f"{len(failing)} of {count(len(frame), 'row')}."
                )


def _findings(study: StudyRecord) -> Iterator[str]:
    def money(value: float) -> str:
        return number(value, money_decimals(value * 100) if value else 0)

    if (frame := study.tables.get("weights")) is not None:
        low, high = (frame.sort("operator_weight").row(end, named=True) for end in (0, -1))
        yield (
            f"As the operator's weight goes from {low['operator_weight']:g} to "
            f"{high['operator_weight']:g}, the plan goes from {count(low['trains'], 'train')} to "
            f"{number(high['trains'])}, its operator cost from {money(low['operator_cost'])} to "
            f"{money(high['operator_cost'])}, and its passenger cost from "
            f"{money(low['passenger_cost'])} to {money(high['passenger_cost'])}."
        )
    if (frame := study.tables.get("plans")) is not None:
        worst = dict(frame.group_by("plan").agg(pl.col("max_regret").min()).iter_rows())
        if worst.keys() >= {"robust", "day"}:
            yield (
                f"The robust plan's worst regret is {money(worst['robust'])}. That of the best "
                f"one-day plan, run on every day, is {money(worst['day'])}."
            )
    if (frame := study.tables.get("scenarios")) is not None:
        low, high = (frame.row(end, named=True) for end in (0, -1))
        yield (
            f"The worst regret is {money(low['max_regret'])} with {count(low['days'], 'day')} to "
            f"plan for, and {money(high['max_regret'])} with {number(high['days'])}."
        )
    if (frame := study.tables.get("holdout")) is not None:
        fair = frame.filter(pl.col("plan") != _HINDSIGHT)
        first = fair.sort("max_regret", maintain_order=True).row(0, named=True)
        yield (
            f"On unseen days the plan “{first['plan']}” does best, with a worst regret of "
            f"{money(first['max_regret'])}."
        )


def _columns(frame: pl.DataFrame) -> list[Column]:
    def column(series: pl.Series) -> Column:
        if not series.dtype.is_numeric():
            return Column(series.name, series.cast(pl.String).to_list())
        largest = max((abs(value) for value in series.drop_nulls()), default=0)
        decimals = money_decimals(largest) if series.dtype.is_float() else 0
        return Column(series.name, series.to_numpy(), decimals)

    return [column(series) for series in frame]


def _weights(frame: pl.DataFrame) -> list[Exhibit]:
    """Zhou et al., Figure 6."""
    frame = frame.sort("operator_weight")
    x, trains = frame["operator_weight"].to_numpy(), frame["trains"].to_numpy()
    text = hover("weight %{x}<br>%{y:,.0f}<br>%{@0} trains", rows(trains)) | _POINTS
    operator, passenger = (frame[f"{who}_cost"].to_numpy() for who in ("operator", "passenger"))
    square: dict[str, Any] = {"marker": {"symbol": "square"}, "yaxis": "y2"}
    traces = [
        style.line("operator (left)", x, operator, BLUE, **text),
        style.line("passengers (right)", x, passenger, ORANGE, **square, **text),
    ]
    layout = style.layout(
        400,
        xaxis=style.axis("Operator weight (0 to 1)", zeroline=False),
        yaxis=style.axis("Operator cost (money a day)"),
        yaxis2=style.axis("Passenger cost (money a day)", **style.RIGHT_AXIS),
    )
    note = "The robust plan's two costs at each weight. Neither axis starts at zero."
    return [Exhibit("weights", "Costs by operator weight", note, _columns(frame), traces, layout)]


def _days(frame: pl.DataFrame) -> list[Exhibit]:
    robust = frame.filter(pl.col("plan") == "robust")
    days = robust["day"].to_list()
    facts = rows(style.hover_labels(days), robust["regret_percent"].to_numpy())
    text = hover("%{@0}<br>%{y:,.0f}: %{@1:.2f}% of the day's best cost", facts)
    traces = [style.bars("regret", np.arange(len(days)), robust["regret"].to_numpy(), BLUE, **text)]
    yaxis = amount_axis("Regret (money a day)")
    layout = style.layout(xaxis=style.day_axis(days), yaxis=yaxis, showlegend=False)
    note = "What the robust plan costs beyond each day's own plan."
    return [Exhibit("days", "Regret by day", note, _columns(frame), traces, layout)]


def _plans(frame: pl.DataFrame) -> list[Exhibit]:
    fixed = frame.filter(pl.col("plan") != "own")
    names = [_plan_name(day) for day in fixed["day"]]
    title, note = "One plan for all days", "Each plan's regret when it runs on every day."
    return [Exhibit("plans", title, note, _columns(frame), *_regret_bars(fixed, names))]


def _holdout(frame: pl.DataFrame) -> list[Exhibit]:
    title = "Plans on unseen days"
    note = (
        "Regret on days that the plans were not made for. Each is named for its objective, or for "
        f"the one day that it was made for. Only “{_HINDSIGHT}” has seen these days."
    )
    figure = _regret_bars(frame, frame["plan"].to_list())
    return [Exhibit("holdout", title, note, _columns(frame), *figure)]


def _regret_bars(
    frame: pl.DataFrame, plans: Sequence[str]
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    names, places = style.hover_labels(plans), np.arange(len(plans))
    text = hover("%{@0}<br>%{x:,.0f}", rows(names))
    traces = [
        style.row_bars(name, frame[column].to_numpy(), places, fill, **text)
        for name, column, fill in (
            ("worst day", "max_regret", ORANGE),
            ("mean", "mean_regret", BLUE),
        )
    ]
    return traces, style.row_layout(plans, amount_axis("Regret (money a day)"))


def _plan_name(day: str | None) -> str:
    return "Robust plan" if day is None else f"Plan for {day}"


def _cross(frame: pl.DataFrame) -> list[Exhibit]:
    named = [_plan_name(day) for day in frame["plan_day"]]
    return [_matrix(frame, named, "cross", "Every plan on every day")]


def _holdout_days(frame: pl.DataFrame) -> list[Exhibit]:
    return [
        _matrix(frame, frame["plan"].to_list(), "holdout_days", "Every plan on every unseen day")
    ]


def _matrix(frame: pl.DataFrame, named: Sequence[str], name: str, title: str) -> Exhibit:
    plans, days = list(dict.fromkeys(named)), frame["day"].unique(maintain_order=True).to_list()
    cells = dict(zip(zip(named, frame["day"], strict=True), frame["regret"], strict=True))
    figure = regret.regret_map(plans, days, np.array([[cells[p, d] for d in days] for p in plans]))
    note = "Regret against the best plan known for each day. Darker is worse."
    return Exhibit(name, title, note, _columns(frame), *figure, least_px=regret.map_px(days))


def _scenarios(frame: pl.DataFrame) -> list[Exhibit]:
    """Zhou et al., Table 6."""
    x, percent = frame["days"].to_numpy(), frame["max_regret_percent_controllable"].to_numpy()
    text = hover("%{x} days<br>%{y:,.0f}: %{@0:.2f}% of controllable cost", rows(percent))
    traces = [
        style.line("against its own", x, frame["max_regret"].to_numpy(), BLUE, **text, **_POINTS)
    ]
    pooled = frame["max_regret_pooled"].to_numpy()
    look = {"pen": {"dash": "dash"}, **hover("%{x} days<br>%{y:,.0f}"), **_POINTS}
    traces.append(style.line("against all solves", x, pooled, ORANGE, **look))
    layout = style.layout(
        xaxis=style.axis("Days planned for", dtick=-(-len(x) // 12), zeroline=False),
        yaxis=amount_axis("Worst regret (money a day)"),
    )
    note = (
        "How the robust plan's worst regret changes as it must suit more days: against the day "
        "plans of its own solve, and against the best of all the study's solves."
    )
    return [Exhibit("scenarios", "Regret by number of days", note, _columns(frame), traces, layout)]


def _convergence(frame: pl.DataFrame) -> list[Exhibit]:
    return convergence(Step(*row) for row in frame.select(Step._fields).iter_rows())


_PLOTS: dict[str, tuple[str, Callable[[pl.DataFrame], list[Exhibit]] | None]] = {
    "weights": ("Weights", _weights),
    "days": ("Regret", _days),
    "plans": ("Regret", _plans),
    "cross": ("Regret", _cross),
    "scenarios": ("Scenarios", _scenarios),
    "convergence": ("Convergence", _convergence),
    "holdout": ("Unseen days", _holdout),
    "holdout_days": ("Unseen days", _holdout_days),
}
