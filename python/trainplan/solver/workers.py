"""Where tasks run, and how Ctrl-C reaches them."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from trainplan import _core
from trainplan.base.errors import InputError
from trainplan.base.interrupts import on_first_interrupt
from trainplan.base.threads import POLL_S, cores
from trainplan.solver.cluster import Cluster, is_dask, thread_count
from trainplan.solver.options import whole

_Task = TypeVar("_Task")
_Done = TypeVar("_Done")
_shared_stop: ContextVar[_core.Stop | None] = ContextVar("stop", default=None)


@contextmanager
def stopped_by(stop: _core.Stop) -> Iterator[None]:
    """Solves in this block heed `stop`, so that one Ctrl-C can end those of several threads."""
    token = _shared_stop.set(stop)
    try:
        yield
    finally:
        _shared_stop.reset(token)


def current_stop() -> _core.Stop:
    return _shared_stop.get() or _core.Stop()


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int  # tasks that run at once
    stop: _core.Stop
    cluster: Cluster | None = None  # if the executor is Dask's

    def run(
        self, work: Callable[[_Task, _core.Stop | None], _Done], tasks: Sequence[_Task]
    ) -> list[_Done] | None:
        """Every task's result, in order. None if asked to stop while other processes had them.

        Raises `ClusterError` if a Dask cluster is lost.
        """
        if self.cluster is not None:
            return self.cluster.run(work, tasks, self.stop)
        near = isinstance(self.executor, ThreadPoolExecutor)
        futures = [self.executor.submit(work, task, self.stop if near else None) for task in tasks]
        try:
            while wait(futures, POLL_S).not_done:
                if self.stop.requested and not near:
                    return None
            # A terminal sends Ctrl-C to a pool's processes too, which fails their tasks.
            if self.stop.requested and not near and any(done.exception() for done in futures):
                return None
            return [future.result() for future in futures]
        finally:
            for future in futures:
                future.cancel()


def worker_count(threads: object, executor: Executor | None) -> int:
    """`threads` says how many tasks to plan for; an executor's own size is the default."""
    if executor is not None and not isinstance(executor, Executor):
        kind = type(executor).__name__
        raise InputError(f"executor must be a concurrent.futures.Executor, not {kind}")
    return _size(executor) if threads is None else whole("threads", threads, 1, 4096)


@contextmanager
def start_workers(
    threads: object, executor: Executor | None, stop: _core.Stop
) -> Iterator[Workers]:
    count = worker_count(threads, executor)
    if executor is not None:
        yield Workers(executor, count, stop, Cluster(executor) if is_dask(executor) else None)
        return
    with ThreadPoolExecutor(count, "trainplan") as pool:
        try:
            yield Workers(pool, count, stop)
        except BaseException:
            stop.request()
            raise


def _size(executor: Executor | None) -> int:
    # Executors have no common way to tell their size. These are the standard library's and Dask's.
    if executor is not None and is_dask(executor):
        return thread_count(executor)
    return int(getattr(executor, "_max_workers", None) or cores())


def stop_on_interrupt(stop: _core.Stop) -> AbstractContextManager[None]:
    """The first Ctrl-C or SIGTERM asks the search to stop; a second ends the program as usual."""
    return on_first_interrupt(stop.request)
