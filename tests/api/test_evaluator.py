"""The fast scores against costs worked out on paper, and against the exact assignment."""

import numpy as np
import pytest

import trainplan
from builders import make_case, make_plan, refusal
from random_cases import operated_case, random_case
from trainplan.solver.decomposition import split_into_parts
from trainplan.solver.packed import from_plan
from trainplan.solver.scored import score


def test_costs_are_total_ones_by_plan_and_day():
    case = make_case([("D1", "A", "C", "08:00", 150), ("D2", "A", "C", "08:00", 50)])
    plans = [make_plan(case, ("08:30", "AC"), ("08:40", "AC")), trainplan.Plan(())]
    # Two trains cost 260. Everyone rides for 30 minutes, and on D1 fifty wait for ten more.
    expected = [[260 + 150 * 30 + 500, 260 + 50 * 30], [150 * 1470, 50 * 1470]]
    found = trainplan.Evaluator(case).costs(plans)
    assert found.ravel()[1:] == pytest.approx(np.divide(expected, 2).ravel()[1:])
    assert found == pytest.approx(np.divide(expected, 2), rel=0.01)  # The first has a full train.
    assert trainplan.Evaluator(case).costs([]).shape == (0, 2)


@pytest.mark.parametrize("seed", range(6))
def test_full_trains_score_nearer_to_the_optimum_than_greedy_seating_does(seed):
    random = np.random.default_rng(seed)
    demand = [
        (f"D{day}", *pair, f"{hour:02}:00", int(random.integers(30, 90)))
        for day in range(9)  # more than one set of lanes
        for pair in ("AB", "AC", "BC")
        for hour in (8, 9)
    ]
    case = make_case(demand)
    plan = make_plan(
        case, *((time, "ABC") for time in ("08:05", "08:25", "08:35", "08:55", "09:20"))
    )
    days, (part,) = trainplan.evaluate(case, plan).days.values(), split_into_parts(case._model)
    (packed,), _ = from_plan(case._model, [part], plan)
    greedy = score(part, packed, list(range(9))).costs - [day.controllable_cost for day in days]
    errors = trainplan.Evaluator(case).costs([plan])[0] - [day.total_cost for day in days]
    assert np.all(errors <= greedy / 4 + 0.01)  # The other three quarters are a true lower bound.
    assert np.abs(errors).sum() < greedy.sum()


def test_a_train_may_run_slowly_and_start_anywhere():
    case = make_case([("D1", "B", "C", "08:00", 10)], routes=[["A", "C"]])
    calls = (trainplan.Call("B", 30_601, 30_601, True), trainplan.Call("C", 33_000, 33_000, True))
    plan = trainplan.Plan((trainplan.Train("X", "standard", calls),))
    exact = trainplan.evaluate(case, plan).days["D1"].total_cost
    assert trainplan.Evaluator(case).costs([plan])[0, 0] == pytest.approx(exact)


@pytest.mark.parametrize("rules", [None, ("trainsets", "fixed"), ("changes",)], ids=str)
def test_solved_plans_score_within_a_hundredth_of_their_controllable_cost(rules):
    case = operated_case(1, *rules) if rules else random_case(1)
    result = trainplan.solve(case, iterations=20_000, threads=1)
    exact = result.evaluation.days.values()
    found, again = trainplan.Evaluator(case, threads=2).costs([result.plan] * 2)
    assert list(found) == list(again)
    for fast, day in zip(found, exact, strict=True):
        assert fast == pytest.approx(day.total_cost, abs=0.01 * day.controllable_cost)


def test_plans_that_break_a_rule_are_told():
    case = make_case(rules={"headway_min": 3})
    plans = (make_plan(case, ("08:30", "AC"), (time, "AC")) for time in ("08:33", "08:32"))
    assert trainplan.Evaluator(case).breaks_rules(plans).tolist() == [False, True]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"station": "Z"}, "calls at 'Z', which the case lacks"),
        ({"station": "A"}, "no section joins"),
        ({"arrival": 5}, "run backwards"),
        ({"arrival": 32_400.5}, "whole seconds"),
    ],
)
def test_a_malformed_plan_gets_a_clear_error(change, cause):
    case = make_case()
    (train,) = make_plan(case, ("08:30", "AC")).trains
    calls = (train.calls[0], train.calls[1]._replace(**change), train.calls[2])
    plan = trainplan.Plan((train._replace(calls=calls),))
    assert cause in refusal(trainplan.Evaluator(case).costs, [plan, plan])


def test_one_plan_in_place_of_a_list_is_refused():
    evaluator = trainplan.Evaluator(make_case())
    assert "list of Plan" in refusal(evaluator.costs, trainplan.Plan(()))
    assert "must be a Plan" in refusal(evaluator.costs, ["plan.csv"])


def test_a_result_counts_its_moves():
    moves = trainplan.solve(make_case(), iterations=2000).moves
    assert (
        0
        < sum(own["accepted"] for own in moves.values())
        < sum(own["tried"] for own in moves.values())
        <= 2000
    )
    assert moves["shift"]["accepted"] < moves["shift"]["tried"]
    shifts = trainplan.solve(random_case(1), iterations=2000).moves["shift"]
    assert 0 < shifts["accepted"] < shifts["tried"] < 2000
    assert "change type" not in moves  # The case has one type.
