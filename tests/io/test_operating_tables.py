"""Reading and storing single track, platforms, fleets, fixed trains and closures."""

import dataclasses

import numpy as np
import pytest

import trainplan
from builders import EXAMPLES, make_case, make_plan, refusal, write_case
from trainplan.cli.overview import print_overview
from trainplan.io.case_files import case_files, case_from_files

FIXED = "train,type,station,arrival,departure\nF,standard,A,8:00,8:00\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("sections.csv", "from,to,km,tracks\nA,B,10,0\nB,C,20,1", "row 2: tracks '0'"),
        (
            "sections.csv",
            "from,to,km,tracks\nA,B,10,1\nB,C,20,1.5",
            "row 3: tracks 1.5 is not a whole",
        ),
        ("sections.csv", "from,to,km,tracks\nA,B,10,1\nB,C,20,1\nB,A,10,2", "not in km or tracks"),
        ("stations.csv", "station,platforms\nA,2\nB,-1", "row 3: platforms '-1' is negative"),
        (
            "closures.csv",
            "from,to,start,end\nA,C,9:00,10:00",
            "row 2: no section joins 'A' and 'C'",
        ),
        ("closures.csv", "from,to,start,end\nA,X,9:00,10:00", "row 2: to 'X'"),
        ("closures.csv", "from,to,start,end\nA,B,23:00,1:00", "write 01:00 as 25:00"),
        ("closures.csv", "from,to,start,end\nA,B,soon,10:00", "row 2: start 'soon'"),
        ("fixed.csv", FIXED + "F,standard,X,8:30,8:30", "row 3: station 'X'"),
        ("fixed.csv", FIXED + "F,standard,C,7:50,7:50", "row 3"),
        ("fixed.csv", FIXED.replace("standard", "goods") + "F,goods,C,9:00,9:00", "'goods'"),
    ],
)
def test_a_bad_value_is_refused_with_its_file_and_row(tmp_path, name, text, message):
    (write_case(tmp_path) / name).write_text(text)
    problem = refusal(trainplan.read_case, tmp_path)
    assert name in problem and message in problem
    assert "--retime" not in problem


def test_a_fixed_train_on_track_that_does_not_exist_is_refused():
    fixed = [("F", "standard", "A", "8:00", "8:00"), ("F", "standard", "X", "9:00", "9:00")]
    problem = refusal(make_case, sections=[("A", "C", 10), ("X", "Y", 10)], fixed=fixed)
    assert problem.startswith("fixed") and "no track from 'A' to 'X'" in problem


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"trains": {"standard": {"trainsets": 0}}}, "trains.standard.trainsets"),
        ({"trains": {"standard": {"trainsets": 2.5}}}, "trains.standard.trainsets"),
        ({"trains": {"standard": {"trainset_cost": -1}}}, "trains.standard.trainset_cost"),
        ({"trains": {"standard": {"turnaround_min": "soon"}}}, "trains.standard.turnaround_min"),
        ({"trains": {"standard": {"seats": 0}}}, "only a type with planned = false"),
        ({"trains": {"standard": {"planned": False}}}, "needs a type that may be planned"),
        ({"rules": {"crossing_min": -1}}, "rules.crossing_min"),
        ({"rules": {"cycle_min": 0.5}}, "rules.cycle_min"),
        ({"rules": {"cycle_min": 60, "cycle_repeats": 0}}, "rules.cycle_repeats"),
        ({"rules": {"cycle_min": 60, "off_cycle_trains": True}}, "rules.off_cycle_trains"),
    ],
)
def test_a_bad_setting_is_refused_by_name(settings, message):
    assert message in refusal(make_case, **settings)


def test_retiming_leaves_a_fixed_train_its_own_times():
    fixed = [("T1", "standard", "A", "8:00", "8:00"), ("T1", "standard", "C", "9:00", "9:00")]
    case = make_case(fixed=fixed)
    assert make_plan(case, ("8:00", "AC")).trains == case._model.fixed
    assert make_plan(case, ("8:01", "AC")).trains[0].calls[-1].arrival == (8 * 60 + 31) * 60


def test_check_shows_the_operating_rules_that_it_read(capsys):
    assert print_overview(trainplan.read_case(EXAMPLES / "valley"))
    shown = capsys.readouterr().out
    for line in (
        "Single track on 8 sections; loops: Cedar, Damson, Gorse, Ivy\n",
        "Platforms: Alder 2, Birch 1",
        "Trainsets of railcar: at most 5 at 900 a day each, turning round in 8 min",
        "2 fixed trains: F1, F2",
        "1 closure: Hazel - Ivy 12:00-13:00",
    ):
        assert line in shown


def test_a_stored_case_keeps_its_operating_rules():
    case = make_case(
        sections=[("A", "B", 10, 12, None, 1), ("B", "C", 20, None, 4), ("B", "A", 10, None, 2, 1)],
        stations={"B": {"platforms": 1, "passing": 0}},
        fixed=[("F", "goods", "B", "23:50:17", "23:50:17"), ("F", "goods", "C", "24:30", "24:30")],
        closures=[("C", "B", "25:00", "26:00")],
        trains={"standard": {"trainsets": 3}, "goods": {"seats": 0, "planned": False}},
        rules={"cycle_min": 30},
    )
    old, new = case._model, case_from_files(case_files(case))._model
    assert (new.settings, new.fixed, new.closures) == (old.settings, old.fixed, old.closures)
    np.testing.assert_equal(dataclasses.asdict(new.network), dataclasses.asdict(old.network))
    assert old.run_s[0].tolist() == [720, 600, 1200, 1200]


def test_a_result_has_its_trainsets_and_its_series_beside_the_plan(tmp_path):
    case = make_case(rules={"cycle_min": 60, "cycle_repeats": 1})
    result = trainplan.solve(case, iterations=200, threads=1, start=make_plan(case, ("8:30", "AC")))
    result.write(tmp_path)
    evaluation = trainplan.read_result(tmp_path).evaluation
    for table, frame in (
        ("trainsets", evaluation.trainsets_frame),
        ("series", evaluation.series_frame),
    ):
        assert (tmp_path / f"{table}.csv").read_text() == frame().write_csv()
        assert result.plan.trains[0].name in frame().write_csv()


@pytest.mark.parametrize("name", ["shi-ji-both-ways", "valley", "junction"])
def test_an_example_is_labelled_synthetic_and_ready_to_solve(name):
    assert "SYNTHETIC" in (EXAMPLES / name / "case.toml").read_text()
    found = trainplan.check(trainplan.read_case(EXAMPLES / name))
    assert (found.warnings, found.obstacles, len(found.passengers)) == ((), (), 5)
