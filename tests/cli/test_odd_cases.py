"""Cases that are legal but unlike any example go from the folder to a stored result and report."""

import pytest
from typer.testing import CliRunner

import trainplan
from builders import make_case, refusal, write_case
from trainplan.cli import app

TRIP = ("D1", "A", "C", "08:00", 10)
BACK = ("D2", "C", "A", "09:00", 10)
RING = [("A", "B", 5), ("B", "C", 5), ("C", "A", 5)]
ODD = {
    "one passenger": {"demand": [("D1", "A", "C", "08:00", 1)]},
    "a sliver of a passenger": {"demand": [("D1", "A", "C", "08:00", 0.001)]},
    "two stations": {"sections": [("A", "C", 3)]},
    "each day one way": {"demand": [TRIP, BACK]},
    "a day without passengers": {"demand": [TRIP, (*BACK[:4], 0)]},
    "free trains": {"trains": {"free": {"fixed_cost": 0, "cost_per_min": 0}}},
    "only the operator counts": {"objective": {"operator_weight": 1}},
    "only passengers count": {"objective": {"operator_weight": 0}},
    "free trains on two days": {
        "demand": [TRIP, BACK],
        "trains": {"free": {"fixed_cost": 0, "cost_per_min": 0}},
    },
    "one moment to leave": {"day": {"start": "08:00", "end": "08:00"}},
    "a start off the minute": {"day": {"start": "06:00:30"}},
    "a ring without terminals": {"sections": RING},
    "a ring": {"sections": RING, "stations": {"A": {"terminal": 1}, "C": {"terminal": 1}}},
    "forty days": {"demand": [(f"D{day}", "A", "C", "08:00", 5 + day) for day in range(40)]},
    "demand outside the day": {"demand": [("D1", "A", "C", at, 10) for at in ("01:00", "23:50")]},
    "huge demand": {"demand": [("D1", "A", "C", "08:00", 1e7)], "rules": {"headway_min": 30}},
}
HOPELESS = {"a ring without terminals", "huge demand"}


def run(*words):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    return done.exit_code


@pytest.mark.parametrize("name", ODD)
def test_an_odd_case_is_solved(name, tmp_path):
    folder, out = write_case(tmp_path / "case", make_case(**ODD[name])), tmp_path / "out"
    code = run("solve", folder, "--out", out, "--iterations", 20_000)
    result = trainplan.read_result(out)
    assert code == (name in HOPELESS)
    assert result.evaluation.feasible == (name not in HOPELESS)
    assert trainplan.evaluate(result.case, result.plan).days == result.evaluation.days
    assert run("report", out) == 0


def test_a_day_without_a_whole_minute_is_refused():
    case = make_case(day={"start": "08:00:10", "end": "08:00:50"})
    assert "whole minutes" in refusal(trainplan.solve, case, iterations=100)
