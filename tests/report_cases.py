"""Plans whose reports can be worked out on paper."""

import trainplan
from builders import make_case, make_plan, plan_of_rows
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


def single_track_evaluation(up="08:00", **settings):
    """A-B-C with a loop at B and B-C closed from 12:00 to 13:00; F is a fixed freight path.

    Down is held at B from 08:10 until 08:23, when Up has come in from C.
    """
    kinds = {"standard": {"trainsets": 3, "trainset_cost": 500}}
    kinds["freight"] = {"seats": 0, "planned": False}
    freight = [("F", "freight", "A", "14:00", "14:00"), ("F", "freight", "B", "14:10", "14:10")]
    case = make_case(
        [("Mon", "A", "C", "08:00", 60), ("Mon", "C", "A", "08:00", 20)],
        [("A", "B", 10, None, None, 1), ("B", "C", 20, None, None, 1)],
        fixed=freight,
        closures=[("B", "C", "12:00", "13:00")],
        trains=kinds,
        **settings,
    )
    down = [("A", "08:00", "08:00"), ("B", "08:10", "08:23"), ("C", "08:43", "08:43")]
    rows = [("Down", "standard", *call) for call in down]
    back = make_plan(case, (up, "CBA")).trains[0]._replace(name="Up")
    trains = (*plan_of_rows(case, rows + freight).trains, back)
    return trainplan.evaluate(case, trainplan.Plan(trains))


def hub_evaluation(cycle_min=60, hub="H", branch="45", hours=(8, 9, 10, 11)):
    """W-hub-E leaves at half past each of four hours, and is at the hub from :40 to :42.

    The branch to N leaves the hub at minute `branch`. Thirty people change to it from the first
    train, and need five minutes for that. One more train, at 20:00, is off the cycle.
    """
    case = make_case(
        [("Mon", "W", "N", f"{hours[0]}:00", 30), ("Tue", "W", "N", f"{hours[0]}:00", 10)],
        [("W", hub, 10), (hub, "E", 10), (hub, "N", 10)],
        {hub: {"terminal": 1}},
        routes=[["W", "E"], [hub, "N"]],
        rules={"cycle_min": cycle_min, "off_cycle_trains": 1},
        day={"end": "30:00"},
    )
    main = [(f"{hour}:30", ["W", hub, "E"]) for hour in hours]
    onward = [(f"{hour}:{branch}", [hub, "N"]) for hour in hours]
    return trainplan.evaluate(case, make_plan(case, *main, *onward, ("20:00", ["E", "W"])))


def cells(table, *columns, day="Mon"):
    chosen = table.filter(day=day) if "day" in table.columns and day else table
    return chosen.select(columns).rows()


def trace(figure, name):
    [found] = [trace for trace in figure.data if trace.name == name]
    return found
