"""The cycle study in words and plots: what a clock-face timetable costs."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from trainplan.report import style
from trainplan.report.elements import Exhibit
from trainplan.report.study_columns import columns_of, money
from trainplan.report.words import count, number
from trainplan.studies.measures import Row


class _Measure(NamedTuple):
    name: str
    column: str
    title: str
    axis: str
    note: str


_MEASURES = (
    _Measure(
        "cycle",
        "controllable_cost",
        "Cost by cycle",
        "Controllable cost (money a day)",
        "The mean over the days.",
    ),
    _Measure(
        "cycle-regret",
        "max_regret",
        "Regret by cycle",
        "Worst regret (money a day)",
        "Against each day's best plan that keeps the same cycle. A strict cycle leaves a day "
        "little to gain, so a small regret does not mean a cheap plan.",
    ),
    _Measure(
        "cycle-regret-pooled",
        "max_regret_pooled",
        "Regret against any cycle",
        "Worst regret (money a day)",
        "Against each day's best plan with any of these cycles, so all bars have one yardstick.",
    ),
    _Measure(
        "cycle-trainsets",
        "trainsets",
        "Trainsets by cycle",
        "Trainsets",
        "The fewest that work each plan.",
    ),
    _Measure(
        "cycle-wait",
        "mean_wait_min",
        "Wait when changing, by cycle",
        "Mean wait (min)",
        "From one train's arrival to the next one's departure, over all changes on all days.",
    ),
)


def cycle_findings(table: pl.DataFrame) -> Iterator[str]:
    """A sentence for each cycle, beginning with none, which is the yardstick."""
    for row in table.sort("cycle_min", nulls_last=False).rows(named=True):
        cycle = "no cycle" if row["cycle_min"] is None else f"a {row['cycle_min']:g}-minute cycle"
        if not row["sound"]:
            yield f"With {cycle} the search found no plan that keeps the rules and seats everyone."
            continue
        wait = row["mean_wait_min"]
        yield (
            f"With {cycle}, the mean controllable cost is {money(row, 'controllable_cost')} a day"
            f"{_above_none(row)}. The plan has {count(row['trains'], 'train')}, "
            f"{count(row['trainsets'], 'trainset')} and a worst regret of "
            f"{money(row, 'max_regret')}"
            + ("." if wait is None else f"; a change of train takes {number(wait, 1)} minutes.")
        )
    if (table["cycle_cost"] == 0).any():
        yield (
            "The search with no cycle found nothing better than a plan on a cycle. It has more "
            "choices and needs longer, so a larger budget may show that the cycles cost more."
        )
    if (table["cycle_cost"] < 0).any():
        yield (
            "A cycle comes out cheaper than none only on average: each row's plan is the one with "
            "the least regret on its worst day."
        )


def _above_none(row: Row) -> str:
    if (more := row["cycle_cost"]) is None:
        return ""
    if not more:
        return ", as with none"
    percent = row["cycle_cost_percent_controllable"]
    share = "" if percent is None else f" ({number(abs(percent), 1)}%)"
    size = money(row | {"cycle_cost": abs(more)}, "cycle_cost")
    return f", which is {size}{share} {'more' if more > 0 else 'less'} than with none"


def cycle_plots(table: pl.DataFrame) -> list[Exhibit]:
    """A bar for each cycle, by each measure. A failing plan has none, as it would mislead."""
    every, columns = table.rows(named=True), columns_of(table)
    names = ["none" if n is None else f"{n:g} min" for n in table["cycle_min"]]
    fills = [style.GREY if n is None else style.BLUE for n in table["cycle_min"]]
    found = []
    for name, column, title, axis, note in _MEASURES:
        if table[column].is_null().all():
            continue
        heights = [(row[column] or 0) if row["sound"] else 0 for row in every]
        text = {"text": [_label(row, column) for row in every], "textposition": "outside"}
        places = list(range(len(every)))
        bars = style.bars("", places, heights, fills, cliponaxis=False, **text, **style.SILENT)
        layout = style.layout(
            280,
            xaxis=style.named_axis("Cycle", names, range=[-0.5, len(names) - 0.5]),
            yaxis=style.count_axis(axis, max(heights)),
            showlegend=False,
        )
        own = [c for c in columns if name == "cycle" or c.name in ("cycle_min", "sound", column)]
        found.append(Exhibit(name, title, note, own, [bars], layout, half=True))
    return found


def _label(row: Row, column: str) -> str:
    if not row["sound"]:
        return "no sound<br>plan"
    if column in ("trainsets", "mean_wait_min"):
        return number(row[column], int(column == "mean_wait_min"))
    return money(row, column)
