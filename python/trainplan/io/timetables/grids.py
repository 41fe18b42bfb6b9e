"""A sheet with stations down and trains across, or the other way round, as runs of calls."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from trainplan.base.clock import DAY
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.tabular.cells import cell_fault, filled_lines
from trainplan.io.tabular.sheet import Sheet
from trainplan.io.tabular.table import DASHES, some
from trainplan.io.tabular.table_builder import is_footnote
from trainplan.io.tabular.tables import TableReader
from trainplan.io.values.times import span_parser
from trainplan.io.values.weekdays import days_in_name, days_in_title, names_days
from trainplan.model.headers import SECTIONS, fold_header, header_at

_SIDES = dict.fromkeys(("a", "arr", "arrive", "arrives", "arrival", "an", "到", "到达"), "arr")
_SIDES |= dict.fromkeys(("d", "dep", "depart", "departs", "departure", "ab", "发", "出发"), "dep")
_PASSES = {"|", "¦", "│", "↓", "↑", "pass", "通过"}
_EMPTY = {"", ".", "..", "...", "…", "·", "<", ">", *DASHES}
_PASSES_AT = re.compile(r"\| ?(.+)|\((.+)\)")
_TWO_TIMES = re.compile(r"(\d+:[\d:]+)\s*[-–/\s]\s*(\d+:[\d:]+)")
_CLOCK, _DIGITS = re.compile(r"\d:\d\d"), re.compile(r"^\W*(\d{3,4}|\d+[.,h]\d+)\b")
_DISTANCE = re.compile(r"miles?|mi|chainage")


class Stop(NamedTuple):
    """A train at a station, and where the file says so. A time that it lacks is -1."""

    station: str
    arrival: int
    departure: int
    stops: bool
    kind: str
    sheet: Sheet
    line: int


class Run(NamedTuple):
    """One column of a timetable: a train, or the part of it that is on this sheet's route."""

    name: str
    days: str
    calls: list[Stop]


class _Row(NamedTuple):
    label: str
    side: str  # "arr", "dep" or empty
    cells: list[str]
    lines: Sequence[int]  # the file's row of each cell


@dataclass
class _Block:
    headings: list[_Row]
    stations: list[_Row] = field(default_factory=list)


def runs_on(reader: TableReader, sheet: Sheet) -> list[Run]:
    """The runs on a sheet; none if it is not laid out in this way."""
    lines = list(filled_lines(sheet))
    grid = [cells for _, cells in lines]
    places: list[Sequence[int]] = [[line] * len(cells) for line, cells in lines]
    if not (labels := _station_columns(reader, grid)):
        grid = [list(column) for column in zip(*grid, strict=True)]
        places = [[line for line, _ in lines]] * len(grid)
        labels = _station_columns(reader, grid)
    found: list[Run] = []
    for label, end in pairwise([*labels, len(grid[0])] if labels else []):
        begin = label if label > labels[0] else 0  # tables may stand side by side
        rows = _rows(reader, [row[begin:end] for row in grid], places, label - begin)
        found += _Panel(reader, sheet, rows).runs()
    return found


def _station_and_side(reader: TableReader, text: str) -> tuple[str, str]:
    """A label such as "Leeds (dep)" in its two parts."""
    match = re.fullmatch(r"(.+?)[ ,]+\(?(\w+)\.?\)?", text)
    if match and fold(text) not in reader.names and fold(match[2]) in _SIDES:
        return match[1], _SIDES[fold(match[2])]
    return text, ""


