"""A peer of the search: the same model as a mixed-integer programme in HiGHS.

python benchmarks/mip.py shi-ji   # what HiGHS has after --seconds, beside the search
python benchmarks/mip.py small    # proven optima of small synthetic cases, beside the search
"""

import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, isfinite
from time import monotonic

import highspy
import numpy as np

import generate
import trainplan
from best_known import BEST, BestKnown
from instances import folder_of
from mip_model import Formulation
from mip_trains import candidate_trains
from printing import command_parser, print_header, print_row
from scoring import mean


@dataclass(frozen=True)
class Solution:
    evaluation: trainplan.Evaluation | None  # of the best plan found, if any
    value: float  # its day's total cost or its maximum regret, as `evaluate` scores it
    bound: float  # no choice among the candidates does better
    optimal: bool  # among the candidates
    seconds: float  # in HiGHS


def solve_mip(
    case: trainplan.Case,
    *,
    day: str | None = None,
    best_cost: Mapping[str, float] | None = None,
    seconds: float = 600,
    grid_min: int = 1,
    patterns: int | None = None,
    hold_min: int = 0,
    max_shift_min: float = inf,
) -> Solution:
    """The cheapest plan for `day`, or the least maximum regret against each day's `best_cost`.

    Trains leave every `grid_min` minutes, with up to `patterns` stop patterns on each way (by
    default all) and holds of whole minutes up to `hold_min`. Passengers consider trains up to
    `max_shift_min` further from their wish than the nearest. Everyone must have a seat.
    """
    model = case._model
    if (day is None) == (best_cost is None) or model.settings.crowding:
        raise ValueError("give either a day or the days' best costs, for a case without crowding")
    best = {day: 0.0} if best_cost is None else best_cost
    fixed = (1 - model.settings.objective.operator_weight) * model.fixed_passenger_cost
    # The objective is kept near the controllable cost, so that relative tolerances mean something.
    level = float(fixed[case.days.index(day)]) if best_cost is None else 0.0
    offsets = {at: best[d] + level - fixed[at] for at, d in enumerate(case.days) if d in best}
    trains = candidate_trains(model, grid_min, patterns, hold_min)
    highs = Formulation(model, trains).minimise_worst(offsets, max_shift_min * 60)

    began = monotonic()
    _start_with_stopping_trains(highs, trains, seconds / 5)
    highs.setOptionValue("mip_rel_gap", 1e-9)
    highs.setOptionValue("time_limit", max(seconds - (monotonic() - began), 0.0))
    highs.run()
    spent, bound = monotonic() - began, highs.getInfo().mip_dual_bound + level
    if not _has_plan(highs):
        return Solution(None, inf, bound, False, spent)
    counts = np.rint(highs.getSolution().col_value[: len(trains)]).astype(int)
    chosen = [trains[number] for number in np.repeat(np.arange(len(trains)), counts)]
    chosen.sort(key=lambda train: train.calls[0].departure)
    plan = trainplan.Plan(tuple(t._replace(name=f"T{n}") for n, t in enumerate(chosen, 1)))
    evaluation = trainplan.evaluate(case, plan)
    if evaluation.violations:
        raise AssertionError(f"the programme allowed a broken rule: {evaluation.violations[0]}")
    optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Solution(evaluation, worst_excess(evaluation, best), bound, optimal, spent)


def worst_excess(evaluation: trainplan.Evaluation, best_cost: Mapping[str, float]) -> float:
    return max(evaluation.days[day].total_cost - best for day, best in best_cost.items())


def _start_with_stopping_trains(highs: highspy.Highs, trains: list, seconds: float) -> None:
    """Give HiGHS a first plan, from the much smaller choice of trains that stop everywhere."""
    skipping = [n for n, train in enumerate(trains) if not all(c.stop for c in train.calls)]
    smaller, nothing = highspy.Highs(), np.zeros(len(skipping))
    for option, value in (("output_flag", False), ("time_limit", seconds), ("mip_rel_gap", 0.02)):
        smaller.setOptionValue(option, value)
    smaller.passModel(highs.getModel())
    smaller.changeColsBounds(len(skipping), np.array(skipping, np.int32), nothing, nothing)
    smaller.run()
    if _has_plan(smaller):
        highs.setSolution(smaller.getSolution())


