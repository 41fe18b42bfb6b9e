"""Run the benchmark set, and print how far the plans are from the best known, by search time.

python benchmarks/suite.py            # three budgets and three seeds, in about 40 minutes
python benchmarks/suite.py --quick    # two budgets and one seed, in five minutes
python benchmarks/suite.py --record --seconds 40 --seeds 100    # look for better plans

Figures are per cent of controllable cost: the median seed and, in brackets, the worst.
"""

import argparse
import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple

import trainplan
from best_known import BEST, BestKnown
from instances import INSTANCES, NAMES, folder_of
from printing import command_parser, median_and_worst, print_header, print_row
from scoring import Costs, above, costs_of, day_plan_costs, max_regret, mean

FULL = {"seconds": [3, 10, 30], "seeds": [1, 2, 3]}
QUICK = {"seconds": [2, 10], "seeds": [1]}


class Run(NamedTuple):
    seconds: float  # of search
    costs: Costs | None  # of the plan for all days; None if it is not sound
    day_costs: Costs  # of each day's own plan


def run_once(
    case: trainplan.Case, best: BestKnown, args: argparse.Namespace, **options: object
) -> Run:
    result = trainplan.solve(case, objective=args.objective, threads=args.threads, **options)
    if result.interrupted:
        raise SystemExit("interrupted")
    costs = costs_of(result.evaluation) if result.evaluation.feasible else None
    day_costs = day_plan_costs(case, result.day_plans)
    if args.record:
        plans = result.day_plans
        taken = [
            day for day, cost in day_costs.items() if best.offer_for_day(plans[day], day, cost)
        ]
        if taken := taken + (best.offer(result.plan, costs) if costs else []):
            print(f"Recorded for {best.folder.name}: {', '.join(taken)}", file=sys.stderr)
    return Run(result._run["search_seconds"], costs, day_costs)


def gaps(runs: list[Run], best: BestKnown) -> list[str]:
    days, sound = best.costs["days"], [run.costs for run in runs if run.costs]
    own = [run.day_costs for run in runs if len(run.day_costs) == len(days)]
    return [
        median_and_worst([above(mean(costs), mean(best.costs["mean"])) for costs in sound]),
        median_and_worst([max_regret(costs, days) for costs in sound]),
        f"{max_regret(best.costs['robust'], days):.2f}",
        median_and_worst([max(above(costs[day], days[day]) for day in days) for costs in own]),
    ]


def run_instance(name: str, args: argparse.Namespace) -> bool:
    """Print the instance's rows, and say whether every plan was sound."""
    case, best = trainplan.read_case(folder_of(name)), BestKnown(args.best / name)
    factor = INSTANCES[name].time_factor if name in INSTANCES else 1
    budgets = {f"{factor * own:g} s": {"seconds": factor * own} for own in args.seconds}
    if args.paper:
        budgets["paper"] = {"method": "paper"}
    found = {
        label: [run_once(case, best, args, seed=seed, **budget) for seed in args.seeds]
        for label, budget in budgets.items()
    }
    # The rows come last, so that all of them are measured against the same records.
    for label, runs in found.items():
        if label == "paper":
            label = f"The paper's, {median(run.seconds for run in runs):.1f} s"
        figures = gaps(runs, best) if best.complete(case) else ["-"] * 4
        sound = sum(run.costs is not None for run in runs)
        print_row(f"`{name}`", label, *figures, f"{sound} of {len(runs)}")
    return all(run.costs for runs in found.values() for run in runs)


def main() -> None:
    parser = command_parser(__doc__)
    parser.add_argument("names", nargs="*", help=f"by default the set; any of {', '.join(NAMES)}")
    parser.add_argument("--quick", action="store_true", help="shorter budgets and one seed")
    parser.add_argument(
        "--seconds",
        nargs="+",
        type=float,
        help="search times; the networks get 2 and 5 times these",
    )
    parser.add_argument("--seeds", nargs="+", type=int)
    parser.add_argument("--objective", choices=["regret", "mean"], default="regret")
    parser.add_argument("--threads", type=int, help="by default one for each core")
    parser.add_argument("--paper", action="store_true", help="also run the paper's method")
    parser.add_argument("--record", action="store_true", help="keep plans that beat the best known")
    parser.add_argument("--best", type=Path, default=BEST, help="the folder of best known plans")
    args = parser.parse_args()
    if unknown := [name for name in args.names if name not in NAMES]:
        parser.error(f"no such instance: {', '.join(unknown)}")
    for option, values in (QUICK if args.quick else FULL).items():
        setattr(args, option, getattr(args, option) or values)
    figures = ["Search", "Mean cost", "Regret", "Least known regret", "Day plans", "Sound"]
    print_header(["Instance"], figures)
    try:
        failed = [name for name in args.names or INSTANCES if not run_instance(name, args)]
    except trainplan.InputError as error:
        raise SystemExit(str(error)) from None
    if failed:
        raise SystemExit(f"a plan breaks a rule or leaves someone unserved: {', '.join(failed)}")


if __name__ == "__main__":
    main()
