"""The sheets of an OpenDocument spreadsheet.

The library behind the other workbooks gives their times and their errors as empty cells.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, iterparse

import polars as pl

from trainplan.base.clock import format_clock
from trainplan.io.tabular import cells

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}"
    for space in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_SHOWS_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")


@dataclass
class Grid:
    """A sheet's filled rows, by their number from 0."""

    title: str
    hidden: bool
    rows: dict[int, list[str]] = field(default_factory=dict)
    width: int = 0
    numbers_as_text: bool = False

    def columns(self) -> list[pl.Series]:
        """Each column's cells from the first row on."""
        rows = [self.rows.get(number, []) for number in range(max(self.rows) + 1)]
        return [
            pl.Series([row[at] if at < len(row) else "" for row in rows], dtype=pl.String)
            for at in range(self.width)
        ]


def ods_grids(name: str, content: IO[bytes]) -> list[Grid]:
    """The sheets in a spreadsheet's `content.xml` that have anything on them."""
    grids: list[Grid] = []
    hiding: set[str | None] = set()
    number = 0
    for event, element in iterparse(content, ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            hidden = element.get(f"{_TABLE}style-name") in hiding
            grids.append(Grid(element.get(f"{_TABLE}name", ""), hidden))
            number = 0
        elif event == "end" and element.tag == f"{_STYLE}style":
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                hiding.add(element.get(f"{_STYLE}name"))
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            grid, repeats = grids[-1], int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if row := _row(name, grid, element, number):
                grid.width = max(grid.width, len(row))
                cells.check_span(name, grid.title, (number + repeats) * grid.width)
                grid.rows |= dict.fromkeys(range(number, number + repeats), row)
            number += repeats
            element.clear()
    return [grid for grid in grids if grid.rows]


def _row(name: str, grid: Grid, element: Element, number: int) -> list[str]:
    """A row's cells, less the empty ones at its end."""
    row: list[str] = []
    at = 0
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if text := _value(grid, cell, number, at):
            cells.check_span(name, grid.title, at + repeats)
            row += [""] * (at - len(row)) + [text] * repeats
        at += repeats
    return row


def _value(grid: Grid, cell: Element, row: int, column: int) -> str:
    """The stored value as a clean CSV file would spell it, whatever format the cell shows."""
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    shown = "\n".join("".join(_pieces(part)) for part in cell.iterfind(f"{_TEXT}p"))
    if cell.get(_CALC_TYPE) == "error" or (formula and _SHOWS_ERROR.fullmatch(shown)):
        return cells.bad_cell(cells.ERROR, row, column)
    if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
        return str(float(number)).removesuffix(".0")
    if kind == "date" and (moment := cell.get(f"{_OFFICE}date-value")):
        return str(cells.to_the_second(moment)) if "T" in moment else moment
    if kind == "time" and (span := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        return span[1] + format_clock(round(((days * 24 + hours) * 60 + minutes) * 60 + seconds))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", shown)
    # A formula whose result is "" has an empty paragraph; one that was never worked out has none.
    if formula and kind != "string" and cell.find(f"{_TEXT}p") is None:
        return cells.bad_cell(cells.NO_VALUE, row, column)
    text = cell.get(f"{_OFFICE}string-value") or shown
    grid.numbers_as_text |= bool(re.match(cells.UNCLEAR_POINT, text))
    return text


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            yield " "
        else:
            yield from _pieces(child)
        yield child.tail or ""
