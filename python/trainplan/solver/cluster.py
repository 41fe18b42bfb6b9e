"""Running tasks on a Dask cluster: checked at the start, and watched while they run.

Dask itself waits for ever for a scheduler that has fallen silent, or for a worker that never comes.
So every call to it here has a time limit, or is made on a thread that nobody waits for.
"""

import logging
import pickle
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Executor, Future, wait
from contextlib import contextmanager, suppress
from importlib import import_module
from pkgutil import resolve_name
from threading import Thread
from time import monotonic, sleep
from typing import Any, TypeVar

from trainplan import _core
from trainplan.base.errors import ClusterError, InputError
from trainplan.base.threads import POLL_S
from trainplan.base.version import __version__
from trainplan.solver.parcels import pack, unpack

_Done = TypeVar("_Done")
_WORKER_S = 20.0  # The wait to connect, or for a worker. Dask restarts one well within this.
_ANSWER_S = 30.0  # The wait for the scheduler, as long as Dask's own for a connection.
_ASK_EVERY_S = 1.0  # How often the scheduler is asked for its workers while tasks run.
_CLOSE_S = 2.0  # A healthy connection closes in a fraction of this.
_SAME_RELEASE = f"install trainplan {__version__} on every worker"
# These log tracebacks for the losses that are reported here in a sentence.
_LOGGERS = "distributed distributed.client tornado tornado.application asyncio concurrent.futures"


