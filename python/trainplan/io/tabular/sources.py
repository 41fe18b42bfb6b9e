"""From whatever the user gave to sheets of cells. A file's content decides, not its name."""

import gzip
import zlib
from collections.abc import Callable
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias, cast

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.io.tabular.frames import frame_sheet, parquet_sheet
from trainplan.io.tabular.sheet import Expected, Sheet
from trainplan.io.tabular.text import text_sheet

# A path, a Blob, a polars or pandas frame, or a mapping of column names to values.
Source: TypeAlias = Any
Opener: TypeAlias = Callable[[], IO[bytes]]
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Blob(NamedTuple):
    """A file's bytes, with the name that messages should give it."""

    name: str
    content: bytes
    stored: bool = False  # whether it is from a stored result, in which every row is data


def path_of(source: Source) -> Path | None:
    if not isinstance(source, str | PathLike):
        return None
    try:
        path = Path(source).expanduser()
        path.resolve()
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"{str(source)[:200]!r} is not a usable path") from error
    return path


def open_sheets(source: Source, kind: str, expected: Expected) -> list[Sheet]:
    """The sheets of a workbook; anything else is one sheet. `kind` names a frame in messages."""
    path = path_of(source)
    if path is None and not isinstance(source, Blob):
        return [frame_sheet(kind, source, expected.max_rows)]
    name = str(path or source.name)
    try:
        if path is None:
            return _sheets(name, lambda: BytesIO(source.content), None, expected)
        if path.is_fifo():  # can be read only once
            content = _whole(name, lambda: path.open("rb"))
            return _sheets(name, lambda: BytesIO(content), None, expected)
        if not path.is_file():
            raise InputError(f"{name}: {'not a file' if path.exists() else 'no such file'}")
        return _sheets(name, lambda: path.open("rb"), path, expected)
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read: {cause}") from error


def _sheets(name: str, opener: Opener, path: Path | None, expected: Expected) -> list[Sheet]:
    if _start(opener).startswith(b"\x1f\x8b"):
        opener, path = _unpacking(path or opener), None
    start = _start(opener)
    if start == b"PAR1":
        return [parquet_sheet(name, path or _whole(name, opener), expected.max_rows)]
    if start in _WORKBOOKS:
        from trainplan.io.tabular.excel import workbook_sheets

        return workbook_sheets(name, _whole(name, opener))
    return [text_sheet(name, opener, expected)]


def _unpacking(packed: Path | Opener) -> Opener:
    return lambda: cast(IO[bytes], gzip.open(packed if isinstance(packed, Path) else packed()))


def _start(opener: Opener) -> bytes:
    with opener() as file:
        return file.read(4)


def _whole(name: str, opener: Opener) -> bytes:
    content = bytearray()
    with opener() as file:
        while chunk := file.read(2**24):
            content += chunk
            if len(content) > limits.WORKBOOK_BYTES:
                raise InputError(f"{name}: over the limit of {limits.WORKBOOK_BYTES >> 30} GB")
    return bytes(content)
