"""Ctrl-C, and SIGTERM, which means the same here. Only the main thread hears either."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from types import FrameType

EXIT_CODE = 130  # as shells report Ctrl-C
_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# `timeout` and some launchers pass one signal on twice, to the process and to its group.
_ECHO_S = 0.25

_Handler = Callable[[int, FrameType | None], None]


class _GiveUp:
    """A command's own handler. It remembers the signal, whatever a library makes of the error."""

    heard = False

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self.heard = True
        while frame is not None:
            # A compiled library that is interrupted while it loads prints errors, or carries on.
            if frame.f_code.co_filename.startswith("<frozen importlib"):
                _leave()
            frame = frame.f_back
        raise KeyboardInterrupt


@contextmanager
def quiet_exit() -> Iterator[None]:
    """For a whole command: a signal that nothing else handles ends it with no traceback."""
    give_up = _GiveUp()
    try:
        with _handled(filter(_is_fatal, _SIGNALS), give_up):
            yield
    finally:
        if give_up.heard:
            _leave()


@contextmanager
def on_first_interrupt(act: Callable[[], None]) -> Iterator[None]:
    """The first signal calls `act`, and a second does what it did before this block.

    A signal that the program handles itself, or ignores, is left alone.
    """
    before = {number: signal.getsignal(number) for number in filter(_is_fatal, _SIGNALS)}
    process, first = os.getpid(), list[float]()

    def handle(number: int, _: FrameType | None) -> None:
        # A pool's forked process inherits this handler, and the pool must still be able to end it.
        ended_by_pool = number == signal.SIGTERM and os.getpid() != process
        if ended_by_pool or (first and monotonic() - first[0] > _ECHO_S):
            signal.signal(number, before[signal.Signals(number)])
            signal.raise_signal(number)
        elif not first:
            first.append(monotonic())
            act()

    with _handled(before, handle):
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A signal that comes in this block takes effect at its end."""
    heard: list[int] = []
    # Python reports a handler that it did not set as None, and could not put that one back.
    known = [number for number in _SIGNALS if signal.getsignal(number) is not None]
    try:
        with _handled(known, lambda number, _: heard.append(number)):
            yield
    finally:
        for number in heard:
            signal.raise_signal(number)


def _is_fatal(number: int) -> bool:
    handler = signal.getsignal(number)
    return handler in (signal.default_int_handler, signal.SIG_DFL) or isinstance(handler, _GiveUp)


@contextmanager
def _handled(numbers: Iterable[int], handler: _Handler) -> Iterator[None]:
    in_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handler) for number in numbers if in_main}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def _leave() -> None:
    """End the process now. An ordinary exit would wait for the threads that are still at work."""
    for number in _SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    with suppress(OSError, RuntimeError, ValueError):
        show_cursor = "\x1b[?25h\n" if sys.stderr.isatty() else ""  # A progress bar hides it.
        print(f"{show_cursor}Interrupted.", file=sys.stderr, flush=True)
        sys.stdout.flush()
    os._exit(EXIT_CODE)
