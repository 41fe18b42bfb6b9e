"""Costs and regret by day (Zhou et al., Tables 4 and 5)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.evaluation.calls import ratio
from trainplan.evaluation.records import EvaluationRecord
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.style import BLUE, LIGHT_BLUE, ORANGE, amount_axis, hover
from trainplan.report.values import rows
from trainplan.report.words import money_decimals, number
from trainplan.solver.result import ResultRecord

ESTIMATED, BOUNDED = "≈", "≤"


def of_days(evaluation: EvaluationRecord, field: str) -> Floats:
    return np.array([getattr(costs, field) for costs in evaluation.days.values()], np.float64)


def decimals(evaluation: EvaluationRecord) -> int:
    return money_decimals(of_days(evaluation, "total_cost").max())


def day_table(evaluation: EvaluationRecord) -> list[Column]:
    money = decimals(evaluation)
    fields = {"passengers": 0, "unserved": 0, "mean_shift_min": 1}
    fields |= dict.fromkeys(("passenger_cost", "total_cost", "controllable_cost"), money)
    if of_days(evaluation, "error_bound").any():
        fields["error_bound"] = money
    columns = (Column(name, of_days(evaluation, name), places) for name, places in fields.items())
    return [Column("day", list(evaluation.days)), *columns]


def bound_mark(*evaluations: EvaluationRecord) -> str:
    return BOUNDED if bound_note(*evaluations) else ""


def bound_note(*evaluations: EvaluationRecord) -> str:
    """A sentence for costs that are not the assignment's optimum, or nothing."""
    bound = max(of_days(evaluation, "error_bound").max() for evaluation in evaluations)
    if not bound:
        return ""
    return (
        f" {BOUNDED} The exact assignment did not finish in its time: a day's true total cost is "
        f"proven to lie at most {number(max(bound, 0.01), money_decimals(bound))} below the one "
        "shown."
    )


def costs_by_day(evaluation: EvaluationRecord) -> Exhibit:
    days, weight = list(evaluation.days), evaluation.case._model.settings.objective.operator_weight
    operator = np.full(len(days), weight * evaluation.operator_cost)
    passengers = of_days(evaluation, "controllable_cost") - operator
    text, x = _day_hover(days, decimals(evaluation)), np.arange(len(days))
    traces = [
        style.bars("operator", x, operator, LIGHT_BLUE, **text),
        style.bars("passengers' time", x, passengers, BLUE, **text),
    ]
    yaxis = amount_axis("Controllable cost (money a day)")
    layout = style.layout(xaxis=style.day_axis(days), yaxis=yaxis, barmode="stack")
    table = [
        *day_table(evaluation),
        Column("operator_part", operator, decimals(evaluation)),
        Column("passenger_part", passengers, decimals(evaluation)),
    ]
    note = "The part of each day's cost that a plan can change, weighted as in the total."
    note += bound_note(evaluation)
    return Exhibit("costs", "Cost by day", note, table, traces, layout, half=True)


def regret_columns(result: ResultRecord) -> list[Column]:
    evaluation = result.evaluation
    regret = np.array([result.regret[day] for day in evaluation.days])
    return [
        Column("regret", regret, decimals(evaluation)),
        Column("of_total_pct", 100 * ratio(regret, of_days(evaluation, "total_cost")), 2),
        Column(
            "of_controllable_pct", 100 * ratio(regret, of_days(evaluation, "controllable_cost")), 2
        ),
    ]


def regret_by_day(result: ResultRecord) -> Exhibit:
    evaluation, days = result.evaluation, list(result.evaluation.days)
    money, columns = decimals(evaluation), regret_columns(result)
    regret = columns[0].values
    fill = [ORANGE if day == regret.argmax() else BLUE for day in range(len(days))]
    traces = [style.bars("regret", np.arange(len(days)), regret, fill, **_day_hover(days, money))]
    yaxis = amount_axis("Regret (money a day)")
    table = [
        Column("day", days),
        Column("total_cost", of_days(evaluation, "total_cost"), money),
        Column("best_cost", [result.best_cost[day] for day in days], money),
        *columns,
    ]
    note = "What the plan costs beyond the best plan known for each day alone. Orange is the worst."
    note += bound_note(evaluation)
    layout = style.layout(xaxis=style.day_axis(days), yaxis=yaxis, showlegend=False)
    return Exhibit("regret", "Regret by day", note, table, traces, layout, half=True)


