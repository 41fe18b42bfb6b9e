"""Writing into a folder that is in use: nothing of the user's is lost, and nothing is mixed."""

import json
import shutil
import signal
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

import polars as pl
import pytest

import trainplan
from builders import make_case, refusal, write_case
from stored_results import DATA, make_result, snapshot
from trainplan.base.text import without_folders
from trainplan.io.stored.keeping import remove_draft
from trainplan.io.stored.layout import ARCHIVE
from trainplan.io.stored.ownership import sealed
from trainplan.io.stored.write import write_result
from trainplan.studies.record import StudyRecord, write_study

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
OLD, NEW = make_result(("Mon", "Tue")), make_result(("Tue", "Wed"))
NEW = replace(NEW, _history=NEW._history[:1])
DRAFT = replace(NEW, _run={**NEW._run, "interrupted": True})


def write(result, folder):
    """With a short page in place of the report, which takes most of the time."""
    write_result(result, folder, sealed(f"<p>{result.case.days}</p>"))
    return visible(folder)


def visible(folder):
    files = {path.relative_to(folder).as_posix(): data for path, data in snapshot(folder).items()}
    return {name: data for name, data in files.items() if ".trainplan-writing" not in name}


@pytest.mark.parametrize("name", ["plan.csv", "day-plans/Tue.csv", "summary.json", "report.html"])
@pytest.mark.parametrize("edited", [True, False])
def test_a_file_that_the_user_made_or_edited_is_kept(tmp_path, name, edited):
    expected, out = write(NEW, tmp_path / "clean"), tmp_path / "out"
    for number in (1, 2):
        mine = (write(NEW, out)[name] if edited else b"") + b"mine %d" % number
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_bytes(mine)
        expected[name.replace(".", f".kept-{number}.")] = mine
        with pytest.warns(UserWarning, match=f"kept as .*kept-{number}"):
            assert write(NEW, out) == expected


@pytest.mark.parametrize("stored", ["result-format-1-line", "result-format-1-network"])
def test_our_own_output_is_replaced_in_silence_whichever_release_wrote_it(tmp_path, stored):
    out = shutil.copytree(DATA / stored, tmp_path / "out")
    (out / "report.html").write_text('<meta name="generator" content="trainplan 0.1.0">')
    (out / "plan.csv").write_bytes((out / "plan.csv").read_bytes().replace(b"\n", b"\r\n"))
    assert write(NEW, out) == write(NEW, tmp_path / "clean")


def test_a_report_that_was_made_again_is_still_ours(tmp_path):
    clean = write(OLD, tmp_path)
    OLD.report(turnaround_min=30).write(tmp_path / "report.html")
    assert write(OLD, tmp_path) == clean


def test_a_finished_result_outlives_a_draft(tmp_path):
    finished = write(OLD, tmp_path)
    with pytest.warns(UserWarning, match="kept in result.kept-1"):
        write(DRAFT, tmp_path)
    assert trainplan.read_result(tmp_path).interrupted
    assert visible(tmp_path / "result.kept-1") == finished
    write(DRAFT, tmp_path)  # One draft may replace another.
    assert not (tmp_path / "result.kept-2").exists()


def test_a_draft_is_removed_only_if_nobody_has_used_it(tmp_path):
    out = tmp_path / "draft"
    files = write(DRAFT, out)
    remove_draft(out, [out / "plan.csv"])
    (out / "plan.csv").write_text("mine")
    remove_draft(out, [])
    assert visible(out) == files | {"plan.csv": b"mine"}
    (out / "plan.csv").write_bytes(files["plan.csv"])
    remove_draft(out, [])
    assert not out.exists()


def before_each_rename(monkeypatch, act):
    rename = Path.replace

    def watched(source, target):
        act(source, target)
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", watched)


def test_a_kill_at_any_moment_leaves_files_of_one_result_that_opens(tmp_path, monkeypatch):
    out, moments = tmp_path / "out", []
    old, new = write(OLD, out), write(NEW, tmp_path / "clean")
    with monkeypatch.context() as patch:
        copies = (shutil.copytree(out, tmp_path / str(number)) for number in range(99))
        before_each_rename(patch, lambda *_: moments.append(next(copies)))
        write(NEW, out)
    assert len(moments) > 10
    for left in moments:
        result, files = (OLD, old) if visible(left)[ARCHIVE] == old[ARCHIVE] else (NEW, new)
        assert visible(left).items() <= files.items()
        assert trainplan.read_result(left).to_dict() == result.to_dict()
        assert write(NEW, left) == new and len(snapshot(left)) == len(new)


