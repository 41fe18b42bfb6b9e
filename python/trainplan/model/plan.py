"""A plan: which trains run, where they stop and when."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from trainplan.base.atomic import write_text
from trainplan.base.clock import format_clock
from trainplan.base.csv_text import rows_csv

if TYPE_CHECKING:
    import polars as pl

COLUMNS = ("train", "type", "station", "arrival", "departure", "stop")


class Call(NamedTuple):
    """A train at a station. Times are seconds from the service day's midnight."""

    station: str
    """The station's name."""
    arrival: int
    """When the train arrives. At its first call this is its departure."""
    departure: int
    """When it leaves. At its last call, and where it passes, this is its arrival."""
    stop: bool
    """Whether passengers may board and alight; false where the train only passes."""


class Train(NamedTuple):
    """One run, with a call for every station on its way, passed ones too."""

    name: str
    """A name that no other train of the plan has."""
    type: str
    """One of the case's train types."""
    calls: tuple[Call, ...]
    """Its calls in running order."""


@dataclass(frozen=True)
class Plan:
    """A timetable. Get one from `solve` or `read_plan`, or build one from `Train` and `Call`."""

    trains: tuple[Train, ...]
    """Every train of the plan."""
    _sources: tuple[Path, ...] = field(default=(), compare=False, repr=False)
    _notes: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What `read_plan` left out or assumed."""
        return self._notes

    def to_frame(self) -> "pl.DataFrame":
        """The rows of `plan.csv`."""
        import polars as pl

        schema = {name: pl.Int64 if name == "stop" else pl.String for name in COLUMNS}
        return pl.DataFrame(list(self._rows()), schema, orient="row")

    def write(self, path: str | PathLike[str]) -> None:
        """Write the plan as CSV."""
        write_text(Path(path), self._csv(), inputs=self._sources)

    def _csv(self) -> str:
        return rows_csv([COLUMNS, *self._rows()])

    def _rows(self) -> Iterator[tuple[str, str, str, str, str, int]]:
        for name, kind, calls in self.trains:
            for station, arrival, departure, stop in calls:
                yield name, kind, station, format_clock(arrival), format_clock(departure), int(stop)

    def __repr__(self) -> str:
        return f"<Plan: {len(self.trains)} trains>"