def cross_of(result: ResultRecord) -> list[Exhibit]:
    days = list(result.evaluation.days)
    plans = [day for day in days if result._cross.get(day, {}).keys() >= set(days)]
    if len(days) == 1 or not plans:
        return []
    own = of_days(result.evaluation, "total_cost")
    cost = np.array([own, *([result._cross[plan][day] for day in days] for plan in plans)])
    regret = cost - [result.best_cost[day] for day in days]
    names = ["This plan", *(f"Plan for {day}" for day in plans)]
    marks = ["", *["" if result._cross_exact else ESTIMATED] * len(plans)]
    money = decimals(result.evaluation)
    table = [
        Column("plan", [name for name in names for _ in days]),
        Column("day", days * len(names)),
        Column("total_cost", cost.ravel(), money),
        Column("regret", regret.ravel(), money),
        Column("assignment", ["fast" if mark else "exact" for mark in marks for _ in days]),
    ]
    note = "The regret of running each day's own best plan on the other days. Darker is worse."
    if not result._cross_exact:
        note += f" {ESTIMATED} marks estimates by the search's fast assignment."
    note += bound_note(result.evaluation)
    figure = regret_map(names, days, regret, marks)
    return [
        Exhibit("cross", "Every plan on every day", note, table, *figure, least_px=map_px(days))
    ]


def regret_map(
    plans: Sequence[str], days: Sequence[str], regret: Floats, marks: Sequence[str] = ()
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """The traces and layout for plans × days. Each plan's numbers carry its one of `marks`."""
    marks = marks or [""] * len(plans)
    shown, columns = np.column_stack([regret, regret.max(axis=1)]), [*days, "worst"]
    text = [[mark + _short(value) for value in row] for mark, row in zip(marks, shown, strict=True)]
    hovers = style.hover_labels(columns)
    facts = [
        rows([plan] * len(columns), hovers, [mark] * len(columns))
        for plan, mark in zip(style.hover_labels(plans), marks, strict=True)
    ]
    # One day that leaves people without a seat would otherwise turn every other cell white.
    darkest = min(shown.max(), 4 * np.median(shown[shown > 0])) if (shown > 0).any() else 1
    details = hover("<b>%{@0}</b><br>%{@1}: regret %{@2}%{z:,.2f}", facts)
    cells = style.heat_map(
        shown, "Regret (money)", zmax=darkest, text=text, texttemplate="%{text}", **details
    )
    xaxis = style.day_axis(columns, "Day", every=True)
    return [cells], style.row_layout(plans, xaxis, showlegend=False)


def map_px(days: Sequence[str]) -> int:
    return 42 * (len(days) + 1)


def _short(value: float) -> str:
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= 0.9995 * size:
            return number(value / size, int(abs(value) < 99.95 * size)) + suffix
    return number(value, 0 if abs(value) >= 10 or abs(value) < 0.005 else 2)


def unseen_days(seen: EvaluationRecord, unseen: EvaluationRecord) -> Exhibit:
    days, traces, first = [*seen.days, *unseen.days], [], 0
    each = []
    for name, evaluation, fill in (("planned for", seen, BLUE), ("unseen", unseen, ORANGE)):
        each.append(
            ratio(of_days(evaluation, "controllable_cost"), of_days(evaluation, "passengers"))
        )
        x, text = first + np.arange(len(each[-1])), _day_hover(list(evaluation.days), 2)
        traces.append(style.bars(name, x, each[-1], fill, **text))
        first += len(x)
    fields = {"passengers": 0, "unserved": 0}
    fields |= dict.fromkeys(("total_cost", "controllable_cost", "error_bound"), decimals(seen))
    table = [
        Column("day", days),
        Column("kind", ["planned for"] * len(seen.days) + ["unseen"] * len(unseen.days)),
        *(Column(f, np.append(of_days(seen, f), of_days(unseen, f)), n) for f, n in fields.items()),
        Column("controllable_cost_per_passenger", np.concatenate(each), 2),
    ]
    yaxis = amount_axis("Controllable cost (money a passenger)")
    layout = style.layout(xaxis=style.day_axis(days), yaxis=yaxis, barmode="overlay")
    note = "The plan on days that the search never saw, beside those that it was made for."
    return Exhibit(
        "unseen-days", "Unseen days", note + bound_note(seen, unseen), table, traces, layout
    )


def _day_hover(days: Sequence[str], places: int) -> dict[str, Any]:
    return hover(f"%{{@0}}<br>%{{y:,.{places}f}}", rows(style.hover_labels(days)))
