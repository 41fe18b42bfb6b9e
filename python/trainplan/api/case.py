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
    ) -> None:
        """`settings` is what `case.toml` would hold, or that file's path.

        Each table is a path, a polars or pandas frame, or a mapping of column names to values.
        With `demand=False` the case has no days, which is enough to read and export plans.
        """
        self._model, self._warnings, self._sources = load(settings, sections, stations, demand)


def read_case(
    folder: str | PathLike[str], *, demand: Any = None, days: Sequence[str] | None = None
) -> Case:
    """Read a case folder. `demand` replaces its demand table; `days` keeps only those days.

    With `demand=False` the case has no days, which is enough to read and export plans.
    Raises `InputError` with every problem found.
    """
    return Case._of(*read_folder(folder, demand, days))
