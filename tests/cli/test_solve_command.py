"""`trainplan solve`: its files, its exit codes, and what an interruption leaves."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace

import pytest
from typer.testing import CliRunner

import trainplan
from builders import make_case, write_case
from random_cases import random_case
from stored_results import make_result, snapshot
from trainplan.cli import app
from trainplan.cli.results import print_result

COMMAND = [sys.executable, "-m", "trainplan", "solve"]


def invoke(*arguments):
    return CliRunner().invoke(app, ["solve", *map(str, arguments)])


def solve(*arguments, cwd=None):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False, cwd=cwd
    )


def test_a_solve_writes_its_plans_and_a_summary_that_evaluation_confirms(tmp_path):
    case, out = write_case(tmp_path / "case", random_case(0)), tmp_path / "out"
    done = solve(case, "--out", out, "--iterations", 40_000, "--days", "D0,D2", "--holdout", "D1")
    assert done.returncode == 0, done.stderr
    assert "Regret" in done.stdout and "never saw" in done.stdout
    assert sorted(path.name for path in (out / "day-plans").iterdir()) == ["D0.csv", "D2.csv"]
    assert not (out / "checkpoint.npz").exists()
    summary = json.loads((out / "summary.json").read_text())
    loaded = trainplan.read_case(case, days=["D0", "D2"])
    for day, costs in trainplan.evaluate(
        loaded, trainplan.read_plan(out / "plan.csv", loaded)
    ).days.items():
        own = summary["days"][day]
        assert own["total_cost"] == pytest.approx(costs.total_cost)
        assert own["regret"] == pytest.approx(costs.total_cost - own["best_cost"])


def test_an_impossible_case_exits_with_1_and_says_what_to_relax(tmp_path):
    demand = [("D1", "A", "C", f"{hour}:00", 10) for hour in range(8, 12)]
    case = make_case(demand, rules={"max_gap_min": 10, "trains_per_hour": 2})
    done = solve(
        write_case(tmp_path / "case", case), "--out", tmp_path / "out", "--iterations", 5000
    )
    assert done.returncode == 1
    assert "relax rules." in done.stdout
    assert (tmp_path / "out" / "plan.csv").exists()


def test_bad_input_exits_with_2_before_any_search(tmp_path):
    case = write_case(tmp_path / "case")
    with (case / "demand.csv").open("a") as file:
        file.write("D1,A,Z,08:00,3\n")
    done = solve(case, "--out", tmp_path / "out")
    assert done.returncode == 2
    assert "demand.csv" in done.stderr and "row 3" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()


def test_the_proof_that_a_case_is_hopeless_comes_before_the_search(tmp_path, monkeypatch):
    case = make_case([("D1", "A", "C", "08:00", 9000)], rules={"trains_per_hour": 1})
    monkeypatch.setattr("trainplan.api.solve.solve", lambda *_, **__: sys.exit("searched"))
    done = invoke(write_case(tmp_path / "case", case), "--out", tmp_path / "out")
    assert "searched" in done.output
    assert "No plan can keep the rules" in done.stdout and "9,000 passengers" in done.stdout


def test_the_searchs_caveats_are_printed(tmp_path, capsys):
    result = make_result()
    print_result(replace(result, _run={**result._run, "caveats": ["Mind [b]this."]}), tmp_path)
    assert "Mind [b]this." in capsys.readouterr().out


@pytest.fixture
def finished(tmp_path):
    """The arguments of a solve that has been run to its end."""
    arguments = [write_case(tmp_path / "case"), "--out", tmp_path / "out"]
    assert invoke(*arguments, "--iterations", 2000).exit_code == 0
    return arguments


@pytest.fixture
def cut_short(finished, monkeypatch):
    """The same arguments, after a longer search had Ctrl-C. Also the files from before that."""

    @contextmanager
    def interrupting():
        yield lambda _, share: 0.3 < share < 1 and signal.raise_signal(signal.SIGINT)

    before, arguments = snapshot(finished[-1]), [*finished, "--iterations", 20_000]
    with monkeypatch.context() as patch:
        patch.setattr("trainplan.cli.progress.show_progress", interrupting)
        assert invoke(*arguments).exit_code == 130
    return arguments, before


def test_a_draft_leaves_a_finished_result_alone_until_it_is_resumed(cut_short, tmp_path):
    (arguments, before), out = cut_short, tmp_path / "out"
    assert before.items() < snapshot(out).items()
    assert trainplan.read_result(out / "interrupted").interrupted
    assert invoke(*arguments, "--resume").exit_code == 0
    assert trainplan.read_result(out).to_dict()["options"]["iterations"] == 20_000
    assert snapshot(out).keys() == before.keys()


def test_a_checkpoint_is_never_discarded(cut_short, tmp_path):
    (arguments, _), out = cut_short, tmp_path / "out"
    before, saved = snapshot(out), (out / "checkpoint.npz").read_bytes()
    assert "Add --resume" in str(invoke(*arguments).exception)
    assert snapshot(out) == before
    assert invoke(*arguments, "--method", "paper").exit_code == 0
    assert (out / "checkpoint.npz").read_bytes() == saved
    with pytest.warns(UserWarning, match="kept as checkpoint.kept-1.npz"):
        assert invoke(*arguments, "--seed", 1).exit_code == 0
    assert (out / "checkpoint.kept-1.npz").read_bytes() == saved


def test_python_starts_afresh_without_resume_and_keeps_the_checkpoint(cut_short, tmp_path):
    path, case = tmp_path / "out" / "checkpoint.npz", trainplan.read_case(tmp_path / "case")
    saved = path.read_bytes()
    with pytest.warns(UserWarning, match="is not resumed"):
        assert not trainplan.solve(case, iterations=20_000, checkpoint=path).interrupted
    assert path.with_name("checkpoint.kept-1.npz").read_bytes() == saved


@pytest.mark.skipif(sys.platform == "win32", reason="signals differ")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_the_best_plan_so_far(tmp_path, number):
    arguments = [write_case(tmp_path / "case"), "--out", tmp_path / "out", "--seconds", "100000"]
    with subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert any("Searching" in line for line in process.stderr)
            process.send_signal(number)
            assert process.wait(120) == 130
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()
    assert trainplan.read_result(tmp_path / "out").interrupted


@pytest.mark.parametrize("module", ["typer", "numpy"])
def test_ctrl_c_during_start_up_gives_no_traceback(tmp_path, module):
    (tmp_path / f"{module}.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    done = solve(write_case(tmp_path / "case"), "--out", "out", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (130, "Interrupted.\n")
