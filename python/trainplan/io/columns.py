"""A column as its distinct texts and a code for each row, so that each text is parsed once."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from trainplan import limits
from trainplan.arrays import Flags

Codes = NDArray[np.int32]
_INVISIBLE = " \t\r\n\u00a0\u2007\u202f\u3000\u200b\u200e\u200f\ufeff"
_STAMP = r"^(.*?[0-9日][\sT,_]+)?([0-9]{1,2}:[0-9].*)$"


def clean(text: str | None) -> str:
    return (text or "").strip().strip(_INVISIBLE)


@dataclass(frozen=True, eq=False)
class Column:
    """`values` are trimmed, in order of first appearance, and empty for an empty cell."""

    codes: Codes
    values: list[str]

    def take(self, keep: Flags) -> "Column":
        codes = self.codes[keep]
        used = pl.Series(codes).unique(maintain_order=True).to_numpy()
        renumber = np.zeros(len(self.values), np.int32)
        renumber[used] = np.arange(len(used))
        return Column(renumber[codes], [self.values[code] for code in used.tolist()])

    def holds(self, *texts: str) -> Flags:
        return np.array([value in texts for value in self.values], np.bool_)[self.codes]


class ColumnBuilder:
    """Gathers a column block by block, so that a large file is never held as text."""

    def __init__(self) -> None:
        self._known: dict[str, int] = {}
        self._blocks: list[Codes] = [np.zeros(0, np.int32)]

    def add(self, cells: pl.Series) -> None:
        if cells.dtype == pl.String:
            cells = cells.fill_null("")
            distinct = cells.unique(maintain_order=True)
            codes = cells.cast(pl.Enum(distinct)).to_physical().to_numpy()
        else:
            distinct = cells.unique(maintain_order=True)
            numbered = distinct.to_frame("value").with_row_index("code")
            found = cells.to_frame("value").join(
                numbered, "value", "left", nulls_equal=True, maintain_order="left"
            )
            codes = found["code"].to_numpy()
        known = self._known
        overall = [known.setdefault(clean(text), len(known)) for text in as_text(distinct)]
        if len(known) > limits.DISTINCT_VALUES:
            raise OverflowError(f"a column has over {limits.DISTINCT_VALUES:,} different values")
        self._blocks.append(np.array(overall, np.int32)[codes])

    def finish(self) -> Column:
        blocks, self._blocks = self._blocks, []
        return Column(np.concatenate(blocks), list(self._known))


def as_text(cells: pl.Series) -> list[str | None]:
    """Typed cells as a clean CSV file would spell them."""
    if isinstance(cells.dtype, pl.Duration):
        return [None if s is None else _duration(s) for s in cells.dt.total_seconds()]
    texts: list[str | None] = cells.cast(pl.String).to_list()
    if cells.dtype.is_float():
        # pandas marks an empty cell with NaN, and turns whole numbers beside one into floats.
        return [None if text in (None, "NaN") else str(text).removesuffix(".0") for text in texts]
    return texts


def _duration(seconds: int) -> str:
    sign, seconds = "-" * (seconds < 0), abs(seconds)
    return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def split_stamps(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The date before each clock time, if any, and the rest. Both repeat; timestamps do not."""
    nothing = pl.repeat(None, len(cells), dtype=pl.Int8, eager=True)
    if isinstance(cells.dtype, pl.Datetime):
        local = cells.dt.replace_time_zone(None)
        return local.dt.date(), local.dt.truncate("1s").dt.time()
    if cells.dtype != pl.String or not cells.str.contains(r"[0-9日][\sT,_]+[0-9]{1,2}:").any():
        return nothing, cells
    if cells.str.contains(r"^[0-9./-]{10}[ T][0-9]{1,2}:").all():  # ten times as fast
        date, rest = cells.str.slice(0, 10), cells.str.slice(11)
    else:
        date, rest = cells.str.strip_chars().str.extract_groups(_STAMP).struct.unnest()
        date, rest = date.str.strip_chars_end(" T,_"), rest.fill_null(cells)
    if rest.str.contains(r":[0-9]{2}:[0-9]{2}[.,]").any():
        rest = rest.str.replace(r"[.,][0-9]+", "")
    return date, rest
