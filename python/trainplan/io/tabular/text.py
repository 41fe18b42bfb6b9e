"""CSV and its kin, in any common encoding, read block by block."""

import codecs
import csv
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from io import StringIO
from itertools import chain, islice
from typing import IO

import polars as pl

from trainplan.base import limits
from trainplan.base.csv_text import is_guarded
from trainplan.base.errors import InputError
from trainplan.base.text import clean
from trainplan.io.tabular import encodings
from trainplan.io.tabular.sheet import HEAD_ROWS, Expected, Sheet

BLOCK_BYTES = 16 * 2**20
_BLOCK_CELLS = 4_000_000
_SEPARATORS = "\t,;|"
_MARKUP = re.compile(
    rb"\s*(<(!doctype|!--|\?xml|html|head|meta|style|body|div|table)|mime-version:)"
)


def text_sheet(name: str, opener: Callable[[], IO[bytes]], expected: Expected) -> Sheet:
    height = _check_size(name, opener, expected.max_rows)
    notes: list[str] = []
    texts = _as_utf8(name, _whole_lines(name, _chunks(name, opener)), expected, notes)
    first = next(texts, b"").removeprefix(codecs.BOM_UTF8)
    if b"\0\0" in first[:4096] or first.count(b"\0", 0, 4096) > 64:
        raise InputError(f"{name}: not a table; CSV, TSV, Excel and Parquet files are read")
    if _MARKUP.match(first[:4096].lower()):
        raise InputError(
            f"{name}: this is a web page or XML, whatever its name ends in; open it in a "
            "spreadsheet and save it as .xlsx or .csv"
        )
    lines = [line + b"\n" for line in first.split(b"\n", 10 * HEAD_ROWS)[:-1]]
    heads = {separator: _head(lines, separator) for separator in _SEPARATORS}

    def fit(separator: str) -> tuple[int, int]:
        rows = heads[separator][0] or [[]]
        return max(map(expected.score, rows)), sorted(map(len, rows))[len(rows) // 2]

    separator = max(heads, key=fit)
    head, offsets = heads[separator]

    def parsed(start: int, positions: Sequence[int]) -> Iterator[list[pl.Series]]:
        header = head[start - 1] if start else [" "] * len(positions)
        named = max(position for position, cell in enumerate(header) if cell) + 1
        wanted, line = sorted({*positions, named, len(header)}), start + 1
        for text in chain([first[offsets[start] :]], texts):
            for part in _parts(text, len(header)):
                frame = _parse(name, part, separator, wanted, line)
                _check_overflow(name, frame, named, separator, line)
                line += frame.height
                yield [frame[str(position)] for position in positions]

    def blocks(start: int, positions: Sequence[int]) -> Iterator[list[pl.Series]]:
        """Each block is parsed while the one before is in use."""
        coming = parsed(start, positions)
        with ThreadPoolExecutor(1) as pool:
            block = next(coming, None)
            while block is not None:
                ahead = pool.submit(next, coming, None)
                yield block
                block = ahead.result()

    guarded = is_guarded(first[:1].decode("latin-1"))
    return Sheet(name, head, blocks, height, separator=separator, guarded=guarded, notes=notes)


def _raw_chunks(name: str, opener: Callable[[], IO[bytes]]) -> Iterator[bytes]:
    try:
        with opener() as file:
            while chunk := file.read(BLOCK_BYTES):
                yield chunk
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: cannot be read: {error}") from error


def _check_size(name: str, opener: Callable[[], IO[bytes]], max_rows: int) -> int:
    """Count the lines, so that a file past the limits is refused before it fills the memory."""
    size = rows = 0
    for chunk in _raw_chunks(name, opener):
        count = chunk.count(b"\n") or chunk.count(b"\r")
        size, rows = size + len(chunk), rows + count
        if not count and len(chunk) > limits.LINE_BYTES:
            raise _long_line(name)
        if rows > max_rows + HEAD_ROWS:
            raise InputError(f"{name}: more rows than the limit of {max_rows:,}")
        if size > limits.TEXT_BYTES:
            raise InputError(f"{name}: more text than the limit of {limits.TEXT_BYTES >> 30} GB")
    return rows


def _long_line(name: str) -> InputError:
    return InputError(f"{name}: a line is longer than the limit of {limits.LINE_BYTES >> 20} MB")


def _chunks(name: str, opener: Callable[[], IO[bytes]]) -> Iterator[bytes]:
    """The file in an encoding whose line ends and quotes are single bytes."""
    chunks = _raw_chunks(name, opener)
    first = next(chunks, b"")
    wide = encodings.wide_encoding(first[:4096])
    if not wide:
        yield from chain([first], chunks)
        return
    try:
        for text in codecs.iterdecode(chain([first], chunks), wide):
            yield text.encode()
    except UnicodeError as error:
        raise InputError(f"{name}: not a table, or damaged {wide.upper()} text") from error


def _whole_lines(name: str, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Blocks of whole rows, each ending in a line feed."""
    held = next(chunks, b"")
    for chunk in chunks:
        bare = held.rstrip(b"\r")  # its line feed may be in the next chunk
        text = _line_feeds(bare)
        cut = _row_end(text, len(text))
        if len(text) - cut > limits.LINE_BYTES:
            raise _long_line(name)
        if cut:
            yield text[:cut]
        held = text[cut:] + held[len(bare) :] + chunk
    if held := _line_feeds(held).rstrip(b"\n\x1a"):
        yield held + b"\n"


def _line_feeds(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _row_end(text: bytes, before: int) -> int:
    """Just past the last line feed before `before`, if possible one that is not inside quotes."""
    cut = last = text.rfind(b"\n", 0, before) + 1
    quotes = text.count(b'"', 0, cut) if b'"' in text else 0
    for _ in range(HEAD_ROWS):
        if quotes % 2 == 0:
            return cut
        earlier = text.rfind(b"\n", 0, max(cut - 1, 0)) + 1
        quotes, cut = quotes - text.count(b'"', earlier, cut), earlier
    return last


def _as_utf8(
    name: str, blocks: Iterator[bytes], expected: Expected, notes: list[str]
) -> Iterator[bytes]:
    encoding, line = "", 1
    for block in blocks:
        try:
            if block.isascii():
                yield block
            elif encoding in ("", "utf-8") and encodings.decoded(block, "utf-8") is not None:
                encoding = "utf-8"
                yield block
            else:
                if block.startswith(codecs.BOM_UTF8):
                    encoding = "utf-8"
                encoding = encoding or expected.encoding or ""
                if not encoding:
                    encoding = encodings.code_page(block, expected.words)
                    notes.append(
                        f"{name}: read as {encodings.NAMES.get(encoding, encoding)}; if names look "
                        "wrong, set encoding under [reading] in case.toml"
                    )
                yield block.decode(encoding).encode()
        except ValueError as error:
            tried = encoding or "utf-8"
            lines = enumerate(block.split(b"\n"), line)
            line = next((n for n, text in lines if encodings.decoded(text, tried) is None), line)
            cause = f"is not valid {tried}" if isinstance(error, UnicodeError) else error
            raise InputError(f"{name}, row {line}: the text {cause}") from error
        line += block.count(b"\n")


def _head(lines: list[bytes], separator: str) -> tuple[list[list[str]], list[int]]:
    """The first rows, and the offset in bytes at which each begins."""
    reader = csv.reader(map(bytes.decode, lines), delimiter=separator, skipinitialspace=True)
    rows, offsets = [], [0]
    with suppress(csv.Error):  # reported with its row, if this turns out to be the separator
        for row in islice(reader, HEAD_ROWS):
            rows.append([clean(cell) for cell in row[: limits.TABLE_COLUMNS + 1]])
            offsets.append(sum(map(len, lines[: reader.line_num])))
    return rows, offsets


def _parts(text: bytes, width: int) -> Iterator[bytes]:
    """`text` in pieces of a bounded number of cells, however short its lines are."""
    cut = text.count(b"\n") * width > _BLOCK_CELLS and _row_end(text, len(text) // 2)
    if cut:
        yield from chain(_parts(text[:cut], width), _parts(text[cut:], width))
    elif text:
        yield text


def _parse(name: str, text: bytes, separator: str, wanted: list[int], line: int) -> pl.DataFrame:
    """At least the `wanted` columns, named by position. The last is for cells beyond the header."""
    width, quoted = wanted[-1], b'"' in text
    names = [str(position) for position in range(width + 1)]
    # polars is fast, but only the csv module copes with loose quoting and can name a bad row.
    if not quoted or not re.search(f'[{separator}\n] +"'.encode(), b"\n" + text):
        with suppress(pl.exceptions.PolarsError):
            header = (separator.join(names) + "\n").encode()
            only = None if quoted else wanted  # a stray quote in any column must be noticed
            frame = pl.read_csv(
                header + text, separator=separator, infer_schema=False, columns=only
            )
            if frame.height == text.count(b"\n"):
                return frame
    try:
        rows = _loose_rows(name, text.decode(), separator, line)
    except InputError:
        tight = re.sub(f'" +(?=[{separator}\n])', '"', text.decode())
        rows = _loose_rows(name, tight, separator, line)
    cells = [[*row[:width], *[""] * (width - len(row)), "".join(row[width:])] for row in rows]
    return pl.DataFrame(cells, dict.fromkeys(names, pl.String), orient="row")


def _loose_rows(name: str, text: str, separator: str, line: int) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        rows.extend(reader)
    except csv.Error as error:
        raise InputError(
            f"{name}, row {line + len(rows)}: a quote is not closed, or a cell is too long. "
            "A quote inside a quoted cell is written twice"
        ) from error
    return rows


def _check_overflow(name: str, frame: pl.DataFrame, named: int, separator: str, line: int) -> None:
    """Refuse a row that an unquoted separator has shifted, as in 1,234."""
    for column, pattern in {str(named): r"^[0-9]+$", frame.columns[-1]: r"\S"}.items():
        beyond = frame[column].str.contains(pattern)
        if beyond.any():
            raise InputError(
                f"{name}, row {line + beyond.arg_true()[0]}: more cells than the header has names. "
                f"A name or number with {separator!r} in it needs quotes around it"
            )
