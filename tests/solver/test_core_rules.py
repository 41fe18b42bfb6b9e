"""The core's operating rules, series and journeys against recounts and Python's own checks."""

import numpy as np
import pytest

import trainplan
from random_cases import OPERATING_RULES, operated_case, wander
from trainplan import _core
from trainplan.solver.anneal.tasks import Parent
from trainplan.solver.decomposition import split_into_parts
from trainplan.solver.packed import to_plan


def wander_all(parts, **options):
    return [wander(part, range(part.problem.demand.days), **options) for part in parts]


@pytest.mark.parametrize("rules", [*zip(OPERATING_RULES), OPERATING_RULES], ids="+".join)
@pytest.mark.parametrize("seed", range(2))
def test_random_moves_cost_what_a_recount_gives(rules, seed):
    for part in split_into_parts(operated_case(seed, *rules)._model):
        parents = [Parent(wander(part, [0, 1], seed=2, iterations=500).last.plan, [0, 1])]
        # The audit raises on any difference. The screen drops moves at every stage of pricing.
        options = {"parents": parents, "audit": True, "screen": bool(seed), "iterations": 1000}
        moves = wander(part, [0, 1], heat=0.2, penalty=0.03, **options).moves
        assert sum(counts["accepted"] for counts in moves.values()) > 20


def test_every_kind_of_move_is_taken_somewhere():
    taken, kinds = set(), set()
    for rules in (("trainsets", "changes"), ("trainsets", "changes", "cycle")):
        (part,) = split_into_parts(operated_case(0, *rules)._model)
        parents = [Parent(wander(part, [0], seed=2).last.plan, [0])]
        options = {"parents": parents, "audit": True, "screen": False, "iterations": 3000}
        for heat in (0.3, 3):  # The rarest kinds are taken only when it is very hot.
            moves = wander(part, [0], heat=heat, penalty=0.005, **options).moves
            taken |= {kind for kind, counts in moves.items() if counts["accepted"]}
            kinds |= set(moves)
    assert kinds - taken == {"fill gap"}  # These cases have no gap rule.


@pytest.mark.parametrize("rule", ["single_track", "platforms", "closure", "trainsets", "cycle"])
def test_core_and_evaluation_agree_on_the_rule_and_the_operator_cost(rule):
    case = operated_case(1, rule, "fixed", days=1)
    parts, verdicts = split_into_parts(case._model), set()
    for seed in range(12):
        penalty = [1e-4, 1, 100][seed % 3]
        found = [own.last for own in wander_all(parts, heat=0.1, penalty=penalty, seed=seed)]
        exact = trainplan.evaluate(case, to_plan(case._model, parts, [own.plan for own in found]))
        broken = {violation.rule for violation in exact.violations}
        assert any(own.operating_faults for own in found) == bool(broken)
        verdicts.add(rule in broken)
        day = exact.days["D0"]
        if not broken and not day.unserved:
            fast = sum(own.costs[0] for own in found)
            assert day.controllable_cost * (1 - 1e-3) <= fast <= day.controllable_cost * 1.05
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", range(4))
def test_the_scan_prices_journeys_as_the_exact_assignment_does(seed):
    case = operated_case(seed, "changes", "fixed", seats=10_000)
    parts = split_into_parts(case._model)
    found = [own.best for own in wander_all(parts, heat=0.02, penalty=10, seed=seed)]
    exact = trainplan.evaluate(case, to_plan(case._model, parts, [own.plan for own in found]))
    assert all(day.changes > 0 for day in exact.days.values())
    costs = [day.controllable_cost for day in exact.days.values()]
    assert sum(own.costs for own in found) == pytest.approx(costs, rel=1e-3)


@pytest.mark.skipif(not _core.has_avx2(), reason="this processor has only the plain kernel")
def test_vector_and_plain_scans_take_the_same_path():
    (part,) = split_into_parts(operated_case(1, *OPERATING_RULES)._model)
    vector, plain = (wander(part, [0, 1], vector=choice).last for choice in (True, False))
    assert list(vector.costs) == list(plain.costs)
    assert np.array_equal(vector.plan, plain.plan)
