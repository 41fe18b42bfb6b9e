"""A grid of cells from any source, before its header is known."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import polars as pl

HEAD_ROWS = 100  # how far down a header may lie
BLOCK_ROWS = 500_000

# Given a row of `head` and column positions: those columns from that row on, in blocks of rows.
Blocks: TypeAlias = Callable[[int, Sequence[int]], Iterator[list[pl.Series]]]


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    head: list[list[str]]  # the first rows, trimmed; a frame's column names count as a row
    blocks: Blocks
    rows: int  # roughly how many there are
    named: bool = False  # whether the first row is known to be the header
    title: str = ""  # in a workbook
    separator: str = ""  # hints at the decimal mark; empty where numbers are stored as numbers
    guarded: bool = False  # whether an apostrophe before a name such as =1+1 is no part of it
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Expected:
    """What a source should hold, which helps to tell its encoding and separator."""

    words: frozenset[str]
    score: Callable[[Sequence[str]], int]  # how much a row looks like the header
    max_rows: int
    encoding: str | None = None
