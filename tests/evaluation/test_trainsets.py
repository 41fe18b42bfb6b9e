import random

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from builders import make_case, make_plan
from trainplan import InputError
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