@contextmanager
def connect(address: str | None) -> Iterator[Executor | None]:
    """An executor on the scheduler at `address`, or None without an address."""
    if address is None:
        yield None
        return
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install trainplan with its [dask] extra"
        ) from None
    for name in _LOGGERS.split():
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        client = distributed.Client(address, timeout=_WORKER_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there ({error})") from error
    try:
        deadline = monotonic() + _WORKER_S
        while not _ask(client, client.nthreads):
            if monotonic() > deadline:
                raise InputError(f"{address}: it has no workers; start `dask worker {address}`")
            sleep(POLL_S)
        yield client.get_executor(pure=False)
    finally:
        wait([_aside(lambda: client.close(timeout=_CLOSE_S))], _CLOSE_S)


def is_dask(executor: Executor) -> bool:
    return hasattr(getattr(executor, "_client", None), "nthreads")


def thread_count(executor: Any) -> int:
    """How many tasks a Dask executor's workers run at once."""
    return max(int(sum(_ask(executor._client, executor._client.nthreads).values())), 1)


class Cluster:
    """A Dask executor. Making one raises `InputError` if a worker is unfit."""

    def __init__(self, executor: Any) -> None:
        self._executor, self._client = executor, executor._client
        self._address = _address(self._client)
        self._had_workers = False
        # An executor that is held to some workers need not be fit to use the others.
        held = any(getattr(executor, "_kwargs", {}).get(key) for key in ("workers", "resources"))
        if not held and (unfit := self._unfit_workers()):
            raise InputError(*unfit)

    def run(
        self, work: Callable[[Any, None], _Done], tasks: Sequence[Any], stop: _core.Stop
    ) -> list[_Done] | None:
        """Every task's result, in order, or None if asked to stop."""
        parcels = [pack(work, task, None) for task in tasks]
        futures: list[Future[bytes]] = []
        try:
            with _scheduler_needed(self._client):
                futures += (self._executor.submit(pickle.loads, parcel) for parcel in parcels)
            for _ in self._watch():
                done, waiting = wait(futures, POLL_S, FIRST_EXCEPTION)
                if waiting and stop.requested:
                    return None
                answers = {future: self._answer(future) for future in done}
                if not waiting:
                    break
            return [unpack(answers[future]) for future in futures]
        finally:
            if unfinished := [future for future in futures if not future.done()]:
                wait([_aside(lambda: [future.cancel() for future in unfinished])], _CLOSE_S)

    def _answer(self, future: "Future[bytes]") -> bytes:
        """The work's own errors are inside its answer, so any other is the cluster's."""
        if future.cancelled():
            raise _lost_scheduler(self._client)
        if (error := future.exception()) is None:
            return future.result()
        if isinstance(error, ImportError | AttributeError):
            unfit = self._unfit_workers()
            cause = f"a Dask worker cannot run the search ({error}); {_SAME_RELEASE}"
            raise ClusterError("\n".join(unfit) or f"{self._address}: {cause}") from error
        raise ClusterError(f"{self._address}: Dask could not finish a task ({error})") from error

    def _watch(self) -> Iterator[None]:
        """Take a step between waits. It raises once the scheduler or the last worker is lost."""
        asked: Future[dict[str, int]] | None = None
        silent = idle = 0.0  # Seconds since the scheduler answered, and since it had a worker.
        for seconds in _steps():
            if self._client.status != "running":
                raise _lost_scheduler(self._client)
            silent, idle = silent + seconds, idle + seconds
            if asked is None and silent > _ASK_EVERY_S:
                asked = _aside(self._client.nthreads)
            elif asked is not None and asked.done():
                with _scheduler_needed(self._client):
                    workers = asked.result()
                if workers:
                    self._had_workers, idle = True, 0.0
                elif idle > _WORKER_S:
                    self._without_workers()
                    idle = 0.0
                asked, silent = None, 0.0
            if silent > _ANSWER_S:
                raise _lost_scheduler(self._client)
            yield

    def _without_workers(self) -> None:
        """Go on waiting only if the cluster's manager has more on order, as in a batch queue."""
        manager = self._client.cluster
        ordered = getattr(manager, "plan", None) and not self._had_workers
        if ordered or getattr(manager, "_adaptive", None):
            warnings.warn(f"{self._address}: waiting for Dask to start a worker", stacklevel=1)
            return
        what = "the last Dask worker was lost" if self._had_workers else "Dask has no workers"
        raise ClusterError(f"{self._address}: {what}, and none came in {_WORKER_S:g} s")

    def _unfit_workers(self) -> list[str]:
        """A sentence for each worker that lacks this release. Only the standard library asks."""
        client, releases = self._client, {}
        self._had_workers |= bool(_ask(client, client.nthreads))
        with suppress(ClusterError):  # A worker that is too busy to answer is checked by its tasks.
            releases = _ask(
                client, lambda: client.run(resolve_name, "trainplan:__version__", on_error="return")
            )
        unfit = []
        for worker, release in sorted(releases.items()):
            if isinstance(release, str) and release != __version__:
                unfit.append(f"{worker}: this Dask worker has trainplan {release}; {_SAME_RELEASE}")
            elif isinstance(release, ImportError | AttributeError):
                unfit.append(f"{worker}: this Dask worker has no trainplan; {_SAME_RELEASE}")
        return unfit


def _ask(client: Any, question: Callable[[], _Done]) -> _Done:
    """The answer to a call that needs the scheduler, within the time limit."""
    asked, waited = _aside(question), 0.0
    for seconds in _steps():
        waited += seconds
        if wait([asked], POLL_S).done:
            break
        if waited > _ANSWER_S or client.status != "running":
            raise _lost_scheduler(client)
    with _scheduler_needed(client):
        return asked.result()


def _steps() -> Iterator[float]:
    """The seconds since the last step. Time in which this process was suspended does not count."""
    last = monotonic()
    while True:
        before, last = last, monotonic()
        yield min(last - before, _ASK_EVERY_S)


def _aside(call: Callable[[], _Done]) -> "Future[_Done]":
    """Make a call on a thread that, unlike a pool's, does not hold up the program's end."""
    future: Future[_Done] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, name="trainplan-dask", daemon=True).start()
    return future


@contextmanager
def _scheduler_needed(client: Any) -> Iterator[None]:
    """Dask has no one error for a lost connection: it even raises a plain `Exception`."""
    try:
        yield
    except Exception as error:
        raise _lost_scheduler(client) from error


def _lost_scheduler(client: Any) -> ClusterError:
    return ClusterError(f"{_address(client)}: the connection to the Dask scheduler was lost")


def _address(client: Any) -> str:
    return str(getattr(client.scheduler, "address", "cluster"))
