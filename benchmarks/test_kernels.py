"""Moves a second and whole assignments on shi-ji. Each benchmark checks its answer too.

pytest benchmarks/test_kernels.py
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import trainplan
from best_known import BEST, EXAMPLES
from greedy import greedy_costs
from trainplan import _core
from trainplan.evaluate import day_costs
from trainplan.search.first_plan import first_plan
from trainplan.search.packed import from_plan
from trainplan.search.problem import split_into_parts

ITERATIONS = 100_000


@cache
def shi_ji():
    case = trainplan.read_case(EXAMPLES / "shi-ji")
    (part,) = split_into_parts(case._model)
    return case, part, trainplan.read_plan(BEST / "shi-ji" / "robust.csv", case)


@cache
def warm(days):
    """The line with its five days repeated to make `days`, and a plan partway through a search."""
    _, part, _ = shi_ji()
    demand = part.arguments["demand"][:, np.arange(days) % 5]
    part = replace(part, arguments=part.arguments | {"demand": demand})
    return part, anneal(part, first_plan(part).plan, days).last.plan


def anneal(part, plan, days, **options):
    scale = first_plan(part).scale
    climate = (0.03 * scale, 0.1 * scale, 0)
    return _core.anneal(
        part.problem,
        plan,
        range(days),
        first=climate,
        last=climate,
        iterations=ITERATIONS,
        seconds=np.inf,
        seed=1,
        stop=_core.Stop(),
        **options,
    )


def measure(benchmark, days, threads=1, **options):
    part, plan = warm(days)
    with ThreadPoolExecutor(threads) as pool:

        def work():
            return list(pool.map(lambda _: anneal(part, plan, days, **options), range(threads)))

        outcomes = benchmark.pedantic(work, rounds=5)
    last = outcomes[0].last
    assert last.costs == pytest.approx(
        _core.score(part.problem, last.plan, range(days)).costs, rel=0.01
    )
    # Draws that lead to no move are not counted.
    priced, seated, _ = np.sum([list(own.moves.values()) for own in outcomes], axis=(0, 1))
    seconds = benchmark.stats["median"]
    benchmark.extra_info |= {
        "moves_a_second": priced / seconds,
        "seated_a_second": seated / seconds,
    }
    print(f"\n{benchmark.name}: {priced / seconds:,.0f} moves/s, {seated / seconds:,.0f} seated")


@pytest.mark.parametrize("days", [1, 5, 8, 32, 100])
def test_days(benchmark, days):
    measure(benchmark, days)


@pytest.mark.parametrize("vector", [True, False], ids=["vector", "plain"])
@pytest.mark.parametrize("screen", [True, False], ids=["screened", "all-seated"])
def test_kernel(benchmark, vector, screen):
    measure(benchmark, 5, vector=vector, screen=screen)


def test_two_threads(benchmark):
    measure(benchmark, 5, threads=2)


@pytest.mark.parametrize("how", ["core", "numpy", "highs"])
def test_assignment(benchmark, how):
    case, part, plan = shi_ji()
    (packed,), _ = from_plan(case._model, [part], plan)

    def exact():
        return [day.controllable_cost for day in day_costs(case, plan, threads=1).values()]

    ways = {
        "core": lambda: _core.score(part.problem, packed, range(5)).costs,
        "numpy": lambda: list(greedy_costs(case, plan).values()),
        "highs": exact,
    }
    above = np.array(benchmark(ways[how])) / exact() - 1
    assert above.min() > -1e-9 and above.max() < 0.03
    print(f"\n{how}: {above.min():.2%} to {above.max():.2%} above the optimum")
