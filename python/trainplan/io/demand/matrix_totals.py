"""The totals at the edges of a matrix, told by their labels or by their sums."""

import re
from collections.abc import Sequence

from trainplan.base.text import fold
from trainplan.io.demand.axes import Axes
from trainplan.io.demand.matrix_headers import EMPTY, WHEN, MatrixHeader
from trainplan.io.tabular.cells import Line
from trainplan.io.tabular.table_builder import is_total
from trainplan.io.tabular.tables import TableReader
from trainplan.model.headers import header_words


def without_totals(
    reader: TableReader, header: MatrixHeader, rows: Sequence[Line]
) -> tuple[MatrixHeader, list[Line]]:
    """The header and the rows of a matrix, less any rows and columns that sum the others.

    A column of remarks is left out too.
    """
    axes = Axes(reader.mapping)

    def unknown(label: str) -> bool:
        return fold(label) not in reader.names

    def says_total(label: str) -> bool:
        return unknown(label) and bool(
            axes.one_end(label) or any(map(is_total, header_words(label)))
        )

    ends = [at for column, at in header.beside.items() if column not in WHEN]
    whens = [at for column, at in header.beside.items() if column in WHEN]
    cells = {at: label for at, label in header.cells.items() if not says_total(label)}
    rows = [
        (line, row)
        for line, row in rows
        if not any(says_total(row[at]) for at in ends)
        and not any(is_total(row[at]) for at in whens)
    ]
    for at in [at for at, label in cells.items() if label and unknown(label)]:
        texts = [row[at] for _, row in rows if row[at] not in EMPTY]
        if texts and not any(re.search(r"[\d#]", text) for text in texts):  # remarks
            reader.unused[cells.pop(at)] = texts
    last = max((at for at in cells if any(row[at] for _, row in rows)), default=None)
    if header.across == "time" or last is None:
        return header._replace(cells=cells), rows
    lines = [[row[at] for at in cells if at <= last] for _, row in rows]
    if cells[last] and unknown(cells[last]) and _end_in_sums(lines):
        reader.notes.append(f"{reader.name}: the column {cells.pop(last)!r} is left out as a total")
    label = rows[-1][1][ends[0]]
    if unknown(label) and _end_in_sums([[row[at] for _, row in rows] for at in cells]):
        reader.notes.append(f"{reader.name}: the last row, {label!r}, is left out as a total")
        rows = rows[:-1]
    return header._replace(cells=cells), list(rows)


def _end_in_sums(lines: Sequence[Sequence[str]]) -> bool:
    """Whether each line's last cell is the sum of its others, and one has two parts to show it."""
    proven = False
    for line in lines:
        texts = ["0" if cell in EMPTY else re.sub(r"[,'\s]", "", cell) for cell in line]
        try:
            *parts, total = map(float, texts)
        except ValueError:
            return False
        # Averages are rounded cell by cell, so large sums may be a little off.
        if not abs(sum(parts) - total) <= min(len(parts) / 2, total / 50):
            return False
        proven |= sum(map(bool, parts)) > 1
    return proven
