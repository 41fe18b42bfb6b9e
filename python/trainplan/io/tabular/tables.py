"""The one reader behind every table.

    table = read_table(source, Layout("stops", required=("stop_id",), optional=("stop_lat",)))
    with table.gathering():  # optional: report all faults together
        ids, lat = table.texts("stop_id", required=True), table.numbers("stop_lat", low=-90)

A source is a path, a `Blob` of bytes, a polars or pandas frame, or a mapping of columns.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from trainplan.base import limits
from trainplan.base.errors import InputError, did_you_mean
from trainplan.base.text import fold
from trainplan.io.tabular.header_rows import Header, find_header, looks_like_data
from trainplan.io.tabular.sheet import Expected, Sheet
from trainplan.io.tabular.sources import Blob, Source, open_sheets, path_of
from trainplan.io.tabular.table import Table
from trainplan.io.tabular.table_builder import TableBuilder
from trainplan.model.headers import LAYOUTS, Layout, fold_header, header_at, position_of
from trainplan.model.reading import Reading
from trainplan.model.settings import Settings

__all__ = ["Blob", "Layout", "Source", "Table", "read_table"]


# Unread columns are kept in full up to this many cells, so that their bearing can be judged.
_EXTRA_CELLS = 500_000


def read_table(
    source: Source, layout: Layout, settings: Settings | None = None, names: Collection[str] = ()
) -> Table:
    """Read a table. Any `names` that it should hold help to tell its encoding."""
    return TableReader(source, layout, settings, names).one_table()


class TableReader:
    """The steps of `read_table`, for a table that may span several sheets."""

    def __init__(
        self, source: Source, layout: Layout, settings: Settings | None, names: Collection[str]
    ) -> None:
        self.layout, self.builder, self._path = layout, TableBuilder(layout), path_of(source)
        self.name = str(self._path or (source.name if isinstance(source, Blob) else layout.name))
        self.mapping = settings.headers_of(layout.name) if settings else {}
        self.reading = settings.reading if settings else Reading()
        self._stored = isinstance(source, Blob) and source.stored
        self._neighbours: dict[str, str] = {}
        self.notes: list[str] = []  # for the table, from before it is built
        self.places: dict[str, str] = {}  # as in `Table`
        self.unused: dict[str, list[str]] = {}
        # Whether an unread column, by its header and first cells, is kept even in a large table.
        self.matters: Callable[[str, list[str]], bool] = lambda header, cells: False
        self.names = {fold(name) for name in names}
        words = frozenset(
            [*names, *self.mapping.values(), *(w for w in layout.known if len(w) > 1)]
        )
        expected = Expected(words, self._score, layout.max_rows, self.reading.encoding)
        sheets = open_sheets(source, layout.name, expected)
        for sheet in sheets:
            if any(len(row) > limits.TABLE_COLUMNS for row in sheet.head):
                raise InputError(
                    f"{sheet.name}: over the limit of {limits.TABLE_COLUMNS:,} columns"
                )
        self.sheets = [sheet for sheet in sheets if any(map(any, sheet.head))]
        if not self.sheets:
            raise InputError(f"{self.name}: is empty; it needs {_listed(layout.required)}")
        for title in (self.reading.sheet or "", layout.name):
            self.sheets = [
                s for s in self.sheets if title and fold(s.title) == fold(title)
            ] or self.sheets

    def _score(self, row: Sequence[str]) -> int:
        return len(self.layout.match(row, self.mapping)) + sum(fold(c) in self.names for c in row)

    def header(self, sheet: Sheet) -> Header:
        """The row that names the columns, or the first of a table without one."""
        return find_header(sheet, self.layout, self.mapping, self.names)

    def missing(self, header: Header) -> list[str]:
        return [column for column in self.layout.required if column not in header.positions]

    def with_headers(self) -> list[tuple[Sheet, Header]]:
        """The sheets that have every required column. It is an error if none has."""
        found = [(sheet, self.header(sheet)) for sheet in self.sheets]
        if complete := [(sheet, header) for sheet, header in found if not self.missing(header)]:
            return complete
        sheet, header = max(found, key=lambda pair: len(pair[1].positions))
        cells = [cell for cell in sheet.head[header.row] if cell]
        if header.row == 0 and not sheet.named and looks_like_data(cells, self.names):
            raise InputError(_no_header(sheet.name, self.layout, cells))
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
        if header.is_data:
            cells = [header_at(at) for at in range(len(cells))]
            if not any(position_of(name) is not None for name in self.mapping.values()):
                sheet.notes.append(f"{sheet.name}: row {header.row + 1} is read as data")
        used = {column: positions[0] for column, positions in header.positions.items()}
        extra = self._other_columns(sheet, header, cells, used)
        headers = {column: cells[at] or header_at(at) for column, at in used.items()}
        self.builder.begin(sheet, headers | {column: column for column in constants})
        self.places |= dict.fromkeys(constants, "the sheets' names")
        line = header.first_data_row + 1
        for block in _blocks(sheet, header, [*used.values(), *extra.values()]):
            count = len(block[0])
            same = {c: pl.repeat(text, count, eager=True) for c, text in constants.items()}
            self.builder.add(
                dict(zip(used, block, strict=False)) | same,
                np.arange(line, line + count, dtype=np.int32),
                dict(zip(extra, block[len(used) :], strict=True)),
            )
            line += count

    def _other_columns(
        self, sheet: Sheet, header: Header, cells: Sequence[str], used: Mapping[str, int]
    ) -> dict[str, int]:
        """Note the columns that are not read, and give the positions of those to keep in full."""
        below, others = sheet.head[header.first_data_row :], dict[str, int]()
        last = max(at for at, cell in enumerate(cells) if cell or at in used.values())
        for at in sorted(set(range(last + 1)) - set(used.values())):
            filled = [row[at] for row in below if at < len(row) and row[at]]
            if cells[at] or not all(map(str.isdigit, filled)):  # else empty, or a frame's index
                name = cells[at] if cells[at] and cells[at] not in others else header_at(at)
                others[name], self.unused[name] = at, filled
        if self.layout.name not in LAYOUTS:
            return {}
        unread = {at: name for name, at in others.items()}
        self._neighbours |= {c: unread[at + 1] for c, at in used.items() if at + 1 in unread}
        small = sheet.rows * len(others) <= _EXTRA_CELLS
        # A split number pushes its row's last cell past the header, unless that cell is empty.
        gaps = any(any(row) and not any(row[last:]) for row in below)
        after_count = self._neighbours.get("passengers") if gaps else None
        return {
            name: at
            for name, at in others.items()
            if small or name == after_count or self.matters(name, self.unused[name])
        }

    def finish(self) -> Table:
        table = self.builder.finish()
        if len(table.sheet_names) > 1:
            table.name = self.name
        table.path, table.reading, table.stored = self._path, self.reading, self._stored
        table.unused, table.neighbours, table.places = self.unused, self._neighbours, self.places
        table.notes += dict.fromkeys(self.notes)
        return table

    def one_table(self) -> Table:
        """The table on the one sheet that has the required columns."""
        found = self.with_headers()
        if len(found) > 1:
            titles = ", ".join(repr(sheet.title) for sheet, _ in found)
            raise InputError(
                f"{self.name}: several sheets could be meant ({titles}); "
                f"name one {self.layout.name!r}"
            )
        self.add(*found[0])
        return self.finish()


def _blocks(sheet: Sheet, header: Header, positions: list[int]) -> Iterator[list[pl.Series]]:
    """The rows of data in the columns at `positions`."""
    if not header.is_data:
        yield from sheet.blocks(header.row + 1, positions)
        return
    skip = header.row
    for block in sheet.blocks(0, range(len(sheet.head[header.row]))):
        yield [block[at][skip:] for at in positions]
        skip = max(skip - len(block[0]), 0)


def _no_header(name: str, layout: Layout, cells: Sequence[str]) -> str:
    shown = ", ".join(repr(cell[:40]) for cell in cells[:12])
    message = f"{name}: row 1 ({shown}) looks like data, not a header. Add a row that names "
    message += _listed(layout.required)
    if layout.name not in LAYOUTS:
        return message
    return (
        f"{message}, or give each column's position under [columns] in case.toml, as in "
        f"{layout.required[0]} = 1. The columns are {', '.join(layout.columns)}"
    )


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
