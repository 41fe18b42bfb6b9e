"""Dividing a round's time or iterations among its tasks."""

from collections.abc import Sequence
from dataclasses import replace
from heapq import heappop, heappush

import numpy as np

from trainplan.solver.anneal.tasks import Task


def share_iterations(tasks: Sequence[Task], weights: Sequence[float], total: int) -> list[Task]:
    ends = np.rint(np.cumsum(weights) / np.sum(weights) * total).astype(np.int64)
    counts = np.diff(ends, prepend=0).tolist()
    return [replace(task, iterations=count) for task, count in zip(tasks, counts, strict=True)]


def share_time(
    tasks: Sequence[Task], weights: Sequence[float], seconds: float, workers: int, turn: int
) -> tuple[list[Task], list[int]]:
    """The tasks with times that keep every worker busy to the end, and the order to start them in.

    Where equal tasks do not divide evenly among the workers, `turn` rotates who gets less.
    """
    count = len(tasks)
    queues: list[tuple[float, int, list[int]]] = [(0.0, n, []) for n in range(min(workers, count))]
    for task in sorted(range(count), key=lambda n: (-weights[n], (n + turn) % count)):
        load, number, queue = heappop(queues)
        heappush(queues, (load + weights[task], number, [*queue, task]))
    timed, begins = list(tasks), [0.0] * count
    for load, _, queue in queues:
        clock = 0.0
        for task in queue:
            timed[task] = replace(tasks[task], seconds=seconds * weights[task] / load)
            begins[task], clock = clock, clock + timed[task].seconds
    return timed, sorted(range(count), key=begins.__getitem__)
