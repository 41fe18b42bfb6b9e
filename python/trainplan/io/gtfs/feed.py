"""A feed's tables, whether it is zipped or not, and in a subfolder or not."""

import lzma
import zlib
from dataclasses import replace
from itertools import islice
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

import numpy as np

from trainplan.base.arrays import Flags
from trainplan.base.errors import InputError
from trainplan.io.tabular.tables import Blob, Layout, Table, read_table

FILE_BYTES = 4 * 2**30  # one table, unpacked; a whole country's stop_times.txt is about 3 GB
_FOLDER_FILES = 10_000
_BAD_ZIP = (BadZipFile, EOFError, RuntimeError, ValueError, lzma.LZMAError, zlib.error)


class Feed:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: list[str] = []  # what was assumed or left out, with counts
        sizes = self._list()
        # macOS adds a hidden `._stops.txt` beside each file, which this name does not match.
        homes = {PurePosixPath(n).parent for n in sizes if _base(n) == "stop_times.txt"}
        if PurePosixPath() in homes:
            homes = {PurePosixPath()}
        if not homes:
            inner = [name for name in sizes if name.lower().endswith(".zip")]
            hint = f"; {inner[0]!r} inside it may be the feed" if inner else ""
            raise InputError(f"{path}: not a GTFS feed, as it has no stop_times.txt{hint}")
        if len(homes) > 1:
            names = ", ".join(sorted(map(str, homes)))
            raise InputError(f"{path}: holds several feeds ({names}); import one such folder")
        self._files = {
            _base(name): (name, size)
            for name, size in sizes.items()
            if PurePosixPath(name).parent in homes
        }

    def _list(self) -> dict[str, int]:
        try:
            if self.path.is_dir():
                found = islice(self.path.glob("*/*"), _FOLDER_FILES)
                files = filter(Path.is_file, (*self.path.iterdir(), *found))
                return {p.relative_to(self.path).as_posix(): p.stat().st_size for p in files}
            with ZipFile(self.path) as archive:
                return {member.filename: member.file_size for member in archive.infolist()}
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from error
        except _BAD_ZIP as error:
            raise InputError(f"{self.path}: not a zip file, or a damaged or cut one") from error

    def note(self, text: str) -> None:
        self.notes.append(text)

    def table(self, stem: str, required: str, optional: str = "") -> Table:
        """The columns, named with spaces between them, of a table that every feed has."""
        table = self.table_if_any(stem, required, optional)
        if table is None:
            raise InputError(f"{self.path}: {stem}.txt is missing or has no rows")
        return table

    def table_if_any(self, stem: str, required: str, optional: str = "") -> Table | None:
        if f"{stem}.txt" not in self._files:
            return None
        name, size = self._files[f"{stem}.txt"]
        path = self.path / name
        if size > FILE_BYTES:
            raise InputError(
                f"{path}: {size / 2**30:.1f} GB unpacked; the limit is {FILE_BYTES / 2**30:g} GB. "
                "Cut the feed down to its rail routes first"
            )
        try:
            if self.path.is_dir():
                content = path.read_bytes()
            else:
                with ZipFile(self.path) as archive, archive.open(name) as member:
                    content = member.read(size + 1)
        except (OSError, *_BAD_ZIP) as error:
            raise InputError(f"{path}: cannot be read: {error}") from error
        # Feeds often carry unused tables that are empty or a header alone.
        if size < 10_000 and sum(bool(x.strip(b"\0 ,;")) for x in content.splitlines()) < 2:
            return None
        layout = Layout(stem, tuple(required.split()), tuple(optional.split()))
        table = read_table(Blob(str(path), content), layout)
        self.notes += [note for note in table.notes if note not in self.notes]
        return table


def _base(name: str) -> str:
    return PurePosixPath(name).name.lower()


def rows_of(table: Table, wanted: Flags | list[bool]) -> Table:
    """Some rows alone, so that a fault in a part of the feed that is not wanted stops nothing."""
    keep = np.asarray(wanted, np.bool_)
    columns = {name: column.take(keep) for name, column in table.columns.items()}
    return replace(table, columns=columns, lines=table.lines[keep])


def rows_with(table: Table, column: str, wanted: set[str]) -> Table:
    cells = table.column(column)
    return rows_of(table, np.array([value in wanted for value in cells.values], bool)[cells.codes])


def row_numbers(table: Table, column: str) -> dict[str, int]:
    """The row of each identifier. A repeated one is an error, unless the whole row is repeated."""
    rows: dict[str, int] = {}
    names = table.texts(column)
    repeats = [
        row
        for row, name in enumerate(names)
        if (first := rows.setdefault(name, row)) != row
        and any(cells.codes[row] != cells.codes[first] for cells in table.columns.values())
    ]
    table.refuse_rows(
        repeats,
        lambda row: f"{column} {names[row]!r} is also in row {table.lines[rows[names[row]]]}",
    )
    return rows


def some(names: list[str], most: int = 5) -> str:
    """The first few of `names`, for a message."""
    rest = len(names) - most
    return ", ".join(map(repr, names[:most])) + f" and {rest:,} more" * (rest > 0)
