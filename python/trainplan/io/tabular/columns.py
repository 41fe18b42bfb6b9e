"""A column as its distinct texts and a code for each row, so that each text is parsed once."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from trainplan.base import limits
from trainplan.base.arrays import Flags
from trainplan.base.csv_text import unguard
from trainplan.base.text import clean

Codes = NDArray[np.int32]
_MANY = 1000  # rows
_CLOCK = r"[0-9]{2}:[0-5][0-9]:[0-5][0-9](?:[.,][0-9]+)?"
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

    def cell(self, row: int) -> str:
        """The text in a row."""
        return self.values[int(self.codes[row])]

    def holds(self, *texts: str) -> Flags:
        wanted = set(texts)
        matching = np.array([value in wanted for value in self.values], np.bool_)
        return matching[self.codes] if matching.any() else np.zeros(len(self.codes), np.bool_)


def paired(first: Codes, second: Codes) -> tuple[Codes, list[tuple[int, int]]]:
    """A code for each row's pair of codes, and the distinct pairs."""
    keys = pl.Series(first).cast(pl.Int64) * 2**31 + pl.Series(second)
    distinct = keys.unique(maintain_order=True)
    numbers = pl.int_range(len(distinct), dtype=pl.Int32, eager=True)
    codes = keys.replace_strict(distinct, numbers, return_dtype=pl.Int32).to_numpy()
    return codes, [divmod(key, 2**31) for key in distinct]


def joined(first: Column, second: Column, join: Callable[[str, str], str]) -> Column:
    """A column whose cells are made from those of two others."""
    codes, pairs = paired(first.codes, second.codes)
    known: dict[str, int] = {}
    texts = (join(first.values[a], second.values[b]) for a, b in pairs)
    renumber = np.array([known.setdefault(text, len(known)) for text in texts], np.int32)
    return Column(renumber[codes], list(known))


class ColumnBuilder:
    """Gathers a column block by block, so that a large file is never held as text."""

    def __init__(self) -> None:
        self._blocks: list[tuple[pl.Series, NDArray[np.integer]]] = []

    def add(self, cells: pl.Series) -> None:
        self._blocks.append(_encode(cells.alias("")))

    def finish(self, *, guarded: bool = False) -> Column:
        """The whole column. If `guarded`, names lose the apostrophe that kept them text."""
        blocks, self._blocks = self._blocks, []
        parts = [distinct for distinct, _ in blocks] or [pl.Series(dtype=pl.String)]
        alike = all(part.dtype == parts[0].dtype for part in parts)
        distinct, spelled = _encode(pl.concat(parts if alike else map(as_text, parts)))
        if len(distinct) > limits.DISTINCT_VALUES:
            raise OverflowError(f"a column passes the limit of {limits.DISTINCT_VALUES:,} values")
        known: dict[str, int] = {}
        texts = map(_unguarded if guarded else clean, as_text(distinct).to_list())
        trimmed = [known.setdefault(text, len(known)) for text in texts]
        overall = np.array(trimmed, np.int32)[spelled]
        codes, row = np.empty(sum(len(own) for _, own in blocks), np.int32), 0
        for part, own in blocks:
            codes[row : row + len(own)] = overall[own]
            row, overall = row + len(own), overall[len(part) :]
        return Column(codes, list(known))


def _unguarded(text: str | None) -> str:
    name = unguard(clean(text))
    # Every line end has become a line feed, and a guarded name began with a carriage return.
    return "\r" + name[1:] if name.startswith("\n") else name


def _encode(cells: pl.Series) -> tuple[pl.Series, NDArray[np.integer]]:
    """The distinct cells in order of appearance, and each cell's position among them."""
    if cells.null_count() == len(cells):
        return cells[:1], np.broadcast_to(np.uint8(0), len(cells))
    if cells.dtype == pl.String:
        cells = cells.fill_null("")
        # Copied, or they would keep the whole block's text alive.
        distinct = cells.unique(maintain_order=True) + ""
        return distinct, cells.cast(pl.Enum(distinct)).to_physical().to_numpy()
    distinct = cells.unique(maintain_order=True)
    numbered = distinct.to_frame("value").with_row_index("code")
    found = cells.to_frame("value").join(
        numbered, "value", "left", nulls_equal=True, maintain_order="left"
    )
    return distinct, found["code"].to_numpy()


