"""The sheets of a workbook: xlsx, xlsm, xlsb, xls or ods."""

import re
from io import BytesIO
from typing import NamedTuple, TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

import fastexcel
import polars as pl

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.io.tabular import cells
from trainplan.io.tabular.frames import reading
from trainplan.io.tabular.ods import ods_grids
from trainplan.io.tabular.sheet import Sheet

_FAR_CELL = re.compile(rb' r="([A-Z]{2,})[0-9]+"[^>/]*>')  # filled, and beyond column Z
_ROW = re.compile(rb'row r="([0-9]+)"[^>/]*>')
_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)([0-9]+)"')
_FORMULA = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*\br="([A-Z]+)([0-9]+)")([^>]*)(?<!/)>\s*'
    rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_EPOCH = re.compile(r"(1899-12|1900-01|1904-01)-(\d\d) (\d\d)(:\d\d:\d\d)")

# A sheet's columns, and whether it has numbers stored as text. A hidden sheet has no columns.
_Grids: TypeAlias = dict[str, tuple[list[pl.Series], bool]]


class _Survey(NamedTuple):
    cells: int  # of the rectangle that the reader will allocate, at most
    faults: dict[tuple[int, int], str]  # the kind of each bad cell, by row and column


def workbook_sheets(name: str, content: bytes) -> list[Sheet]:
    """Every visible sheet with anything on it."""
    with reading(name, "a workbook"):
        if content.startswith(b"PK"):
            with ZipFile(BytesIO(content)) as archive:
                grids = _zipped_grids(name, content, archive)
        else:
            grids = _excel_grids(content, {})
    shown = {title: grid for title, grid in grids.items() if grid[0]}
    sheets = [
        cells.grid_sheet(f"{name}, sheet {title!r}" if len(shown) > 1 else name, title, *grid)
        for title, grid in shown.items()
    ]
    if hidden := [repr(title) for title in grids if title not in shown]:
        for sheet in sheets:
            sheet.notes.append(f"{name}: hidden sheets are not read: {', '.join(hidden)}")
    return sheets


def _zipped_grids(name: str, content: bytes, archive: ZipFile) -> _Grids:
    files = set(archive.namelist())
    if not files & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}:
        raise InputError(f"{name}: a zip archive, not a workbook; unpack the table first")
    if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
        raise InputError(
            f"{name}: unpacks to more than the limit of {limits.WORKBOOK_BYTES >> 30} GB; "
            "save it as CSV or Parquet"
        )
    if "content.xml" in files:
        with archive.open("content.xml") as xml:
            return {
                grid.title: ([] if grid.hidden else grid.columns(), grid.numbers_as_text)
                for grid in ods_grids(name, xml)
            }
    surveys = _surveys(archive) if "xl/workbook.xml" in files else {}
    for title, survey in surveys.items():
        cells.check_span(name, title, survey.cells)
    return _excel_grids(content, surveys)


def _excel_grids(content: bytes, surveys: dict[str, _Survey]) -> _Grids:
    book = fastexcel.read_excel(content)
    grids: _Grids = {}
    for title in book.sheet_names:
        sheet = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
        if sheet.width and sheet.visible != "visible":
            grids[title] = [], False
        elif sheet.width:
            columns = [_clock_times(column) for column in sheet.to_polars()]
            as_text = _has_numbers_as_text(book, title, columns)
            if title in surveys and (faults := surveys[title].faults):
                columns = _with_faults(columns, sheet.selected_columns[0].absolute_index, faults)
            grids[title] = columns, as_text
    return grids


def _with_faults(
    columns: list[pl.Series], left: int, faults: dict[tuple[int, int], str]
) -> list[pl.Series]:
    """The columns, which begin at `left`, with the bad cells marked. Some may lie outside them."""
    height = max(len(columns[0]), *(row + 1 for row, _ in faults))
    marks: dict[int, dict[int, str]] = {}
    for (row, at), kind in faults.items():
        marks.setdefault(at, {})[row] = cells.bad_cell(kind, row, at)
    given, marked = dict(enumerate(columns, left)), []
    for at in range(min(left, *marks), max(*given, *marks) + 1):
        column = given.get(at, pl.Series(dtype=pl.String))
        column = column.extend_constant(None, height - len(column))
        if own := sorted(marks.get(at, {}).items()):
            column.scatter([row for row, _ in own], [text for _, text in own])
        marked.append(column)
    return marked


def _has_numbers_as_text(book: fastexcel.ExcelReader, title: str, columns: list[pl.Series]) -> bool:
    """Whether a cell such as 1.234 holds text, in which the point may stand for thousands."""
    unclear = [column.str.contains(cells.UNCLEAR_POINT) for column in columns]
    if not any(found.any() for found in unclear):
        return False
    # Numbers convert to flags, and text does not.
    flags = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    return any((found & flag.is_null()).any() for found, flag in zip(unclear, flags, strict=True))


def _clock_times(column: pl.Series) -> pl.Series:
    """Moments to the second. Excel keeps a bare time near its epoch: 25:00 is 1900-01-01 01:00."""
    odd = r"^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+|(1899-12|190[04]-01)-\d\d \d\d:\d\d:\d\d)$"
    spelled = {}
    for stored in column.filter(column.str.contains(odd)).unique():
        try:
            text = str(cells.to_the_second(stored))
        except ValueError:  # text that only looks like a moment, and is refused where it is read
            continue
        if match := _EPOCH.fullmatch(text):
            days = {"1899-12": 0, "1900-01": int(match[2]), "1904-01": int(match[2]) - 1}[match[1]]
            text = f"{24 * days + int(match[3]):02}{match[4]}"
        spelled[stored] = text
    return column.replace(spelled) if spelled else column


def _surveys(archive: ZipFile) -> dict[str, _Survey]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").split("xl/")[-1] for link in links}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    unworked = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))
    found = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        found[sheet.get("name", "")] = _survey(archive.read(f"xl/{targets[link]}"), unworked)
    return found


def _survey(xml: bytes, unworked: bool) -> _Survey:
    """`unworked` says that the workbook asks for its formulas to be worked out when it opens."""
    width = max(map(_column_number, set(_FAR_CELL.findall(xml))), default=25) + 1
    height = max(map(int, _ROW.findall(xml)), default=0)
    formulas = _FORMULA.findall(xml) if re.search(rb"[<:]f[ >/]", xml) else []
    # Programs that write formulas without working them out store nothing, or 0 for every one.
    zeros = unworked and all(value in (b"", b"0") for *_, value in formulas)
    faults = {
        (int(row) - 1, _column_number(at)): cells.NO_VALUE
        for at, row, attributes, value in formulas
        if (zeros or not value) and b't="str"' not in attributes
    }
    for at, row in _ERROR.findall(xml) if b' t="e"' in xml else []:
        faults[int(row) - 1, _column_number(at)] = cells.ERROR
    return _Survey(width * height, faults)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
