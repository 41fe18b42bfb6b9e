"""The pattern and the interchange clocks."""

import cmath
import random
from itertools import combinations

import pytest

import trainplan
from builders import make_case, make_plan, refusal
from report_cases import cells, hub_evaluation, line_result
from trainplan.base.clock import format_clock


def marks(figure):
    """Each mark's text, its angle as a share of the turn, and its distance from the centre."""
    return [
        (text, cmath.phase(complex(y, x)) / cmath.tau % 1, abs(complex(x, y)))
        for each in figure.data
        if each.mode == "markers+text"
        for text, x, y in zip(each.text, each.x, each.y, strict=True)
    ]


def report_on(cycle_min, *firsts):
    """Four stopping trains from A to C after each of the first departures, given in minutes."""
    case = make_case(rules={"cycle_min": cycle_min})
    leave = (60 * (first + n * cycle_min) for first in firsts for n in range(4))
    plan = make_plan(case, *((format_clock(round(time)), "ABC") for time in leave))
    return trainplan.evaluate(case, plan).report()


def test_the_pattern_has_minutes_past_the_hour_and_the_first_and_last_train():
    report = hub_evaluation(hours=(22, 23, 24, 25)).report()
    assert report.table("pattern").rows() == [
        ("S1", "W", 30, 30, 1, "22:30:00", "25:30:00"),
        ("S1", "H", 40, 42, 1, "22:42:00", "25:42:00"),
        ("S1", "E", 52, 52, 1, "22:52:00", "25:52:00"),
    ]
    assert report.table("pattern", route="E → W").is_empty()
    assert cells(report.table("series"), "series", "from", "repeats") == [
        ("S1", "W", 4),
        ("S2", "H", 4),
    ]
    assert report.table("off-cycle")["train"].to_list() == ["T9"]
    assert "2 series with 8 trains, and 1 train off the cycle (1 allowed)" in str(report)


def test_a_half_hourly_pattern_is_ordered_by_the_hours_first_trains():
    table = report_on(30, 8 * 60 + 20, 9 * 60 + 35).table("pattern").filter(station="A")
    assert cells(table, "series", "departure_minute", "first_train") == [
        ("S2", 5, "09:35:00"),
        ("S1", 20, "08:20:00"),
    ]


def test_a_cycle_that_does_not_fit_the_hour_prints_no_minutes_past_it():
    report = report_on(45, 8 * 60)
    assert "departure_minute" not in report.table("pattern").columns
    assert report.table("pattern")["last_train"][0] == "10:15:00"
    assert report.table("clock", station="A")["minute"].to_list() == [8 * 60 % 45]


def test_the_clock_has_arrivals_inside_and_departures_outside_at_their_minutes():
    report = hub_evaluation(branch="55").report()
    assert cells(report.table("clock"), "minute", "series", "event", "terminus") == [
        (40, "S1", "arrives from", "W"),
        (42, "S1", "leaves for", "E"),
        (55, "S2", "leaves for", "N"),
    ]
    arrival, *departures = found = sorted(marks(report.figure("clock")))
    assert [60 * share for _, share, _ in found] == pytest.approx([40, 42, 55])
    band = abs(report.figure("clock").data[1].y[0])
    assert arrival[2] < band < min(radius for _, _, radius in departures)
    assert [text for text, _, _ in marks(report.figure("clock", station="N"))] == ["05"]
    assert "no station 'X'" in refusal(report.figure, "clock", station="X")


def test_a_two_hour_clock_tells_odd_hours_from_even_ones():
    found = marks(report_on(120, 8 * 60 + 15, 9 * 60 + 15).figure("clock", station="A"))
    assert [(text, share) for text, share, _ in found] == [
        ("15", pytest.approx(15 / 120)),
        ("15", pytest.approx(75 / 120)),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_marks_at_neighbouring_minutes_never_cover_each_other(seed):
    minutes = random.Random(seed).sample(range(8 * 60 - 7, 8 * 60 + 7), 10)
    report = report_on(60, *minutes)
    for station in "AC":
        found = marks(report.figure("clock", station=station))
        points = [cmath.rect(radius, cmath.tau * share) for _, share, radius in found]
        assert len(points) == 10 and min(abs(a - b) for a, b in combinations(points, 2)) > 20


def test_a_case_without_a_cycle_has_none_of_this():
    assert {"pattern", "clock", "series", "off-cycle"}.isdisjoint(line_result().report().tables)
