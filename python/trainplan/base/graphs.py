"""Connected components and shortest paths.

Nodes are numbered from 0, and edge i joins a[i] to b[i].

Whole graphs go to SciPy. `settle` is for the searches that SciPy cannot express: those that stop
after a few nodes of a graph that keeps changing, or that rank ways by more than one number.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from heapq import heappop, heappush
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from trainplan.base.arrays import Floats, Ints

_Label = TypeVar("_Label", bound=tuple[Any, ...])


def components(count: int, a: ArrayLike, b: ArrayLike) -> Ints:
    """For each of `count` nodes, the lowest node that edges join it to, in either direction."""
    labels = connected_components(_graph(count, a, b, np.ones(np.size(a))), directed=False)[1]
    return np.asarray(np.unique(labels, return_index=True)[1][labels], np.int64)


def shortest_lengths(
    count: int, a: Ints, b: Ints, length: Floats, *, directed: bool = False
) -> Floats:
    """Nodes × nodes: the least sum of `length`, or infinity. No edge may be given twice."""
    return dijkstra(_graph(count, a, b, length), directed=directed)


def shortest_tree(count: int, a: Ints, b: Ints, length: Floats, source: int) -> Ints:
    """The node before each on its shortest way from `source`; negative where there is none.

    A tie goes to the node nearest the source, and then to the lowest. SciPy promises no order,
    and the routes of a case must not depend on its version.
    """
    graph = _graph(count, a, b, length)
    [total], [before] = dijkstra(graph, False, [source], return_predecessors=True)
    here, there = np.append(a, b), np.append(b, a)
    on_a_way = (total[here] < total[there]) & (total[here] + np.tile(length, 2) == total[there])
    here, there = here[on_a_way], there[on_a_way]
    order = np.lexsort((here, total[here]))
    reached, first = np.unique(there[order], return_index=True)
    before[reached] = here[order[first]]
    return np.asarray(before, np.int64)


def settle(
    starts: Iterable[_Label],
    node: Callable[[_Label], Hashable],
    onward: Callable[[_Label], Iterable[_Label]],
) -> Iterator[_Label]:
    """The least label of each node, least first, by Dijkstra's algorithm.

    A label is a tuple that describes a way. `node` says where it ends, and `onward` gives the ways
    that are one step longer.
    """
    queue = sorted(starts)
    settled: set[Hashable] = set()
    while queue:
        label = heappop(queue)
        if (here := node(label)) not in settled:
            settled.add(here)
            yield label
            for longer in onward(label):
                heappush(queue, longer)


def nearest_first(
    source: int, edges: Callable[[int], Iterable[tuple[int, float]]]
) -> Iterator[tuple[float, list[int]]]:
    """The length and the nodes of each shortest way from `source`. Lower nodes win a tie.

    `edges` gives a node's neighbours, each with the length of the edge to it.
    """

    def onward(label: tuple[float, list[int]]) -> Iterator[tuple[float, list[int]]]:
        total, way = label
        return ((total + length, [*way, there]) for there, length in edges(way[-1]))

    return settle([(0.0, [source])], lambda label: label[1][-1], onward)


def _graph(count: int, a: ArrayLike, b: ArrayLike, length: Floats) -> "csr_array[np.float64]":
    ends = np.asarray(a, np.int32), np.asarray(b, np.int32)
    return csr_array((np.asarray(length, np.float64), ends), shape=(count, count))
