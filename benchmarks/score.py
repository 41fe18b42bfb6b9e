"""Score a plan from any method against the best known plans of an instance.

python benchmarks/score.py fleet-9 plan.csv             # a plan for all days
python benchmarks/score.py fleet-9 plan.csv --day D2    # a plan for one day

It exits with 1 if the plan breaks a rule or leaves someone unserved.
"""

from pathlib import Path

import trainplan
from best_known import BEST, BestKnown
from instances import NAMES, folder_of
from printing import command_parser, print_header, print_row
from scoring import Costs, above, costs_of, max_regret, mean


def print_gaps(costs: Costs, best: BestKnown) -> None:
    days = best.costs["days"]
    rows = {day: (cost, days[day]) for day, cost in costs.items()}
    if for_all_days := len(costs) == len(days):
        rows["Mean"] = mean(costs), mean(best.costs["mean"])
    print_header(["Day"], ["Controllable cost", "Best known", "Above it"])
    for name, (cost, known) in rows.items():
        print_row(name, f"{cost:,.2f}", f"{known:,.2f}", f"{above(cost, known):z.2f}%")
    if for_all_days:
        own, least = max_regret(costs, days), max_regret(best.costs["robust"], days)
        print(f"\nMaximum regret: {own:z.2f}%. The least known is {least:z.2f}%.")


def main(arguments: list[str] | None = None) -> None:
    parser = command_parser(__doc__)
    parser.add_argument("instance", choices=NAMES)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--day", help="score the plan on this day alone")
    parser.add_argument("--record", action="store_true", help="keep it if it beats the best known")
    parser.add_argument("--best", type=Path, default=BEST, help="the folder of best known plans")
    args = parser.parse_args(arguments)
    case, best = trainplan.read_case(folder_of(args.instance)), BestKnown(args.best / args.instance)
    if args.day and args.day not in case.days:
        parser.error(f"the days of {args.instance} are {', '.join(case.days)}")
    try:
        plan = trainplan.read_plan(args.plan, case)
        evaluation = trainplan.evaluate(case, plan)
    except trainplan.InputError as error:
        parser.error(str(error))
    costs = {day: cost for day, cost in costs_of(evaluation).items() if args.day in (None, day)}
    faults = [str(violation) for violation in evaluation.violations]
    faults += [f"{day}: {n:g} unserved" for day in costs if (n := evaluation.days[day].unserved)]
    if faults:
        raise SystemExit("\n".join(["The plan is not sound, so it has no score.", *faults]))
    if best.complete(case):
        print_gaps(costs, best)
    else:
        print(
            f"{best.folder} does not hold all the best known plans, so there are no gaps to show."
        )
    if args.record:
        if args.day:
            taken = [args.day] if best.offer_for_day(plan, args.day, costs[args.day]) else []
        else:
            taken = best.offer(plan, costs)
        print(f"Recorded: {', '.join(taken)}" if taken else "It beats no best known plan.")


if __name__ == "__main__":
    main()
