"""Sheets whose cells have the type that they were given: text never becomes a formula."""

import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count, islice
from math import isnan
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, Self

from xlsxwriter import Workbook  # type: ignore[import-untyped]
from xlsxwriter.exceptions import FileCreateError  # type: ignore[import-untyped]

from trainplan.base.clock import DAY

TEXT, WHOLE, TENTHS, MONEY, SHARE = "@", "#,##0", "#,##0.0", "#,##0.00", "0%"
CLOCK, MINUTES = "[hh]:mm:ss", "[hh]:mm"  # the brackets let hours run past 24
MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
_HEADING = {"bold": True, "bottom": 1, "bg_color": "#E8EDF2", "text_wrap": True, "valign": "top"}
_NAME_LENGTH = 31


class Heading(NamedTuple):
    title: str
    style: str = TEXT


class Book:
    """A workbook in the making. Use it in a `with` block, which removes its temporary files."""

    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self._scratch = TemporaryDirectory(prefix="trainplan-", ignore_cleanup_errors=True)
        options = {"constant_memory": True, "use_zip64": True, "tmpdir": self._scratch.name}
        self._book = Workbook(self._buffer, options)
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._names = {"history"}  # Excel keeps this one for itself

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for sheet in self._book.worksheets():
            with suppress(OSError):
                sheet.row_data_fh.close()
        self._scratch.cleanup()

    def sheet(self, title: str) -> Any:
        """A new sheet, under the nearest name allowed. Write its rows in order, before the next."""
        safe = re.sub(r"[\x00-\x1f\[\]:*?/\\\U00010000-\U0010ffff]", "_", title)
        endings = (f" ({n})" if n > 1 else "" for n in count(1))
        names = ((safe[: _NAME_LENGTH - len(end)].strip("' ") or "_") + end for end in endings)
        name = next(name for name in names if name.casefold() not in self._names)
        self._names.add(name.casefold())
        # A network may have more sheets than the system lets a program have open files.
        # XlsxWriter has no public call for this, and opens each file again when it needs it.
        for done in self._book.worksheets()[-1:]:
            done._opt_close()
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        return sheet

    def put(self, sheet: Any, row: int, column: int, value: Any, style: str, **look: Any) -> None:
        key = style, *look.items()
        if key not in self._formats:
            self._formats[key] = self._book.add_format({"num_format": style, **look})
        if isinstance(value, str):
            sheet.write_string(row, column, value, self._formats[key])
        elif not isnan(value):
            number = value / DAY if style in (CLOCK, MINUTES) else value
            sheet.write_number(row, column, number, self._formats[key])

    def heading(self, sheet: Any, row: int, column: int, title: str, align: str = "left") -> None:
        self.put(sheet, row, column, title, TEXT, align=align, **_HEADING)

    def table(self, title: str, headings: Sequence[Heading], rows: Iterable[Sequence[Any]]) -> None:
        """A table with filters. One too long for a sheet goes on in the next."""
        rest = iter(rows)
        part = list(islice(rest, MAX_ROWS - 1))
        while True:
            sheet = self.sheet(title)
            for column, (name, style) in enumerate(headings):
                texts = (row[column] for row in part[:1000] if style == TEXT)
                sheet.set_column(column, column, width([*name.split(), *texts], least=13))
                self.heading(sheet, 0, column, name)
            for number, row in enumerate(part, 1):
                for column, (value, heading) in enumerate(zip(row, headings, strict=True)):
                    self.put(sheet, number, column, value, heading.style)
            sheet.freeze_panes(1, 1)
            sheet.repeat_rows(0)
            sheet.autofilter(0, 0, len(part), len(headings) - 1)
            if not (part := list(islice(rest, MAX_ROWS - 1))):
                return

    def finish(self) -> bytes:
        """The file's contents. Raises OSError if the temporary files cannot be written."""
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        return self._buffer.getvalue()


def width(texts: Iterable[str], least: int) -> int:
    """Of a column that shows `texts`, where a Chinese character takes two places."""
    sizes = (sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text) for text in texts)
    return min(max(max(sizes, default=0) + 3, least), 100)
