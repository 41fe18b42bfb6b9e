"""A case, from its folder or from its parts."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

from trainplan.io.case_reader import load, read_folder
from trainplan.model.case import CaseRecord


class Case(CaseRecord):
    """A planning problem: a network, its settings and several days of demand. It never changes."""

    def __init__(
        self,
        *,
        settings: Mapping[str, Any] | str | PathLike[str],
        sections: Any,
        demand: Any,
        stations: Any = None,
        fixed: Any = None,
        closures: Any = None,
    ) -> None:
        """`settings` is what `case.toml` would hold, or that file's path.

        Each table is a path, a polars or pandas frame, or a mapping of column names to values.
        `fixed` holds the trains that every plan must contain, and may also be a `Plan`.
        With `demand=False` the case has no days, which is enough to read and export plans.
        """
        self._model, self._warnings, self._sources, self._columns = load(
            settings, sections, stations, demand, fixed=fixed, closures=closures
        )


def read_case(
    folder: str | PathLike[str],
    *,
    demand: Any = None,
    days: Sequence[str] | None = None,
    fixed: Any = None,
    closures: Any = None,
) -> Case:
    """Read a case folder. `days` keeps only those days.

    `demand`, `fixed` and `closures` each replace the folder's table of that name.
    With `demand=False` the case has no days, which is enough to read and export plans.
    Raises `InputError` with every problem found.
    """
    return Case._of(*read_folder(folder, demand, days, fixed=fixed, closures=closures))
