"""`evaluate` as users meet it: hand-made input, the command, and what it says."""

import io
import json
import sys

import numpy as np
import pytest
from rich.console import Console

import trainplan
from builders import make_case, make_plan
from trainplan import cli
from trainplan.cli.tables import print_evaluation
from trainplan.io.case_files import case_files
from trainplan.model.plan import Call, Plan, Train

A, B, C = (
    Call("A", 30_000, 30_000, True),
    Call("B", 30_600, 30_600, False),
    Call("C", 31_800, 31_800, True),
)


def one(*calls, name="T1", kind="standard"):
    return Plan((Train(name, kind, calls),))


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ("plan.csv", "must be a Plan"),
        (Plan(None), "tuple of Train"),
        (Plan(("T1",)), "tuple of Train"),
        (Plan(one(A, B, C).trains * 2), "more than one train is called 'T1'"),
        (one(A, B, C, kind="standart"), "did you mean 'standard'"),
        (one(A, B, C, name=["T1"]), "text for its name"),
        (one(A), "at least two calls"),
        (one(A, "B", C), "where a Call"),
        (one(A, B._replace(station=1), C), "where a Call"),
        (one(A, B._replace(station="Z"), C), "'Z', which the case lacks"),
        (one(A, C), "no section joins"),
        (one(A, B._replace(arrival="08:30"), C), "whole seconds"),
        (one(A, B._replace(departure=30_600.5), C), "whole seconds"),
        (one(A._replace(arrival=-1), B, C), "whole seconds"),
        (one(A, B, C._replace(departure=2**70)), "whole seconds"),
        (one(A, B._replace(stop="0"), C), "True or False"),
        (one(A, B._replace(departure=30_599), C), "run backwards at 'B'"),
        (one(A, B, C._replace(arrival=30_000)), "run backwards at 'C'"),
    ],
)
def test_a_plan_that_does_not_fit_the_case_is_refused(plan, cause):
    with pytest.raises(trainplan.InputError, match=cause):
        trainplan.evaluate(make_case(), plan)


