"""Settings in whole seconds, and the times along a train."""

import pytest

import trainplan
from builders import make_case, plan_of_rows
from trainplan.model.settings import Rules
from trainplan.model.timing import times_along


def test_every_tenth_of_a_minute_is_six_seconds():
    for tenths in range(1, 2000):
        rules = Rules(headway_min=tenths / 10, max_gap_min=tenths / 10)
        assert rules.headway_s == rules.max_gap_s == rules.peak_max_gap_s == 6 * tenths


def test_a_fraction_of_a_second_rounds_so_that_the_limit_is_kept():
    rules = Rules(headway_min=1.005, max_gap_min=1.01, peak_max_gap_min=0.51)
    assert (rules.headway_s, rules.max_gap_s, rules.peak_max_gap_s) == (61, 60, 30)


@pytest.mark.parametrize(("second", "kept"), [("18", True), ("17", False)])
def test_a_headway_of_8_3_minutes_is_498_seconds(second, kept):
    case = make_case(rules={"headway_min": 8.3})
    starts = {"T1": "08:00:00", "T2": f"08:08:{second}"}
    rows = [(name, "standard", at, time, time) for name, time in starts.items() for at in "AC"]
    assert trainplan.evaluate(case, plan_of_rows(case, rows, retime=True)).feasible == kept


@pytest.mark.parametrize(("hourly", "period_min", "trains"), [(5, 30, 2), (8.2, 300, 41)])
def test_trains_per_period_are_whole(hourly, period_min, trains):
    day = {"period_min": period_min, "wish_step_min": 30}
    case = make_case(rules={"trains_per_hour": hourly}, day=day)
    assert case._model.trains_per_period.tolist() == [trains] * 4


def test_a_hold_counts_only_at_a_stop_between_the_ends():
    model = make_case(sections=[("A", "B", 10), ("B", "C", 20), ("C", "D", 5)])._model
    stops, holds = [True, False, True, True], [7, 7, 30, 7]
    arrivals, departures = times_along(model, 0, (0, 1, 2, 3), stops, 100, holds)
    assert arrivals == [100, 700, 1900, 2350]
    assert departures == [100, 700, 2050, 2350]  # two minutes of dwell and the hold
