"""A case as the layers pass it on: its model, with what the reader noted."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self, TypeVar

from trainplan.base.errors import InputError
from trainplan.model.model import Model
from trainplan.model.notes import ColumnsRead, notes_on


class CaseRecord:
    """A planning problem. It never changes once made. `trainplan.Case` adds the reading."""

    _model: Model
    _warnings: tuple[str, ...]
    _sources: tuple[Path, ...]  # the files that it was read from, which nothing may overwrite
    _columns: tuple[ColumnsRead, ...]

    @classmethod
    def _of(
        cls,
        model: Model,
        warnings: Sequence[str] = (),
        sources: Sequence[Path] = (),
        columns: Sequence[ColumnsRead] = (),
    ) -> Self:
        case = cls.__new__(cls)
        case._model, case._warnings, case._sources = model, tuple(warnings), tuple(sources)
        case._columns = tuple(columns)
        return case

    @property
    def name(self) -> str:
        """The `name` in the settings; empty if they give none."""
        return self._model.settings.name

    @property
    def stations(self) -> tuple[str, ...]:
        """The stations' names."""
        return self._model.network.stations

    @property
    def days(self) -> tuple[str, ...]:
        """The names of the days of demand."""
        return self._model.demand.days

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader left out or assumed, with counts."""
        return self._warnings

    def select(self, days: Sequence[str]) -> Self:
        """The same case with only the named days."""
        chosen = self._model.demand.select([days] if isinstance(days, str) else days)
        warnings = notes_on(self._warnings, chosen.days)
        return self._of(replace(self._model, demand=chosen), warnings, self._sources, self._columns)

    def _require_demand(self) -> None:
        if not self.days:
            raise InputError("this needs demand, and the case was read with demand=False")

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {len(self.stations)} stations, {len(self.days)} days>"


_Case = TypeVar("_Case", bound=CaseRecord)


def with_routes_of(case: _Case, other: CaseRecord) -> _Case:
    """`case` on the routes of `other`.

    Routes derived from demand differ between sets of days, and with them the passengers who change
    trains. Costs compare only on the same routes.
    """
    model, routes = case._model, other._model.routes
    if model.routes == routes or not routes:  # settings cannot list no route at all
        return case
    listed = tuple(tuple(case.stations[station] for station in route) for route in routes)
    settings = model.settings.model_copy(update={"routes": listed})
    return case._of(replace(model, settings=settings), case.warnings, case._sources)
