"""Robust train plans for several days of demand.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from trainplan.base.version import __version__ as __version__

if TYPE_CHECKING:
    from trainplan.api.case import Case, read_case
    from trainplan.api.evaluation import Evaluation, evaluate
    from trainplan.api.evaluator import Evaluator
    from trainplan.api.result import Result, read_result
    from trainplan.api.solve import solve
    from trainplan.api.study import Study, study
    from trainplan.base.errors import InputError
    from trainplan.evaluation.case_check import CaseCheck, PeakLoad, check
    from trainplan.evaluation.records import DayCosts, Violation
    from trainplan.evaluation.transfers import Transfers
    from trainplan.history.build import Scenarios, scenarios
    from trainplan.io.candidate_table import candidates
    from trainplan.io.gtfs.export import export_gtfs
    from trainplan.io.gtfs.new_case import Imported, import_gtfs
    from trainplan.io.plan_reader import read_plan
    from trainplan.io.workbook.export import export_xlsx
    from trainplan.model.plan import Call, Plan, Train
    from trainplan.report.comparison import compare
    from trainplan.report.report import Report
    from trainplan.solver.paper.options import PaperOptions

# Imported on first use, so that `trainplan --help` does not wait for NumPy and polars.
_HOMES = {
    "Call": "model.plan",
    "Case": "api.case",
    "CaseCheck": "evaluation.case_check",
    "DayCosts": "evaluation.records",
    "Evaluation": "api.evaluation",
    "Evaluator": "api.evaluator",
    "Imported": "io.gtfs.new_case",
    "InputError": "base.errors",
    "PaperOptions": "solver.paper.options",
    "PeakLoad": "evaluation.case_check",
    "Plan": "model.plan",
    "Report": "report.report",
    "Result": "api.result",
    "Scenarios": "history.build",
    "Study": "api.study",
    "Train": "model.plan",
    "Transfers": "evaluation.transfers",
    "Violation": "evaluation.records",
    "candidates": "io.candidate_table",
    "check": "evaluation.case_check",
    "compare": "report.comparison",
    "evaluate": "api.evaluation",
    "export_gtfs": "io.gtfs.export",
    "export_xlsx": "io.workbook.export",
    "import_gtfs": "io.gtfs.new_case",
    "read_case": "api.case",
    "read_plan": "io.plan_reader",
    "read_result": "api.result",
    "scenarios": "history.build",
    "solve": "api.solve",
    "study": "api.study",
}
__all__ = [
    "Call",
    "Case",
    "CaseCheck",
    "DayCosts",
    "Evaluation",
    "Evaluator",
    "Imported",
    "InputError",
    "PaperOptions",
    "PeakLoad",
    "Plan",
    "Report",
    "Result",
    "Scenarios",
    "Study",
    "Train",
    "Transfers",
    "Violation",
    "candidates",
    "check",
    "compare",
    "evaluate",
    "export_gtfs",
    "export_xlsx",
    "import_gtfs",
    "read_case",
    "read_plan",
    "read_result",
    "scenarios",
    "solve",
    "study",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'trainplan' has no attribute {name!r}")
    return getattr(import_module(f"trainplan.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
