"""A table from blocks of cells, less the rows that hold no data."""

import re
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl

from trainplan.base.arrays import Flags
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.tabular.cells import cell_fault
from trainplan.io.tabular.columns import Codes, ColumnBuilder, split_stamps
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.table import Table
from trainplan.model.headers import Layout

_WORTH_THREADS = 50_000  # rows in a block
_POLARS_ERRORS = (pl.exceptions.PolarsError, pl.exceptions.PanicException)
_TOTAL = re.compile(
    r"(((grand|sub|day|daily|row|column)[ -]?)?total[es]?|totaal|sum|summe|somme|(ins)?gesamt|σ|∑"
    r"|合计|总计|小计|总和|итого|всего) ?:?"
)
_FOOTNOTE = re.compile(r"[#*`(]|(source|note|quelle)s?\b|注|备注|说明|数据来源|来源")


def is_total(text: str) -> bool:
    return len(text) < 14 and bool(_TOTAL.fullmatch(text.casefold()))


def is_footnote(text: str) -> bool:
    return bool(_FOOTNOTE.match(fold(text))) and not cell_fault(text)


class TableBuilder:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._columns: dict[str, ColumnBuilder] = {}
        self._dates: dict[str, ColumnBuilder] = {}
        self._extra: dict[str, ColumnBuilder] = {}
        self._lines: list[Codes] = [np.zeros(0, np.int32)]
        self._sheets: list[Sheet] = []
        self._starts: list[int] = []
        self._rows = 0

    def begin(self, sheet: Sheet, headers: Mapping[str, str]) -> None:
        """Start on a sheet. `headers` is what it calls each of the columns that it will give."""
        if not self._sheets:
            self._headers = dict(headers)
            self._columns = {name: ColumnBuilder() for name in headers}
            self._dates = {name: ColumnBuilder() for name in headers if name in self._layout.stamps}
        elif headers.keys() != self._headers.keys():
            raise InputError(
                f"{sheet.name}: its columns differ from those of the sheet "
                f'{self._sheets[0].title!r}; choose one with sheet = "its name" under [reading] '
                "in case.toml"
            )
        self._sheets.append(sheet)
        self._starts.append(self._rows)

    def add(
        self,
        cells: Mapping[str, pl.Series],
        lines: Codes,
        extra: Mapping[str, pl.Series] | None = None,
    ) -> None:
        """Add a block of rows. `extra` has other columns, by header, which blocks may lack."""
        name, limit, extra = self._sheets[-1].name, self._layout.max_rows, extra or {}
        for header in extra:
            if header not in self._extra:
                self._extra[header] = ColumnBuilder()
                self._extra[header].add(_blanks(self._rows))
        for header, builder in self._extra.items():
            builder.add(extra[header] if header in extra else _blanks(len(lines)))
        self._rows += len(lines)
        if self._rows > limit:
            raise InputError(f"{name}: more rows than the limit of {limit:,}")
        self._lines.append(lines)
        if len(lines) < _WORTH_THREADS:
            for column, values in cells.items():
                self._add(column, values)
        else:
            with ThreadPoolExecutor(pl.thread_pool_size()) as pool:
                list(pool.map(self._add, cells, cells.values()))

    def _add(self, column: str, values: pl.Series) -> None:
        try:
            if column in self._dates:
                dates, values = split_stamps(values)
                self._dates[column].add(dates)
            self._columns[column].add(values)
        except _POLARS_ERRORS as error:
            where, cause = self._sheets[-1].name, str(error).splitlines()[0]
            raise InputError(f"{where}: {self._headers[column]} cannot be read: {cause}") from error

    def finish(self) -> Table:
        first = self._sheets[0]
        try:
            columns = {
                name: builder.finish(guarded=first.guarded)
                for name, builder in self._columns.items()
            }
            dates = {name: builder.finish() for name, builder in self._dates.items()}
            extra = {header: builder.finish() for header, builder in self._extra.items()}
        except (OverflowError, *_POLARS_ERRORS) as error:
            cause = str(error).splitlines()[0]
            raise InputError(f"{first.name}: cannot be read: {cause}") from error
        table = Table(
            first.name,
            columns,
            np.concatenate(self._lines),
            self._headers,
            {name: column for name, column in dates.items() if any(column.values)},
            extra=extra,
            separator=first.separator,
            notes=[note for sheet in self._sheets for note in sheet.notes],
            sheet_names=[sheet.name for sheet in self._sheets],
            sheet_starts=np.array(self._starts),
        )
        keep = ~_without_data(table, self._layout)
        if not keep.all():
            table.keep(keep)
        return table


def _without_data(table: Table, layout: Layout) -> Flags:
    """Empty rows, repeats of the header, totals and footnotes."""
    columns = table.columns
    filled = np.zeros(len(table), np.int16)
    header = np.full(len(table), len(columns) > 1)
    totals, partial = np.zeros((2, len(table)), np.bool_)
    for name, column in columns.items():
        blank = column.holds("")
        filled += ~blank
        if header.any():
            header &= column.holds(table.headers[name])
        if name in layout.required:
            partial |= blank
    if partial.any():
        for column in columns.values():
            totals |= partial & column.holds(*filter(is_total, column.values))
        for name, column in columns.items() if totals.any() else ():
            if name not in ("day", "date"):  # a total has nothing but its word and its sums
                totals &= column.holds(*filter(_fits_a_total, column.values))
    dropped: Flags = (filled == 0) | header | totals
    if totals.any():
        table.notes.append(f"{table.rows_named(np.flatnonzero(totals))}: left out as a total")
    for row in np.flatnonzero(~dropped)[:-11:-1] if len(layout.required) > 1 else []:
        text = "".join(column.cell(row) for column in columns.values())
        if filled[row] != 1 or not is_footnote(text):
            break
        dropped[row] = True
        table.notes.append(f"{table.where(row)}: left out as a footnote")
    return dropped


def _fits_a_total(text: str) -> bool:
    return is_total(text) or not re.search(r"[^\d.,'\s]", text) or bool(cell_fault(text))


def _blanks(count: int) -> pl.Series:
    return pl.repeat(None, count, dtype=pl.String, eager=True)
