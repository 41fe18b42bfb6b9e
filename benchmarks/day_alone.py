"""Whether regret can be believed: a solve's day plans against as long a solve for each day alone.

python benchmarks/day_alone.py network-154 --seconds 75 --heaviest 2

It shares its log with side_by_side.py, so a solve for all days that was run there is not repeated.
"""

from itertools import product

import trainplan
from instances import folder_of
from printing import command_parser, print_header, print_row
from runs import Log, Run, add_run_options, find_build
from scoring import above


def figures(together: Run, alone: Run, day: str) -> list[str]:
    own, apart = together.day_costs.get(day), alone.day_costs.get(day)
    if own is None or apart is None:
        # The gap rule follows the days' demand, so a plan for one day may break the whole case's.
        return [*("not sound" if c is None else f"{c:,.0f}" for c in (own, apart)), "-", "-", "-"]
    regrets = (f"{together.costs[day] - best:z,.0f}" for best in (own, apart))
    return [f"{own:,.0f}", f"{apart:,.0f}", f"{above(own, apart):+z.2f}%", *regrets]


def main(arguments: list[str] | None = None) -> None:
    parser = command_parser(__doc__)
    add_run_options(parser)
    parser.add_argument("--heaviest", type=int, help="only so many days, with most passengers")
    args = parser.parse_args(arguments)
    log, build = Log(args), find_build(name=args.name)
    columns = ["Its day plan", "The day alone", "Difference", "Regret shown", "Against it alone"]
    print_header(["Case", "Day"], ["Search", "Seed", *columns])
    for folder, seconds, seed in product(map(folder_of, args.cases), args.seconds, args.seeds):
        together = log.run(build, folder, seconds, seed)
        passengers = trainplan.check(trainplan.read_case(folder)).passengers
        for day in sorted(passengers, key=passengers.get, reverse=True)[: args.heaviest]:
            cells = figures(together, log.run(build, folder, seconds, seed, day), day)
            print_row(f"`{folder.resolve().name}`", day, f"{seconds:g} s", seed, *cells)


if __name__ == "__main__":
    main()
