"""The vector kernel against the plain one, over a whole solve with the same iterations.

python benchmarks/vector_kernel.py shi-ji-runnable network-50 --iterations 2000000

Both kernels do the same arithmetic, so they must give the same plans.
"""

from dataclasses import replace
from statistics import median
from time import perf_counter
from typing import NamedTuple
from unittest.mock import patch

import trainplan
from instances import folder_of
from printing import command_parser, print_header, print_row
from synthetic.lines import tiny
from trainplan import _core


class Timed(NamedTuple):
    search: float  # seconds
    whole: float  # the same, with preparation and the exact assignment
    plans: tuple[trainplan.Plan, ...]


def timed_solve(case: trainplan.Case, vector: bool, **options: object) -> Timed:
    anneal, tasks = _core.anneal, 0

    def with_kernel(problem, task, stop):
        nonlocal tasks
        tasks += 1
        return anneal(problem, replace(task, vector=vector), stop)

    # Users have no reason to choose the kernel, so `solve` has no option for it.
    with patch.object(_core, "anneal", with_kernel):
        began = perf_counter()
        result = trainplan.solve(case, seed=1, **options)
        whole = perf_counter() - began
    if not tasks:
        raise SystemExit("the search never called _core.anneal, so no kernel was chosen")
    return Timed(result._run["search_seconds"], whole, (result.plan, *result.day_plans.values()))


def main(arguments: list[str] | None = None) -> None:
    parser = command_parser(__doc__)
    parser.add_argument("cases", nargs="+", help="case folders, or names of the set's instances")
    parser.add_argument("--iterations", type=int, default=2_000_000)
    parser.add_argument("--repeats", type=int, default=3, help="pairs of runs, for the median")
    parser.add_argument("--threads", type=int, help="by default one for each core")
    args = parser.parse_args(arguments)
    options = {"iterations": args.iterations, "threads": args.threads}
    trainplan.solve(tiny(), iterations=1000)  # so that no timed run pays for the imports
    print_header(["Case"], ["Plain search", "Vector search", "Times as fast", "Whole solve"])
    for folder in map(folder_of, args.cases):
        # Each run reads the case anew, since a case keeps what a solve has prepared.
        pairs = [
            [timed_solve(trainplan.read_case(folder), v, **options) for v in (False, True)]
            for _ in range(args.repeats)
        ]
        if any(plain.plans != vector.plans for plain, vector in pairs):
            raise SystemExit(f"{folder}: the kernels gave different plans")
        print_row(
            f"`{folder.resolve().name}`",
            *(f"{median(run.search for run in runs):.1f} s" for runs in zip(*pairs, strict=True)),
            f"{median(plain.search / vector.search for plain, vector in pairs):.2f}",
            f"{median(plain.whole / vector.whole for plain, vector in pairs):.2f}",
        )


if __name__ == "__main__":
    main()
