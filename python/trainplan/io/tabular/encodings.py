"""Which encoding a text has."""

import codecs
import re
from collections.abc import Collection

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("gb18030", "cp1252", "cp1250", "cp1251", "cp932", "cp949", "cp950")
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_SIGNS = "\u00a0–—‘’“”„«»°·€£¥§©®…×²³"
NAMES = {"gb18030": "GBK", "cp1252": "Windows-1252"}


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by the mark or by the zero bytes in a file's `start`; otherwise None."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 16 and max(even, odd) > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def code_page(content: bytes, words: Collection[str]) -> str:
    """The encoding of text that is not UTF-8. `words` are those that it is expected to hold.

    Statistical detectors go wrong on a few place names, so one only words the advice in the
    `ValueError` that is raised when nothing fits.
    """
    lines = [line for line in dict.fromkeys(content.splitlines()) if _NOT_ASCII.search(line)]
    lines = lines[:: len(lines) // 2000 + 1]
    if 2 * sum(decoded(line, "utf-8") is not None for line in lines) >= len(lines):
        raise ValueError("is not UTF-8, though other lines are; retype it")
    sample = b"\n".join(lines)
    texts = {page: text for page in _CODE_PAGES if (text := decoded(sample, page))}
    wanted = [word for word in words if not word.isascii()]
    hits = {page: sum(word in text for word in wanted) for page, text in texts.items()}
    if any(hits.values()):
        return max(hits, key=hits.__getitem__)
    if "cp1252" in texts and _is_western(texts["cp1252"]):
        return "cp1252"
    if "gb18030" in texts and _is_chinese(texts["gb18030"]):
        return "gb18030"
    from charset_normalizer import from_bytes

    likely = from_bytes(sample[:100_000]).best()
    raise ValueError(
        "is not in UTF-8, UTF-16, GBK or Windows-1252. Save the file as UTF-8, or name its code "
        f'page, such as encoding = "{likely.encoding if likely else "cp1251"}" under [reading] in '
        "case.toml"
    )


def decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None


def _is_western(text: str) -> bool:
    """Whether accents come a few at a time, inside words, in a likely letter case."""
    runs = set(re.findall(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))", text))

    def likely(before: str, run: str, after: str) -> bool:
        word = (before + run + after).replace("ß", "")
        cased = word[1:] in (word[1:].lower(), word[1:].upper())
        letters = run.isalpha() and "ƒ" not in run  # ƒ begins every katakana in Shift JIS
        in_word = letters and len(run) <= 3 and bool(before or after) and cased
        single = len(run) == 1 and (letters or run in _SIGNS)
        return in_word or single or all(character in _SIGNS[:10] for character in run)

    return sum(likely(*run) for run in runs) >= 0.8 * len(runs)


def _is_chinese(text: str) -> bool:
    """Whether most characters are in the everyday half of GB 2312."""
    codes = [c.encode("gb2312", "replace")[0] for c in set(text) if not c.isascii()]
    everyday = [code for code in codes if 0xA1 <= code <= 0xA3 or 0xB0 <= code <= 0xD7]
    korean = len(codes) >= 12 and max(codes) <= 0xC8  # Hangul fills only those rows
    return len(everyday) >= 0.6 * len(codes) and not korean
