"""The benchmarks' peers and generator: a comparison is only as good as they are."""

from itertools import combinations_with_replacement

import pytest

import generate
import trainplan
from builders import make_case, make_plan
from greedy import greedy_costs
from mip import solve_mip, worst_excess
from mip_trains import candidate_trains

DEMAND = [
    ("D1", "A", "C", "08:00", 120),
    ("D1", "B", "C", "08:12", 30),
    ("D2", "A", "C", "08:08", 60),
    ("D2", "A", "B", "08:00", 70),
    ("D2", "A", "B", "08:08", 5),
]


@pytest.mark.parametrize(
    "rules",
    [
        {"trains_per_hour": 30},
        {"headway_min": 4},
        {"max_gap_min": 8, "peak_max_gap_min": 3, "peaks": ["08:00-08:03"]},
    ],
)
def test_the_programme_finds_the_best_of_all_plans(rules):
    day = {"start": "08:00", "end": "08:08", "period_min": 4, "wish_step_min": 4}
    case = make_case(DEMAND, day=day, rules=rules)
    trains = candidate_trains(case._model, 4, None, 0)
    plans = (
        trainplan.Plan(tuple(train._replace(name=str(n)) for n, train in enumerate(chosen)))
        for size in (2, 3)  # one train is too small, and a fourth costs more than it can save
        for chosen in combinations_with_replacement(trains, size)
    )
    feasible = [found for plan in plans if (found := trainplan.evaluate(case, plan)).feasible]
    best = {d: min(found.days[d].total_cost for found in feasible) for d in case.days}
    least_regret = min(worst_excess(found, best) for found in feasible)
    for goal, expected in (({"day": "D1"}, best["D1"]), ({"best_cost": best}, least_regret)):
        solution = solve_mip(case, grid_min=4, **goal)
        assert solution.optimal
        assert solution.evaluation.feasible
        assert (solution.value, solution.bound) == pytest.approx((expected, expected), abs=1e-3)


def test_greedy_seating_lets_the_thin_pair_choose_first():
    case = make_case([("D1", "A", "B", "08:00", 90), ("D1", "A", "C", "08:00", 80)])
    plan = make_plan(case, ("08:30", "ABC"), ("08:50", "AC"))
    # The 80 for C lose 2 minutes each on the first train, which leaves 70 for B without a seat.
    assert greedy_costs(case, plan) == {"D1": pytest.approx((262 + 80 * 2 + 70 * 1440) / 2)}


def test_copies_and_directions_multiply_the_cost():
    case = make_case(DEMAND)
    trains = [("08:20", "ABC"), ("08:40", "AC")]
    one = trainplan.evaluate(case, make_plan(case, *trains)).days["D1"].total_cost
    three = generate.copies(case, 3)
    marked = [(time, [f"{s} #{n}" for s in stops]) for n in (1, 2, 3) for time, stops in trains]
    assert trainplan.evaluate(three, make_plan(three, *marked)).days[
        "D1"
    ].total_cost == pytest.approx(3 * one)
    both = generate.both_directions(case)
    back = [(time, stops[::-1]) for time, stops in trains]
    costs = trainplan.evaluate(both, make_plan(both, *trains, *back)).days["D1"]
    assert (costs.passengers, costs.unserved) == (300, 0)


@pytest.mark.parametrize("make", [generate.line, generate.network])
def test_generated_cases_have_their_size_and_follow_their_seed(make, tmp_path):
    first, again, other = (make(seed=seed, stations=25, days=2) for seed in (1, 1, 2))
    generate.write(first, tmp_path / "case")
    read = trainplan.read_case(tmp_path / "case")
    assert (len(read.stations), len(read.days), read.warnings) == (25, 2, ())
    assert not read._model.ride_groups.changing.any()
    totals = [case._model.demand.totals.tolist() for case in (read, again, other)]
    assert totals[0] == totals[1] != totals[2]
