"""Plans whose reports can be worked out on paper."""

import trainplan
from builders import make_case, make_plan
from trainplan.api.result import Result
from trainplan.solver.result import Step


def line_case(a="A", b="B", c="C", days=("Mon", "Tue"), **settings):
    """All wish to leave at 08:30. On the first day 30 too many want the nonstop train."""
    busy, quiet = days
    demand = [
        (busy, a, c, "08:00", 130),
        (busy, a, b, "08:00", 10),
        (busy, b, c, "08:00", 20),
        (quiet, a, c, "08:00", 60),
    ]
    return make_case(demand, [(a, b, 10), (b, c, 20)], **settings)


def line_plan(case, second="08:40"):
    """T1 runs nonstop 08:30-09:00. T2 leaves at 08:40, stops 08:50-08:52 and arrives at 09:12."""
    a, b, c = case.stations
    return make_plan(case, ("08:30", [a, c]), (second, [a, b, c]))


def line_result(case=None, *, exact=True, second="08:40"):
    """Regrets of 10 and 40. The days' own plans have worst regrets of 100 and 300."""
    case = case or line_case()
    evaluation = trainplan.evaluate(case, line_plan(case, second))
    (busy, first), (quiet, other) = evaluation.days.items()
    best = {busy: first.total_cost - 10, quiet: other.total_cost - 40}
    return Result(
        evaluation=evaluation,
        day_plans=dict.fromkeys(best, evaluation.plan),
        best_cost=best,
        holdout=trainplan.evaluate(case.select([quiet]), evaluation.plan),
        _cross={
            busy: {busy: best[busy], quiet: best[quiet] + 100},
            quiet: {busy: best[busy] + 300, quiet: best[quiet]},
        },
        _cross_exact=exact,
        _history=(Step(busy, 0.1, 10, 900.0), Step(None, 0.2, 10, 70.0), Step(None, 0.3, 50, 40.0)),
        _run={"version": "0.1.0", "seed": 7, "options": {"objective": "regret"}},
    )


def fork_evaluation(west="W", hub="H", east="E", north="N"):
    """West-hub-east both ways, and a branch to the north, whose 30 passengers change at the hub."""
    demand = [
        ("Mon", west, east, "08:00", 50),
        ("Mon", east, west, "10:00", 80),
        ("Mon", west, north, "08:00", 30),
    ]
    case = make_case(
        demand,
        [(west, hub, 10), (hub, east, 10), (hub, north, 10)],
        {hub: {"terminal": 1}},
        routes=[[west, east], [hub, north]],
    )
    trains = ("08:30", [west, hub, east]), ("10:30", [east, west]), ("08:45", [hub, north])
    return trainplan.evaluate(case, make_plan(case, *trains))
