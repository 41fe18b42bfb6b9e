"""A search's progress: a bar in a terminal, and a line for each stage in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn


@contextmanager
def show_progress() -> Iterator[Callable[[str, float], None]]:
    """The first stage says what was chosen, so it stays on the screen."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(*columns, TimeElapsedColumn(), console=console, transient=True)
    task, seen = bar.add_task("Preparing", total=1), list[str]()

    def show(stage: str, share: float) -> None:
        if stage not in seen and not (seen and console.is_terminal):
            print(stage, file=sys.stderr, flush=True)
            seen.append(stage)
        bar.update(task, description=stage, completed=min(share, 0.99))

    if console.is_terminal:
        with bar:
            yield show
    else:
        yield show