def _station_columns(reader: TableReader, grid: Sequence[Sequence[str]]) -> list[int]:
    """The columns that list stations. Codes beside the names, or marks such as a and d, do not."""
    counts = []
    for column in zip(*grid, strict=True):
        texts = {fold(_station_and_side(reader, text)[0]) for text in set(column)}
        marks = {text for text in texts & reader.names if text not in _SIDES}
        counts.append(len(texts & reader.names) if marks else 0)
    least = max(2, max(counts, default=0) // 2 + 1)
    return [at for at, n in enumerate(counts) if n >= least and (not at or counts[at - 1] < least)]


def _rows(
    reader: TableReader, grid: list[list[str]], places: list[Sequence[int]], label: int
) -> list[_Row]:
    """The rows, with their stations and their marks for arrival and departure taken out."""
    named = [row for row in grid if fold(row[label]) in reader.names]
    marks = [
        at
        for at in range(len(grid[0]))
        if (own := {fold_header(row[at]) for row in named} - {""}) and own <= _SIDES.keys()
    ]
    side_at = next((at for at in marks if at != label), None)
    found = []
    for row, lines in zip(grid, places, strict=True):
        name, side = _station_and_side(reader, row[label])
        if side_at is not None:
            side = _SIDES.get(fold_header(row[side_at]), side)
        cells = ["" if at in (label, side_at) else cell for at, cell in enumerate(row)]
        found.append(_Row(name, side, cells, lines))
    return found


class _Panel:
    """The rows beside one column of stations, in blocks that each have their own headings."""

    def __init__(self, reader: TableReader, sheet: Sheet, rows: list[_Row]) -> None:
        self.reader, self.sheet, self.rows = reader, sheet, rows
        cells = {cell for row in rows if self._known(row) for cell in row.cells}
        self.shape = _CLOCK if any(map(_CLOCK.search, cells)) else _DIGITS
        self.unread: list[str] = []
        self.upwards: list[str] = []

    def runs(self) -> Iterator[Run]:
        """Each block's trains, with a warning about whatever else the panel holds."""
        days, found = self._days_in(self.sheet.title), False
        for block in self._blocks():
            for row in block.headings:
                if len(texts := [text for text in (row.label, *row.cells) if text]) == 1:
                    days = self._days_in(texts[0]) or days
            for run in self._trains(_one_column_each(block), days):
                found = True
                yield run
        for what, names in (("not used", self.unread), ("trains read upwards", self.upwards)):
            if found and names:
                self.reader.notes.append(f"{self.sheet.name}: {what}: {some(names)}")

    def _known(self, row: _Row) -> bool:
        return fold(row.label) in self.reader.names

    def _role(self, row: _Row) -> str:
        """The column of a plan that a heading's label names, if any."""
        label = row.label or next(filter(None, row.cells), "")
        if role := next(iter(self.reader.layout.match([label], self.reader.mapping)), ""):
            return role
        return "running_days" if names_days(row.cells) else ""

    def _days_in(self, title: str) -> str:
        days = days_in_title(title)
        return "" if days and any(fold(days) in name for name in self.reader.names) else days

    def _blocks(self) -> list[_Block]:
        blocks, waiting = list[_Block](), list[_Row]()
        for row in self.rows:
            above = blocks[-1].stations[-1] if blocks and not waiting else None
            if not self._is_call(row, above):
                waiting += [row] if row.label or any(row.cells) else []
                continue
            if not blocks or self._begins_block(blocks[-1], waiting, row):
                blocks.append(_Block(waiting))
            else:
                self._leave_out(waiting)
            if not row.label and blocks[-1].stations:
                row = row._replace(label=blocks[-1].stations[-1].label)
            blocks[-1].stations.append(row)
            waiting = []
        self._leave_out(waiting)
        return blocks

    def _is_call(self, row: _Row, above: _Row | None) -> bool:
        """A row of times is a call even if its station is unknown, so that it is refused."""
        if self._known(row):
            return True
        if self._role(row) or is_footnote(row.label) or not any(map(self.shape.search, row.cells)):
            return False
        return bool(row.side or above or (row.label and self.shape is _CLOCK))

    def _begins_block(self, block: _Block, waiting: list[_Row], row: _Row) -> bool:
        if any(self._role(own) in ("train", "station") for own in waiting):
            return True
        earlier = [fold(own.label) for own in block.stations]
        goes_on = row.side == "dep" and block.stations[-1].side == "arr"
        return bool(waiting) and fold(row.label) in earlier and not goes_on

    def _leave_out(self, rows: Sequence[_Row]) -> None:
        self.unread += [r.label or max(r.cells) for r in rows if any(r.cells)]

    def _trains(self, block: _Block, days: str) -> Iterator[Run]:
        filled = [row for row in block.headings if any(row.cells)]
        roles = {self._role(row): row for row in filled}
        names = roles.get("train") or roles.get("station") or roles.get("")
        used = names, roles.get("type"), roles.get("running_days")
        self._leave_out([row for row in filled if row not in used])
        columns = {}
        for at in range(len(block.stations[0].cells)):
            name, kind, own_days = (row.cells[at] if row else "" for row in used)
            cells = [row.cells[at] for row in block.stations]
            word = fold_header(name)
            if SECTIONS.known.get(word, ("",))[0] == "km" or _DISTANCE.fullmatch(word):
                continue
            if any(self.shape.search(c) or fold(c) in _PASSES or cell_fault(c) for c in cells):
                columns[at] = name or header_at(at), kind, own_days or days_in_name(name) or days
            elif name and set(cells) - _EMPTY:
                self.unread.append(name)
        texts = {text for row in block.stations for at in columns for text in _times(row.cells[at])}
        read = span_parser(list(texts))
        for at, (name, kind, own_days) in columns.items():
            if calls := self._calls(block, at, name, kind, read):
                yield Run(name, own_days, calls)

    def _calls(
        self, block: _Block, at: int, name: str, kind: str, read: Callable[[str], tuple[int, int]]
    ) -> list[Stop]:
        entries = []
        for row in (row for row in block.stations if row.cells[at] not in _EMPTY):
            cell = row.cells[at]
            try:
                entries.append((row, [read(text)[0] for text in _times(cell)]))
            except ValueError as error:
                raise InputError(
                    f"{self.sheet.name}, row {row.lines[at]}: the time of train {name!r} at "
                    f"{row.label!r} {cell_fault(cell) or f'({cell[:40]!r}) {error}'}"
                ) from None
        steps = [(b - a) % DAY for a, b in pairwise(t[0] for _, t in entries if t) if a != b]
        if steps and all(step > DAY // 2 for step in steps):  # the column is read upwards
            entries.reverse()
            self.upwards.append(name)
        calls = []
        for station, group in groupby(entries, lambda entry: entry[0].label):
            own = list(group)
            arrivals = [times[0] for row, times in own if times and row.side != "dep"]
            departures = [times[-1] for row, times in own if times and row.side != "arr"]
            cells = [row.cells[at] for row, _ in own]
            stops = not all(fold(c) in _PASSES or _PASSES_AT.fullmatch(c) for c in cells)
            times = [*arrivals, -1][0], [-1, *departures][-1]
            calls.append(Stop(station, *times, stops, kind, self.sheet, own[0][0].lines[at]))
        return calls


def _one_column_each(block: _Block) -> _Block:
    """Where each train has a column of arrivals and one of departures, the same with two rows."""
    for heading in block.headings:
        sides = [_SIDES.get(fold_header(cell)) for cell in heading.cells]
        if pairs := [at for at, both in enumerate(pairwise(sides)) if both == ("arr", "dep")]:
            headings = [
                row._replace(cells=[row.cells[at] or row.cells[at + 1] for at in pairs])
                for row in block.headings
                if row is not heading
            ]
            if 2 * len(pairs) == sum(map(bool, sides)):
                return _Block(
                    headings,
                    [
                        row._replace(side=side, cells=[row.cells[at + step] for at in pairs])
                        for row in block.stations
                        for step, side in enumerate(("arr", "dep"))
                    ],
                )
    return block


def _times(cell: str) -> list[str]:
    """The times in a cell: none for a pass, and two if it has the arrival and the departure."""
    if cell in _EMPTY or fold(cell) in _PASSES:
        return []
    match = _PASSES_AT.fullmatch(cell) or _TWO_TIMES.fullmatch(cell)
    return list(filter(None, match.groups())) if match else [cell]
