"""The sheets of a workbook: xlsx, xlsm, xlsb, xls or ods."""

import re
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

import fastexcel
import polars as pl

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.base.text import clean
from trainplan.io.tabular.frames import reading
from trainplan.io.tabular.sheet import HEAD_ROWS, Sheet

_FAR_CELL = re.compile(rb' r="([A-Z]{2,})[0-9]+"[^>/]*>')  # filled, and beyond column Z
_ROW = re.compile(rb'row r="([0-9]+)"[^>/]*>')
_ERROR = re.compile(rb' r="([A-Z]+)([0-9]+)"[^>/]* t="e"')


class _Survey(NamedTuple):
    cells: int  # of the rectangle that the reader will allocate, at most
    errors: list[tuple[int, int]]  # row and column of each #DIV/0! or the like


def workbook_sheets(name: str, content: bytes) -> list[Sheet]:
    """Every visible sheet with anything on it."""
    with reading(name, "a workbook"):
        surveys = _surveys(name, content) if content.startswith(b"PK") else {}
        for title, survey in surveys.items():
            if survey.cells > limits.GRID_CELLS:
                raise InputError(
                    f"{name}: the sheet {title!r} spans more cells than the limit of "
                    f"{limits.GRID_CELLS:,}; delete stray cells, or save it as CSV"
                )
        book, grids = fastexcel.read_excel(content), {}
        for title in book.sheet_names:
            sheet = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
            if sheet.visible == "visible" and sheet.width:
                columns = [_clock_times(column) for column in sheet.to_polars()]
                left = sheet.selected_columns[0].absolute_index
                errors = surveys[title].errors if title in surveys else []
                for at, column in enumerate(columns, left):
                    rows = [row for row, there in errors if there == at and row < len(column)]
                    column.scatter(rows, "#ERROR")  # or it would pass for an empty cell
                grids[title] = columns, _has_numbers_as_text(book, title, columns)
    several = len(grids) > 1
    return [
        _sheet(f"{name}, sheet {title!r}" if several else name, title, *grid)
        for title, grid in grids.items()
    ]


def _has_numbers_as_text(book: fastexcel.ExcelReader, title: str, columns: list[pl.Series]) -> bool:
    """Whether a cell such as 1.234 holds text, in which the point may stand for thousands."""
    unclear = [column.str.contains(r"^[1-9][0-9]{0,2}\.[0-9]{3}$") for column in columns]
    if not any(cells.any() for cells in unclear):
        return False
    # Numbers convert to flags, and text does not.
    flags = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    return any((cells & flag.is_null()).any() for cells, flag in zip(unclear, flags, strict=True))


def _sheet(name: str, title: str, columns: list[pl.Series], as_text: bool) -> Sheet:
    def blocks(start: int, positions: Sequence[int]) -> Iterator[list[pl.Series]]:
        yield [columns[position][start:] for position in positions]

    rows = zip(*(column[:HEAD_ROWS] for column in columns), strict=True)
    head = [[clean(cell) for cell in row] for row in rows]
    return Sheet(name, head, blocks, title=title, separator="\t" if as_text else "")


def _clock_times(cells: pl.Series) -> pl.Series:
    """Excel keeps a time as a moment just after its epoch: 25:00 comes as 1900-01-01 01:00."""
    if not cells.str.contains(r"^(1899-12|190[04]-01)-").any():
        return cells
    spelled = {}
    for text in cells.drop_nulls().unique():
        if match := re.fullmatch(r"(1899-12|1900-01|1904-01)-(\d\d) (\d\d)(:\d\d:\d\d)\S*", text):
            days = {"1899-12": 0, "1900-01": int(match[2]), "1904-01": int(match[2]) - 1}[match[1]]
            spelled[text] = f"{24 * days + int(match[3]):02}{match[4]}"
    return cells.replace(spelled)


def _surveys(name: str, content: bytes) -> dict[str, _Survey]:
    with ZipFile(BytesIO(content)) as archive:
        files = set(archive.namelist())
        if not files & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}:
            raise InputError(f"{name}: a zip archive, not a workbook; unpack the table first")
        if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
            raise InputError(
                f"{name}: unpacks to more than the limit of {limits.WORKBOOK_BYTES >> 30} GB; "
                "save it as CSV or Parquet"
            )
        if "xl/workbook.xml" not in files:
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "").split("xl/")[-1] for link in links}
        found = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
            ".//{*}sheet"
        ):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            found[sheet.get("name", "")] = _survey(archive.read(f"xl/{targets[link]}"))
        return found


def _survey(xml: bytes) -> _Survey:
    width = max(map(_column_number, set(_FAR_CELL.findall(xml))), default=25) + 1
    height = max(map(int, _ROW.findall(xml)), default=0)
    errors = _ERROR.findall(xml) if b' t="e"' in xml else []
    return _Survey(width * height, [(int(row) - 1, _column_number(at)) for at, row in errors])


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
