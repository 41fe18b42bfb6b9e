"""The fleet and cycle studies on cases solved on paper.

A train from A to C takes 30 minutes and costs 65 after weighting, and a passenger's minute 0.5.
"""

import polars as pl
import pytest
from typer.testing import CliRunner

import trainplan
from builders import make_case, make_plan, refusal, write_case
from report_cases import hub_evaluation, trace
from trainplan.cli import app
from trainplan.solver.result import ResultRecord

BOTH_WAYS = [("D", "A", "C", "08:00", 50), ("D", "C", "A", "08:00", 50)]
FOUR_HOURS = [("D", "A", "C", f"{hour}:00", 50) for hour in (8, 9, 10, 12)]
ONE_SET, TWO_SETS = [("08:30", "AC"), ("09:10", "CA")], [("08:30", "AC"), ("08:30", "CA")]
QUICK = {"iterations": 40_000, "threads": 1}


@pytest.fixture
def solver(monkeypatch):
    """Puts in the search's place a function from the case to the plan that it finds."""

    def use(find):
        def solve(case, **_):
            plan = find(case)
            found = trainplan.evaluate(case, plan, threads=1)
            best = {day: costs.total_cost for day, costs in found.days.items()}
            return ResultRecord(found, dict.fromkeys(best, plan), best, None, {}, True, (), {})

        monkeypatch.setattr("trainplan.api.study.solve", solve)

    return use


def limit(case):
    return case._model.settings.trains["standard"].trainsets


def test_the_second_set_is_worth_the_wait_that_it_ends(tmp_path):
    """One set is back after 40 minutes, which 50 people lose. The case prices a set at 300."""
    write_case(tmp_path, make_case(BOTH_WAYS, trains={"standard": {"trainset_cost": 300}}))
    arguments = ["--trainsets", "1-3", "--iterations", "40000", "--threads", "1"]
    out = tmp_path / "out"
    done = CliRunner().invoke(app, ["study", "fleet", str(tmp_path), "--out", str(out), *arguments])
    assert done.exit_code == 0, done.output
    table = pl.read_csv(out / "fleet.csv")
    assert table["trainsets_used"].to_list() == [1, 2, 2]
    assert table["controllable_cost"].to_list() == pytest.approx([130 + 1000 + 150, 430, 430])
    assert table["saving_per_set"].to_list() == pytest.approx([None, 1000, 0])
    assert table["break_even_trainset_cost"][1] == pytest.approx(2000)
    assert "the cheapest plan has 2 trainsets" in " ".join(done.output.split())
    case = trainplan.read_case(tmp_path)
    stored = trainplan.evaluate(case, trainplan.read_plan(out / "plans" / "standard-1.csv", case))
    assert stored.days["D"].total_cost == pytest.approx(table["total_cost"][0])


def test_a_plan_counts_for_every_limit_that_it_keeps(solver):
    """The solve with four sets finds the best plan for one, and that with one breaks its limit."""
    solver(lambda case: make_plan(case, *(ONE_SET if limit(case) == 4 else TWO_SETS)))
    study = trainplan.study("fleet", make_case(BOTH_WAYS), trainsets=[4, 1, 3])
    rows = study.tables["fleet"].select("trainsets", "trainsets_used", "sound", "saving_per_set")
    assert rows.rows() == [(1, 1, True, None), (3, 2, True, pytest.approx(500)), (4, 2, True, 0)]


def test_a_saving_that_grows_with_the_fleet_is_doubted(solver):
    """The solve with two sets leaves the second idle, and that with three needs them all."""
    solver(
        lambda case: make_plan(
            case,
            *(ONE_SET if limit(case) < 3 else TWO_SETS),
            *[("08:35", "AC"), ("10:00", "CA")] * (limit(case) == 3),
        )
    )
    studies = (
        trainplan.study("fleet", make_case(BOTH_WAYS), trainsets=n) for n in ([1, 3], [1, 2, 3])
    )
    assert ["noise" in str(study.report()) for study in studies] == [False, True]


def test_too_few_sets_are_marked_and_not_priced(solver):
    solver(lambda case: make_plan(case, *TWO_SETS))
    study = trainplan.study("fleet", make_case(BOTH_WAYS))
    assert study.tables["fleet"]["trainsets"].to_list() == [1, 2, 3]
    figure = study.report().figure("fleet", train_type="standard")
    assert (trace(figure, "no sound plan").x, trace(figure, "cost").x) == ((1,), (2, 3))
    assert study.feasible and "With 1 trainset the search found no plan" in str(study.report())
    hopeless = trainplan.study("fleet", make_case(BOTH_WAYS), trainsets=[1])
    assert not hopeless.feasible and str(hopeless.report()).startswith("Every plan of this study")


def test_a_cycle_costs_the_trains_that_nobody_needs():
    """Hourly, a fifth train fills the gap. Two-hourly, odd and even hours need four trains each."""
    study = trainplan.study("cycle", make_case(FOUR_HOURS), cycles=[None, 120, 60], **QUICK)
    table = study.tables["cycle"]
    assert table.select("cycle_min", "trains").rows() == [(60, 5), (120, 8), (None, 4)]
    assert table["cycle_cost"].to_list() == pytest.approx([65, 260, None])
    assert "65.00 (25.0%) more than with none" in str(study.report())
    assert "cycle-wait" not in study.report().figures


def test_a_plan_on_a_cycle_also_counts_as_one_without(solver):
    good, poor = hub_evaluation(branch="45"), hub_evaluation(branch="55")
    solver(lambda case: good.plan if case._model.settings.rules.cycle_min else poor.plan)
    study = trainplan.study("cycle", good.case)
    table = study.tables["cycle"].select("cycle_min", "sound", "cycle_cost", "mean_wait_min")
    assert table.rows() == [
        (30, False, None, 5),
        (60, True, 0, 5),
        (120, False, None, 5),
        (None, True, None, 5),
    ]
    assert study.plans["cycle-none"] == good.plan
    assert "a larger budget may show that the cycles cost more" in str(study.report())
    assert study.report().figure("cycle-wait").data[0].y == (0, 5, 0, 5)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("fleet", {"trainsets": [0]}, "a count of trainsets"),
        ("fleet", {"trainsets": {"standart": [2]}}, "did you mean 'standard'"),
        ("fleet", {"trainsets": 4}, "must be a list"),
        ("fleet", {"method": "paper"}, "trainset"),
        ("fleet", {"cycles": [60]}, "takes no cycles"),
        ("cycle", {"cycles": [600]}, "does not fit the day"),
        ("cycle", {"cycles": [-5]}, "from 1 minute"),
        ("cycle", {"cycles": [float("nan")]}, "from 1 minute"),
        ("cycle", {"cycles": ["hourly"]}, "number of minutes"),
    ],
)
def test_bad_arguments_are_refused(name, options, message):
    assert message in refusal(trainplan.study, name, make_case(BOTH_WAYS), **options, **QUICK)


@pytest.mark.parametrize("given", [["4-2"], ["four"], ["2", "standard=3"]])
def test_bad_counts_on_the_command_line_are_refused(tmp_path, given):
    flags = [word for text in given for word in ("--trainsets", text)]
    arguments = ["study", "fleet", str(write_case(tmp_path)), "--out", str(tmp_path / "out")]
    assert "--trainsets" in str(CliRunner().invoke(app, arguments + flags).exception)
