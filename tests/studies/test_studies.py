import json
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import polars as pl
import pytest
from typer.testing import CliRunner

import trainplan
from builders import make_case
from trainplan.cli import app
from trainplan.io.case_files import case_files
from trainplan.studies.variants import average_day, busiest_day

QUICK = trainplan.PaperOptions(start_temperature=50, end_temperature=1)
METHODS = [{"iterations": 30_000}, {"method": "paper", "paper": QUICK}]
# A train costs 65 after weighting, and a passenger's minute 0.5.
MON, TUE = ("Mon", "A", "C", "08:00", 100), ("Tue", "A", "C", "10:00", 50)
WED, THU = ("Wed", "A", "C", "08:00", 80), ("Thu", "A", "C", "10:00", 100)


def by(frame, key, value):
    return dict(frame.select(key, value).rows())


@pytest.fixture(params=METHODS, ids=["anneal", "paper"])
def method(request):
    return request.param


def test_the_cross_tables_of_a_case_solved_on_paper(method):
    """Each day's plan is one train; the robust plan runs both."""
    tables = trainplan.study("cross", make_case([MON, TUE]), **method).tables
    assert {(whose, day): regret for _, whose, day, _, regret, _ in tables["cross"].rows()} == {
        (None, "Mon"): pytest.approx(65),
        (None, "Tue"): pytest.approx(65),
        ("Mon", "Mon"): 0,
        ("Mon", "Tue"): pytest.approx(0.5 * 50 * 120),
        ("Tue", "Mon"): pytest.approx(0.5 * 100 * 120),
        ("Tue", "Tue"): 0,
    }
    assert tables["days"].row(1) == pytest.approx(
        ("Mon", "robust", 2, 1630, 260, 3000, 65, 100 * 65 / 1565, 100)
    )
    plans = tables["plans"]
    assert plans["mean_regret"].to_list() == pytest.approx([0, 65, 1500, 3000])
    assert plans["max_regret"].to_list() == pytest.approx([0, 65, 3000, 6000])
    assert plans["stops_per_train"].to_list() == [2] * 4


def test_both_ends_of_the_weight_sweep_seat_everyone(method):
    case = make_case([("D", "A", "C", f"{hour}:00", 30) for hour in (8, 11, 14)])
    study = trainplan.study("weights", case, weights=[1, 0, 0.5], **method)
    table = study.tables["weights"]
    assert study.feasible
    assert table["operator_weight"].to_list() == [0, 0.5, 1]
    # At each end only the side that counts has one right value.
    assert table["passenger_cost"][:2].to_list() == pytest.approx([90 * 30] * 2)
    assert table["operator_cost"][1:].to_list() == pytest.approx([390, 130])
    assert table["trains"][0] <= 6


def test_further_days_are_added_one_by_one_and_known_ones_left_out(method):
    more = make_case([MON, WED, THU])
    table = trainplan.study("scenarios", make_case([MON]), more_days=more, **method).tables
    assert table["scenarios"].select("days", "added_day", "trains").rows() == [
        (1, "Mon", 1),
        (2, "Wed", 1),
        (3, "Thu", 2),
    ]
    for column in ("max_regret", "max_regret_pooled"):
        assert table["scenarios"][column].to_list() == pytest.approx([0, 0, 65], abs=1e-6)


def test_the_plan_for_the_busiest_day_fails_on_an_unseen_one(method):
    study = trainplan.study(
        "holdout", make_case([MON, TUE]), more_days=make_case([WED, THU]), **method
    )
    hedged = dict.fromkeys(("regret", "relative", "mean", "worst", "average-day", "hindsight"), 65)
    table = study.tables["holdout"]
    regrets = by(table, "plan", "max_regret")
    # The worst cost is Monday's, so that objective may leave Tuesday's train a little off time.
    assert regrets.pop("worst") >= hedged.pop("worst") - 1e-6
    assert regrets == pytest.approx({**hedged, "busiest-day": 0.5 * 100 * 120})
    assert by(table, "plan", "seen_max_regret")["busiest-day"] == pytest.approx(0.5 * 50 * 120)
    assert set(study.tables["holdout_days"]["day"]) == {"Wed", "Thu"}


