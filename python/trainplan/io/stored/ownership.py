"""Telling the files that trainplan wrote, and nobody changed, from all others.

A result's archive holds a copy of its files, a study lists their checksums, and a report ends with
its own. Without such proof a file counts as the user's.
"""

import json
import re
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from trainplan.io.stored import layout

BAD_ZIP = (BadZipFile, EOFError, zlib.error, RuntimeError)
_NO_PROOF = (OSError, LookupError, TypeError, ValueError, AttributeError, *BAD_ZIP)
_GENERATOR = b'<meta name="generator" content="trainplan '
_SEAL = re.compile(rb"<!-- trainplan checksum (\w+) -->")


def untouched_files(folder: Path) -> set[str]:
    """The files of any result or study in `folder` that are still as they were written."""
    found = archived_files(folder) | study_files(folder)
    with suppress(OSError):
        if _is_untouched_report((folder / layout.REPORT).read_bytes()):
            found.add(layout.REPORT)
    return found


def archived_files(folder: Path) -> set[str]:
    """A result's archive, and the files beside it that equal their copies in it."""
    with suppress(*_NO_PROOF), ZipFile(folder / layout.ARCHIVE) as archive:
        if layout.RECORD in archive.namelist():
            loose = _files(folder, layout.DAY_PLANS) & set(archive.namelist()) - {layout.RECORD}
            copies = {name: _checksum(archive.read(name)) for name in loose}
            return {layout.ARCHIVE, *_matching(folder, copies)}
    return set()


def holds_finished_result(folder: Path) -> bool:
    """Whether `folder` holds the result of a search that ran to its end."""
    with suppress(*_NO_PROOF), ZipFile(folder / layout.ARCHIVE) as archive:
        return not json.loads(archive.read(layout.SUMMARY)).get("interrupted")
    return False


def study_json(about: Mapping[str, Any], files: Mapping[str, bytes]) -> bytes:
    """The contents of `study.json`: `about`, with a checksum of that and of each of `files`."""
    checksums = {name: _checksum(content) for name, content in files.items()}
    checksums[layout.STUDY] = _checksum(_json(about))
    return _json({**about, "checksums": checksums})


def study_files(folder: Path) -> set[str]:
    """The files of a study that have the checksums in its `study.json`."""
    with suppress(*_NO_PROOF):
        about = json.loads((folder / layout.STUDY).read_bytes())
        checksums = about.pop("checksums")
        listed = _files(folder, layout.STUDY_PLANS) & checksums.keys()
        found = _matching(folder, {name: checksums[name] for name in listed})
        if checksums[layout.STUDY] == _checksum(_json(about)):
            found.add(layout.STUDY)
        return found
    return set()


def sealed(page: str) -> str:
    """A report with a last line by which a later edit shows."""
    page = page.rstrip() + "\n"
    return f"{page}<!-- trainplan checksum {_checksum(page.encode())} -->\n"


def _is_untouched_report(page: bytes) -> bool:
    if seal := _SEAL.search(page):
        rest = page[: seal.start()] + page[seal.end() :].strip()
        return seal[1].decode() == _checksum(rest)
    return _GENERATOR + b'0.1.0"' in page  # That release did not seal its reports.


def _files(folder: Path, subfolder: str) -> set[str]:
    """Names come from the folder itself, so no name in a stored file can lead out of it."""
    paths: Iterable[Path] = (*folder.glob("*"), *(folder / subfolder).glob("*"))
    return {path.relative_to(folder).as_posix() for path in paths if path.is_file()}


def _matching(folder: Path, checksums: Mapping[str, str]) -> set[str]:
    found = set()
    for name, checksum in checksums.items():
        with suppress(OSError):
            if _checksum((folder / name).read_bytes()) == checksum:
                found.add(name)
    return found


def _checksum(content: bytes) -> str:
    """Line ends do not count, as in `layout.same_text`."""
    return sha256(b"\n".join(content.splitlines())).hexdigest()[:32]


def _json(content: Mapping[str, Any]) -> bytes:
    return (json.dumps(content, indent=2, ensure_ascii=False) + "\n").encode()
