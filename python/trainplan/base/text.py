"""Users' names, made fit to compare, and messages made fit to pass on."""

import re
import unicodedata

_INVISIBLE = " \t\r\n\0\u00a0\u2007\u202f\u3000\u200b\u200e\u200f\ufeff"
# A message begins with its file's path, which ends before ": ", ", row " or ", sheet ".
_FOLDERS = re.compile(r"^(?:[A-Za-z]:)?[/\\](?:(?:(?!: |, (?:row|sheet) ).)*[/\\])?")


def clean(text: str | None) -> str:
    """`text` without the spaces and invisible characters around it."""
    return (text or "").strip().strip(_INVISIBLE).strip()


def fold(text: str) -> str:
    """`text` without differences of letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def without_folders(message: str) -> str:
    """A message that begins with a file's absolute path, with the file's name in its place."""
    return _FOLDERS.sub("", message)
