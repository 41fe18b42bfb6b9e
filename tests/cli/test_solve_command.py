"""`trainplan solve` as a process: its files, its exit codes, Ctrl-C, and Dask workers."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

import trainplan
from builders import EXAMPLES, make_case, write_case
from random_cases import random_case
from trainplan.solver.cluster import connect

COMMAND = [sys.executable, "-m", "trainplan", "solve"]


def solve(*arguments):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False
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


@pytest.mark.skipif(sys.platform == "win32", reason="signals differ")
def test_ctrl_c_writes_the_best_plan_so_far(tmp_path):
    arguments = [EXAMPLES / "shi-ji", "--out", tmp_path, "--seconds", "100000"]
    with subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert any("Drafting" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            assert process.wait(120) == 130
        finally:
            process.kill()
    assert trainplan.read_result(tmp_path).interrupted


@contextmanager
def two_workers():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=120)
            yield cluster.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_dask_gives_the_local_plan_even_when_a_worker_is_killed(tmp_path):
    case, options = (
        trainplan.read_case(EXAMPLES / "shi-ji-runnable"),
        {"iterations": 60_000, "seed": 3},
    )
    local = trainplan.solve(case, **options)
    with two_workers() as (address, workers):
        done = solve(
            EXAMPLES / "shi-ji-runnable",
            "--out",
            tmp_path,
            "--iterations",
            60_000,
            "--seed",
            3,
            "--scheduler",
            address,
        )
        assert "Wrote" in done.stdout, done.stderr
        assert trainplan.read_result(tmp_path).plan == local.plan

        def kill_midway(_, share):
            if share > 0.3:
                workers[0].kill()

        with connect(address) as executor:
            far = trainplan.solve(case, executor=executor, progress=kill_midway, **options)
        assert workers[0].poll() is not None
    assert (far.plan, far.day_plans) == (local.plan, local.day_plans)
