"""What a user holds of a report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trainplan.base.atomic import write_text
from trainplan.base.errors import InputError, did_you_mean
from trainplan.io.stored.ownership import sealed
from trainplan.report.elements import Chapter, Exhibit, Summary
from trainplan.report.markup import page_html, summary_html
from trainplan.report.values import depends_on_day, resolve

if TYPE_CHECKING:
    import polars as pl


class Report:
    """A summary in words, with figures and tables. In a notebook it shows the summary.

    Get one from `report()` on a result, an evaluation or a study, or from `compare`.
    """

    _summary: Summary
    _chapters: list[Chapter]
    _sources: tuple[Path, ...]
    _days: tuple[str, ...]
    _day: int  # the one shown first
    _routes: tuple[str, ...]

    @classmethod
    def _of(
        cls,
        summary: Summary,
        chapters: Sequence[Chapter],
        sources: Sequence[Path],
        *,
        days: Sequence[str] = (),
        day: int = 0,
        routes: Sequence[str] = (),
    ) -> "Report":
        report = cls.__new__(cls)
        report._summary, report._sources = summary, tuple(sources)
        report._days, report._day, report._routes = tuple(days), day, tuple(routes)
        report._chapters = [
            replace(chapter, exhibits=cache(chapter.exhibits))
            for chapter in chapters
            if routes or not chapter.by_route
        ]
        return report

    @property
    def figures(self) -> tuple[str, ...]:
        """The names that `figure` takes."""
        return tuple(exhibit.name for exhibit in self._exhibits(0) if exhibit.traces)

    @property
    def tables(self) -> tuple[str, ...]:
        """The names that `table` takes: every figure's, and some more."""
        return tuple(exhibit.name for exhibit in self._exhibits(0) if exhibit.table)

    @property
    def routes(self) -> tuple[str, ...]:
        """Each route and direction that has trains, named by its termini."""
        return self._routes

    def figure(
        self,
        name: str,
        *,
        day: str | None = None,
        route: str | int = 0,
        directions: str | None = None,
        station: str | None = None,
        train_type: str | None = None,
    ) -> Any:
        """One figure, as a `plotly.graph_objects.Figure`.

        `day` defaults to the worst day. `route` is one of `routes`, or its position there.
        `directions` is "one" or "both" for a plan's diagram; by default both if the case has single
        track. `station` is the interchange for "connections" or "clock"; by default the busiest.
        `train_type` is for the plots of a fleet study; by default the first.
        """
        from plotly.graph_objects import Figure  # type: ignore[import-untyped]

        _position(name, self.figures, "figure")
        exhibit, number = self._find(name, route)
        on = self._day if day is None else _position(day, self._days, "day")
        pick = _pick(exhibit, directions=directions, station=station, train_type=train_type)
        parts = {"data": exhibit.traces, "layout": {**exhibit.layout, "template": "none"}}
        return Figure(resolve(parts, on, number, pick))

    def table(
        self,
        name: str,
        *,
        route: str | int = 0,
        directions: str | None = None,
        station: str | None = None,
    ) -> "pl.DataFrame":
        """A figure's numbers. Those that differ by day come for every day, with a `day` column.

        `route`, `directions` and `station` are as in `figure`.
        """
        import polars as pl

        _position(name, self.tables, "table")
        exhibit, number = self._find(name, route)
        pick = _pick(exhibit, directions=directions, station=station)

        def on(day: int) -> pl.DataFrame:
            columns = {c.name: resolve(c.values, day, number, pick) for c in exhibit.table}
            text = {c.name: pl.String for c in exhibit.table if c.decimals is None}
            return pl.DataFrame(columns, schema_overrides=text, strict=False).fill_nan(None)

        if not any(depends_on_day(column.values) for column in exhibit.table):
            return on(0)
        days = (
            on(day).select(pl.lit(called).alias("day"), pl.all())
            for day, called in enumerate(self._days)
        )
        return pl.concat(days, how="vertical_relaxed")  # a day with no rows has no types either

    def write(self, path: str | PathLike[str]) -> None:
        """Write the report as one HTML file that needs no network."""
        write_text(Path(path), self._html(), inputs=self._sources)

    def _html(self) -> str:
        page = page_html(self._summary, self._chapters, self._days, self._day, self._routes)
        return sealed(page)

    def _exhibits(self, route: int) -> Iterator[Exhibit]:
        for chapter in self._chapters:
            yield from chapter.exhibits(route if chapter.by_route else 0)

    def _find(self, name: str, route: str | int) -> tuple[Exhibit, int]:
        if isinstance(route, str):
            route = _position(route, self._routes, "route")
        elif route not in range(max(len(self._routes), 1)):
            raise InputError(f"the report has no route {route!r}; it has {len(self._routes)}")
        return next(exhibit for exhibit in self._exhibits(route) if exhibit.name == name), route

    def _repr_html_(self) -> str:
        return summary_html(self._summary)

    def __str__(self) -> str:
        return "\n".join([*self._summary.alerts, *self._summary.findings])

    def __repr__(self) -> str:
        return f"<Report: {self._summary.title!r}>"


def _pick(exhibit: Exhibit, **given: str | None) -> int:
    """The position of the option that the caller chose for the exhibit's picker."""
    picker = exhibit.picker
    for name, option in given.items():
        if option is not None:
            if picker is None or picker.name != name:
                raise InputError(f"{exhibit.name!r} has no choice of {name}")
            return _position(option, picker.options, name)
    return picker.first if picker else 0


def _position(name: str, known: Sequence[str], kind: str) -> int:
    if name not in known:
        hint = did_you_mean(str(name), known) or f"; it has {', '.join(known) or 'none'}"
        raise InputError(f"the report has no {kind} {name!r}{hint}")
    return known.index(name)
