"""The compiled search against recounts, the exact assignment and Python's check of the rules."""

from dataclasses import replace

import numpy as np
import pytest

import trainplan
from builders import make_case, make_plan
from random_cases import random_case, wander
from trainplan import _core
from trainplan.solver.anneal.tasks import Parent, Zone
from trainplan.solver.decomposition import split_into_parts
from trainplan.solver.packed import PackedTrain, from_plan, pack, to_plan, unpack
from trainplan.solver.problem import Service
from trainplan.solver.scored import score

CROWDING = {"a": 6, "b": 2, "from_load": 0.5}


def only_part(case):
    (part,) = split_into_parts(case._model)
    return part


def runs(part, packed):
    return sorted(train._replace(name=_core.UNNAMED) for train in unpack(part.services, packed))


def fast_score(case, plan):
    part = only_part(case)
    (packed,), left_out = from_plan(case._model, [part], plan)
    assert not left_out
    return score(part, packed, list(range(len(case.days))))


@pytest.mark.parametrize("days", [1, 3, 11])
@pytest.mark.parametrize("settings", [{}, {"crowding": CROWDING}])
def test_every_kind_of_move_costs_what_a_recount_gives(days, settings):
    part = only_part(random_case(days, days=days, **settings))
    parents = [Parent(wander(part, range(days), seed=2).last.plan, range(days))]
    # The audit raises on any difference.
    outcome = wander(part, range(days), parents=parents, audit=True, screen=False)
    assert sum(counts["accepted"] > 0 for counts in outcome.moves.values()) >= 18


def test_moves_dropped_at_either_screen_leave_no_trace():
    part = only_part(random_case(3))
    outcome = wander(part, range(3), heat=0.02, iterations=8000, audit=True, screen=True)
    priced, seated, accepted = np.sum(
        [list(own.values()) for own in outcome.moves.values()], axis=0
    )
    assert 0 < accepted < seated < 0.8 * priced


def test_the_order_of_pairs_matters_only_where_trains_are_full():
    def costs(through):
        case = make_case([("D1", "A", "B", "08:00", 60), ("D1", "A", "C", "08:00", through)])
        part = only_part(case)
        (plan,), _ = from_plan(case._model, [part], make_plan(case, ("08:30", "ABC")))
        orders = (part.problem.demand.of_pairs(np.array(pairs)) for pairs in ([0, 1], [1, 0]))
        found = [score(part.with_demand(demand), plan, [0]) for demand in orders]
        return {(round(own.costs[0], 6), own.unserved[0]) for own in found}

    assert len(costs(40)) == 1
    # Ten are left behind. If they were bound for C, they are spared the two minutes at B.
    (cheap, left), (dear, also_left) = sorted(costs(50))
    assert (dear - cheap, left, also_left) == pytest.approx((10 * 2 / 2, 10, 10))


@pytest.mark.parametrize("seed", range(6))
def test_reseating_after_moves_equals_seating_afresh(seed):
    days = range([1, 4, 10][seed % 3])
    part = only_part(random_case(seed, days=len(days), tight=False))
    # Trains that leave together would tie, and a high penalty keeps them apart.
    plan = wander(part, days, penalty=1e6).best.plan
    last = wander(part, days, plan=plan, heat=0.1, penalty=1e6, ripples=10**6, seed=seed).last
    assert not np.array_equal(last.plan, plan)
    assert last.costs == pytest.approx(score(part, last.plan, days).costs, rel=1e-12)


@pytest.mark.skipif(not _core.has_avx2(), reason="this processor has only the plain kernel")
@pytest.mark.parametrize("days", [1, 5, 19])
def test_vector_and_plain_kernels_take_the_same_path(days):
    part = only_part(random_case(7, days=days))
    vector, plain = (wander(part, range(days), vector=choice).last for choice in (True, False))
    assert list(vector.costs) == list(plain.costs)
    assert np.array_equal(vector.plan, plain.plan)


def test_a_day_costs_the_same_in_any_lane():
    part = only_part(random_case(2, days=11))
    plan = wander(part, range(11)).last.plan
    together = score(part, plan, range(11)).costs
    assert list(together) == [score(part, plan, [day]).costs[0] for day in range(11)]


@pytest.mark.parametrize("seed", range(4))
def test_fast_assignment_is_just_above_the_optimum(seed):
    case = random_case(seed)
    part = only_part(case)
    found = wander(part, range(3), heat=0.01, penalty=10, iterations=8000).best
    exact = trainplan.evaluate(case, to_plan(case._model, [part], [found.plan]))
    for fast, day in zip(found.costs, exact.days.values(), strict=True):
        assert day.controllable_cost * (1 - 1e-4) <= fast <= day.controllable_cost * 1.03


