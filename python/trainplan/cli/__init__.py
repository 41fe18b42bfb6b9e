"""The `trainplan` command. Each command parses its arguments and calls the public interface.

This module imports next to nothing, so that Ctrl-C is handled from the first moment.
"""

import atexit
import gc
import signal
import sys
from io import TextIOWrapper

from trainplan.base.interrupts import quiet_exit


def main() -> None:
    if isinstance(sys.stdout, TextIOWrapper):  # a terminal may lack the letters of a station's name
        sys.stdout.reconfigure(errors="backslashreplace")
    # The libraries' many objects live to the end, so searching them for garbage only costs time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        with quiet_exit():
            _run()
    finally:
        # The work is done by then, and Python's own handler would print a traceback.
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)


def _run() -> None:
    from trainplan.base.errors import ClusterError, InputError
    from trainplan.cli.commands import app
    from trainplan.cli.common import plain_warnings

    try:
        with plain_warnings():
            app(prog_name="trainplan")
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        sys.exit(2)
    except ClusterError as error:
        print(f"error: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(3)


def __getattr__(name: str) -> object:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from trainplan.cli.commands import app

    return app
