"""Whether the default search suits cases that it was not made on, and scales to copies of one.

python benchmarks/defaults.py lines    # 30 s against ten times as long, on synthetic lines
python benchmarks/defaults.py copies   # ten copies and two directions against one
"""

import argparse

import generate
import trainplan
from best_known import EXAMPLES, day_costs


def solved(case: trainplan.Case, seconds: float, seed: int = 1) -> trainplan.Result:
    result = trainplan.solve(case, seconds=seconds, seed=seed)
    if not result.evaluation.feasible:
        raise SystemExit(f"{case.name}: the plan breaks a rule or leaves someone unserved")
    return result


def costs(result: trainplan.Result) -> dict[str, float]:
    return {day: own.controllable_cost for day, own in result.evaluation.days.items()}


def lines(seeds: list[int], seconds: float) -> None:
    for seed in seeds:
        case = generate.line(seed)
        short, long = solved(case, seconds), solved(case, 10 * seconds, seed=2)
        best = {day: min(cost, day_costs(short)[day]) for day, cost in day_costs(long).items()}
        percent = sum(best.values()) / len(best) / 100
        regrets = [
            max(costs(own)[day] - best[day] for day in best) / percent for own in (short, long)
        ]
        print(
            f"{case.name}: {len(case.stations)} stations, {len(long.plan.trains)} trains, "
            f"controllable cost {100 * percent:,.0f}; maximum regret {regrets[0]:.2f}% against "
            f"{regrets[1]:.2f}%",
            flush=True,
        )


def copies(seconds: float) -> None:
    case = trainplan.read_case(EXAMPLES / "shi-ji-runnable")
    one = max(costs(solved(case, seconds)).values())
    for name, larger, times in (
        ("two directions", generate.both_directions(case), 2),
        ("ten copies", generate.copies(case, 10), 10),
    ):
        worst = max(costs(solved(larger, times * seconds)).values())
        print(f"{name}: the worst day costs {worst / (times * one) - 1:+.2%} a copy", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=["lines", "copies"])
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument(
        "--lines", nargs="+", type=int, default=[1, 2], help="the generator's seeds"
    )
    args = parser.parse_args()
    if args.check == "lines":
        lines(args.lines, args.seconds)
    else:
        copies(args.seconds)


if __name__ == "__main__":
    main()