def test_seats_of_those_who_alight_are_sold_again():
    case = make_case([("D1", "A", "B", "08:00", 100), ("D1", "B", "C", "08:00", 100)])
    scored = fast_score(case, make_plan(case, ("08:30", "ABC")))
    # The train costs 100 + 32 minutes, and those at B leave 12 minutes after their wish.
    assert list(scored.unserved) == [0]
    assert scored.costs == pytest.approx([(132 + 100 * 12) / 2])


def test_those_who_do_not_fit_take_the_next_best_train_or_none():
    case = make_case([("D1", "A", "C", "08:00", 150), ("D2", "A", "C", "08:00", 230)])
    scored = fast_score(case, make_plan(case, ("08:30", "AC"), ("08:40", "AC")))
    assert list(scored.unserved) == [0, 30]
    assert scored.costs == pytest.approx([(260 + 50 * 10) / 2, (260 + 100 * 10 + 30 * 1440) / 2])


def test_crowding_moves_passengers_to_an_emptier_train():
    # Above half full the toll is 2 sections × 20 × load, always more than a 10-minute wait.
    crowding = {"a": 20, "b": 1, "from_load": 0.5}
    case = make_case([("D1", "A", "C", "08:00", 90)], crowding=crowding)
    scored = fast_score(case, make_plan(case, ("08:30", "AC"), ("08:40", "AC")))
    assert scored.costs == pytest.approx([(260 + 40 * 10) / 2], abs=1e-6)


RULES = {
    "headway": {"headway_min": 3},
    "capacity": {"trains_per_hour": 5},
    "gap": {"max_gap_min": 50, "peak_max_gap_min": 30, "peaks": ["23:00-24:00"]},
    "passing": {},
}


@pytest.mark.parametrize("rule", RULES)
def test_core_and_evaluation_agree_on_whether_a_rule_is_kept(rule):
    case = random_case(3, days=1, rules=RULES[rule])
    part, verdicts = only_part(case), set()
    for seed in range(24):
        found = wander(part, [0], penalty=[1e-6, 0.3, 30][seed % 3], seed=seed).last
        plan = to_plan(case._model, [part], [found.plan])
        broken = {violation.rule for violation in trainplan.evaluate(case, plan).violations}
        assert bool(found.operating_faults + found.service_faults) == bool(broken)
        assert broken <= {rule, "passing"}
        verdicts.add(rule in broken)
    assert verdicts == {True, False}


def test_plans_survive_packing():
    case = random_case(5)
    part = only_part(case)
    packed = wander(part, [0]).last.plan
    (again,), left_out = from_plan(case._model, [part], to_plan(case._model, [part], [packed]))
    assert not left_out
    assert runs(part, again) == runs(part, packed)


def test_trains_outside_the_zone_stay_as_they_are():
    part = only_part(random_case(1))
    before = wander(part, [0], heat=0.01).last.plan
    after = wander(part, [0], plan=before, zone=Zone(opens=24 * 3600)).last.plan

    def split(plan, late):
        return [train for train in runs(part, plan) if (train.departure >= 24 * 3600) == late]

    assert split(after, late=False) == split(before, late=False)
    assert split(after, late=True) != split(before, late=True)


def test_the_search_finds_a_train_from_nothing():
    part = only_part(make_case())
    best = wander(part, [0], plan=pack([]), heat=0.001, penalty=10, iterations=20_000).best
    assert runs(part, best.plan) == [PackedTrain(0, 0, 30_600, _core.UNNAMED, (0, _core.PASS, 0))]


@pytest.mark.parametrize(
    "plan", [[0], [9, 0, 0, 0, 0, 0, 0], [0, 9, 0, 0, 0, 0, 0], [0] * 5, [0, 0, 0, 0, 0, -7, 0]]
)
def test_a_malformed_plan_is_refused(plan):
    with pytest.raises(ValueError, match="bad"):
        score(only_part(make_case()), plan, [0])


@pytest.mark.parametrize("days", [[], [1], [-1]])
def test_days_that_do_not_exist_are_refused(days):
    with pytest.raises(ValueError, match="bad"):
        score(only_part(make_case()), [], days)


@pytest.mark.parametrize(
    "change",
    [
        {"period": 0},
        {"services": [Service([0, 7], [0])]},
        {"services": [Service([0, 1], [5])]},
        {"types": []},
        {"passing": []},
    ],
)
def test_a_malformed_problem_is_refused(change):
    with pytest.raises(ValueError, match=r"bad|no train type"):
        _core.Problem(replace(only_part(make_case()).problem, **change))


@pytest.mark.parametrize("change", [{"units": [[-1]]}, {"wished": []}, {"days": 2}])
def test_malformed_demand_is_refused(change):
    part = only_part(make_case())
    with pytest.raises(ValueError, match="bad"):
        _core.Problem(part.with_demand(part.problem.demand._replace(**change)).problem)
