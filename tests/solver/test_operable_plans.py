"""Solving under the operating rules: brute force on tiny cases, and sound plans on random ones."""

from itertools import combinations, product

import numpy as np
import pytest

import trainplan
from builders import make_case, make_plan, refusal
from random_cases import OPERATING_RULES, operated_case

QUICK = {"iterations": 60_000, "threads": 1}


def cost_of(result):
    (day,) = result.evaluation.days.values()
    return day.controllable_cost


def minute(number):
    return f"08:{number:02}"


def runs_over_a_loop(first, second):
    """Each train over two sections, as (leaves, at the loop, leaves the loop, arrives, stops)."""
    for leaves, wait in product(range(11), [0, *range(2, 16)]):
        yield (
            leaves,
            leaves + first,
            leaves + first + wait,
            leaves + first + wait + second,
            wait > 0,
        )


@pytest.mark.parametrize("seed", range(4))
def test_single_track_gets_the_best_of_all_plans(seed):
    """A third train costs more than all passengers lose, so one runs each way."""
    rng = np.random.default_rng(seed)
    ab, bc = rng.integers(3, 8 if seed else 5, 2).tolist()
    has_loop = seed > 0
    groups = {
        pair: (2 * int(rng.integers(5)), int(rng.integers(1, 9)))
        for pair in ("AC", "CA", "BC" if seed % 2 else "AC")
    }
    case = make_case(
        [("D1", *pair, minute(time), people) for pair, (time, people) in groups.items()],
        [("A", "B", ab, None, None, 1), ("B", "C", bc, None, None, 1)],
        {"B": {"passing": int(has_loop)}},
        day={"start": "08:00", "end": "08:10", "period_min": 2, "wish_step_min": 2},
        trains={"standard": {"fixed_cost": 1000}},
    )

    def lost(pair, train):
        leaves, _, onward, arrives, stops = train
        if pair not in groups:
            return 0
        time, people = groups[pair]
        if pair == "BC":
            return people * abs(onward - time - 1) if stops else np.inf
        return people * (abs(leaves - time - 1) + arrives - leaves - ab - bc)

    def can_run(up, down):
        clear_of_ab = down[2] >= up[1] + 1 or up[0] >= down[3] + 1
        clear_of_bc = up[2] >= down[1] + 1 or down[0] >= up[3] + 1
        meet_at_b = up[1] <= down[2] and down[1] <= up[2]
        return clear_of_ab and clear_of_bc and (has_loop or not meet_at_b)

    best = min(
        2000
        + up[3]
        - up[0]
        + down[3]
        - down[0]
        + lost("AC", up)
        + lost("BC", up)
        + lost("CA", down)
        for up, down in product(runs_over_a_loop(ab, bc), runs_over_a_loop(bc, ab))
        if can_run(up, down)
    )
    result = trainplan.solve(case, seed=seed, **QUICK)
    assert result.evaluation.feasible
    assert cost_of(result) == pytest.approx(best / 2)


@pytest.mark.parametrize("seed", range(3))
def test_a_cycle_gets_the_best_of_all_plans(seed):
    rng = np.random.default_rng(seed)
    people, wished = rng.integers(1, 17, 6), np.arange(5, 60, 10)
    case = make_case(
        [("D1", "A", "B", minute(10 * n), int(count)) for n, count in enumerate(people)],
        [("A", "B", 10)],
        day={"start": "08:00", "end": "09:00", "period_min": 10, "wish_step_min": 10},
        trains={"standard": {"fixed_cost": 60}},
        rules={"cycle_min": 16, "cycle_repeats": 2, "headway_min": 1},
    )
    series = [
        range(first, last + 1, 16) for first in range(61) for last in range(first + 16, 61, 16)
    ]
    plans = ([*own, *other] for own, other in combinations([(), *series], 2))
    best = min(
        70 * len(times) + people @ abs(wished[:, None] - times).min(axis=1) for times in plans
    )
    assert best < 70 * 6  # so three series cannot be better
    result = trainplan.solve(case, seed=seed, **QUICK)
    assert result.evaluation.feasible
    assert cost_of(result) == pytest.approx(best / 2)


@pytest.mark.parametrize("rules", [*zip(OPERATING_RULES), OPERATING_RULES[:-2]], ids="+".join)
def test_plans_keep_the_rules_and_serve_everyone(rules):
    case = operated_case(2, *rules)
    result = trainplan.solve(case, **QUICK)
    assert result.evaluation.violations == ()
    assert result.evaluation.feasible
    assert set(case._model.fixed) <= set(result.plan.trains)


def test_a_plan_with_every_rule_is_the_same_on_any_number_of_threads():
    case = operated_case(1, *OPERATING_RULES)
    one, two = (trainplan.solve(case, iterations=8000, threads=count).plan for count in (1, 2))
    assert one.trains == two.trains


def test_a_set_comes_back_although_nobody_rides_that_way():
    result = trainplan.solve(make_case(trains={"standard": {"trainsets": 1}}), **QUICK)
    ways = [[call.station for call in train.calls if call.stop] for train in result.plan.trains]
    assert sorted(ways) == [["A", "C"], ["C", "A"]]
    assert result.evaluation.trainsets == {"standard": 1}


def test_a_plan_that_can_be_run_beats_one_that_seats_more():
    day = {"start": "08:00", "end": "08:10", "period_min": 10, "wish_step_min": 10}
    case = make_case([("D1", "A", "C", "08:00", 500)], day=day, rules={"headway_min": 5})
    result = trainplan.solve(case, **QUICK)
    assert result.evaluation.violations == ()
    assert result.evaluation.days["D1"].unserved == pytest.approx(200)


def test_trains_of_the_start_plan_keep_their_names():
    case = make_case([("D1", "A", "C", "08:00", 50), ("D1", "A", "C", "12:00", 50)])
    given = make_plan(case, ("08:30", "AC"), ("12:26", "AC")).trains
    start = trainplan.Plan((given[0]._replace(name="IC 1"), given[1]._replace(name="IC 3")))
    plan = trainplan.solve(case, start=start, **QUICK).plan
    assert [(train.name, train.calls[0].departure) for train in plan.trains] == [
        ("IC 1", 30_600),
        ("IC 3", 45_000),
    ]


@pytest.mark.parametrize("rule", OPERATING_RULES[:-1])
def test_the_papers_method_refuses_a_rule_that_it_does_not_know(rule):
    message = refusal(trainplan.solve, operated_case(0, rule), method="paper")
    assert f"does not know the rule {rule};" in message