@pytest.mark.parametrize(
    "options",
    [
        {"threads": 0},
        {"threads": 1.5},
        {"seconds": -1},
        {"seconds": float("nan")},
        {"seconds": "1"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(trainplan.InputError, match=next(iter(options))):
        trainplan.evaluate(make_case(), one(A, B, C), **options)


def test_the_case_must_be_a_case():
    with pytest.raises(trainplan.InputError, match="must be a Case"):
        trainplan.evaluate("my-line", one(A, B, C))


def test_a_plan_may_hold_numpy_numbers_and_time_may_be_unlimited():
    plan = one(A._replace(departure=np.int32(30_000), stop=np.True_), B._replace(stop=0), C)
    assert trainplan.evaluate(make_case(), plan, seconds=float("inf")).feasible


def shown(evaluation, width=100, **options):
    console = Console(file=io.StringIO(), width=width)
    print_evaluation(evaluation, console=console, **options)
    return console.file.getvalue()


def test_a_journey_with_a_change_counts_once_and_is_reported():
    case = make_case(
        [("D1", "A", "C", "08:00", 10), ("D1", "A", "B", "08:00", 3), ("D2", "A", "B", "08:00", 3)],
        stations={"B": {"terminal": 1}},
        routes=[["A", "B"], ["B", "C"]],
    )
    evaluation = trainplan.evaluate(case, make_plan(case, ("08:30", "AB"), ("08:50", "BC")))
    summary = evaluation.to_dict()
    assert summary["days"]["D1"]["passengers"] == 13
    assert summary["days"]["D1"]["passenger_cost"] == pytest.approx(3 * 10 + 10 * (40 + 10))
    waits = {"mean_wait_min": 10, "wait_min": {"B": 10}}
    assert summary["transfers"] == {"D1": {"passengers": 10, "stations": {"B": 10}, **waits}}
    assert "change trains at B (5)" in shown(evaluation)
    assert "wait 10.0 min" in shown(evaluation)


def test_the_table_keeps_names_as_text_and_numbers_whole():
    case = make_case([("[red]x[/b]", "A", "C", "08:00", 10)])
    evaluation = trainplan.evaluate(case, one(A, B, C))
    text = shown(evaluation, width=20, extra={"[Regret]": {"[red]x[/b]": 123_456_789}})
    assert all(part in text for part in ("[red]x[/b]", "[Regret]", "123,456,789"))


def test_a_cost_that_is_not_the_optimum_is_marked():
    case = make_case([("D1", "A", "C", "08:00", 150)])
    plan = make_plan(case, ("08:30", "AC"), ("08:40", "AC"))
    assert "~" not in shown(trainplan.evaluate(case, plan))
    assert "~ On day D1" in shown(trainplan.evaluate(case, plan, seconds=0))


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    demand = [
        ("D1", "A", "C", "08:00", 90),
        ("D2", "A", "C", "08:00", 120),
        ("D2", "B", "C", "09:00", 7),
    ]
    case = make_case(demand, rules={"headway_min": 3})
    (tmp_path / "case").mkdir()
    for name, content in case_files(case).items():
        (tmp_path / "case" / name).write_bytes(content)
    make_plan(case, ("08:30", "AC")).write(tmp_path / "plan.csv")
    make_plan(case, ("08:30", "AC"), ("08:32", "ABC")).write(tmp_path / "close.csv")
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["trainplan", "evaluate", "case", *arguments])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return stopped.value.code, *capsys.readouterr()

    return run


def test_the_command_accepts_a_plan_that_works(command):
    code, out, _ = command("plan.csv", "--days", "D1")
    assert code == 0
    assert "Every rule is kept" in out
    assert "1,415" in out  # half of 130 and half of 90 × 30


def test_the_command_says_who_is_unserved_and_why(command):
    code, out, _ = command("plan.csv")
    assert code == 1
    assert "20 from A to C, wishing to leave 08:30: the trains are full" in out
    assert "7 from B to C, wishing to leave 09:30: no train stops at both" in out


def test_json_stays_clean_when_a_rule_is_broken(command):
    code, out, err = command("close.csv", "--json")
    assert code == 1
    assert json.loads(out)["violations"] == [
        "headway: T1 and T2 run 2 min apart from A to B at 08:32; the least is 3 min"
    ]
    assert "relax rules.headway_min" in err


def test_the_command_takes_other_demand_and_retimes(command, tmp_path):
    (tmp_path / "other.csv").write_text("day,origin,destination,time,passengers\nX,A,C,08:00,4\n")
    (tmp_path / "fast.csv").write_text(
        "train,type,station,arrival,departure\nT,standard,A,8:30,8:30\nT,standard,C,8:45,8:45\n"
    )
    assert command("fast.csv", "--demand", "other.csv")[0] == 1
    code, out, _ = command("fast.csv", "--demand", "other.csv", "--retime", "--json")
    assert (code, json.loads(out)["days"]["X"]["passenger_cost"]) == (0, pytest.approx(4 * 30))


def test_the_report_is_written_for_a_broken_plan_but_never_over_an_input(command, tmp_path):
    assert command("close.csv", "--report", "plan.html")[0] == 1
    assert "run 2 min apart" in (tmp_path / "plan.html").read_text("utf-8")
    before = (tmp_path / "plan.csv").read_bytes()
    assert command("plan.csv", "--report", "plan.csv")[0] == 2
    assert (tmp_path / "plan.csv").read_bytes() == before


@pytest.mark.parametrize("arguments", [["missing.csv"], ["plan.csv", "--days", "D9"]])
def test_bad_input_exits_with_2(command, arguments):
    code, _, err = command(*arguments)
    assert code == 2
    assert err.startswith("error: ")
    assert arguments[-1] in err