def test_ctrl_c_waits_for_the_renames(tmp_path, monkeypatch):
    new, _ = write(NEW, tmp_path / "clean"), write(OLD, tmp_path / "out")
    before_each_rename(monkeypatch, lambda *_: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        write(NEW, tmp_path / "out")
    assert visible(tmp_path / "out") == new


@pytest.mark.parametrize("locked", ["summary.json", ARCHIVE])
def test_a_file_that_another_program_has_locked_leaves_all_as_it_was(tmp_path, monkeypatch, locked):
    def refuse(*paths):
        if tmp_path / locked in paths:
            raise PermissionError(13, "In use")

    write(OLD, tmp_path)
    (tmp_path / "plan.csv").write_text("mine")
    before = snapshot(tmp_path)
    before_each_rename(monkeypatch, refuse)
    assert f"{locked}: cannot be written: In use" in refusal(write, NEW, tmp_path)
    assert snapshot(tmp_path) == before


def test_a_study_replaces_its_own_files_and_keeps_the_users(tmp_path):
    def study(*names):
        tables = {name: pl.DataFrame({"day": names}) for name in names}
        record = StudyRecord("paper", OLD.case, tables, dict.fromkeys(names, OLD.plan), {})
        write_study(record, tmp_path, sealed("<p>"))
        return set(visible(tmp_path)) - {"study.json", "report.html"}

    study("days", "cross")
    assert study("days") == {"days.csv", "plans/days.csv"}
    (tmp_path / "days.csv").write_text("mine")
    with pytest.warns(UserWarning, match="kept as days.kept-1.csv"):
        study("days")
    assert (tmp_path / "days.kept-1.csv").read_text() == "mine"


def test_a_result_does_not_tell_where_its_author_keeps_files(tmp_path):
    demand = [(day, "A", "C", "08:00", 10) for day in ("Mon", "unseen")]
    folder = write_case(tmp_path / "secret, too", make_case(demand))
    with (folder / "demand.csv").open("a") as file:
        file.write("Total,,,,20\n")
    write(make_result(("Mon",), trainplan.read_case(folder)), tmp_path / "out")
    with ZipFile(tmp_path / "out" / ARCHIVE) as archive:
        members = [archive.read(name) for name in archive.namelist()]
    assert not any(
        b"secret, too" in data for data in [*members, *visible(tmp_path / "out").values()]
    )
    warnings = trainplan.read_result(tmp_path / "out").case.warnings
    assert any(warning.startswith("demand.csv, row 4") for warning in warnings)


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("/home/a b/demand.csv: read 21/04 as a date", "demand.csv: read 21/04 as a date"),
        (r"C:\Users\a\d.xlsx, sheet 'in/out', row 2: x", "d.xlsx, sheet 'in/out', row 2: x"),
        (r"\\server\share\case.toml: x", "case.toml: x"),
        ("line/demand.csv: x", "line/demand.csv: x"),
    ],
)
def test_only_an_absolute_paths_folders_are_taken_from_a_message(message, expected):
    assert without_folders(message) == expected


def test_a_line_that_release_0_1_0_solved_opens_whole(tmp_path):
    stored = DATA / "result-format-1-line"
    result, summary = (
        trainplan.read_result(stored),
        json.loads((stored / "summary.json").read_text()),
    )
    # One train costs 132. On Monday forty riders spend 32 minutes on it, and leave one too early.
    assert result.evaluation.days["Mon"].total_cost == pytest.approx(0.5 * 132 + 0.5 * 40 * 33)
    assert result.regret == pytest.approx({"Mon": 61, "Sat": 60})
    assert result.evaluation._seating["Sat"].load.tolist() == [10, 30, 0]
    assert len(result.day_plans["Sat"].trains) == 2
    assert result.to_dict()["iterations"] == summary["iterations"]
    assert len(result._history) == len((stored / "convergence.csv").read_text().splitlines()) - 1
    assert result.case.warnings == ("demand.csv, row 5: left out as a total",)
