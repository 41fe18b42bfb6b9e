"""The graph searches against every simple path of small graphs that are full of ties."""

import random
from itertools import combinations

import numpy as np
import pytest

from trainplan.base.graphs import components, nearest_first, shortest_lengths, shortest_tree

COUNT = 7


def every_way(edges, way, total=0):
    yield total, way
    for there, length in edges[way[-1]].items():
        if there not in way:
            yield from every_way(edges, [*way, there], total + length)


@pytest.mark.parametrize("seed", range(30))
def test_searches_agree_with_brute_force(seed):
    rng = random.Random(seed)
    ends = rng.sample(list(combinations(range(COUNT), 2)), rng.randint(0, 11))
    length = np.array([rng.randint(1, 3) for _ in ends], float)
    a, b = np.array(ends, np.int64).reshape(-1, 2).T
    edges = [{} for _ in range(COUNT)]
    for (x, y), km in zip(ends, length, strict=True):
        edges[x][y] = edges[y][x] = km
    for source in range(COUNT):
        best = {}
        for total, way in sorted(every_way(edges, [source])):
            best.setdefault(way[-1], (total, way))
        totals = [best.get(node, [np.inf])[0] for node in range(COUNT)]
        assert components(COUNT, a, b)[source] == min(best)
        assert shortest_lengths(COUNT, a, b, length)[source].tolist() == totals
        assert list(nearest_first(source, lambda here: edges[here].items())) == [*best.values()]
        for node, before in enumerate(shortest_tree(COUNT, a, b, length, source)):
            if node == source or node not in best:
                assert before < 0
            else:
                tied = [n for n, km in edges[node].items() if totals[n] + km == totals[node]]
                assert before == min(tied, key=lambda n: (totals[n], n))


def test_an_edge_too_short_to_change_a_sum_makes_no_loop():
    a, b, length = np.array([0, 1, 2]), np.array([1, 2, 3]), np.array([5, 1e-20, 5])
    assert shortest_tree(4, a, b, length, 3)[:3].tolist() == [1, 2, 3]
