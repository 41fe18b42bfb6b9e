"""Single track, closures, fixed trains and trainsets in the report."""

import pytest

import trainplan
from builders import make_case, make_plan, refusal
from report_cases import cells, fork_evaluation, single_track_evaluation, trace


@pytest.fixture(scope="module")
def report():
    return single_track_evaluation().report()


def times(values):
    return [None if value is None else value[11:16] for value in values]


def test_single_track_shows_both_directions_on_one_scale_of_distance(report):
    both, one = report.table("diagram"), report.table("diagram", directions="one")
    assert set(one["train"]) == {"Down", "F"}
    assert cells(both.filter(train="Up"), "station", "distance_km") == [
        ("C", 30),
        ("B", 10),
        ("A", 0),
    ]
    back = report.table("diagram", route="C → A")
    assert cells(back.filter(train="Down"), "distance_km") == [(30,), (20,), (0,)]


def test_double_track_shows_one_direction_until_both_are_chosen():
    report = fork_evaluation().report()
    assert set(report.table("diagram")["train"]) == {"T1"}
    assert set(report.table("diagram", directions="both")["train"]) == {"T1", "T2"}
    names = {each.name for each in report.figure("diagram", directions="both").data}
    assert names.isdisjoint({"single track", "loop", "crossing", "closed", "fixed train"})
    assert "it has one, both" in refusal(report.figure, "diagram", directions="up and down")
    assert "no choice of directions" in refusal(report.figure, "costs", directions="both")


def test_track_crossings_closures_and_fixed_trains_are_marked_where_they_are(report):
    figure = report.figure("diagram")
    assert set(trace(figure, "single track").y) == {0, 10, 30, None}
    assert trace(figure, "loop").y == (10, 10, None)
    crossing = trace(figure, "crossing")
    assert (times(crossing.x), crossing.y) == (["08:20"], (10,))
    assert list(crossing.customdata[0][:3]) == ["Down (standard)", "Up (standard)", "B"]
    closed = trace(figure, "closed")
    assert (set(times(closed.x)), set(closed.y)) == ({"12:00", "13:00", None}, {10, 30, None})
    for name in ("fixed train", "no seats"):
        assert times(trace(figure, name).x) == ["14:00", "14:10", None]


def test_trains_that_meet_between_loops_are_a_broken_rule_and_no_crossing():
    report = single_track_evaluation(up="08:20").report()
    figure = report.figure("diagram")
    assert "It cannot be run" in str(report)
    assert trace(figure, "rule broken").y == (20,)
    assert "crossing" not in {each.name for each in figure.data}


def test_the_summary_counts_the_sets_that_the_plan_decides(report):
    text = str(report)
    assert "2 trainsets (3 allowed)" in text and "They make up 1,000" in text
    assert "fixed trains' own sets (1 freight)" in text and "overnight" not in text
    assert cells(report.table("trainsets"), "type", "trainsets", "limit", "cost") == [
        ("standard", 2, 3, 1000),
        ("freight", 1, None, 0),
    ]
    other = str(single_track_evaluation().report(turnaround_min=30))
    assert "case's own turnaround" in other and "make up" not in other


def test_each_sets_day_has_its_trains_as_bars_past_midnight():
    case = make_case(day={"end": "26:00"})
    plan = make_plan(case, ("23:00", "AC"), ("23:45", "CA"), ("23:10", "AC"), ("24:40", "AC"))
    evaluation = trainplan.evaluate(case, plan)
    report = evaluation.report()
    assert report.table("days-of-work").rows() == [
        (1, "standard", 3, "A", "23:00:00", "C", "25:10:00", 90, 1.5, 15),
        (2, "standard", 1, "A", "23:10:00", "C", "23:40:00", 30, 0.5, None),
    ]
    bars = trace(report.figure("days-of-work"), "to C")
    assert (bars.y, bars.text, bars.x) == ((1, 1, 2), ("T1", "T4", "T3"), (30 * 60_000,) * 3)
    assert bars.base[1] == "2000-01-02 00:40:00"
    assert report.table("workings").rows() == evaluation.trainsets_frame().rows()


def test_a_plan_that_can_be_run_shows_who_is_left_behind_and_why():
    demand = [("Mon", "A", "C", "08:00", 130), ("Mon", "A", "B", "10:00", 20)]
    case = make_case([*demand, ("Tue", "A", "C", "08:00", 50)])
    report = trainplan.evaluate(case, make_plan(case, ("08:30", "AC"))).report()
    assert "It can be run, but leaves 25.0% of the passengers unserved." in str(report)
    assert "No plan can" not in str(report)
    assert report.table("shortfall").select("to", "unserved", "wished").rows() == [
        ("C", 30, "08:30"),
        ("B", 20, "10:30"),
    ]
    full, passed = report.table("shortfall")["cause"]
    assert full.startswith("the trains are full") and passed == "no train stops at both"
    assert report.table("unserved")["unserved"].to_list() == [30, 0, 20, 0, 0, 0]
    assert "raise trains.standard.seats" in report._html()


def test_a_hopeless_case_has_its_proof_in_the_report():
    case = make_case([("Mon", "A", "C", "08:00", 90_000)], rules={"trains_per_hour": 1})
    report = trainplan.evaluate(case, make_plan(case, ("08:30", "AC"))).report()
    obstacle, *_ = trainplan.check(case).obstacles
    assert f"No plan can keep the rules and seat everyone: {obstacle}" in str(report)