def test_unseen_days_are_named_or_else_the_last_third():
    case = make_case([MON, TUE, WED, THU])
    for holdout, unseen in ((["Mon"], {"Mon"}), (None, {"Wed", "Thu"})):
        study = trainplan.study("holdout", case, holdout=holdout, **METHODS[1])
        assert set(study.tables["holdout_days"]["day"]) == unseen


def test_the_average_and_the_busiest_day():
    case = make_case([MON, TUE, WED, ("Tue", "A", "C", "08:00", 60)])
    assert average_day(case)._model.demand.passengers.tolist() == pytest.approx([80, 50 / 3])
    assert busiest_day(case).days == ("Tue",)


def test_the_tables_do_not_depend_on_the_workers(method):
    case = make_case([MON, TUE, ("Tue", "A", "B", "09:00", 70)])
    alone = trainplan.study("scenarios", case, threads=1, seed=3, **method)
    with ThreadPoolExecutor(3) as pool:
        shared = trainplan.study("scenarios", case, executor=pool, seed=3, **method)
    assert shared.plans == alone.plans
    assert shared.tables["scenarios"].equals(alone.tables["scenarios"])


def test_ctrl_c_abandons_solves_that_would_never_end():
    endless = trainplan.PaperOptions(iterations_per_temperature=10**9, patience=10**15)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        trainplan.study("weights", make_case([MON, TUE]), method="paper", paper=endless)
    for thread in threading.enumerate():
        if thread.name.startswith("trainplan-study"):
            thread.join()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("weight", {}, "did you mean 'weights'"),
        ("cross", {"weights": [0.5]}, "takes no weights"),
        ("weights", {"weights": [2]}, "from 0 to 1"),
        ("weights", {"weights": []}, "at least one"),
        ("scenarios", {"day_counts": [3]}, "from 1 to 2"),
        ("scenarios", {"more_days": "more.csv"}, "must be a Case"),
        ("scenarios", {"more_days": make_case([MON])}, "already has every one"),
        ("holdout", {"holdout": ["Mon", "Tue"]}, "leaves none"),
        ("holdout", {"holdout": ["Sun"]}, "no day 'Sun'"),
        ("cross", {"threads": 0}, "threads"),
    ],
)
def test_bad_arguments_are_refused(name, options, message):
    with pytest.raises(trainplan.InputError, match=message):
        trainplan.study(name, make_case([MON, TUE]), **options)


@pytest.fixture
def folder(tmp_path):
    for name, content in case_files(make_case([MON, ("../Tue", *TUE[1:])])).items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "days.csv").write_text("day,origin,destination,time,passengers\nWed,A,C,8:00,80\n")
    return tmp_path


def run(folder, name, out, *options):
    arguments = ["study", name, folder, "--out", out, "--method", "paper", *options]
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_one_command_writes_all_the_papers_tables(folder):
    out = folder / "out"
    done = run(folder, "paper", out, "--more-days", folder / "days.csv", "--weights", "0,0.5")
    assert done.exit_code == 0, done.output
    about = json.loads((out / "study.json").read_text())
    assert about["tables"] == ["days", "plans", "cross", "scenarios", "weights", "convergence"]
    assert about["solves"] == 3  # the case as it stands is solved once for all four experiments
    days, scenarios, history = (
        pl.read_csv(out / f"{name}.csv") for name in ("days", "scenarios", "convergence")
    )
    assert scenarios["max_regret"][0] == days["regret"].max()
    assert set(history["day"]) == {"Mon", "../Tue", None}
    assert len(list((out / "plans").iterdir())) == 3 + 2 + 2
    assert (out / "report.html").is_file()


def test_a_table_never_replaces_an_input(folder):
    before = (folder / "days.csv").read_text()
    done = run(folder, "paper", folder, "--more-days", folder / "days.csv")
    assert "will not be overwritten" in str(done.exception)
    assert (folder / "days.csv").read_text() == before


def test_a_study_whose_plans_fail_exits_with_1(folder):
    (folder / "few.csv").write_text("origin,destination,time\nC,A,8:00\n")
    with pytest.warns(UserWarning, match="left out"):
        done = run(folder, "cross", folder / "out", "--candidates", folder / "few.csv")
    assert done.exit_code == 1
    assert pl.read_csv(folder / "out" / "plans.csv")["unserved"][1] == 150
