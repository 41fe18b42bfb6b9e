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
        """The rows of `trainsets.csv`: the trains that each trainset works in a day.

        A set that spends a whole day on a long run, or waiting, is counted but has no row.
        """
        return trainset_table(self.case._model, self.plan)

    def series_frame(self) -> "pl.DataFrame":
        """The rows of `series.csv`: one for each series, and none if the case has no cycle."""
        return series_table(self.case._model, self.plan)

    def journeys_frame(self, day: str) -> "pl.DataFrame":
        """A row for each set of passengers who wish for the same time and make the same journey.

        They are given by `origin`, `destination`, `wished`, `passengers` and `served`. For the
        served, `departure`, `arrival` and `journey_min` span the whole journey, `shift_min` is how
        far from `wished` it leaves, and `wait_min` is the time spent at its `changes`. `trains` and
        `via` list the trains taken and the stations where they change. Times of day are text.
        """
        return day_tables.journey_table(self, day)

    def loads_frame(self, day: str) -> "pl.DataFrame":
        """A row for each row of the plan, with the passengers who get on, get off and ride on.

        `boardings` and `alightings` include those who change. `load` is on leaving, out of `seats`.
        `seat_value` is what one more seat as far as the next stop would take off passenger cost.
        """
        return day_tables.load_table(self, day)

    def connections_frame(self, day: str) -> "pl.DataFrame":
        """A row for each two trains between which passengers change, with their wait.

        The columns are `station`, `from_train`, `arrival`, `to_train`, `departure`, `wait_min` and
        `passengers`.
        """
        return day_tables.connection_table(self, day)

    def near_misses_frame(self, day: str) -> "pl.DataFrame":
        """Connections that fail by ten minutes or less, with the one that costs most first.

        The first five columns are those of `connections_frame`. `to_train` leaves `short_min` too
        soon for `passengers`, whose next ride ends `lost_min` later on average. Each counts once at
        a change, for the train missed by least. `cost` is the value of their time, but no promised
        saving: it ignores seats, later changes, and what a hold would cost those on board.
        """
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