def as_text(cells: pl.Series) -> pl.Series:
    """Typed cells as a clean CSV file would spell them."""
    if cells.dtype == pl.Time:
        cells = cells.cast(pl.Int64).cast(pl.Duration("ns"))
    if isinstance(cells.dtype, pl.Duration):
        seconds = (cells.dt.total_milliseconds() + 500) // 1000
        size = seconds.abs()
        parts = (n.cast(pl.String).str.zfill(2) for n in (size // 3600, size // 60 % 60, size % 60))
        sign = pl.Series(["", "-"]).gather((seconds < 0).cast(pl.UInt32))
        return sign + next(parts) + ":" + next(parts) + ":" + next(parts)
    if cells.dtype.is_float():
        # pandas marks an empty cell with NaN, and turns whole numbers beside one into floats.
        return cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return cells.cast(pl.String)


def split_stamps(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The date before each clock time, if any, and the rest. Both repeat; timestamps do not."""
    nothing = pl.repeat(None, len(cells), dtype=pl.Int8, eager=True)
    if isinstance(cells.dtype, pl.Datetime):
        local = cells.dt.replace_time_zone(None).dt.round("1s")
        return local.dt.date(), local.dt.time()
    if cells.dtype.is_numeric() and (cells > 20_000).any():
        cells = cells.cast(pl.String)
    if cells.dtype != pl.String:
        return nothing, cells
    # Each special form below is read several times as fast as the general one.
    if len(cells) >= _MANY and _all_match(cells, rf"^[0-9./-]{{10}}[ T]{_CLOCK}$"):
        return cells.str.slice(0, 10), _durations(cells, 11)
    if not cells.str.contains(":", literal=True).any():
        return _split_numbers(cells) or (nothing, cells)
    if cells.str.contains(r"^[0-9./-]{10}[ T][0-9]{1,2}:").all():
        date, rest = cells.str.slice(0, 10), cells.str.slice(11)
    elif cells.str.contains(r"^[^ :]{5,}[0-9] [0-9]{1,2}:").all():
        date, rest = cells.str.splitn(" ", 2).struct.unnest()
    elif cells.str.contains(r"[0-9日)][\sT,_]+(上午|下午)?\s?[0-9]{1,2}:").any():
        date, rest = cells.str.strip_chars().str.extract_groups(_STAMP).struct.unnest()
        rest = rest.fill_null(cells)
    else:
        date, rest = nothing, cells
    return date, _whole_seconds(rest)


def _whole_seconds(times: pl.Series) -> pl.Series:
    """Clock times with no fraction but .5, and as durations, which tally quicker, if possible."""
    if len(times) >= _MANY and _all_match(times, f"^{_CLOCK}$"):
        return _durations(times, 0)
    if not (times.str.len_bytes() > 8).any() or not times.str.contains("[.,][0-9]").any():
        return times
    down = times.str.replace(r"(:[0-9]{2}:[0-9]{2})[.,][0-4][0-9]*", "${1}")
    return down.str.replace(r"(:[0-9]{2}:[0-9]{2})[.,][5-9][0-9]*", "${1}.5")


def _all_match(cells: pl.Series, pattern: str) -> bool:
    likely = not cells.has_nulls() and re.match(pattern, cells[0]) is not None
    return likely and cells.str.contains(pattern).all()


def _durations(texts: pl.Series, start: int) -> pl.Series:
    """To the second, from texts that all end in HH:MM:SS from `start` on, and any fraction."""
    packed = texts.str.slice(start, 8).cast(pl.Binary).bin.reinterpret(dtype=pl.UInt64)
    digits = packed.to_numpy().astype("<u8").view(np.uint8).reshape(-1, 8).T - ord("0")
    hours, minutes, seconds = (10 * digits[at] + digits[at + 1] for at in (0, 3, 6))
    whole = (hours.astype(np.int64) * 60 + minutes) * 60 + seconds
    if (texts.str.len_bytes() > start + 8).any():
        whole += (texts.str.slice(start + 9, 1) >= "5").to_numpy()
    return pl.Series(whole * 1000).cast(pl.Duration("ms"))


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
