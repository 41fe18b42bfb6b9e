"""How many plans a second `Evaluator` scores beside `evaluate`, and how far off its costs are.

python benchmarks/evaluator.py shi-ji-runnable junction-18 network-50

The plans are those of a short solve: the robust one and each day's. Both sides use every core. An
error is the largest as a share of controllable cost: on the days that a plan was made for, and on
the others.
"""

from collections.abc import Callable
from time import perf_counter

import numpy as np

import trainplan
from instances import folder_of
from printing import command_parser, print_header, print_row

ITERATIONS = 1_000_000
SECONDS = 2  # for each timing
BATCH = 8  # `Evaluator` gets so many copies of the plans at once, as a local search would give it.


def plans_a_second(score: Callable[[], object], plans: int) -> float:
    began, calls = perf_counter(), 0
    while perf_counter() - began < SECONDS:
        score()
        calls += 1
    return calls * plans / (perf_counter() - began)


def measure(name: str) -> None:
    case = trainplan.read_case(folder_of(name))
    result, evaluator = trainplan.solve(case, iterations=ITERATIONS), trainplan.Evaluator(case)
    plans = [*result.day_plans.values(), result.plan]
    exact = [trainplan.evaluate(case, plan).days.values() for plan in plans]
    total = np.array([[day.total_cost for day in days] for days in exact])
    controllable = np.array([[day.controllable_cost for day in days] for days in exact])
    errors = abs(evaluator.costs(plans) - total) / controllable
    made_for = np.eye(*errors.shape, dtype=bool)
    made_for[len(case.days) :] = True
    slow = plans_a_second(lambda: [trainplan.evaluate(case, plan) for plan in plans], len(plans))
    fast = plans_a_second(lambda: evaluator.costs(plans * BATCH), len(plans) * BATCH)
    speeds = f"{slow:,.1f}", f"{fast:,.0f}", f"{fast / slow:.0f}"
    print_row(f"`{name}`", *speeds, *(f"{errors[own].max():.2%}" for own in (made_for, ~made_for)))


def main(arguments: list[str] | None = None) -> None:
    parser = command_parser(__doc__)
    parser.add_argument("cases", nargs="+", help="names of the set's instances")
    names = parser.parse_args(arguments).cases
    print_header(["Case"], ["`evaluate`", "`Evaluator`", "Times as fast", "Error", "On other days"])
    for name in names:
        measure(name)


if __name__ == "__main__":
    main()
