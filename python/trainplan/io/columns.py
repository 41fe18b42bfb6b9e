"""A column as its distinct texts and a code for each row, so that each text is parsed once."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from trainplan import limits
from trainplan.arrays import Flags
from trainplan.io.headers import clean

Codes = NDArray[np.int32]
_STAMP = r"^([^:]*?[0-9日)])[\sT,_]+((?:上午|下午)?\s?[0-9]{1,2}:[0-9].*)$"
_SERIAL = r"^([2-7][0-9]{4})(?:[.,]([0-9]+))?$"  # days since Excel's epoch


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
        matching = np.array([value in texts for value in self.values], np.bool_)
        return matching[self.codes] if matching.any() else np.zeros(len(self.codes), np.bool_)


class ColumnBuilder:
    """Gathers a column block by block, so that a large file is never held as text."""

    def __init__(self) -> None:
        self._known: dict[str, int] = {}
        self._blocks: list[Codes] = [np.zeros(0, np.int32)]

    @property
    def has_text(self) -> bool:
        return any(self._known)

    def add(self, cells: pl.Series) -> None:
        if cells.null_count() == len(cells):
            code = self._known.setdefault("", len(self._known)) if len(cells) else 0
            self._blocks.append(np.broadcast_to(np.int32(code), len(cells)))
            return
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
            raise OverflowError(f"it has over {limits.DISTINCT_VALUES:,} different values")
        self._blocks.append(np.array(overall, np.int32)[codes])

    def finish(self) -> Column:
        blocks, self._blocks = self._blocks, []
        return Column(np.concatenate(blocks), list(self._known))


def as_text(cells: pl.Series) -> list[str | None]:
    """Typed cells as a clean CSV file would spell them."""
    if isinstance(cells.dtype, pl.Duration):
        return [None if s is None else duration_text(s) for s in cells.dt.total_seconds()]
    texts: list[str | None] = cells.cast(pl.String).to_list()
    if cells.dtype.is_float():
        # pandas marks an empty cell with NaN, and turns whole numbers beside one into floats.
        return [None if text in (None, "NaN") else str(text).removesuffix(".0") for text in texts]
    return texts


def duration_text(seconds: int) -> str:
    sign, seconds = "-" * (seconds < 0), abs(seconds)
    return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def split_stamps(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The date before each clock time, if any, and the rest. Both repeat; timestamps do not."""
    nothing = pl.repeat(None, len(cells), dtype=pl.Int8, eager=True)
    if isinstance(cells.dtype, pl.Datetime):
        local = cells.dt.replace_time_zone(None)
        return local.dt.date(), local.dt.truncate("1s").dt.time()
    if cells.dtype.is_numeric() and (cells > 20_000).any():
        cells = cells.cast(pl.String)
    if cells.dtype != pl.String:
        return nothing, cells
    if not cells.str.contains(":", literal=True).any():
        return _split_numbers(cells) or (nothing, cells)
    if not cells.str.contains(r"[0-9日)][\sT,_]+(上午|下午)?\s?[0-9]{1,2}:").any():
        return nothing, cells
    if cells.str.contains(r"^[0-9./-]{10}[ T][0-9]{1,2}:").all():  # much the faster way
        date, rest = cells.str.slice(0, 10), cells.str.slice(11)
    else:
        date, rest = cells.str.strip_chars().str.extract_groups(_STAMP).struct.unnest()
        rest = rest.fill_null(cells)
    if rest.str.contains(r":[0-9]{2}:[0-9]{2}[.,]").any():
        rest = rest.str.replace(r"[.,][0-9]+", "")
    return date, rest


def _split_numbers(cells: pl.Series) -> tuple[pl.Series, pl.Series] | None:
    """Timestamps written as 20250403071500, or as Excel's 45750.302083."""
    if cells.str.contains(r"^20[0-9]{10}([0-9]{2})?$").all():
        clock = cells.str.slice(8).str.pad_end(6, "0")
        return cells.str.slice(0, 8), clock.str.replace(r"(..)(..)(..)", "${1}:${2}:${3}")
    if not (cells.str.contains(_SERIAL).all() and cells.str.contains("[.,]0*[1-9]").any()):
        return None
    date, digits = cells.str.extract_groups(_SERIAL).struct.unnest()
    fraction = ("0." + digits.fill_null("0")).cast(pl.Float64).set(date.is_null(), None)
    whole = (fraction * 86_400).round()
    return date, (whole * 1000).cast(pl.Int64).cast(pl.Duration("ms"))
