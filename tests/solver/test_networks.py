"""Routes, transfers and independent parts."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import generate
import trainplan
from builders import make_case, make_plan
from trainplan import _core
from trainplan.solver import conclude
from trainplan.solver import demand as search_demand
from trainplan.solver.anneal.search import Search
from trainplan.solver.anneal.zones import combine, make_zones
from trainplan.solver.decomposition import split_into_parts
from trainplan.solver.options import Options
from trainplan.solver.packed import PackedTrain, from_plan, pack, unpack
from trainplan.solver.state import ALL_DAYS, Chain
from trainplan.solver.workers import start_workers

QUICK = {"iterations": 30_000}
# Two lines that cross at X.
CROSS = [("W", "X", 10), ("X", "E", 20), ("N", "X", 30), ("X", "S", 40)]
RING = [("A", "B", 5), ("B", "C", 5), ("C", "D", 5), ("D", "A", 6), ("A", "T", 3), ("C", "U", 3)]


def routes(case):
    ways = ("".join(case.stations[at] for at in route) for route in case._model.routes)
    return {min(way, way[::-1]) for way in ways}


def runs(plan):
    return sorted(
        (t.calls[0].departure // 60, "".join(c.station for c in t.calls)) for t in plan.trains
    )


def test_routes_follow_the_demand_across_a_junction():
    case = make_case([("D1", "W", "S", "08:00", 50), ("D1", "E", "N", "09:00", 50)], CROSS)
    assert routes(case) == {"SXW", "EXN"}
    assert runs(trainplan.solve(case, **QUICK).plan) == [(510, "WXS"), (570, "EXN")]


def test_a_pair_off_every_shortest_way_between_terminals_still_gets_a_route():
    case = make_case([("D1", "D", "C", "08:00", 50)], RING)
    assert routes(case) == {"TADCU"}
    assert trainplan.solve(case, **QUICK).evaluation.feasible


def test_trains_may_run_through_a_terminal_though_no_passenger_does():
    demand = [("D1", "A", "B", "08:00", 5), ("D1", "B", "C", "08:00", 5)]
    plan = trainplan.solve(make_case(demand, stations={"B": {"terminal": 1}}), **QUICK).plan
    assert [way for _, way in runs(plan)] == ["ABC"]


def test_a_pair_that_no_route_serves_changes_trains():
    case = make_case(
        [("D1", "W", "S", "08:00", 50)],
        CROSS,
        routes=[["W", "E"], ["N", "S"]],
        passengers={"transfer_min": 20},
    )
    groups, names = case._model.ride_groups, case.stations
    legs = zip(groups.origin, groups.destination, groups.wished // 60, strict=True)
    assert {(names[a], names[b], time) for a, b, time in legs} == {("W", "X", 510), ("X", "S", 540)}
    result = trainplan.solve(case, **QUICK)
    assert result.evaluation.feasible
    assert runs(result.plan) == [(508, "NXS"), (510, "WXE")]  # NXS leaves X at 540
    assert result.evaluation.days["D1"].passengers == 50
    assert result.evaluation.days["D1"].mean_shift_min == 0


def test_passengers_beyond_the_routes_are_unserved_and_the_rest_are_planned():
    demand = [("D1", "W", "E", "08:00", 50), ("D1", "N", "S", "08:00", 7)]
    result = trainplan.solve(make_case(demand, CROSS, routes=[["W", "E"]]), **QUICK)
    assert runs(result.plan) == [(510, "WXE")]
    assert result.evaluation.days["D1"].unserved == pytest.approx(7)
    assert result.max_regret == 0


def test_routes_that_share_track_keep_the_headway():
    demand = [("D1", "W", "S", "08:00", 90), ("D1", "W", "E", "08:00", 60)]
    result = trainplan.solve(make_case(demand, CROSS, rules={"headway_min": 4}), **QUICK)
    (first, _), (second, _) = runs(result.plan)
    assert second - first == 4
    assert (510, "WXS") in runs(result.plan)


def test_directions_and_copies_are_separate_parts():
    case = generate.copies(generate.both_directions(generate.line(1, stations=5, days=2)), 3)
    assert len(split_into_parts(case._model)) == 6
    assert trainplan.solve(case, iterations=100_000).evaluation.feasible


@pytest.mark.parametrize(("rules", "parts"), [({}, 2), ({"headway_min": 3}, 1)])
def test_routes_that_share_only_track_are_one_part_if_a_rule_limits_it(rules, parts):
    demand = [("D1", "W", "S", "08:00", 90), ("D1", "W", "E", "08:00", 60)]
    assert len(split_into_parts(make_case(demand, CROSS, rules=rules)._model)) == parts


def test_a_connected_network_is_cut_into_zones_that_share_no_track():
    case = generate.network(120, days=1)
    part = max(split_into_parts(case._model), key=lambda part: len(part.problem.lines))
    plan, kinds = part.core.first_plan()["plan"], Counter()
    for seed in range(20):
        zones = make_zones(part, plan, 2, case._model.network.distance, np.random.default_rng(seed))
        kinds["regions" if zones[0].services else "hours", len(zones)] += 1
        if zones[0].services:
            services = part.problem.services
            first, second = (
                {
                    track
                    for on, (_, way) in zip(zone.services, services, strict=True)
                    if on
                    for track in way
                }
                for zone in zones
            )
            assert first and second and not first & second
    assert set(kinds) == {("regions", 2), ("hours", 2)}


def test_changes_from_several_zones_are_all_kept():
    (part,) = split_into_parts(make_case()._model)

    def plan(*hours):
        return pack(PackedTrain(0, 0, 3600 * hour, _core.UNNAMED, (0, 0, 0)) for hour in hours)

    together = combine(part, plan(7, 7, 12, 20), [plan(7, 8, 12, 20), plan(7, 7, 12, 19, 21)])
    assert [train.departure // 3600 for train in unpack(part.services, together)] == [
        7,
        8,
        12,
        19,
        21,
    ]


@pytest.mark.parametrize("from_scratch", [True, False])
def test_the_gap_rule_gets_early_trains_from_terminals_along_a_line(from_scratch):
    names = "ABCDEFGH"
    case = make_case(
        [("D1", a, "H", f"{hour}:00", 30) for a in names[:-1] for hour in (6, 7, 8)],
        [(a, b, 9) for a, b in pairwise(names)],
        {name: {"always_stop": 1, "terminal": int(name in "CEG")} for name in names},
        day={"end": "09:00", "wish_step_min": 10},
        rules={"max_gap_min": 12, "headway_min": 2},
    )
    start = None if from_scratch else make_plan(case, ("08:00", names))
    result = trainplan.solve(case, start=start, **QUICK)
    assert result.evaluation.feasible
    assert {way[0] for minute, way in runs(result.plan) if minute <= 377} == set("ACEG")


def test_estimates_on_moved_wished_times_never_undercut_a_days_best(monkeypatch):
    monkeypatch.setattr(search_demand, "_LARGEST_TABLE", 0)
    monkeypatch.setattr(conclude, "_EXACT_CROSS_TABLE", 0)
    # The second leg is wished at 08:52, which the search takes for 08:30.
    demand = [(f"D{day}", "W", "S", "08:00", 50 + day) for day in range(4)]
    settings = {"routes": [["W", "E"], ["N", "S"]], "passengers": {"transfer_min": 12}}
    case = make_case(demand, CROSS, **settings)
    result = trainplan.solve(case, **QUICK)
    for owner, costs in result.to_dict()["day_plans"]["total_cost"].items():
        exact = trainplan.evaluate(case, result.day_plans[owner]).days
        assert result.best_cost[owner] == pytest.approx(exact[owner].total_cost)
        assert all(cost >= result.best_cost[day] - 1e-6 for day, cost in costs.items())


def test_the_last_rounds_restore_a_robust_plan_that_breaks_a_rule():
    demand = [(day, "A", "C", "08:00", 150) for day in ("D1", "D2")]
    case = make_case(demand, rules={"headway_min": 3})
    parts = split_into_parts(case._model)
    start, _ = from_plan(case._model, parts, make_plan(case, ("08:30", "AC"), ("08:31", "AC")))
    with start_workers(1, None, _core.Stop()) as workers:
        search = Search(case._model, parts, Options(iterations=30_000), workers)
        state = search.begin(start)
        state.progress = sum(
            own.stage.share / own.of for own in search.rounds(state) if not own.stage.yields
        )
        assert not state.best[Chain(ALL_DAYS, 0)].rank().sound
        search.run(state, lambda *_: None)
    assert state.best[Chain(ALL_DAYS, 0)].rank().sound
