"""Losing no search: neither an earlier one in the checkpoint's place, nor one that is cut short."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy

from trainplan import _core
from trainplan.base.atomic import refuse_folder, spare_name, writing
from trainplan.base.errors import ClusterError, InputError
from trainplan.solver.checkpoint import Checkpoint
from trainplan.solver.decomposition import Part

_CALLER = 4  # Warnings point at the line that called `solve`.


class UnresumedWarning(UserWarning):
    """A search starts afresh, though its checkpoint holds the same search, partly done."""


def keep_earlier_search(checkpoint: Checkpoint, parts: Sequence[Part]) -> None:
    """Give whatever lies at the checkpoint's path another name, and warn of it."""
    path = checkpoint.path
    with writing(path):
        refuse_folder(path)
        if not path.is_file() or not path.stat().st_size:
            return
        kept = spare_name(path)
        # The warning comes first, so that a caller who makes it an error finds nothing moved.
        if _could_resume(checkpoint, parts):
            message = f"{path}: this search was saved here and is not resumed; kept as {kept.name}"
            warnings.warn(message, UnresumedWarning, stacklevel=_CALLER)
        else:
            warnings.warn(f"{path}: not of this search; kept as {kept.name}", stacklevel=_CALLER)
        path.rename(kept)


@contextmanager
def saved_if_cut_short(checkpoint: Checkpoint | None, stop: _core.Stop) -> Iterator[None]:
    """Write the last whole round if Ctrl-C or a lost cluster ends the search in this block."""
    try:
        yield
    except ClusterError as error:
        if checkpoint:
            checkpoint.flush()
            if checkpoint.path.exists():
                error.add_note(f"To go on, resume the search that is saved in {checkpoint.path}.")
        raise
    if checkpoint and stop.requested:
        checkpoint.flush()


def _could_resume(checkpoint: Checkpoint, parts: Sequence[Part]) -> bool:
    try:
        copy(checkpoint).load(parts)  # Loading takes over the saved budget.
    except InputError:
        return False
    return True
