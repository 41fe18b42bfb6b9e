"""The names of a result's files. docs/results.md describes what each holds.

The archive also holds `case/`, any `holdout/` with the unseen days, the tables of `seating.py`, and
`result.json`. That has the `format`, each day's file in `day_plans`, the summary's keys that
describe the run in `run_keys`, and for `case` and `holdout` their `warnings` and `violations`.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import count

FORMAT = 1
PLAN = "plan.csv"
TRAINSETS = "trainsets.csv"
SERIES = "series.csv"
SUMMARY = "summary.json"
CONVERGENCE = "convergence.csv"
REPORT = "report.html"
DAY_PLANS = "day-plans"
ARCHIVE = "trainplan-result.zip"
RECORD = "result.json"  # inside the archive
CHECKPOINT = "checkpoint.npz"
INTERRUPTED = "interrupted"  # The folder for a draft that must not replace a finished result.
STUDY = "study.json"
STUDY_PLANS = "plans"

# What Windows, macOS or Linux refuses, hides or trims in a file name.
_UNSAFE = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*]|^[. ]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_MAX_STEM_BYTES = 120


def day_plan_files(days: Sequence[str]) -> dict[str, str]:
    """Each day's file: its own name where that is safe, and distinct whatever the letter case."""
    stems = {day: _safe(day) for day in days}
    files: dict[str, str] = {}
    taken: set[str] = set()
    for day in sorted(days, key=lambda day: stems[day] != day):
        choices = (stems[day] + (f"-{n}" if n > 1 else "") for n in count(1))
        stem = next(choice for choice in choices if _folded(choice) not in taken)
        taken.add(_folded(stem))
        files[day] = f"{DAY_PLANS}/{stem}.csv"
    return {day: files[day] for day in days}


def _safe(name: str) -> str:
    short = name.encode(errors="replace")[:_MAX_STEM_BYTES].decode(errors="ignore")
    stem = _UNSAFE.sub("_", short)
    return f"_{stem}" if not stem or _DEVICE.match(stem) else stem


def _folded(stem: str) -> str:
    return unicodedata.normalize("NFC", stem).casefold()


def same_text(a: bytes, b: bytes) -> bool:
    """Whether two files are equal but for line ends, which Git and mail change on the way."""
    return a.splitlines() == b.splitlines()
