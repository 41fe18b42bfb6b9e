"""Changes, connections and near misses in the report, and what a comparison says of them."""

from dataclasses import replace

import pytest

import trainplan
from builders import make_case, make_plan, plan_of_rows
from report_cases import cells, hub_evaluation, line_case, line_plan, trace
from trainplan.evaluation.calls import Calls
from trainplan.report.fairness import reservations


def test_a_connection_that_is_just_made_has_its_wait_and_no_near_miss():
    report = hub_evaluation(branch="45").report()
    assert "20 a day (100.0%) change trains, most often at H (20). They wait 5.0" in str(report)
    assert report.table("connections").rows() == [
        (day, "T1", "W", "08:40:00", "T5", "N", "08:45:00", 5, people)
        for day, people in (("Mon", 30), ("Tue", 10))
    ]
    assert trace(report.figure("transfers", day="Mon"), "under 10").x == (30,)
    assert "near-misses" not in report.tables and "near miss" not in str(report)


def test_a_connection_missed_by_a_minute_costs_an_hour():
    report = hub_evaluation(branch="44").report()
    assert cells(report.table("transfers"), "station", "changes", "mean_wait_min") == [
        ("H", 30, 64)
    ]
    assert trace(report.figure("transfers", day="Tue"), "over 40 min").x == (10,)
    columns = "arriving", "missed", "short_by_min", "mean_cost", "passengers", "cost"
    assert cells(report.table("near-misses"), *columns) == [
        pytest.approx(("T1", "T5", 1, 20 * 60, 30, 30 * 60))
    ]
    figure = report.figure("connections", day="Mon", station="H")
    heights = [trace(figure, name).y for name in ("connection", "near miss", "time to change")]
    assert heights == [(64,), (4,), (5, 5)]
    assert "T5 leaves at 08:44, 1 min too soon for T1. It costs 20 passengers a day 60" in str(
        report
    )


def test_those_who_change_count_as_demand_on_both_routes_and_are_shifted_on_the_first():
    report = hub_evaluation().report()
    for name, route, people in (
        ("periods", "W → E", 30),
        ("periods", "H → N", 30),
        ("shift", "W → E", 30),
        ("shift", "H → N", 0),
    ):
        assert report.table(name, route=route).filter(day="Mon")["passengers"].sum() == people


def test_a_comparison_counts_waits_and_the_penalty_for_changing():
    late = hub_evaluation(branch="44")
    through = make_plan(late.case, ("08:30", "WN"))
    report = trainplan.compare(late.case, late.plan, through)
    # 84 minutes and a penalty of 10, against 20 minutes on the through train.
    columns = "from", "to", "saved_hours", "a_changes", "b_changes"
    assert cells(report.table("pairs"), *columns) == [
        pytest.approx(("W", "N", 20 * 74 / 60, 20, 0))
    ]
    assert "With A, passengers change trains 20 times a day and wait 64.0 minutes" in str(report)
    assert "with B, nobody changes" in str(report)


def test_a_saving_that_is_the_penalty_for_the_unserved_is_called_so():
    case = line_case()
    text = str(trainplan.compare(case, make_plan(case, ("08:30", "AC")), line_plan(case)))
    assert f"counts {0.5 * 30 * 24 * 60:,.0f} a day in B's favour" in text
    assert "favour" not in str(trainplan.compare(case, line_plan(case), line_plan(case, "08:16")))


def test_a_saving_from_faster_running_is_called_so():
    case = make_case()

    def arriving(time):
        calls = [("T", "standard", "A", "08:30", "08:30"), ("T", "standard", "C", time, time)]
        return plan_of_rows(case, calls)

    slow = str(trainplan.compare(case, arriving("09:06"), arriving("09:00")))
    assert "A's trains take 20.0% more than the case's run times and B's the case's" in slow
    assert "cannot be run" not in slow
    fast = str(trainplan.compare(case, arriving("09:00"), arriving("08:57")))
    assert "B is the cheaper, but cannot be run" in fast


@pytest.mark.parametrize(("bound", "doubted"), [(59, False), (61, True)])
def test_a_saving_within_the_error_bound_is_doubted(bound, doubted):
    case = line_case()
    a, b = (trainplan.evaluate(case, line_plan(case, time)) for time in ("08:40", "08:16"))
    a = replace(a, days={day: replace(costs, error_bound=bound) for day, costs in a.days.items()})
    assert any("either may be" in text for text in reservations(Calls(a), Calls(b), 2)) == doubted
