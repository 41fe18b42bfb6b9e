"""Writing the report on a plan."""

from os import PathLike

from trainplan.evaluation import Evaluation
from trainplan.report.plan_report import plan_report
from trainplan.result import Result


def write_report(source: Evaluation | Result, path: str | PathLike[str]) -> None:
    plan_report(source).write(path)
