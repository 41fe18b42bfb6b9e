"""What a study returns."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from trainplan.case import Case
from trainplan.io.atomic import refuse_inputs, write_text
from trainplan.plan import Plan
from trainplan.stored.layout import REPORT, day_plan_files
from trainplan.stored.write import check_folder as check_result_folder

if TYPE_CHECKING:
    from trainplan.report.report import Report

_ABOUT = "study.json"
_TABLES = "weights days plans cross scenarios convergence holdout holdout_days"


@dataclass(frozen=True, eq=False)
class Study:
    """The tables of one study, and the plans behind them.

    Costs are in the case's money, and are means over the days where a row covers several.
    `_percent` is of the day's best total cost, `_percent_controllable` of its best controllable
    cost. A table of the same name has the same columns in every study:

    weights       operator_weight, trains, stops_per_train, operator_cost, passenger_cost,
                  total_cost, mean_shift_min, max_regret, unserved, violations,
                  day_plans_operator_cost, day_plans_passenger_cost
    days          day, plan ("own" or "robust"), trains, total_cost, operator_cost, passenger_cost,
                  regret, regret_percent, regret_percent_controllable
    plans         plan ("own", "robust" or "day"), day (whose plan it is, or null), trains,
                  max_regret, mean_regret, total_cost, operator_cost, passenger_cost,
                  stops_per_train, unserved, violations
    cross         plan ("robust" or "day"), plan_day (or null), day, total_cost, regret, unserved
    scenarios     days (a count), added_day, trains, max_regret, max_regret_percent,
                  max_regret_percent_controllable, max_regret_pooled, unserved, violations
    convergence   day (null for the robust plan), seconds, iterations, value (the day's
                  controllable cost, or the robust plan's maximum regret)
    holdout       plan, trains, operator_cost, seen_max_regret, max_regret, mean_regret,
                  max_regret_percent_controllable, total_cost, worst_total_cost, unserved,
                  days_with_unserved, violations
    holdout_days  plan, day, passengers, total_cost, regret, regret_percent,
                  regret_percent_controllable, unserved
    """

    name: str
    case: Case = field(repr=False)
    tables: Mapping[str, pl.DataFrame] = field(repr=False)
    plans: Mapping[str, Plan] = field(repr=False)
    # What is needed to repeat it: version, method, seed and the budget of each solve.
    _run: Mapping[str, Any] = field(repr=False)
    _sources: tuple[Path, ...] = field(default=(), repr=False)

    @property
    def feasible(self) -> bool:
        """Whether each solve's plan keeps the rules and seats everyone on its own days."""
        return not self._run.get("infeasible_solves")

    def report(self) -> "Report":
        """The study's findings, plots and tables."""
        from trainplan.report.studies import study_report

        return study_report(self)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()

    def write(self, folder: str | PathLike[str]) -> None:
        """Write each table as `NAME.csv`, the plans, `study.json` and `report.html`."""
        from trainplan.report.studies import write_study_report

        about = {"study": self.name, "case": self.case.name, "tables": [*self.tables], **self._run}
        names = day_plan_files(list(self.plans))
        files = {
            **{f"{name}.csv": table.write_csv() for name, table in self.tables.items()},
            **{f"plans/{Path(names[name]).name}": plan._csv() for name, plan in self.plans.items()},
            _ABOUT: json.dumps(about, indent=2, ensure_ascii=False) + "\n",
        }
        for name in (*files, REPORT):
            refuse_inputs(Path(folder, name), (*self.case._sources, *self._sources))
        for name, text in files.items():
            write_text(Path(folder, name), text)
        write_study_report(self, Path(folder, REPORT))


def check_folder(folder: Path, inputs: Sequence[Path]) -> None:
    """Raise now, before any solving, if a study could not be written into `folder`."""
    check_result_folder(folder, (), ())
    for name in (*(f"{table}.csv" for table in _TABLES.split()), _ABOUT, REPORT):
        refuse_inputs(folder / name, inputs)
