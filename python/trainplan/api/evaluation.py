"""Scoring any plan."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Self

from trainplan.api.case import Case
from trainplan.evaluation import day_tables
from trainplan.evaluation import evaluate as scoring
from trainplan.evaluation.plan_tables import series_table, trainset_table
from trainplan.evaluation.records import EvaluationRecord
from trainplan.model.plan import Plan
from trainplan.report.plan_report import plan_report
from trainplan.report.report import Report

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False)
class Evaluation(EvaluationRecord):
    """What a plan costs on each day of a case, and which rules it breaks."""

    case: Case = field(repr=False)
    """The case that the plan was scored on."""

    @classmethod
    def _of(cls, record: EvaluationRecord) -> Self:
        case = record.case
        if not isinstance(case, Case):
            case = Case._of(case._model, case._warnings, case._sources)
        return cls(**vars(replace(record, case=case)))

    def trainsets_frame(self) -> "pl.DataFrame":
        """The rows of `trainsets.csv`: the trains that each trainset works in a day."""
        return trainset_table(self.case._model, self.plan)

    def series_frame(self) -> "pl.DataFrame":
        """The rows of `series.csv`: one for each series, and none if the case has no cycle."""
        return series_table(self.case._model, self.plan)

    def journeys_frame(self, day: str) -> "pl.DataFrame":
        """A row for each set of passengers who wish for the same time and make the same journey."""
        return day_tables.journey_table(self, day)

    def loads_frame(self, day: str) -> "pl.DataFrame":
        """A row for each row of the plan, with the passengers who get on, get off and ride on."""
        return day_tables.load_table(self, day)

    def connections_frame(self, day: str) -> "pl.DataFrame":
        """A row for each two trains between which passengers change, with their wait."""
        return day_tables.connection_table(self, day)

    def near_misses_frame(self, day: str) -> "pl.DataFrame":
        """Connections that fail by ten minutes or less, with the one that costs most first."""
        return day_tables.near_miss_table(self, day)

    def report(self, *, turnaround_min: float | None = None) -> Report:
        """The summary, figures and tables. `turnaround_min` is for counting trainsets."""
        return plan_report(self, turnaround_min)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()


def evaluate(
    case: Case, plan: Plan, *, threads: int | None = None, seconds: float = scoring.SECONDS
) -> Evaluation:
    """Each day's costs of `plan` under the best assignment of passengers, and its broken rules.

    Days run on `threads` threads, by default one for each core. `seconds` limits each day's
    assignment. A day that needs longer gets the cost of a feasible assignment, and an
    `error_bound` above zero that says how far from it the best one's can be.
    """
    return Evaluation._of(scoring.evaluate(case, plan, threads=threads, seconds=seconds))
