"""What a study returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from trainplan.base.atomic import refuse_inputs, sole_writer
from trainplan.base.csv_text import frame_csv
from trainplan.io.stored.keeping import replace_output
from trainplan.io.stored.layout import REPORT, STUDY, STUDY_PLANS, day_plan_files
from trainplan.io.stored.ownership import study_files, study_json
from trainplan.io.stored.write import check_folder as check_result_folder
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan

_TABLES = "weights days plans cross scenarios convergence holdout holdout_days fleet cycle"


@dataclass(frozen=True, eq=False)
class StudyRecord:
    """The tables of one study, and the plans behind them. `trainplan.Study` lists the columns."""

    name: str
    """Which study this is."""
    case: CaseRecord = field(repr=False)
    tables: Mapping[str, pl.DataFrame] = field(repr=False)
    """Each table, by its name."""
    plans: Mapping[str, Plan] = field(repr=False)
    """The plans behind the tables, by name."""
    # What is needed to repeat it: version, method, seed and the budget of each solve.
    _run: Mapping[str, Any] = field(repr=False)
    _sources: tuple[Path, ...] = field(default=(), repr=False)

    @property
    def feasible(self) -> bool:
        """Whether each solve's plan keeps the rules and seats everyone on its own days.

        The fleet and cycle studies try settings that may not work, so one sound row is enough.
        """
        if self.name in ("fleet", "cycle"):
            return self.tables[self.name]["sound"].any()
        return not self._run.get("infeasible_solves")


def write_study(study: StudyRecord, folder: Path, page: str) -> None:
    """Write every file of a study, with `page` as its report."""
    about = {"study": study.name, "case": study.case.name, "tables": [*study.tables], **study._run}
    names = day_plan_files(list(study.plans))
    files = {
        **{f"{name}.csv": frame_csv(table) for name, table in study.tables.items()},
        **{
            f"{STUDY_PLANS}/{Path(names[name]).name}": plan._csv()
            for name, plan in study.plans.items()
        },
    }
    contents = {name: text.encode() for name, text in files.items()}
    contents = {STUDY: study_json(about, contents), **contents, REPORT: page.encode()}
    inputs = (*study.case._sources, *study._sources)
    with sole_writer(folder):
        replace_output(folder, contents, earlier=study_files(folder), inputs=inputs)


def check_folder(folder: Path, inputs: Sequence[Path]) -> None:
    """Raise now, before any solving, if a study could not be written into `folder`."""
    check_result_folder(folder, (), ())
    for name in (*(f"{table}.csv" for table in _TABLES.split()), STUDY, REPORT):
        refuse_inputs(folder / name, inputs)
