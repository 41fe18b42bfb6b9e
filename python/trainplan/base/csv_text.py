"""CSV in which a name such as `=1+1` stays text in a spreadsheet, and reads back as it was.

Such a name is written with an apostrophe before it. A file that needs one has all its text in
quotes, its header too, and only in such a file is the apostrophe taken off again. A file that was
typed, or written by release 0.1.0, therefore keeps every apostrophe.
"""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl

# A name that already looks guarded gets one more apostrophe, so that it too comes back whole.
_FORMULA = r"^'*[=+\-@\t\r\n]"
_is_formula = re.compile(_FORMULA).match


def rows_csv(rows: Iterable[Sequence[object]]) -> str:
    """Rows, the header first, as CSV. Give numbers as numbers: the text "-5" counts as a name."""
    given = [list(row) for row in rows]
    safe = [[guard(cell) if isinstance(cell, str) else cell for cell in row] for row in given]
    text, plain = io.StringIO(), safe == given
    writer = csv.writer(
        text, lineterminator="\n", quoting=csv.QUOTE_MINIMAL if plain else csv.QUOTE_NONNUMERIC
    )
    writer.writerows(safe)
    return text.getvalue()


def frame_csv(frame: "pl.DataFrame") -> str:
    """A frame as CSV."""
    import polars as pl

    texts = pl.col(pl.String, pl.Categorical, pl.Enum).cast(pl.String)
    risky = (column.unique().str.contains(_FORMULA).any() for column in frame.select(texts))
    if not any(risky) and not any(map(_is_formula, frame.columns)):
        return frame.write_csv()
    safe = frame.with_columns(texts.str.replace(_FORMULA, "'${0}")).rename(guard)
    return safe.write_csv(quote_style="non_numeric")


def csv_rows(text: str) -> list[list[str]]:
    """The rows that `rows_csv` or `frame_csv` wrote, the header first."""
    rows = list(csv.reader(io.StringIO(text, newline="")))
    return [[unguard(cell) for cell in row] for row in rows] if is_guarded(text) else rows


def csv_frame(content: bytes) -> "pl.DataFrame":
    """The same as `csv_rows`, as a frame of texts."""
    import polars as pl

    frame = pl.read_csv(content, infer_schema=False)
    if not is_guarded(content[:1].decode("latin-1")):
        return frame
    return frame.select(pl.all().str.replace(f"^'({_FORMULA[1:]})", "${1}")).rename(unguard)


def is_guarded(start: str) -> bool:
    """Whether a file that begins with `start` may hold guarded names."""
    return start.startswith('"')


def guard(text: str) -> str:
    """`text` in a form that no spreadsheet runs as a formula."""
    return f"'{text}" if _is_formula(text) else text


def unguard(text: str) -> str:
    """The reverse of `guard`."""
    return text[1:] if text.startswith("'") and _is_formula(text) else text
