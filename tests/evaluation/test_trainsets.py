import random
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from builders import make_case, make_plan
from trainplan import InputError, evaluate
from trainplan.base.clock import DAY
from trainplan.evaluation.trainsets import chain_trainsets, runs_one_way, with_empty_runs


def workings(case, plan, turnaround=None):
    fleets = chain_trainsets(case._model, plan, turnaround)
    return {f.type: [[train.name for train in working] for working in f.workings] for f in fleets}


def fewest(trains, can_follow):
    """The least cover by chains is the count of trains less a maximum matching."""
    graph = csr_array(np.array([[can_follow(a, b) for b in trains] for a in trains], np.int8))
    return len(trains) - int((maximum_bipartite_matching(graph) >= 0).sum())


def test_a_trainset_turns_round_in_exactly_the_given_time_whatever_the_stops():
    case = make_case()
    plan = make_plan(case, ("08:00", "AC"), ("08:45", "CBA"))
    assert workings(case, plan, 15) == {"standard": [["T1", "T2"]]}
    assert workings(case, plan, 15.1) == {"standard": [["T1"], ["T2"]]}


def test_types_do_not_share_trainsets_and_turn_round_in_their_own_time():
    case = make_case(trains={"long": {"terminal_min": 8}, "short": {}})
    plan = make_plan(case, ("08:00", "AC", "long"), ("09:00", "CA", "short"))
    assert workings(case, plan) == {"long": [["T1"]], "short": [["T2"]]}
    assert [fleet.turnaround_s for fleet in chain_trainsets(case._model, plan)] == [960, 600]


def test_one_direction_needs_a_trainset_a_train_unless_they_return_empty():
    case = make_case()
    plan = make_plan(case, ("08:00", "AC"), ("09:19", "AC"), ("09:20", "AC"))
    [fleet] = chain_trainsets(case._model, plan, 10)
    assert runs_one_way(plan)
    assert (len(fleet.workings), fleet.displaced) == (3, 3)
    assert with_empty_runs(case._model, plan, fleet) == 2  # 30 + 10 + 30 + 10 minutes
    assert not runs_one_way(make_plan(case, ("08:00", "AC"), ("08:00", "CA")))


@pytest.mark.parametrize("seed", range(15))
def test_the_count_is_the_least_possible(seed):
    draw, case = random.Random(seed), make_case(stations={"B": {"terminal": 1}})
    ways, km = ["AC", "ABC", "CA", "AB", "BA", "BC", "CB"], {"A": 0, "B": 10, "C": 30}
    times = (f"{draw.randint(7, 11)}:{draw.randrange(0, 60, 5):02}" for _ in range(25))
    plan = make_plan(case, *((time, draw.choice(ways)) for time in times))
    [fleet] = chain_trainsets(case._model, plan, 10)

    def with_a_run(a, b):
        end, start = a.calls[-1], b.calls[0]
        empty = abs(km[end.station] - km[start.station])
        return end.arrival + 60 * (10 + empty + 10 * bool(empty)) <= start.departure

    def in_place(a, b):
        return a.calls[-1].station == b.calls[0].station and with_a_run(a, b)

    assert len(fleet.workings) == fewest(plan.trains, in_place)
    assert sorted(train for working in fleet.workings for train in working) == sorted(plan.trains)
    assert all(all(map(in_place, working, working[1:])) for working in fleet.workings)
    enough = with_empty_runs(case._model, plan, fleet)
    assert fewest(plan.trains, with_a_run) <= enough <= len(fleet.workings)


@pytest.mark.parametrize("minutes", [-1, float("nan"), float("inf"), "5"])
def test_an_impossible_turnaround_is_refused(minutes):
    case = make_case()
    with pytest.raises(InputError, match="turnaround"):
        chain_trainsets(case._model, make_plan(case, ("08:00", "AC")), minutes)


@pytest.mark.parametrize("seed", range(25))
def test_the_count_day_after_day_is_that_of_the_cheapest_matching(seed):
    """Each train hands its set to another, and every midnight that a set spends so is one set."""
    draw, turnaround = random.Random(seed), [0, 10, 240, 1440][seed % 4]
    sections = [("A", "B", draw.choice([10, 700])), ("B", "C", 200)]
    case = make_case(sections=sections, stations={"B": {"terminal": 1}})
    rounds = draw.choices([("AC", "CA"), ("AB", "BA"), ("AB", "BC", "CBA")], k=draw.randint(1, 6))
    plan = make_plan(case, *((f"{draw.randint(4, 30)}:00", way) for ways in rounds for way in ways))

    def midnights(a, b):
        if a.calls[-1].station != b.calls[0].station:
            return np.inf
        leaves = b.calls[0].departure % DAY
        while leaves < a.calls[-1].arrival + 60 * turnaround:
            leaves += DAY
        return leaves // DAY - a.calls[0].departure // DAY

    cost = np.array([[midnights(a, b) for b in plan.trains] for a in plan.trains])
    [fleet] = chain_trainsets(case._model, plan, turnaround)
    assert fleet.count == cost[linear_sum_assignment(cost)].sum() >= len(fleet.workings)
    assert sorted(train for working in fleet.workings for train in working) == sorted(plan.trains)
    for a, b in (step for working in fleet.workings for step in pairwise(working)):
        assert a.calls[-1].station == b.calls[0].station


def test_each_sets_day_of_work_is_a_table():
    case = make_case()
    plan = make_plan(case, ("23:50", "CA"), ("08:00", "AC"), ("08:10", "AC"), ("08:40", "CA"))
    evaluation = evaluate(case, plan)
    assert evaluation.trainsets == evaluation.to_dict()["trainsets"] == {"standard": 2}
    assert evaluation.trainsets_frame().write_csv().splitlines() == [
        "trainset,type,train,from,departure,to,arrival",
        "1,standard,T2,A,08:00:00,C,08:30:00",
        "1,standard,T4,C,08:40:00,A,09:10:00",
        "2,standard,T3,A,08:10:00,C,08:40:00",
        "2,standard,T1,C,23:50:00,A,24:20:00",
    ]
