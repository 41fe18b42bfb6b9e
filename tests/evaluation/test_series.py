"""The series of a clock-face plan, and the trains that belong to none."""

import random
from collections import Counter

import pytest

from builders import make_case, refusal
from trainplan import Train
from trainplan.evaluation.series import find_series
from worlds import SECOND, STARTS, World

CYCLE = {"cycle_min": 30, "cycle_repeats": 3}


@pytest.fixture(params=["08:00", "22:50"])  # Series from the second start cross midnight.
def world(request):
    return World(request.param)


@pytest.mark.parametrize(
    ("departures", "lengths", "off_cycle"),
    [
        (range(0, 301, 30), [11], ()),
        ((240, 270, 300), [3], ()),  # begins late
        ((0, 30, 60), [3], ()),  # ends early
        ((0, 30, 60, 120, 150, 180), [3, 3], ()),  # splits
        ((0, 30, 60, 120, 150), [3], ("T4", "T5")),
        ((0, 15, 30, 45, 60, 75), [3, 3], ()),
        ((0, 30, 60 + SECOND), [], ("T1", "T2", "T3")),
        ((0, 30, 30, 60), [3], ("T3",)),
    ],
)
def test_a_series_is_an_unbroken_run_of_enough_trains(world, departures, lengths, off_cycle):
    evaluation = world.evaluate(*map(world.train, departures), rules=CYCLE)
    assert evaluation.series_frame()["repeats"].to_list() == lengths
    assert evaluation.off_cycle == tuple(evaluation.to_dict()["off_cycle"]) == off_cycle
    expected = [("cycle", off_cycle)] if off_cycle else []
    assert [(found.rule, found.trains) for found in evaluation.violations] == expected


@pytest.mark.parametrize("odd", [{"stay": 3}, {"stay": 0, "stop": False}, {"way": "CBA"}, {}])
def test_the_trains_of_a_series_are_alike_in_times_stops_way_and_type(world, odd):
    third = Train("T3", "standard" if odd else "other", world.train(60, **odd))
    case = {"rules": CYCLE, "trains": {"standard": {}, "other": {}}}
    assert len(world.evaluate(world.train(0), world.train(30), third, **case).off_cycle) == 3


def test_a_few_trains_may_be_off_the_cycle_and_fixed_ones_do_not_count(world):
    trains, fixed = (
        [*map(world.train, (0, 30, 60, 7, 100))],
        Train("F", "standard", world.train(90)),
    )
    allowed = world.evaluate(*trains, fixed, fixed=[fixed], rules=CYCLE | {"off_cycle_trains": 2})
    assert (allowed.violations, allowed.off_cycle) == ((), ("T4", "T5"))
    assert world.broken(*trains, fixed, fixed=[fixed], rules=CYCLE | {"off_cycle_trains": 1})
    assert world.broken(*trains[1:3], fixed, fixed=[fixed], rules=CYCLE)


def test_the_table_of_series_runs_past_midnight():
    world = World(STARTS[1])
    trains = (world.train(at, stay=0, stop=False) for at in (60, 0, 30))
    assert world.evaluate(*trains, rules=CYCLE).series_frame().write_csv().splitlines() == [
        "series,type,from,to,first,last,repeats,stops,trains",
        "S1,standard,A,C,23:55:00,24:55:00,3,A|C,T2|T3|T1",
    ]


@pytest.mark.parametrize("seed", range(10))
def test_every_train_is_in_one_series_or_off_the_cycle(seed):
    draw, world = random.Random(seed), World(STARTS[1])
    plan = world.plan(*(world.train(30 * draw.randrange(10)) for _ in range(14)))
    found = find_series(world.case(rules=CYCLE)._model, plan)
    in_series = [train for series in found.series for train in series.trains]
    assert Counter([*in_series, *found.off_cycle]) == Counter(plan.trains)
    for series in found.series:
        times = [train.calls[0].departure for train in series.trains]
        assert times == list(range(times[0], times[-1] + 1, 1800))
    left = {train.calls[0].departure for train in found.off_cycle}
    assert not any({time + 1800, time + 3600} <= left for time in left)


def test_a_cycle_must_fit_the_day_and_the_headway():
    day = {"start": "06:00", "end": "09:00"}
    assert make_case(day=day, rules={"cycle_min": 60, "headway_min": 60}).days
    assert "does not fit the day" in refusal(make_case, day=day, rules={"cycle_min": 61})
    too_close = refusal(make_case, rules={"cycle_min": 10, "headway_min": 11})
    assert "shorter than rules.headway_min" in too_close
