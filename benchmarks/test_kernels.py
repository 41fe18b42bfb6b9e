"""Moves a second and whole assignments on shi-ji. Each benchmark checks its answer too.

pytest benchmarks/test_kernels.py
"""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

import trainplan
from best_known import BEST, BestKnown
from greedy import greedy_costs
from instances import EXAMPLES
from trainplan.evaluation.evaluate import day_costs
from trainplan.solver.anneal.parameters import CoolingPoint
from trainplan.solver.anneal.tasks import Cooling, Task, run_task
from trainplan.solver.decomposition import split_into_parts
from trainplan.solver.packed import from_plan
from trainplan.solver.scored import score

ITERATIONS = 50_000
ROUNDS = 21


@cache
def shi_ji():
    case = trainplan.read_case(EXAMPLES / "shi-ji")
    (part,) = split_into_parts(case._model)
    return case, part, BestKnown(BEST / "shi-ji").plan("robust", case)


@cache
def warm(days):
    """The line with its five days repeated to make `days`, and a search that is partway."""
    _, part, _ = shi_ji()
    demand = part.problem.demand
    part = part.with_demand(demand._replace(units=demand.units[:, np.arange(days) % 5], days=days))
    first = part.core.first_plan()
    scale = first["scale"]
    return part, scale, anneal(part, scale, first["plan"], days, iterations=100_000)


def anneal(part, scale, plan, days, iterations=ITERATIONS, **options):
    point = CoolingPoint(0.03 * scale, 0.1 * scale, 0)
    cooling = Cooling(point, point)
    return run_task(Task(part, plan, range(days), cooling, 1, iterations=iterations, **options))


def search(days, threads=1, **options):
    part, scale, begun = warm(days)

    def go_on(_):
        return anneal(part, scale, begun.last.plan, days, memory=begun.memory, **options)

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(go_on, range(threads)))


def measure(benchmark, days, threads=1, **options):
    part, *_ = warm(days)
    outcomes = benchmark.pedantic(search, (days, threads), options, rounds=ROUNDS)
    last = outcomes[0].last
    assert last.costs == pytest.approx(score(part, last.plan, range(days)).costs, rel=0.01)
    # Draws that lead to no move are not counted.
    counts = [count for own in outcomes for count in own.moves.values()]
    priced, seated = (sum(count[name] for count in counts) for name in ("tried", "seated"))
    seconds = benchmark.stats["median"]
    benchmark.extra_info |= {
        "moves_a_second": priced / seconds,
        "seated_a_second": seated / seconds,
    }
    print(
        f"\n{benchmark.name}: {priced / seconds:,.0f} moves/s, at best "
        f"{priced / benchmark.stats['min']:,.0f}; {seated / priced:.0%} seated"
    )


@pytest.mark.parametrize("days", [1, 5, 8, 32, 100])
def test_days(benchmark, days):
    measure(benchmark, days)


@pytest.mark.parametrize("vector", [True, False], ids=["vector", "plain"])
@pytest.mark.parametrize("screen", [True, False], ids=["screened", "all-seated"])
def test_kernel(benchmark, vector, screen):
    measure(benchmark, 5, vector=vector, screen=screen)


def test_two_threads(benchmark):
    measure(benchmark, 5, threads=2)

    # Equal times, as in a solve, and in turns, so that a drift in the machine's speed cancels out.
    def work(threads):
        return sum(own.iterations for own in search(5, threads, iterations=10**9, seconds=0.25))

    ratios = [work(2) / work(1) for _ in range(2 * ROUNDS)]
    print(f"two threads do {np.median(ratios):.2f} times the work of one")


@pytest.mark.parametrize("how", ["core", "numpy", "highs"])
def test_assignment(benchmark, how):
    case, part, plan = shi_ji()
    (packed,), _ = from_plan(case._model, [part], plan)

    def exact():
        return [day.controllable_cost for day in day_costs(case, plan, threads=1).values()]

    ways = {
        "core": lambda: score(part, packed, range(5)).costs,
        "numpy": lambda: list(greedy_costs(case, plan).values()),
        "highs": exact,
    }
    above = np.array(benchmark(ways[how])) / exact() - 1
    assert above.min() > -1e-9 and above.max() < 0.03
    print(f"\n{how}: {above.min():.2%} to {above.max():.2%} above the optimum")
