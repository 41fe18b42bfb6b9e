"""Writing into a folder that is in use, so that nobody's work is lost."""

import os
import warnings
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

from trainplan.base.atomic import (
    is_one_of,
    refuse_inputs,
    spare_name,
    write_together,
    writing,
)
from trainplan.io.stored import layout
from trainplan.io.stored.ownership import archived_files, holds_finished_result, untouched_files

_CALLER = 4  # Warnings point at the line that called `Result.write` or `Study.write`.


def replace_output(
    folder: Path, files: Mapping[str, bytes], *, earlier: Collection[str], inputs: Sequence[Path]
) -> None:
    """Put `files` in the place of the `earlier` output, as `write_together` does.

    Any file in the way that is not our own untouched output is kept under another name.
    """
    with writing(folder):
        for name in files:
            refuse_inputs(folder / name, inputs)
        ours = untouched_files(folder)
        others = [folder / name for name in files if name not in ours]
        stale = [folder / name for name in sorted(earlier) if name not in files]
        kept = write_together(
            {folder / name: content for name, content in files.items()},
            remove=[path for path in stale if not is_one_of(path, inputs)],
            keep=[p for p in others if os.path.lexists(p) and not is_one_of(p, stale)],
        )
    for path, spare in kept.items():
        warnings.warn(
            f"{path}: this may be your own work, so it was kept as {spare.name}", stacklevel=_CALLER
        )


def keep_finished_result(folder: Path) -> None:
    """Copy a finished result, if `folder` holds one, to a folder inside it."""
    if not holds_finished_result(folder):
        return
    with writing(folder):
        copy = spare_name(folder / "result")
        names = [layout.ARCHIVE, *sorted(_result_files(folder))]
        files = {copy / name: (folder / name).read_bytes() for name in names}
        with ZipFile(folder / layout.ARCHIVE) as archive:  # Even if edited, it is needed to read.
            files[copy / layout.SUMMARY] = archive.read(layout.SUMMARY)
        write_together(files)
    warnings.warn(
        f"{folder}: an interrupted result replaces a finished one, which was kept in {copy.name}",
        stacklevel=_CALLER,
    )


def remove_draft(folder: Path, inputs: Sequence[Path]) -> None:
    """Remove the interrupted result in `folder`, unless it was edited, added to or is an input."""
    with suppress(OSError):
        present = {p.relative_to(folder).as_posix() for p in folder.rglob("*") if not p.is_dir()}
        if any(is_one_of(folder / name, inputs) for name in present):
            return
        if present and present == _result_files(folder) and not holds_finished_result(folder):
            for name in sorted(present, key=lambda name: name == layout.ARCHIVE):
                (folder / name).unlink()
            (folder / layout.DAY_PLANS).rmdir()
            folder.rmdir()


def _result_files(folder: Path) -> set[str]:
    return archived_files(folder) | (untouched_files(folder) & {layout.REPORT})
