"""Study costs that are only bounds."""

import pytest

import trainplan
from builders import make_case, make_plan
from trainplan.cli.study_tables import print_study
from trainplan.studies.bounds import Best, least

# Full trains and overlapping rides, so that an assignment with no time stops short of the optimum.
CROWDED = [
    (day, a, b, f"{hour}:00", people + 13 * hour % 40)
    for day, people in (("Mon", 70), ("Tue", 90))
    for a, b in ("AB", "AC", "BC")
    for hour in (8, 9, 10)
]


def test_a_dearer_plan_with_a_wide_bound_widens_the_best():
    assert least([Best(100), Best(110, 5)]) == (100, 0)
    assert least([Best(100, 2), Best(110, 25)]) == (100, 15)


@pytest.mark.parametrize("seconds", [1e-9, 60])
def test_costs_are_marked_only_if_an_assignment_ran_out_of_time(seconds, tmp_path, capsys):
    case = make_case(CROWDED, trains={"standard": {"fixed_cost": 5000}})
    study = trainplan.study("cross", case, iterations=3000, threads=1, assignment_seconds=seconds)
    bounded, table = seconds < 1, study.tables["cross"]
    assert ("error_bound" in table.columns) == bounded
    assert ("≈" in str(study.report())) == ("only a bound" in study._repr_html_()) == bounded
    print_study(study, tmp_path)
    assert ("~" in capsys.readouterr().out) == bounded
    true = trainplan.evaluate(case, study.plans["robust"]).days
    for row in table.filter(plan="robust").rows(named=True):
        above = row["total_cost"] - true[row["day"]].total_cost
        assert -1e-6 <= above <= row.get("error_bound", 0) + 1e-6


@pytest.mark.parametrize("seconds", [1e-9, 60])
def test_a_comparison_marks_a_difference_of_bounds(seconds):
    case = make_case(CROWDED)
    plans = (
        make_plan(case, *((f"{hour}:30", "ABC") for hour in hours))
        for hours in ((8, 10), (8, 9, 10))
    )
    text = str(trainplan.compare(case, *plans, assignment_seconds=seconds))
    assert ("B costs ≈" in text) == (seconds < 1)