def _has_plan(highs: highspy.Highs) -> bool:
    return highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible


def race_on_shi_ji(seconds: float, search_seconds: float, grid_min: int, patterns: int) -> bool:
    """Print both methods' regret against the best known day plans, and say if both are sound."""
    case, known = trainplan.read_case(folder_of("shi-ji")), BestKnown(BEST / "shi-ji").costs["days"]
    searched = trainplan.solve(case, seconds=search_seconds, seed=1, threads=1).evaluation
    best = {
        day: known[day] + own.total_cost - own.controllable_cost
        for day, own in searched.days.items()
    }
    found = solve_mip(
        case,
        best_cost=best,
        seconds=seconds,
        grid_min=grid_min,
        patterns=patterns,
        max_shift_min=60,
    )
    print_header(["Method"], ["Time", "Maximum regret", "% of controllable cost"])
    for method, spent, regret in (
        ("The default search", search_seconds, worst_excess(searched, best)),
        ("HiGHS", found.seconds, found.value),
        ("HiGHS's bound on its grid", found.seconds, found.bound),
    ):
        figures = [f"{regret:,.0f}", f"{100 * regret / mean(known):.2f}"]
        print_row(method, f"{spent:.0f} s", *(figures if isfinite(regret) else ["none yet", "-"]))
    return searched.feasible and (found.evaluation is None or found.evaluation.feasible)


def check_small_cases(count: int, seconds: float, search_seconds: float) -> bool:
    """Whether the search does at least as well as every optimum that HiGHS proves."""
    print(f"{'case':<6}{'goal':<8}{'HiGHS':>12}{'seconds':>9}{'search':>12}  verdict")
    verdicts = []
    for seed in range(count):
        case = generate.tiny(seed)
        result = trainplan.solve(case, seconds=search_seconds, seed=seed)
        # One stop may be held for the whole day; with more, the combinations have to be limited.
        hold = generate.TINY_DAY_MIN if len(case.stations) == 3 else 2
        found = {d: solve_mip(case, day=d, seconds=seconds, hold_min=hold) for d in case.days}
        best = {day: solution.value for day, solution in found.items()}
        ours = {**result.best_cost, "regret": worst_excess(result.evaluation, best)}
        if all(solution.optimal for solution in found.values()):
            found["regret"] = solve_mip(case, best_cost=best, seconds=seconds, hold_min=hold)
        for goal, solution in found.items():
            excess, noise = ours[goal] - solution.value, 1e-6 * max(result.best_cost.values())
            verdict = "same" if abs(excess) <= noise else "WORSE" if excess > 0 else "better"
            verdicts.append(verdict if solution.optimal else "unproven")
            figures = f"{solution.value:>12.2f}{solution.seconds:>9.1f}{ours[goal]:>12.2f}"
            print(f"{seed:<6}{goal:<8}{figures}  {verdicts[-1]}", flush=True)
        if not result.evaluation.feasible:
            verdicts.append("WORSE")
            print(f"{seed:<6}the search's plan breaks a rule or leaves someone unserved")
    print(", ".join(f"{count} {verdict}" for verdict, count in Counter(verdicts).most_common()))
    return "WORSE" not in verdicts and "same" in verdicts


def main() -> None:
    parser = command_parser(__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    large = commands.add_parser("shi-ji")
    large.add_argument("--seconds", type=float, default=600, help="the time limit of HiGHS")
    large.add_argument("--search-seconds", type=float, default=6)
    large.add_argument("--grid-min", type=int, default=30)
    large.add_argument("--patterns", type=int, default=7)
    small = commands.add_parser("small")
    small.add_argument("--cases", type=int, default=8)
    small.add_argument("--seconds", type=float, default=120, help="for each programme")
    small.add_argument("--search-seconds", type=float, default=3)
    args = parser.parse_args()
    if args.command == "small":
        sys.exit(not check_small_cases(args.cases, args.seconds, args.search_seconds))
    sys.exit(not race_on_shi_ji(args.seconds, args.search_seconds, args.grid_min, args.patterns))


if __name__ == "__main__":
    main()
