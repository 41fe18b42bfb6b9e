"""What a user holds: a network, its settings and several days of demand."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from trainplan.model import Model


class Case:
    """A planning problem. It never changes once made."""

    _model: Model
    _warnings: tuple[str, ...]
    _sources: tuple[Path, ...]  # the files that it was read from, which nothing may overwrite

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
        """
        from trainplan.io.case_reader import load

        self._model, self._warnings, self._sources = load(settings, sections, stations, demand)

    @classmethod
    def _of(
        cls, model: Model, warnings: Sequence[str] = (), sources: Sequence[Path] = ()
    ) -> "Case":
        case = cls.__new__(cls)
        case._model, case._warnings, case._sources = model, tuple(warnings), tuple(sources)
        return case

    @property
    def name(self) -> str:
        return self._model.settings.name

    @property
    def stations(self) -> tuple[str, ...]:
        return self._model.network.stations

    @property
    def days(self) -> tuple[str, ...]:
        return self._model.demand.days

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader left out or assumed, with counts."""
        return self._warnings

    def select(self, days: Sequence[str]) -> "Case":
        """The same case with only the named days."""
        chosen = self._model.demand.select([days] if isinstance(days, str) else days)
        return Case._of(replace(self._model, demand=chosen), self._warnings, self._sources)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {len(self.stations)} stations, {len(self.days)} days>"


def with_routes_of(case: Case, other: Case) -> Case:
    """`case` on the routes of `other`.

    Routes derived from demand differ between sets of days, and with them the passengers who change
    trains. Costs compare only on the same routes.
    """
    model, routes = case._model, other._model.routes
    if model.routes == routes or not routes:  # settings cannot list no route at all
        return case
    listed = tuple(tuple(case.stations[station] for station in route) for route in routes)
    settings = model.settings.model_copy(update={"routes": listed})
    return Case._of(replace(model, settings=settings), case.warnings, case._sources)
