import json
import os
import shutil
from dataclasses import astuple, replace
from hashlib import sha256
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trainplan
from builders import make_case, make_plan, refusal
from stored_results import make_result, snapshot
from trainplan import InputError
from trainplan.io.case_files import case_files
from trainplan.io.stored.layout import ARCHIVE, day_plan_files
from trainplan.io.stored.write import check_folder

FORMAT_1 = Path(__file__).parents[2] / "data" / "result-format-1"


def day_files(folder):
    return sorted(path.name for path in (folder / "day-plans").iterdir())


def assert_same_seating(stored, fresh):
    assert list(stored._seating) == list(fresh._seating)
    for day, seating in fresh._seating.items():
        for a, b in zip(astuple(stored._seating[day]), astuple(seating), strict=True):
            np.testing.assert_allclose(a, b)


def test_a_result_reads_back_whole_without_solving(tmp_path, monkeypatch):
    result = make_result()
    result.write(tmp_path / "out")
    monkeypatch.setattr("trainplan.io.stored.read.evaluate", None)
    read = trainplan.read_result(tmp_path / "out")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert summary == {"format": 1, **result.to_dict()} == {"format": 1, **read.to_dict()}
    assert (read.plan, read.day_plans) == (result.plan, result.day_plans)
    assert read._history == result._history
    assert read.evaluation.violations == result.evaluation.violations != ()
    for stored, fresh in ((read.evaluation, result.evaluation), (read.holdout, result.holdout)):
        assert stored.case._model.settings == fresh.case._model.settings
        for table in ("sections.csv", "stations.csv", "demand.csv"):
            assert case_files(stored.case)[table] == case_files(fresh.case)[table]
        assert_same_seating(stored, fresh)
    assert trainplan.read_plan(tmp_path / "out" / "plan.csv", result.case) == result.plan


def test_a_stored_result_gives_the_same_report(tmp_path):
    make_result().write(tmp_path / "first")
    trainplan.read_result(tmp_path / "first").write(tmp_path / "second")
    first, second = ((tmp_path / name / "report.html").read_bytes() for name in ("first", "second"))
    assert len(first) > 10_000
    assert sha256(first).digest() == sha256(second).digest()


def test_format_1_still_opens():
    """Never write this folder again: it stands for the results that users have kept."""
    result = trainplan.read_result(FORMAT_1)
    # Two trains cost 130 + 132, and ten riders spend 30 minutes; both halves weigh 0.5.
    assert result.evaluation.days["Mon"].total_cost == pytest.approx(0.5 * 262 + 0.5 * 300)
    assert result.regret == pytest.approx({"Mon": 66, "21/04": 66})
    assert result.holdout.days["unseen"].passengers == 30
    assert [call.arrival for call in result.day_plans["21/04"].trains[0].calls][-1] == 9 * 3600
    assert {violation.rule for violation in result.evaluation.violations} == {"headway"}
    assert result.evaluation._seating["21/04"].load.tolist() == [20, 20, 0, 0, 0, 0]
    assert result._history[-1] == (None, 0.5, 200, 66)


def test_format_1_opens_with_changes_of_train_and_a_holdout(tmp_path):
    """Release 0.1.0 solved this fork: A-B is 10 min, B-C 20, B-D 15, and A to D changes at B."""
    stored = FORMAT_1.with_name("result-format-1-network")
    result = trainplan.read_result(stored)
    summary = json.loads((stored / "summary.json").read_text()) | {"trainsets": {"standard": 3}}
    summary["days"]["Mon"]["changes"] = 30
    summary["days"]["Sat"]["changes"] = summary["transfers"]["Sat"]["passengers"]
    summary["holdout"]["Sun"]["changes"] = 25
    assert {"format": 1, **result.to_dict()} == summary
    assert result.plan.to_frame().write_csv() == (stored / "plan.csv").read_text()
    # Three trains cost 132 + 115 + 130. Forty riders spend 32 minutes on board, and thirty 25.
    monday = 0.5 * 377 + 0.5 * (40 * 32 + 30 * 25)
    assert result.evaluation.days["Mon"].total_cost == pytest.approx(monday)
    assert result.regret == pytest.approx({"Mon": 65, "Sat": 11})
    assert result.evaluation.transfers["Mon"].stations == {"B": 30}
    assert result.evaluation._seating["Mon"].load.tolist() == [70, 40, 0, 30, 0, 0, 0, 0]
    assert (result.case.days, result.holdout.case.days) == (("Mon", "Sat"), ("Sun",))
    assert result.holdout.transfers["Sun"].passengers == 25
    result.write(tmp_path)  # with its report
    assert trainplan.read_result(tmp_path).to_dict() == result.to_dict()


