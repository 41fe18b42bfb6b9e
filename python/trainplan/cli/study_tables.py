"""A study's tables in the terminal. The files have every column."""

from pathlib import Path

import polars as pl
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from trainplan.api.study import Study
from trainplan.cli.common import printable
from trainplan.cli.tables import amount, print_table, say
from trainplan.studies.bounds import ERROR_BOUND, bounded_rows, is_cost, is_difference

# For each table its title, and the columns that fit a terminal.
_SHOWN = {
    "days": (
        "Each day's own plan and the robust plan (the paper's Table 4)",
        "day plan trains total_cost operator_cost passenger_cost regret regret_percent",
    ),
    "plans": (
        "Each plan on every day, as means (Table 5)",
        "plan day trains max_regret mean_regret total_cost stops_per_train unserved",
    ),
    "scenarios": (
        "A growing number of days (Table 6)",
        "days trains max_regret max_regret_percent max_regret_percent_controllable unserved",
    ),
    "weights": (
        "The weight of the operator's cost (Figure 6)",
        "operator_weight trains operator_cost passenger_cost mean_shift_min max_regret unserved",
    ),
    "convergence": (
        "Each day's controllable cost, and the maximum regret (Figures 7 and 8)",
        "plan iterations first last",
    ),
    "holdout": (
        "Plans on days that they never saw; only the last was made for those days",
        "plan trains seen_max_regret max_regret mean_regret total_cost unserved violations",
    ),
    "fleet": (
        "Mean cost a day by the number of trainsets",
        "type trainsets trainsets_used trains controllable_cost saving_per_set "
        "break_even_trainset_cost sound",
    ),
    "cycle": (
        "Mean cost a day by cycle, and what each costs above none",
        "cycle_min trains trainsets controllable_cost cycle_cost max_regret mean_wait_min sound",
    ),
}
_HEADINGS = {
    "trainsets_used": "Used",
    "saving_per_set": "Saving\nper set",
    "break_even_trainset_cost": "Break-even\nset cost",
    "cycle_min": "Cycle\n(min)",
    "mean_wait_min": "Mean wait\n(min)",
}
_ANSWERED = ("fleet", "cycle")  # the studies that end with their report's sentences


def print_study(study: Study, folder: Path) -> None:
    console, options = Console(), study._run["options"]
    for name, frame in study.tables.items():
        if name in _SHOWN:
            title, columns = _SHOWN[name]
            say(console, title)
            shown = _ends(frame) if name == "convergence" else frame
            print_table(console, _table(shown.select(columns.split()), bounded_rows(shown)))
            if any(bounded_rows(shown)):
                say(
                    console,
                    "~ An assignment stopped before the optimum, whose total cost is proven to be "
                    f"within {amount(max(shown[ERROR_BOUND]))} of the one used here.",
                )
            say(console, "")
    if "holdout" in options:
        say(console, f"Planned for: {', '.join(options['days'])}")
        say(console, f"Unseen: {', '.join(options['holdout'])}")
    if study.name in _ANSWERED:
        for line in str(study.report()).split("\n"):
            say(console, line)
    elif not study.feasible:
        say(
            console,
            f"In {study._run['infeasible_solves']} of {study._run['solves']} solves the plan "
            "breaks a rule or leaves someone without a seat; `trainplan evaluate` says where.",
        )
    say(console, f"Wrote the tables to {folder}; open {folder / 'report.html'} for the figures.")


def _ends(history: pl.DataFrame) -> pl.DataFrame:
    value = pl.col("value")
    by_plan = history.group_by(plan=pl.col("day").fill_null("robust"), maintain_order=True)
    return by_plan.agg(pl.col("iterations").last(), first=value.first(), last=value.last())


def _table(frame: pl.DataFrame, bounded: list[bool]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 0, 0, 1))
    for name, kind in frame.schema.items():
        heading = name.replace("_percent_controllable", ", %_of_controllable")
        heading = heading.replace("_percent", ", %").capitalize().replace("_", "\n", 1)
        table.add_column(
            _HEADINGS.get(name, heading.replace("_", " ")),
            justify="left" if kind == pl.String else "right",
        )
    for row, rough in zip(frame.iter_rows(named=True), bounded, strict=True):
        table.add_row(*(Text(_cell(name, value, rough)) for name, value in row.items()))
    return table


def _cell(name: str, value: str | float | None, bounded: bool) -> str:
    if name == "cycle_min":
        return "none" if value is None else f"{value:g}"
    if isinstance(value, bool):
        return "yes" if value else "NO"
    if value is None or isinstance(value, str):
        return printable(value or "")
    if isinstance(value, int) or name == "operator_weight":
        return f"{value:,}"
    return "~" * (bounded and (is_cost(name) or is_difference(name))) + amount(value)
