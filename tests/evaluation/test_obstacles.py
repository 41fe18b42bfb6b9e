"""What `check` proves impossible is so, and it says nothing where a plan exists."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import trainplan
from builders import make_case, make_plan
from trainplan import Plan
from trainplan.base.clock import format_clock
from trainplan.evaluation.rules import broken_rules
from trainplan.evaluation.rules.platforms import standing
from trainplan.evaluation.trainsets import count_trainsets
from trainplan.model.timetable import make_timetable

BOTH_WAYS = [("S1", *pair, time, 1) for pair in ("AC", "CA") for time in ("6:00", "22:00")]
SINGLE = [("A", "B", 10, None, None, 1), ("B", "C", 20, None, None, 1)]


def obstacles(*args, **kwargs):
    return "\n".join(trainplan.check(make_case(*args, **kwargs)).obstacles)


def fixed_train(name, way, leaves, arrives, kind="standard"):
    return [(name, kind, way[0], leaves, leaves), (name, kind, way[1], arrives, arrives)]


def test_a_fleet_too_small_for_the_passengers():
    """A round trip takes 80 minutes, so a set leaves A 13 times in 06:00-23:00."""

    def found(people, **others):
        fleet = {"standard": {"trainsets": 1}} | others
        return obstacles([("S1", "A", "C", "8:00", people)], trains=fleet)

    assert not found(1300)
    assert "2 trainsets or more are needed in 06:00-23:00, and the limit is 1" in found(1301)
    assert "14 trains to seat the 1,301 passengers of day S1" in found(1301)
    assert not found(1301, unlimited={})


def test_a_fleet_too_small_for_the_gap_rule():
    case = {"rules": {"max_gap_min": 30}}
    assert not obstacles(BOTH_WAYS, **case, trains={"standard": {"trainsets": 3}})
    found = obstacles(BOTH_WAYS, **case, trains={"standard": {"trainsets": 2}})
    assert "to keep the gap rule; raise trains.standard.trainsets" in found


def test_a_stretch_without_a_loop_that_is_too_long_for_the_gap_rule():
    def found(gap, passing):
        return obstacles(BOTH_WAYS, SINGLE, {"B": {"passing": passing}}, rules={"max_gap_min": gap})

    assert "62 min apart or more, as the single track from A to C has no loop" in found(61, 0)
    assert not found(62, 0)
    assert not found(61, 1)
    assert not obstacles(BOTH_WAYS[:2], SINGLE, {"B": {"passing": 0}}, rules={"max_gap_min": 20})


def test_a_closure_that_is_too_long():
    closed = {"closures": [("A", "B", "12:00", "13:00")]}
    assert not obstacles(BOTH_WAYS, **closed, rules={"max_gap_min": 70})
    found = obstacles(BOTH_WAYS, **closed, rules={"max_gap_min": 69})
    assert "the closure lets none leave between 11:50 and 13:00" in found
    assert "closed all day" in obstacles(closures=[("A", "B", "06:09", "23:01")])
    assert not obstacles(closures=[("A", "B", "06:10", "23:01")])


def test_too_few_platforms():
    none, at_b = {"B": {"platforms": 0}}, [("S1", "B", "C", "8:00", 5)]
    assert "must stop at B, and it has no platform" in obstacles(at_b, stations=none)
    assert not obstacles(stations=none)
    case = {"rules": {"max_gap_min": 30}, "trains": {"standard": {"terminal_min": 25}}}
    found = obstacles(BOTH_WAYS, stations={"A": {"platforms": 1}}, **case)
    assert "62 trains or more must stop at A, and its 1 platform takes 44" in found
    assert not obstacles(BOTH_WAYS, stations={"A": {"platforms": 2}}, **case)


def test_fixed_trains_that_no_fleet_can_work():
    fixed = fixed_train("F", "AC", "8:00", "8:30") + fixed_train("G", "AC", "8:39", "9:10")
    found = obstacles(fixed=fixed, trains={"standard": {"trainsets": 1}})
    assert "alone need 2 trainsets at 08:39" in found
    assert not obstacles(fixed=fixed, trains={"standard": {"trainsets": 2}})
    stranded = {"fixed": fixed_train("F", "AB", "8:00", "8:10")}
    stranded["trains"] = {"standard": {"trainset_cost": 1}}
    assert "more fixed standard trains end at B than start there" in obstacles(**stranded)
    assert not obstacles(**stranded, stations={"B": {"terminal": 1}})


def test_fixed_trains_are_credited_with_their_seats_and_their_ways():
    crowd, hourly = [("S1", "A", "C", "8:00", 1900)], {"trains_per_hour": 1}
    assert obstacles(crowd, rules=hourly)
    assert not obstacles(crowd, rules=hourly, fixed=fixed_train("F", "AC", "5:00", "5:30"))
    short = {"stations": {"B": {"terminal": 1}}, "routes": [["A", "B"]]}
    assert "no route" in obstacles(**short)
    assert not obstacles(**short, fixed=fixed_train("F", "BC", "9:00", "9:20"))


def test_demand_more_than_a_day_after_the_last_train():
    assert not obstacles([("S1", "A", "C", "46:00", 10)])
    assert "no train within 24 hours for 10 passengers" in obstacles(
        [("S1", "A", "C", "47:00", 10)]
    )


def tightest_case(seed):
    """A random plan, and a case whose limits and demand are just what that plan can meet."""
    draw = random.Random(seed)
    start, every = draw.choice([6, 22]) * 3600, draw.choice([25, 40, 70, 130]) * 60
    kind = {"terminal_min": draw.choice([0, 3, 12]), "turnaround_min": draw.choice([0, 5])}
    stations = {name: {"passing": draw.random() < 0.4, "terminal": name == "C"} for name in "ABCDE"}
    sections = [[a, b, draw.randint(2, 9), None, None, 2] for a, b in ("AB", "BC", "CD", "CE")]
    parts = {"sections": sections, "stations": stations, "trains": {"standard": kind}}
    day = {"start": format_clock(start), "end": "40:00", "period_min": 1, "wish_step_min": 1}
    loose, trains = make_case(day=day, **parts), []
    for way in draw.sample(["ABCD", "ABC", "ABCE", "CD"], draw.choice([1, 1, 2])):
        first = start + 60 * draw.choice([0, 0, 7])
        [out] = make_plan(loose, (format_clock(first), way)).trains
        back = out.calls[-1].arrival + 60 * draw.choice([1, 5, 9])
        for later in range(0, draw.randint(2, 7) * every, every):
            trains += [(format_clock(first + later), way), (format_clock(back + later), way[::-1])]
    plan = make_plan(loose, *trains)
    table = make_timetable(loose._model, plan)

    day["end"] = format_clock(int(table.departure[table.first].max()))
    kind["trainsets"] = count_trainsets(loose._model, plan)["standard"]
    calls, begin, end = standing(loose._model, table)
    for number, name in enumerate(loose.stations):
        here = table.station[calls] == number
        counts = [np.sum(here & (begin <= time) & (time < end)) for time in begin[here]]
        stations[name]["platforms"] = int(max(counts, default=0))
    parts["demand"] = [
        ("D", a.station, b.station, format_clock(a.departure), 100)
        for train in plan.trains
        for a, b in pairwise(train.calls)
    ]
    parts["fixed"] = Plan(plan.trains[:1]) if draw.random() < 0.3 else None
    parts["rules"] = {"max_gap_min": every / 60}
    for section in sections:
        section[-1] = 1
    if draw.random() < 0.5:
        a, b, *_ = plan.trains[0].calls
        closed = format_clock(b.arrival), format_clock(b.arrival + 60 * draw.randint(1, 20))
        parts["closures"] = [(a.station, b.station, *closed)]
    case = make_case(day=day, **parts)

    # Single track and the closure stay only where the plan keeps them.
    model, single = case._model, case._model.network.single_track.copy()
    for found in broken_rules(model, make_timetable(model, plan)):
        ends = [model.network.index[name] for name in found.stations]
        if found.rule == "single_track":
            near = model.network.neighbours[ends[0]]
            single[[near[ends[1]]] if ends[1:] else list(near.values())] = False
        elif found.rule == "closure":
            model = replace(model, closures=())
    model = replace(model, network=replace(model.network, single_track=single))
    return trainplan.Case._of(model), plan


@pytest.mark.parametrize("seed", range(20))
def test_no_obstacle_is_found_where_a_plan_only_just_works(seed):
    case, plan = tightest_case(seed)
    assert trainplan.evaluate(case, plan, threads=1).feasible
    assert trainplan.check(case).obstacles == ()
