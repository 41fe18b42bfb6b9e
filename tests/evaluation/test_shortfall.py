"""What the terminal says of a plan that leaves passengers unserved, or that cannot be run."""

from io import StringIO

from rich.console import Console

import trainplan
from builders import make_case, make_plan
from trainplan.cli.tables import print_evaluation


def shown(case, *trains):
    console = Console(file=StringIO())
    print_evaluation(trainplan.evaluate(case, make_plan(case, *trains), threads=1), console=console)
    return console.file.getvalue()


def test_a_plan_that_can_be_run_reports_its_shortfall_and_the_limits_in_force():
    demand = [("D1", "A", "C", "08:00", 100), ("D1", "B", "C", "08:00", 25)]
    case = make_case(demand, trains={"standard": {"trainsets": 1}})
    text = shown(case, ("08:30", "ABC"), ("10:00", "CA"))
    assert "Trainsets: 1 standard (limit 1)" in text
    assert "The plan can be run, but leaves 20.0% of the passengers unserved." in text
    assert "raise trains.standard.trainsets (the plan uses 1 of 1)" in text
    assert "headway_min" not in text


def test_the_fullest_section_is_named():
    case = make_case([("D1", "A", "C", "08:00", 70), ("D1", "B", "C", "08:00", 150)])
    text = shown(case, ("08:30", "AC"), ("08:30", "ABC"))
    assert "50 from B to C, wishing to leave 08:30: the trains are full\n" in text
    case = make_case([("D1", "A", "C", "08:00", 150), ("D1", "B", "C", "08:00", 50)])
    text = shown(case, ("08:30", "AC"), ("08:30", "BC"))
    assert "50 from A to C, wishing to leave 08:30: the trains are full, most of all from A" in text


def test_empty_trains_are_not_called_full():
    text = shown(
        make_case([("D1", "A", "C", time, 10) for time in ("8:00", "33:00")]), ("8:30", "AC")
    )
    assert "10 from A to C, wishing to leave 33:30: there is no train within 24 hours" in text
    assert "full" not in text


def test_a_plan_that_cannot_be_run_names_the_place_the_time_and_the_setting():
    case = make_case(sections=[("A", "B", 10), ("B", "C", 20, None, None, 1)])
    text = shown(case, ("08:30", "AC"), ("08:45", "CA"))
    assert "The plan cannot be run" in text
    assert "T2 enters the single track from C to B at 08:45" in text
    assert "relax tracks in sections.csv" in text


def test_trains_in_no_series_are_named_even_when_they_are_allowed():
    case = make_case(rules={"cycle_min": 60, "cycle_repeats": 2, "off_cycle_trains": 1})
    text = shown(case, ("08:30", "AC"), ("09:00", "AC"), ("09:30", "AC"))
    assert "1 series every 60 min; 1 train in no series: T2" in text
    assert "Every rule is kept" in text
