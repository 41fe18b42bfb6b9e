"""Users' names, made fit to compare."""

import unicodedata

_INVISIBLE = " \t\r\n\0\u00a0\u2007\u202f\u3000\u200b\u200e\u200f\ufeff"


def clean(text: str | None) -> str:
    """`text` without the spaces and invisible characters around it."""
    return (text or "").strip().strip(_INVISIBLE).strip()


def fold(text: str) -> str:
    """`text` without differences of letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
