"""Measure this build beside another, one run after the other. This build scores both.

python benchmarks/side_by_side.py line-10 my-case --other old-venv/bin/python \\
    --seconds 3 30 --other-seconds 30 --seeds 1 2 3

Each finished run is added to a log, and runs that are in the log are not repeated. Without --other
it measures this build alone.
"""

from pathlib import Path
from statistics import fmean

import trainplan
from best_known import BEST, BestKnown
from instances import NAMES, folder_of
from printing import command_parser, median_and_worst, print_header, print_row
from runs import Log, Run, add_run_options, find_build
from scoring import Costs, above, max_regret, mean
from trainplan.io.case_files import case_files

FIGURES = [
    "Search",
    "Mean cost",
    "Against the first row",
    "Regret",
    "Iterations a second",
    "Whole command",
    "Peak memory",
    "Sound",
]


def best_costs(folder: Path, log: Log) -> Costs:
    """Each day's lowest cost in any logged run, or on record if the case is an instance."""
    runs, case, name = log.runs_on(folder), trainplan.read_case(folder), folder.resolve().name
    known = [run.day_costs for run in runs] + [run.costs for run in runs if run.sound]
    if name in NAMES and case_files(case) == case_files(trainplan.read_case(folder_of(name))):
        known.append(BestKnown(BEST / name).costs["days"])
    found = {day: [costs[day] for costs in known if day in costs] for day in case.days}
    return {day: min(costs) for day, costs in found.items() if costs}


def figures(runs: list[Run], first: list[Run], best: Costs) -> list[str]:
    cost, reference = (fmean(mean(run.costs) for run in own) for own in (runs, first))
    return [
        f"{runs[0].request.seconds:g} s",
        f"{cost:,.0f}",
        f"{above(cost, reference):+z.2f}%",
        median_and_worst([max_regret(run.costs, best) for run in runs if run.sound]),
        f"{fmean(run.iterations_a_second for run in runs):,.0f}",
        f"{fmean(run.wall_seconds for run in runs):.1f} s",
        f"{max(run.peak_mb for run in runs):,.0f} MB",
        f"{sum(run.sound for run in runs)} of {len(runs)}",
    ]


def main(arguments: list[str] | None = None) -> None:
    parser = command_parser(__doc__)
    add_run_options(parser)
    parser.add_argument("--other", help="the other build's Python, or a command that starts it")
    parser.add_argument("--other-seconds", nargs="+", type=float, help="by default --seconds")
    parser.add_argument("--other-only", action="store_true", help="do not run this build")
    args = parser.parse_args(arguments)
    if not args.other and (args.other_only or args.other_seconds):
        parser.error("--other-seconds and --other-only need --other")
    entrants = []
    if args.other:
        other, budgets = find_build(args.other), args.other_seconds or args.seconds
        entrants += [("Other", other, seconds) for seconds in sorted(budgets, reverse=True)]
    if not args.other_only:
        this = find_build(name=args.name)
        entrants += [("This", this, seconds) for seconds in args.seconds]
    log, failed = Log(args), False
    print_header(["Case", "Build"], FIGURES)
    for folder in map(folder_of, args.cases):
        # The builds take turns, so that a drift in the machine's speed falls on both.
        by_seed = [
            [log.run(build, folder, seconds, seed) for _, build, seconds in entrants]
            for seed in args.seeds
        ]
        rows, best = [list(runs) for runs in zip(*by_seed, strict=True)], best_costs(folder, log)
        for (label, _, _), runs in zip(entrants, rows, strict=True):
            print_row(f"`{folder.resolve().name}`", label, *figures(runs, rows[0], best))
            failed |= label == "This" and not all(run.sound for run in runs)
    if failed:
        raise SystemExit("a plan of this build breaks a rule or leaves someone unserved")


if __name__ == "__main__":
    main()