def test_untimed_rides_of_format_1_are_not_passed_off_as_journeys():
    result = trainplan.read_result(FORMAT_1.with_name("result-format-1-network"))
    stored = result.evaluation
    assert "trainplan.evaluate(" in refusal(stored.journeys_frame, "Mon")
    assert stored.transfers["Mon"].mean_wait_min is None
    assert stored.connections_frame("Mon").is_empty() and stored.near_misses_frame("Mon").is_empty()
    assert stored.loads_frame("Mon")["boardings"].sum() == 40 + 2 * 30
    timed = trainplan.evaluate(result.case, result.plan)
    assert timed.journeys_frame("Mon")["passengers"].sum() == 70
    assert timed.days["Mon"].total_cost > stored.days["Mon"].total_cost


def test_a_line_of_format_1_costs_what_it_did():
    result = trainplan.read_result(FORMAT_1.with_name("result-format-1-line"))
    for day, costs in trainplan.evaluate(result.case, result.plan).days.items():
        assert costs.total_cost == result.evaluation.days[day].total_cost
        assert result.evaluation.journeys_frame(day)["passengers"].sum() == costs.passengers


def test_journeys_with_changes_read_back_whole(tmp_path):
    demand = [(day, "A", "C", "08:00", 10) for day in ("Mon", "Tue", "unseen")]
    case = make_case(demand, passengers={"changes": "any"})
    plan = make_plan(case, ("08:30", "AB"), ("08:42", "BC"), ("08:50", "BC"))
    evaluation = trainplan.evaluate(case.select(["Mon", "Tue"]), plan)
    replace(make_result(case=case), evaluation=evaluation).write(tmp_path)
    stored = trainplan.read_result(tmp_path).evaluation
    assert stored.to_dict() == evaluation.to_dict()
    for name in ("journeys_frame", "loads_frame", "connections_frame", "near_misses_frame"):
        frame = getattr(stored, name)("Tue")
        assert len(frame) and frame.equals(getattr(evaluation, name)("Tue"))


def test_passengers_are_seated_again_if_a_later_release_groups_them_otherwise(tmp_path):
    result = make_result()
    result.write(tmp_path)
    with ZipFile(tmp_path / ARCHIVE) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    toml = members["case/case.toml"]
    members["case/case.toml"] = toml.replace(b"wish_step_min = 60", b"wish_step_min = 30")
    with ZipFile(tmp_path / ARCHIVE, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    assert set(trainplan.read_result(tmp_path).evaluation._seating["Mon"].group) == {0, 1}


def test_day_names_that_no_file_can_have(tmp_path):
    days = ("a/b", "a_b", "A_B", "../up", "CON", "周一", "x" * 200, "x" * 199, "007")
    make_result(days).write(tmp_path)
    stems = ["a_b-3", "a_b", "A_B-2", "_._up", "_CON", "周一", "x" * 120, "x" * 120 + "-2", "007"]
    assert day_files(tmp_path) == sorted(f"{stem}.csv" for stem in stems)
    assert tuple(trainplan.read_result(tmp_path).day_plans) == days


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.lists(st.text("aA_-2./\\: \n"), unique=True))
def test_day_files_are_distinct_and_stay_in_their_folder(days):
    files = day_plan_files(days).values()
    assert len({name.casefold() for name in files}) == len(days)
    assert all(Path(name).parent == Path("day-plans") and "\\" not in name for name in files)


def test_stale_day_plans_go_and_the_users_files_stay(tmp_path):
    make_result(("Mon", "Tue", "Wed", "Thu")).write(tmp_path)
    plans = tmp_path / "day-plans"
    shutil.copy(plans / "Mon.csv", plans / "mine.csv")
    (plans / "Tue.csv").write_text((plans / "Tue.csv").read_text().replace("T1", "Edited"))
    result = make_result(("Fri",))
    start = replace(result.plan, _sources=(plans / "Wed.csv",))
    replace(result, evaluation=replace(result.evaluation, plan=start)).write(tmp_path)
    assert day_files(tmp_path) == ["Fri.csv", "Tue.csv", "Wed.csv", "mine.csv"]


