"""`solve` against optima found on paper and by brute force, and its promises to callers."""

from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import combinations, product
from multiprocessing import get_context

import numpy as np
import pytest

import generate
import trainplan
from builders import EXAMPLES, make_case, make_plan, refusal
from random_cases import random_case
from trainplan import _core
from trainplan.solver.anneal import polish
from trainplan.solver.workers import stopped_by

QUICK = {"iterations": 30_000}
LINE = [("A", "B", 4), ("B", "C", 6)]


def calls(plan):
    return [
        (t.calls[0].departure // 60, "".join(c.station for c in t.calls if c.stop))
        for t in plan.trains
    ]


@cache
def tiny(seed):
    """A quarter of an hour on three stations, and every plan's cost on each day.

    Seats are ample, so each group takes its cheapest train. At most three trains can pay.
    """
    rng = np.random.default_rng(seed)
    people = rng.integers(0, 14, (2, 3, 3))  # day, pair, period
    pairs, wishes = ["AB", "AC", "BC"], 480 + np.array([3, 9, 15])
    case = make_case(
        [
            (f"D{d}", *pairs[p], f"08:{6 * m:02}", int(n))
            for (d, p, m), n in np.ndenumerate(people)
            if n
        ],
        LINE,
        day={"start": "08:00", "end": "08:15", "period_min": 6, "wish_step_min": 6},
        trains={"standard": {"seats": 500, "fixed_cost": 70}},
        rules={"headway_min": 3},
    )
    costs = []
    for trains in (t for n in (1, 2, 3) for t in combinations(product(range(480, 496), (0, 1)), n)):
        at_b = [leave + 4 + 2 * stop for leave, stop in trains]
        ordered = all(b[0] - a[0] >= 3 for a, b in combinations(trains, 2))
        if ordered and all(abs(a - b) >= 3 for a, b in combinations(at_b, 2)):
            lost = np.full((3, 3), 1440.0)
            for leave, stop in trains:
                lost[1] = np.minimum(lost[1], abs(leave - wishes) + 2 * stop)
                if stop:
                    lost[[0, 2]] = np.minimum(lost[[0, 2]], abs([[leave], [leave + 6]] - wishes))
            operator = sum(80 + 2 * stop for _, stop in trains)
            costs.append(
                (operator + (people * np.add(lost, [[4], [10], [6]])).sum(axis=(1, 2))) / 2
            )
    return case, np.array(costs)


@pytest.mark.parametrize("polished", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_tiny_cases_reach_the_brute_force_optimum(seed, polished, monkeypatch):
    if not polished:  # This leaves exactly the search that a large case gets.
        monkeypatch.setattr(polish, "_TINY", 0)
    case, costs = tiny(seed)
    result = trainplan.solve(case, **QUICK)
    assert result.evaluation.feasible
    # Brute force leaves out holds, which the search may use to do better.
    holds = any(
        c.departure - c.arrival > 120
        for p in [result.plan, *result.day_plans.values()]
        for t in p.trains
        for c in t.calls
    )
    best = np.array(list(result.best_cost.values()))
    assert (best <= costs.min(axis=0) + 1e-6).all()
    assert result.max_regret <= (costs - best).max(axis=1).min() + 1e-6
    if not holds:
        assert best == pytest.approx(costs.min(axis=0))
        assert result.max_regret == pytest.approx((costs - best).max(axis=1).min())


# One train is enough. Its best time for each objective follows from two straight lines.
TWO_DAYS = [("few", "A", "C", "08:00", 1), ("many", "A", "C", "09:00", 3)]


@pytest.mark.parametrize("objective", ["regret", "mean", "worst", "relative"])
def test_each_objective_times_the_train_as_worked_out(objective):
    case = make_case(TWO_DAYS, trains={"standard": {"fixed_cost": 200}})
    fixed = np.array([230 + 30, 230 + 90])  # the train and the rides
    minutes = np.arange(510, 571)[:, None]
    lost = abs(minutes - [510, 570]) * [1, 3]
    value = {
        "regret": lost.max(axis=1),
        "mean": lost.mean(axis=1),
        "worst": (fixed + lost).max(axis=1),
        "relative": (lost / fixed).max(axis=1),
    }[objective]
    assert calls(trainplan.solve(case, objective=objective, **QUICK).plan) == [
        (minutes[value.argmin(), 0], "AC")
    ]


@pytest.mark.parametrize(
    ("seed", "trains"),
    [
        (3, [("08:00", "ABCD"), ("08:07", "ABCD"), ("08:15", "ABD")]),
        (5, [("08:00", "ABCD"), ("08:06", "ABCD"), ("08:15", "ACD")]),
    ],
)
def test_a_plan_that_greedy_seating_overprices_is_still_found(seed, trains):
    # These are the plans that HiGHS finds for the mixed-integer programme.
    case = generate.tiny(seed).select(["D1"])
    known = trainplan.evaluate(case, make_plan(case, *trains))
    result = trainplan.solve(case, iterations=200_000)
    assert known.feasible and result.evaluation.feasible
    assert result.best_cost["D1"] <= known.days["D1"].total_cost + 1e-6


def test_trains_run_past_midnight():
    case = make_case([("D1", "A", "C", "24:00", 50)], day={"end": "25:00"})
    plan = trainplan.solve(case, **QUICK).plan
    assert plan.to_frame()["arrival"].to_list() == ["24:30:00", "24:40:00", "25:00:00"]


def test_the_search_picks_the_type_and_a_short_run():
    case = make_case(
        [("D1", "A", "B", "08:00", 40), ("D1", "A", "C", "15:00", 180)],
        stations={"B": {"terminal": 1}},
        trains={"small": {"seats": 50, "fixed_cost": 60}, "large": {"seats": 200}},
    )
    plan = trainplan.solve(case, **QUICK).plan
    assert calls(plan) == [(510, "AB"), (930, "AC")]
    assert [train.type for train in plan.trains] == ["small", "large"]
    assert len(plan.trains[0].calls) == 2


def test_a_fraction_of_a_passenger_still_gets_a_train():
    case = make_case([("D1", "A", "C", "08:00", 50), ("D1", "C", "B", "20:00", 0.01)])
    assert trainplan.solve(case, **QUICK).evaluation.feasible


@pytest.mark.parametrize(("weight", "trains"), [(0, 3), (1, 1)])
def test_both_ends_of_the_weight_give_sensible_plans(weight, trains):
    demand = [("D1", "A", "C", f"{hour}:00", 20) for hour in (8, 12, 16)]
    result = trainplan.solve(make_case(demand, objective={"operator_weight": weight}), **QUICK)
    assert result.evaluation.feasible
    assert len(result.plan.trains) == trains


@pytest.mark.parametrize("seed", range(3))
def test_random_cases_are_solved_with_every_rule_kept(seed):
    result = trainplan.solve(random_case(seed), iterations=60_000)
    assert result.evaluation.feasible
    assert min(result.regret.values()) >= 0
    for day, plan in result.day_plans.items():
        own = trainplan.evaluate(result.case, plan)
        assert not own.violations
        assert own.days[day].total_cost == pytest.approx(result.best_cost[day])


def test_costs_in_another_currency_give_the_same_plan():
    def plan(rate):
        types = {"standard": {"fixed_cost": 100 * rate, "cost_per_min": rate}}
        case = random_case(1, trains=types, passengers={"value_of_time_per_hour": 60 * rate})
        return trainplan.solve(case, **QUICK).plan

    assert plan(1) == plan(1024) == plan(1 / 64)


@cache
def line():
    return trainplan.read_case(EXAMPLES / "shi-ji-runnable", days=["S1", "S2"])


def test_a_seed_and_iterations_give_one_plan_wherever_they_run():
    one = trainplan.solve(line(), threads=1, seed=5, **QUICK)
    assert one.to_dict()["iterations"]["total"] == QUICK["iterations"]
    three = trainplan.solve(line(), threads=3, seed=5, **QUICK)
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        far = trainplan.solve(line(), executor=executor, seed=5, **QUICK)
    assert one.plan == three.plan == far.plan
    assert one.day_plans == three.day_plans == far.day_plans
    assert trainplan.solve(line(), seed=6, **QUICK).plan != one.plan


@pytest.mark.parametrize("threads", [1, 2, 16])
def test_a_timed_search_uses_any_number_of_threads(threads):
    result = trainplan.solve(make_case(TWO_DAYS), seconds=0.2, threads=threads)
    assert result.evaluation.feasible
    assert result.to_dict()["options"]["threads"] == threads


def test_the_result_is_never_worse_than_the_start():
    case = random_case(4, days=1)
    good = trainplan.solve(case, iterations=100_000)
    again = trainplan.solve(case, iterations=50, start=good.plan)
    assert again.evaluation.days["D0"].total_cost <= good.evaluation.days["D0"].total_cost


def test_trains_kept_from_the_start_keep_their_names():
    case = make_case([("D1", "A", "C", f"{hour}:00", 90) for hour in (8, 12, 18)])
    trains = make_plan(case, ("08:30", "AC"), ("12:30", "AC")).trains
    start = trainplan.Plan((trains[0]._replace(name="Early"), trains[1]._replace(name="T1")))
    plan = trainplan.solve(case, start=start, **QUICK).plan
    assert calls(plan) == [(510, "AC"), (750, "AC"), (1110, "AC")]
    assert [train.name for train in plan.trains] == ["Early", "T1", "T2"]


def test_start_trains_that_the_search_cannot_hold_are_named():
    case = make_case()
    with pytest.warns(UserWarning, match="without 1 of .* T2"):
        trainplan.solve(case, start=make_plan(case, ("08:00", "AC"), ("09:00", "CA")), **QUICK)


def test_holdout_days_change_trains_where_the_plan_has_no_route(tmp_path):
    star = [("A", "X", 10), ("B", "X", 10), ("C", "X", 10)]
    demand = [("seen", *pair, "08:00", 50) for pair in ("AB", "BC", "AX")]
    demand.append(("seen", "X", "C", "09:00", 50))
    case = make_case([*demand, ("unseen", "A", "C", "08:00", 10)], star)
    result = trainplan.solve(case, holdout=["unseen"], **QUICK)
    result.write(tmp_path)
    for holdout in (result.holdout, trainplan.read_result(tmp_path).holdout):
        assert holdout.transfers["unseen"].passengers == 10
        assert holdout.days["unseen"].unserved == 0
        assert not holdout.violations


def test_holdout_days_are_scored_but_not_seen():
    result = trainplan.solve(make_case(TWO_DAYS), holdout=["many"], **QUICK)
    assert calls(result.plan) == [(510, "AC")]
    assert list(result.regret) == ["few"]
    assert result.holdout.days["many"].mean_shift_min == pytest.approx(60)


def test_an_impossible_case_gives_its_best_plan():
    case = make_case(
        [("D1", "A", "C", "08:00", 900)],
        day={"start": "08:00", "end": "09:59"},
        rules={"trains_per_hour": 2},
    )
    evaluation = trainplan.solve(case, **QUICK).evaluation
    assert not evaluation.feasible
    assert evaluation.days["D1"].unserved < 900


def test_a_stopped_search_gives_its_plan_so_far():
    stop = _core.Stop()
    with stopped_by(stop):
        result = trainplan.solve(
            random_case(0), iterations=10**12, progress=lambda *_: stop.request()
        )
    assert result.interrupted
    assert result.plan.trains


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seconds": 0}, "seconds must be"),
        ({"seconds": float("nan")}, "seconds must be"),
        ({"seconds": 1, "iterations": 5}, "not both"),
        ({"iterations": 1.5}, "iterations must be"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
        ({"objective": "regrets"}, "did you mean 'regret'"),
        ({"holdout": ["D1"]}, "none to plan for"),
        ({"holdout": ["D2"]}, "no day 'D2'"),
        ({"start": "plan.csv"}, "must be a Plan"),
        ({"executor": 2}, "Executor"),
        ({"resume": True}, "needs the checkpoint"),
    ],
)
def test_bad_options_are_refused(options, cause):
    assert cause in refusal(trainplan.solve, make_case(), **options)
