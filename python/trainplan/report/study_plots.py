"""The plots of the paper's experiments and of the holdout study."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import polars as pl

from trainplan.report import regret, style
from trainplan.report.convergence import convergence
from trainplan.report.elements import Exhibit
from trainplan.report.study_columns import columns_of
from trainplan.report.style import BLUE, ORANGE, amount_axis, hover
from trainplan.report.values import rows
from trainplan.solver.result import Step
from trainplan.studies.bounds import bounded_rows

HINDSIGHT = "hindsight"  # the plan made on the unseen days, as a yardstick


def _weights(frame: pl.DataFrame) -> list[Exhibit]:
    """Zhou et al., Figure 6."""
    frame = frame.sort("operator_weight")
    x, trains = frame["operator_weight"].to_numpy(), frame["trains"].to_numpy()
    text = hover("weight %{x}<br>%{y:,.0f}<br>%{@0} trains", rows(trains)) | style.POINTS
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
    return [Exhibit("weights", "Costs by operator weight", note, columns_of(frame), traces, layout)]


def _days(frame: pl.DataFrame) -> list[Exhibit]:
    robust = frame.filter(pl.col("plan") == "robust")
    days = robust["day"].to_list()
    facts = rows(style.hover_labels(days), robust["regret_percent"].to_numpy())
    text = hover("%{@0}<br>%{y:,.0f}: %{@1:.2f}% of the day's best cost", facts)
    traces = [style.bars("regret", np.arange(len(days)), robust["regret"].to_numpy(), BLUE, **text)]
    yaxis = amount_axis("Regret (money a day)")
    layout = style.layout(xaxis=style.day_axis(days), yaxis=yaxis, showlegend=False)
    note = "What the robust plan costs beyond each day's own plan."
    return [Exhibit("days", "Regret by day", note, columns_of(frame), traces, layout)]


def _plans(frame: pl.DataFrame) -> list[Exhibit]:
    fixed = frame.filter(pl.col("plan") != "own")
    names = [_plan_name(day) for day in fixed["day"]]
    title, note = "One plan for all days", "Each plan's regret when it runs on every day."
    return [Exhibit("plans", title, note, columns_of(frame), *_regret_bars(fixed, names))]


def _holdout(frame: pl.DataFrame) -> list[Exhibit]:
    title = "Plans on unseen days"
    note = (
        "Regret on days that the plans were not made for. Each is named for its objective, or for "
        f"the one day that it was made for. Only “{HINDSIGHT}” has seen these days."
    )
    figure = _regret_bars(frame, frame["plan"].to_list())
    return [Exhibit("holdout", title, note, columns_of(frame), *figure)]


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
    rough = {plan for plan, bounded in zip(named, bounded_rows(frame), strict=True) if bounded}
    marks = [regret.ESTIMATED * (plan in rough) for plan in plans]
    regrets = np.array([[cells[plan, day] for day in days] for plan in plans])
    figure = regret.regret_map(plans, days, regrets, marks)
    note = "Regret against the best plan known for each day. Darker is worse."
    return Exhibit(name, title, note, columns_of(frame), *figure, least_px=regret.map_px(days))


def _scenarios(frame: pl.DataFrame) -> list[Exhibit]:
    """Zhou et al., Table 6."""
    x, percent = frame["days"].to_numpy(), frame["max_regret_percent_controllable"].to_numpy()
    text = hover("%{x} days<br>%{y:,.0f}: %{@0:.2f}% of controllable cost", rows(percent))
    traces = [
        style.line(
            "against its own", x, frame["max_regret"].to_numpy(), BLUE, **text, **style.POINTS
        )
    ]
    pooled = frame["max_regret_pooled"].to_numpy()
    look = {"pen": {"dash": "dash"}, **hover("%{x} days<br>%{y:,.0f}"), **style.POINTS}
    traces.append(style.line("against all solves", x, pooled, ORANGE, **look))
    layout = style.layout(
        xaxis=style.axis("Days planned for", dtick=-(-len(x) // 12), zeroline=False),
        yaxis=amount_axis("Worst regret (money a day)"),
    )
    note = (
        "How the robust plan's worst regret changes as it must suit more days: against the day "
        "plans of its own solve, and against the best of all the study's solves."
    )
    return [
        Exhibit("scenarios", "Regret by number of days", note, columns_of(frame), traces, layout)
    ]


def _convergence(frame: pl.DataFrame) -> list[Exhibit]:
    return convergence(Step(*row) for row in frame.iter_rows())


# For each table, its chapter and what draws it.
PLOTS: dict[str, tuple[str, Callable[[pl.DataFrame], list[Exhibit]]]] = {
    "weights": ("Weights", _weights),
    "days": ("Regret", _days),
    "plans": ("Regret", _plans),
    "cross": ("Regret", _cross),
    "scenarios": ("Scenarios", _scenarios),
    "convergence": ("Convergence", _convergence),
    "holdout": ("Unseen days", _holdout),
    "holdout_days": ("Unseen days", _holdout_days),
}
