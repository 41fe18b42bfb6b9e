"""Writing files whole or not at all, and never over an input."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from uuid import uuid4

from trainplan.base.errors import InputError
from trainplan.base.interrupts import uninterrupted

STAGE = ".trainplan-writing"  # Where new files wait. It outlives a write only if that is killed.


def refuse_inputs(path: Path, inputs: Iterable[Path]) -> None:
    """Raise if writing `path` would replace one of `inputs`, under whatever name."""
    if is_one_of(path, inputs):
        raise InputError(f"{path}: this is an input and will not be overwritten; write elsewhere")


def refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path}: a folder is in the way of a file of this name")


def is_one_of(path: Path, files: Iterable[Path]) -> bool:
    return path.exists() and any(file.exists() and path.samefile(file) for file in files)


def write_bytes(path: Path, content: bytes, *, inputs: Iterable[Path] = ()) -> None:
    draft = path.parent / f".{uuid4().hex}.tmp"
    try:
        with writing(path):
            refuse_inputs(path, inputs)
            _write_draft(draft, content)
            draft.replace(path)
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
    write_together(files)


def write_together(
    files: Mapping[Path, bytes], *, remove: Sequence[Path] = (), keep: Sequence[Path] = ()
) -> dict[Path, Path]:
    """Replace a set of files so that old and new ones are never seen side by side.

    The new files are first written out of sight. Then the old ones go, the first of `files` is
    replaced in one step, and the other new ones come. Ctrl-C waits for those few renames, and a
    failure undoes them. A kill among them leaves the first file, old or new, with some of its own
    set, so that file should be the one from which the others can be told.

    Files in `remove` go with the old ones. Those in `keep` get other names, which are returned.
    """
    first, *others = files
    stages = {path.parent / STAGE for path in (*files, *remove)}
    try:
        for path, content in files.items():
            with writing(path):
                refuse_folder(path)
                _write_draft(_staged(path, "new"), content)
        kept = {path: spare_name(path) for path in keep}
        with uninterrupted():
            with ExitStack() as undo:
                for path in dict.fromkeys((*others, *remove, *keep)):
                    with writing(path):
                        _move_away(path, kept.get(path), undo)
                with writing(first):
                    _staged(first, "new").replace(first)
                undo.pop_all()
            for path in others:
                with writing(path):
                    _staged(path, "new").replace(path)
            _clear(stages)
        return kept
    finally:
        _clear(stages)


def spare_name(path: Path) -> Path:
    """The first of `plan.kept-1.csv`, `plan.kept-2.csv` and so on that is free."""
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Make `folder`, and take turns with others who write there, where the system has locks."""
    with ExitStack() as stack:
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal into an input error that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error


def _write_draft(draft: Path, content: bytes) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _staged(path: Path, age: str) -> Path:
    """A place beside `path`, since a file cannot be renamed from one disk to another."""
    return path.parent / STAGE / f"{path.name}.{age}"


def _move_away(path: Path, to: Path | None, undo: ExitStack) -> None:
    if os.path.lexists(path):
        to = to or _staged(path, "old")
        to.parent.mkdir(exist_ok=True)
        path.replace(to)
        undo.callback(to.replace, path)


def _clear(stages: Iterable[Path]) -> None:
    for stage in stages:
        shutil.rmtree(stage, ignore_errors=True)
