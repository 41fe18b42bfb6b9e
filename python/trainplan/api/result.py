"""What a solve returns, and reading one back."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Self

from trainplan.api.case import Case
from trainplan.api.evaluation import Evaluation
from trainplan.io.stored import read
from trainplan.io.stored.write import write_result
from trainplan.report.plan_report import plan_report
from trainplan.report.report import Report
from trainplan.solver.result import ResultRecord


@dataclass(frozen=True, eq=False)
class Result(ResultRecord):
    """The robust plan, its costs and regrets, and each day's best known plan."""

    evaluation: Evaluation
    """The robust plan's costs and broken rules."""
    holdout: Evaluation | None
    """The same on the days that the search never saw; None if no day was held out."""

    @classmethod
    def _of(cls, record: ResultRecord) -> Self:
        holdout = record.holdout and Evaluation._of(record.holdout)
        evaluation = Evaluation._of(record.evaluation)
        return cls(**vars(replace(record, evaluation=evaluation, holdout=holdout)))

    @property
    def case(self) -> Case:
        """The case that was solved, without the days held out."""
        return self.evaluation.case

    def write(self, folder: str | PathLike[str]) -> None:
        """Write the plan, the summary and the report into `folder`, for `read_result` to open.

        A file in the way that trainplan did not write, or that was edited since, is kept under
        another name, with a warning. So is a finished result, if this one was interrupted.
        """
        write_result(self, Path(folder), self.report()._html())

    def report(self, *, turnaround_min: float | None = None) -> Report:
        """The summary, figures and tables. `turnaround_min` is for counting trainsets."""
        return plan_report(self, turnaround_min)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()


def read_result(folder: str | PathLike[str]) -> Result:
    """The result that `Result.write` or `trainplan solve` left in `folder`. Nothing is solved."""
    return Result._of(read.read_result(folder))
