"""Robust train plans for several days of demand.

The names in `__all__` are the public interface. Every submodule is private.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from trainplan.analysis.history.build import scenarios
    from trainplan.analysis.studies.run import study
    from trainplan.analysis.studies.study import Study
    from trainplan.case import Case
    from trainplan.errors import InputError
    from trainplan.evaluate import evaluate
    from trainplan.evaluation import Evaluation
    from trainplan.gtfs.export import export_gtfs
    from trainplan.gtfs.new_case import import_gtfs
    from trainplan.io.case_reader import read_case
    from trainplan.io.plan_reader import read_plan
    from trainplan.plan import Plan
    from trainplan.report.comparison import compare
    from trainplan.report.report import Report
    from trainplan.result import Result
    from trainplan.search.paper.candidate_table import candidates
    from trainplan.search.paper.options import PaperOptions
    from trainplan.solve import solve
    from trainplan.stored.read import read_result
    from trainplan.workbook.export import export_xlsx

__version__ = "0.1.0"

# Imported on first use, so that `trainplan --help` does not wait for NumPy and polars.
_HOMES = {
    "Case": "case",
    "Evaluation": "evaluation",
    "InputError": "errors",
    "PaperOptions": "search.paper.options",
    "Plan": "plan",
    "Report": "report.report",
    "Result": "result",
    "Study": "analysis.studies.study",
    "candidates": "search.paper.candidate_table",
    "compare": "report.comparison",
    "evaluate": "evaluate",
    "export_gtfs": "gtfs.export",
    "export_xlsx": "workbook.export",
    "import_gtfs": "gtfs.new_case",
    "read_case": "io.case_reader",
    "read_plan": "io.plan_reader",
    "read_result": "stored.read",
    "scenarios": "analysis.history.build",
    "solve": "solve",
    "study": "analysis.studies.run",
}

__all__ = [
    "Case",
    "Evaluation",
    "InputError",
    "PaperOptions",
    "Plan",
    "Report",
    "Result",
    "Study",
    "candidates",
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


class _Package(ModuleType):
    def __setattr__(self, name: str, value: object) -> None:
        # Importing the submodule `evaluate` would otherwise hide the function of that name.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
