"""Local threads: how many to start, and waiting for them without going deaf to Ctrl-C."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, wait
from typing import TypeVar

_Item = TypeVar("_Item")
_Done = TypeVar("_Done")
POLL_S = 0.1  # polars' signal handler restarts waits, so an endless one would not hear Ctrl-C


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_each(pool: Executor, work: Callable[[_Item], _Done], items: Iterable[_Item]) -> list[_Done]:
    """Like `pool.map`. After an error or Ctrl-C, work that has not begun is dropped."""
    futures = [pool.submit(work, item) for item in items]
    try:
        for future in futures:
            while wait([future], POLL_S).not_done:
                pass
            future.result()
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()
