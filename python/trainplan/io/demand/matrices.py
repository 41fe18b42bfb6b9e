"""Demand laid out crosswise: a matrix for each period, or a column for each period."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import polars as pl

from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.demand.axes import OTHER_END, Axes
from trainplan.io.demand.matrix_headers import EMPTY, WHEN, MatrixHeader, is_count, matrix_header
from trainplan.io.demand.matrix_totals import without_totals
from trainplan.io.demand.service_days import ONLY_DAY
from trainplan.io.demand.titles import PROFILE_ADVICE, Titles
from trainplan.io.tabular.cells import Line, filled_lines
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.table_builder import is_footnote
from trainplan.io.tabular.tables import TableReader
from trainplan.io.values.dates import is_date


@dataclass
class _Matrix:
    where: str
    header: MatrixHeader
    above: list[list[str]]  # the rows of titles since the matrix before
    titles: Titles  # what they and all earlier ones say
    rows: list[Line] = field(default_factory=list)


def add_matrices(reader: TableReader, sheets: Sequence[Sheet]) -> None:
    """Give `reader` one row for each filled cell."""
    found = [(sheet, _matrices(reader, sheet, len(sheets) > 1)) for sheet in sheets]
    days = iter(_days([matrix.titles for _, own in found for matrix in own]))
    seen: dict[tuple[str, ...], str] = {}
    for sheet, own in found:
        columns: list[str] = []
        rows_end = None
        for matrix in own:
            if matrix.header.across != "time":
                rows_end = _rows_end(reader, matrix) or rows_end
                matrix.header = matrix.header.turned(rows_end or _assumed_end(reader))
            given = _from_titles(reader, matrix, *next(days))
            has = [*given, *matrix.header.beside, matrix.header.across, "passengers"]
            if not columns:
                reader.builder.begin(sheet, {column: column for column in has})
                reader.places = dict.fromkeys(given, "the titles") | matrix.header.places()
            if sorted(columns := columns or has) != sorted(has):
                raise InputError(f"{matrix.where}: this matrix is laid out unlike the first")
            key = tuple(given.values())
            whole = not {*matrix.header.beside, matrix.header.across} & set(WHEN)
            if whole and (first := seen.setdefault(key, matrix.where)) != matrix.where:
                raise InputError(f"{matrix.where}: a second matrix for {' '.join(key)} ({first})")
            _melt(reader, sheet, matrix, given)


def _days(every: Sequence[Titles]) -> list[tuple[str, str]]:
    """For each matrix, whether its titles give a date or a day, and which."""
    slots = sorted({slot for titles in every for slot in titles.labels})
    # The words that change from one matrix to another are those that name the day.
    varying = [s for s in slots if len({titles.labels.get(s, "") for titles in every}) > 1]
    names = [" ".join(filter(None, map(titles.labels.get, varying))) for titles in every]
    moments = [(titles.date, titles.time) for titles in every]
    dates_suffice = len(set(moments)) == len(set(zip(moments, names, strict=True)))
    if dates_suffice and all(titles.date for titles in every):
        return [("date", titles.date) for titles in every]
    several = len({titles.date for titles in every}) > 1
    found = []
    for titles, name in zip(every, names, strict=True):
        single = [label for _, label in sorted(titles.labels.items()) if label and " " not in label]
        own = titles.date if dates_suffice else f"{name} {titles.date * several}".strip()
        found.append(("day", own or name or (single[-1] if single else ONLY_DAY)))
    return found


def _from_titles(reader: TableReader, matrix: _Matrix, day_column: str, day: str) -> dict[str, str]:
    """The day and the time, where the matrix has no column for them."""
    beside, given = matrix.header.beside, {}
    if not beside.keys() & {"day", "date"}:
        given[day_column] = day
    if "time" not in (*beside, matrix.header.across):
        if matrix.titles.time:
            given["time"] = matrix.titles.time
        elif given and not reader.reading.profile:
            raise InputError(
                f"{matrix.where}: the matrix has no period; put a time such as 07:00 above it, in "
                f"its corner, in a time column or in the sheet's name. {PROFILE_ADVICE}"
            )
    return given


def _rows_end(reader: TableReader, matrix: _Matrix) -> str | None:
    """Whether the rows are origins or destinations, if any label says."""
    axes, header, chosen = Axes(reader.mapping), matrix.header, reader.reading.matrix_rows
    label, top = header.beside["origin"], header.row

    def side(text: str) -> str | None:
        return None if fold(text) in reader.names else axes.one_end(text)

    said = {*axes.rows_by_titles(matrix.above, label), *map(axes.rows_by_corner, top[: label + 1])}
    said |= {side(cell) for _, row in matrix.rows for cell in row[:label] if cell}
    if not any(said):  # a last column of "Exits" sums each row's exits
        said = {side(cell) for cell in header.cells.values()}
        said |= {OTHER_END[end] for _, row in matrix.rows[-1:] if (end := side(row[label]))}
    ends = set(filter(None, said))
    if len(ends) > 1 and not chosen:
        raise InputError(
            f"{matrix.where}: the labels disagree on whether the rows are origins or destinations; "
            'set matrix_rows = "origin" or "destination" under [reading] in case.toml'
        )
    if len(ends) == 1 and chosen and chosen not in ends:
        reader.notes.append(
            f"{reader.name}: its labels say that the rows are {min(ends)}s, so "
            "reading.matrix_rows is not used"
        )
    return ends.pop() if len(ends) == 1 else None


def _assumed_end(reader: TableReader) -> str:
    if not reader.reading.matrix_rows:
        reader.notes.append(
            f"{reader.name}: no label says which way round the matrix is, so the rows are taken as "
            'origins and the columns as destinations. Set matrix_rows = "origin" or "destination" '
            "under [reading] in case.toml"
        )
    return reader.reading.matrix_rows or "origin"


def _melt(reader: TableReader, sheet: Sheet, matrix: _Matrix, given: dict[str, str]) -> None:
    header, rows = without_totals(reader, matrix.header, matrix.rows)
    across, cells = header.across, header.cells
    # An empty cell in these columns repeats the one above.
    merged = {
        at for c, at in header.beside.items() if c in WHEN or (across, c) == ("time", "origin")
    }
    merged |= set(header.others.values())
    own = dict.fromkeys([*header.beside.values(), *header.others.values()], "")
    left: dict[int, list[str]] = {at: [] for at in own}
    tops, counts, lines = list[str](), list[str](), list[int]()
    seen: dict[tuple[str, ...], int] = {}
    for line, row in rows:
        own = {at: row[at] or (own[at] if at in merged else "") for at in own}
        if across != "time" and (first := seen.setdefault(tuple(own.values()), line)) != line:
            raise InputError(
                f"{sheet.name}, row {line}: the matrix has this station in row {first} already; "
                "each period needs a header of its own, or a column called time"
            )
        filled = [at for at in cells if row[at] not in EMPTY]
        for at, text in own.items():
            left[at] += [text] * len(filled)
        tops += [cells[at] for at in filled]
        counts += [row[at] for at in filled]
        lines += [line] * len(filled)
    columns = {column: left[at] for column, at in header.beside.items()}
    columns |= {across: tops, "passengers": counts}
    columns |= {column: [text] * len(lines) for column, text in given.items()}
    others = {name: left[at] for name, at in header.others.items() if any(left[at])}
    reader.unused |= {name: list(dict.fromkeys(texts)) for name, texts in others.items()}
    read, extra = (
        {name: pl.Series(texts, dtype=pl.String) for name, texts in group.items()}
        for group in (columns, others)
    )
    reader.builder.add(read, np.array(lines, np.int32), extra)


def _matrices(reader: TableReader, sheet: Sheet, several: bool) -> list[_Matrix]:
    """Rows that fit no part of a matrix join the one above, where their faults are reported."""
    found: list[_Matrix] = []
    waiting: list[Line] = []
    axes, titles = Axes(reader.mapping), Titles.of_sheet(sheet.title, several)
    for (line, row), (_, below) in pairwise([*filled_lines(sheet), (0, [])]):
        above = found[-1].header if found else None
        known = above and any(fold(row[at]) in reader.names for at in _ends(above))
        header = None if known else matrix_header(reader, row, below)
        if header:
            rows = [cells for _, cells in waiting]
            words = [_title(axes, cells) for cells in (*rows, header.corner)]
            titles = titles.followed_by(words[:-1], words[-1])
            found.append(_Matrix(f"{sheet.name}, row {line}", header, rows, titles))
            waiting = []
        elif above and (known or _has_counts(above, row)):
            found[-1].rows += [*waiting, (line, row)]
            waiting = []
        else:
            waiting.append((line, row))
    if not found:
        raise InputError(f"{sheet.name}: the header of the matrix cannot be told from its rows")
    for line, row in waiting:
        if is_footnote(next(filter(None, row))):
            found[0].above.append([" ".join(row)])  # it may say what the rows are
        else:
            found[-1].rows.append((line, row))
    return found


def _title(axes: Axes, cells: Sequence[str]) -> str:
    """The words of a row that may name a day or a period, which labels of the axes do not."""
    return " ".join(
        cell
        for cell in filter(None, cells)
        if re.search("[0-9]:[0-9]", cell) or not (axes.is_label(cell) or axes.rows_by_words(cell))
    )


def _ends(header: MatrixHeader) -> list[int]:
    return [at for column, at in header.beside.items() if column not in WHEN]


def _has_counts(header: MatrixHeader, row: list[str]) -> bool:
    if re.match(r"(?i)(hour|time|day|period|scenario)\b", row[0]):
        return False
    return any(is_count(row[at]) and not is_date(row[at]) for at in header.cells)