def test_a_result_can_go_into_its_case_folder(tmp_path):
    demand = [(day, "A", "C", "08:00", 10) for day in ("Mon", "unseen")]
    for name, content in case_files(make_case(demand)).items():
        (tmp_path / name).write_bytes(content)
    before, result = snapshot(tmp_path), make_result(("Mon",), trainplan.read_case(tmp_path))
    (tmp_path / "plan.csv").write_text("today's timetable")
    with pytest.raises(InputError, match="no solve wrote it"):
        result.write(tmp_path)
    (tmp_path / "plan.csv").unlink()
    result.write(tmp_path)
    result.write(tmp_path)
    assert before.items() < snapshot(tmp_path).items()
    assert trainplan.read_case(tmp_path).days == ("Mon", "unseen")


@pytest.mark.parametrize("name", ["plan.csv", "day-plans/Tue.csv"])
def test_nothing_is_written_if_one_file_is_an_input(tmp_path, name):
    make_result().write(tmp_path / "out")
    (tmp_path / "link").symlink_to(tmp_path / "out")
    before, result = snapshot(tmp_path / "out"), make_result(("Tue",))
    start = trainplan.read_plan(tmp_path / "out" / name, result.case)
    with pytest.raises(InputError, match="is an input"):
        replace(result, evaluation=trainplan.evaluate(result.case, start)).write(tmp_path / "link")
    assert snapshot(tmp_path / "out") == before


def test_a_solve_does_not_write_over_the_plan_that_it_started_from(tmp_path):
    case = make_case()
    trainplan.solve(case, iterations=200, threads=1).write(tmp_path)
    start = trainplan.read_result(tmp_path).plan
    with pytest.raises(InputError, match="is an input"):
        trainplan.solve(case, iterations=200, threads=1, start=start).write(tmp_path)


def test_a_folder_is_checked_without_being_made(tmp_path):
    check_folder(tmp_path / "new" / "out", ["Mon"], [])
    assert not list(tmp_path.iterdir())
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="file: this is not a folder"):
        check_folder(tmp_path / "file" / "out", ["Mon"], [])
    (tmp_path / "plan.csv").mkdir()
    with pytest.raises(InputError, match="a folder is in the way"):
        check_folder(tmp_path, ["Mon"], [])


def test_a_read_only_folder_is_refused(tmp_path):
    tmp_path.chmod(0o500)
    try:
        if os.access(tmp_path, os.W_OK):
            pytest.skip("this user may write anywhere")
        with pytest.raises(InputError, match="cannot be written"):
            check_folder(tmp_path / "out", ["Mon"], [])
    finally:
        tmp_path.chmod(0o700)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        (
            "summary.json",
            lambda old: old.replace(b'"format": 1', b'"format": 2'),
            "newer trainplan",
        ),
        ("summary.json", lambda old: old[:50], "summary.json: damaged"),
        ("summary.json", lambda old: b"[]", "not a trainplan result"),
        ("summary.json", lambda old: old.replace(b"66.0", b"6.0"), "summary.json: differs"),
        ("summary.json", None, "holds no result"),
        ("plan.csv", lambda old: old.replace(b"08:30", b"08:20"), "plan.csv: differs"),
        (ARCHIVE, lambda old: old[:-100], "zip: damaged"),
        (ARCHIVE, None, "zip: missing"),
    ],
)
def test_a_newer_or_damaged_result_is_refused(tmp_path, name, change, message):
    path = shutil.copytree(FORMAT_1, tmp_path / "out") / name
    if change:
        path.write_bytes(change(path.read_bytes()))
    else:
        path.unlink()
    with pytest.raises(InputError, match=message):
        trainplan.read_result(path.parent)


def test_a_flipped_byte_never_changes_a_result_unnoticed(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "out")
    whole, expected = (folder / ARCHIVE).read_bytes(), trainplan.read_result(folder).to_dict()
    refused = 0
    for at in range(0, len(whole), len(whole) // 20):
        (folder / ARCHIVE).write_bytes(whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :])
        try:
            assert trainplan.read_result(folder).to_dict() == expected
        except InputError:
            refused += 1
    assert refused > 10


def test_windows_line_ends_are_no_change(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "out")
    for path in (folder / "plan.csv", folder / "summary.json"):
        path.write_bytes(b"\r\n".join(path.read_bytes().splitlines()))
    assert trainplan.read_result(folder).max_regret == pytest.approx(66)
