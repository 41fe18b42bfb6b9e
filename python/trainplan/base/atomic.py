"""Writing a file whole or not at all, and never over an input."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from trainplan.base.errors import InputError


def refuse_inputs(path: Path, inputs: Iterable[Path]) -> None:
    """Raise if writing `path` would replace one of `inputs`, under whatever name."""
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path}: this is an input and will not be overwritten; write elsewhere")


def write_bytes(path: Path, content: bytes, *, inputs: Iterable[Path] = ()) -> None:
    draft = path.parent / f".{uuid4().hex}.tmp"
    try:
        refuse_inputs(path, inputs)
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str, *, inputs: Iterable[Path] = ()) -> None:
    write_bytes(path, text.encode(), inputs=inputs)


def write_new(files: Mapping[Path, bytes]) -> None:
    """Write files that a user goes on to edit: none at all if one exists with other contents."""
    try:
        edited = [p for p, content in files.items() if p.exists() and p.read_bytes() != content]
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written: {error.strerror}") from error
    if edited:
        raise InputError(*(f"{path}: exists and will not be overwritten" for path in edited))
    for path, content in files.items():
        write_bytes(path, content)
