"""The one reader behind every table.

    table = read_table(source, Layout("stops", required=("stop_id",), optional=("stop_lat",)))
    with table.gathering():  # optional: report all faults together
        ids, lat = table.texts("stop_id", required=True), table.numbers("stop_lat", low=-90)

A source is a path, a `Blob` of bytes, a polars or pandas frame, or a mapping of columns.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from trainplan.base import limits
from trainplan.base.errors import InputError, did_you_mean
from trainplan.base.text import fold
from trainplan.io.tabular.sheet import Expected, Sheet
from trainplan.io.tabular.sources import Blob, Source, open_sheets, path_of
from trainplan.io.tabular.table import Table
from trainplan.io.tabular.table_builder import TableBuilder
from trainplan.model.headers import LAYOUTS, Layout, fold_header
from trainplan.model.reading import Reading
from trainplan.model.settings import Settings

__all__ = ["Blob", "Layout", "Source", "Table", "read_table"]


class Header(NamedTuple):
    row: int  # in the sheet's head
    positions: dict[str, list[int]]  # of each column that was recognised


def read_table(
    source: Source, layout: Layout, settings: Settings | None = None, names: Collection[str] = ()
) -> Table:
    """Read a table. Any `names` that it should hold help to tell its encoding."""
    reader = TableReader(source, layout, settings, names)
    found = reader.with_headers()
    if len(found) > 1:
        titles = ", ".join(repr(sheet.title) for sheet, _ in found)
        raise InputError(
            f"{reader.name}: several sheets could be meant ({titles}); name one {layout.name!r}"
        )
    reader.add(*found[0])
    return reader.finish()


class TableReader:
    """The steps of `read_table`, for a table that may span several sheets."""

    def __init__(
        self, source: Source, layout: Layout, settings: Settings | None, names: Collection[str]
    ) -> None:
        self.layout, self.builder, self._path = layout, TableBuilder(layout), path_of(source)
        self.name = str(self._path or (source.name if isinstance(source, Blob) else layout.name))
        self.mapping = settings.headers_of(layout.name) if settings else {}
        self._reading = settings.reading if settings else Reading()
        self._unused: dict[str, list[str]] = {}
        self.names = {fold(name) for name in names}
        words = frozenset(
            [*names, *self.mapping.values(), *(w for w in layout.known if len(w) > 1)]
        )
        expected = Expected(words, self._score, layout.max_rows, self._reading.encoding)
        sheets = open_sheets(source, layout.name, expected)
        for sheet in sheets:
            if any(len(row) > limits.TABLE_COLUMNS for row in sheet.head):
                raise InputError(
                    f"{sheet.name}: over the limit of {limits.TABLE_COLUMNS:,} columns"
                )
        self.sheets = [sheet for sheet in sheets if any(map(any, sheet.head))]
        if not self.sheets:
            raise InputError(f"{self.name}: is empty; it needs {_listed(layout.required)}")
        for title in (self._reading.sheet or "", layout.name):
            self.sheets = [
                s for s in self.sheets if title and fold(s.title) == fold(title)
            ] or self.sheets

    def _score(self, row: Sequence[str]) -> int:
        return len(self.layout.match(row, self.mapping)) + sum(fold(c) in self.names for c in row)

    def header(self, sheet: Sheet) -> Header:
        """The first row with the most known column names, required ones above all."""
        rows = sheet.head[: 1 if sheet.named else None]
        found = [Header(at, self.layout.match(row, self.mapping)) for at, row in enumerate(rows)]
        usual = sorted(sum(map(bool, row)) for row in rows if any(row)) or [0]

        def fit(header: Header) -> tuple[int, int, bool]:
            full = sum(map(bool, rows[header.row])) >= usual[len(usual) // 2]
            return -len(self.missing(header)), len(header.positions), full

        return max(found, key=fit)

    def missing(self, header: Header) -> list[str]:
        return [column for column in self.layout.required if column not in header.positions]

    def with_headers(self) -> list[tuple[Sheet, Header]]:
        """The sheets that have every required column. It is an error if none has."""
        found = [(sheet, self.header(sheet)) for sheet in self.sheets]
        if complete := [(sheet, header) for sheet, header in found if not self.missing(header)]:
            return complete
        sheet, header = max(found, key=lambda pair: len(pair[1].positions))
        cells = [cell for cell in sheet.head[header.row] if cell]
        raise InputError(
            *(missing_column(sheet.name, self.layout, c, cells) for c in self.missing(header))
        )

    def add(self, sheet: Sheet, header: Header, constants: Mapping[str, str] | None = None) -> None:
        """Add a sheet's rows. `constants` are columns that it lacks, and their one value."""
        cells, constants = sheet.head[header.row], constants or {}
        for column, positions in header.positions.items():
            if len(positions) > 1:
                raise InputError(
                    f"{sheet.name}: {_listed([cells[at] for at in positions])} could each be "
                    f"{column!r}; rename one{_advice(self.layout, column)}"
                )
        used = {column: positions[0] for column, positions in header.positions.items()}
        below = sheet.head[header.row + 1 :]
        for at, cell in enumerate(cells):
            if cell and at not in used.values():
                self._unused[cell] = [row[at] for row in below if at < len(row) and row[at]]
        self.builder.begin(
            sheet, {c: cells[at] for c, at in used.items()} | {c: c for c in constants}
        )
        line = header.row + 2
        for block in sheet.blocks(header.row + 1, list(used.values())):
            count = len(block[0])
            same = {c: pl.repeat(text, count, eager=True) for c, text in constants.items()}
            lines = np.arange(line, line + count, dtype=np.int32)
            self.builder.add(dict(zip(used, block, strict=True)) | same, lines)
            line += count

    def finish(self) -> Table:
        table = self.builder.finish()
        if len(table.sheet_names) > 1:
            table.name = self.name
        table.path, table.reading, table.unused = self._path, self._reading, self._unused
        return table


def missing_column(name: str, layout: Layout, column: str, cells: Sequence[str]) -> str:
    """The message for a table, with `cells` as its header, that lacks `column`."""
    shown = ", ".join(repr(cell[:40]) for cell in cells[:12]) + ", ..." * (len(cells) > 12)
    spare = [cell[:200] for cell in cells if fold_header(cell) not in layout.known]
    hint = did_you_mean(column, spare)
    return f"{name}: no column {column!r} among {shown}{hint}; add it{_advice(layout, column)}"


def _advice(layout: Layout, column: str) -> str:
    if layout.name not in LAYOUTS:
        return ""
    return f', or set {column} = "its header" under [columns] in case.toml'


def _listed(names: Sequence[str]) -> str:
    *others, last = map(repr, names or ["a header"])
    return f"the columns {', '.join(others)} and {last}" if others else f"the column {last}"
