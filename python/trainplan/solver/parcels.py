"""Tasks packed for other machines, which may lack trainplan or have another release of it.

Dask unpacks a task on the scheduler and again on a worker, where a failure is never reported back.
So a task travels as plain bytes, and `pickle.loads` runs it: whatever goes wrong is then the
task's own error. The scheduler needs no trainplan, and a worker is checked whenever it joined.
"""

import pickle
import traceback
from collections.abc import Callable
from typing import Any

from trainplan.base.version import __version__


class _Parcel:
    def __init__(self, task: bytes) -> None:
        self.task = task

    def __reduce__(self) -> tuple[Any, ...]:
        return _run, (__version__, self.task)


def pack(work: Callable[..., Any], *arguments: object) -> bytes:
    """Bytes from which `pickle.loads` calls `work`, and makes the answer that `unpack` takes."""
    return pickle.dumps(_Parcel(pickle.dumps((work, arguments))))


def unpack(answer: bytes) -> Any:
    """What the work returned. If it raised an error, so does this."""
    done, error = pickle.loads(answer)
    if error is not None:
        raise error
    return done


def _run(release: str, task: bytes) -> bytes:
    if release != __version__:
        raise ImportError(f"it has trainplan {__version__}, and this machine has {release}")
    work, arguments = pickle.loads(task)
    try:
        return pickle.dumps((work(*arguments), None))
    except Exception as error:
        error.add_note(f"On the worker:\n{traceback.format_exc()}")
        return pickle.dumps((None, error))
