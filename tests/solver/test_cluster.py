"""Searching on Dask: clusters on the loopback address, which lose workers and schedulers."""

import os
import subprocess
import sys
from contextlib import ExitStack, nullcontext

import pytest

import trainplan
from builders import make_case, refusal, write_case
from random_cases import random_case
from trainplan import _core
from trainplan.cli import main
from trainplan.solver import cluster
from trainplan.solver.workers import start_workers

distributed = pytest.importorskip("distributed")
OPTIONS = {"iterations": 10_000, "seed": 3}


@pytest.fixture
def dask():
    """A scheduler without workers, and an executor on it."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    options |= {"processes": False, "protocol": "tcp"}
    with (
        distributed.LocalCluster(n_workers=0, threads_per_worker=1, **options) as local,
        distributed.Client(local.scheduler_address, set_as_default=False, timeout=5) as client,
    ):
        local.executor = client.get_executor()
        yield local


@pytest.fixture
def worker(dask, tmp_path):
    """Starts a worker's process. With `package`, its trainplan is a module of that source."""

    def start(package=None):
        folder, count = tmp_path / "worker", len(dask.scheduler.workers)
        folder.mkdir(exist_ok=True)
        if package is not None:
            (folder / "trainplan.py").write_text(package)
        command = [sys.executable, "-m", "distributed.cli.dask_worker", dask.scheduler_address]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        process = stack.enter_context(
            subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
        )
        stack.callback(process.kill)
        dask.executor._client.wait_for_workers(count + 1, timeout=120)
        return process

    with ExitStack() as stack:
        yield start


def midway(act):
    """A progress function that calls `act` once."""
    pending = [act]
    return lambda _, share: share > 0.3 and pending and pending.pop()()


def test_the_plan_is_the_local_one_through_the_loss_of_every_worker(
    dask, worker, tmp_path, monkeypatch
):
    monkeypatch.setattr(cluster, "_WORKER_S", 0.1)
    case, options = random_case(0), {**OPTIONS, "checkpoint": tmp_path / "saved.npz"}
    with pytest.raises(ConnectionError, match="last Dask worker was lost") as caught:
        trainplan.solve(case, progress=midway(worker().kill), executor=dask.executor, **options)
    assert "resume" in caught.value.__notes__[0]

    dask.scale(1)
    dask.wait_for_workers(1)
    far = trainplan.solve(case, executor=dask.executor, resume=True, **options)
    local = trainplan.solve(case, **OPTIONS)
    assert (far.plan, far.day_plans) == (local.plan, local.day_plans)


@pytest.mark.parametrize(
    ("package", "cause"),
    [("raise ModuleNotFoundError", "has no trainplan"), ("__version__ = '0.0'", "trainplan 0.0;")],
)
def test_an_unfit_worker_is_named_whenever_it_joins(dask, worker, package, cause):
    with start_workers(None, dask.executor, _core.Stop()) as workers:
        worker(package)
        with pytest.raises(ConnectionError, match=f"tcp://127.0.0.1:.*{cause}"):
            workers.run(max, [1])
    assert cause in refusal(trainplan.solve, make_case(), executor=dask.executor)


def test_a_task_runs_only_under_its_own_release_and_its_errors_are_its_own(dask, monkeypatch):
    dask.scale(1)
    with start_workers(None, dask.executor, _core.Stop()) as workers:
        with pytest.raises(TypeError, match="NoneType"):
            workers.run(max, [1])
        parcel = cluster.pack(os.getcwd)
        monkeypatch.setattr("trainplan.solver.parcels.__version__", "0.0")
        monkeypatch.setattr(cluster, "pack", lambda *_: parcel)
        with pytest.raises(ConnectionError, match=r"it has trainplan 0\.0"):
            workers.run(max, [1])


def test_a_lost_scheduler_ends_the_command_with_advice_that_works(
    dask, tmp_path, monkeypatch, capsys
):
    def command(*more):
        arguments = ["solve", tmp_path, "--out", tmp_path / "out", "--iterations", 5000, *more]
        monkeypatch.setattr(sys, "argv", ["trainplan", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code

    def lose():
        dask.sync(dask.scheduler.close)
        dask.scheduler_comm.timeout = 0.1  # Or closing the cluster waits half a minute for it.

    write_case(tmp_path)
    dask.executor._client.close()  # It would try for a long time to connect again.
    dask.scale(1)
    with monkeypatch.context() as patch:
        patch.setattr("trainplan.cli.progress.show_progress", lambda: nullcontext(midway(lose)))
        assert command("--scheduler", dask.scheduler_address) == 3
    printed = capsys.readouterr().err
    assert "the Dask scheduler was lost" in printed and "--resume" in printed
    assert command("--resume") == 0


def test_a_scheduler_without_workers_is_refused(dask, monkeypatch):
    monkeypatch.setattr(cluster, "_WORKER_S", 0.1)
    with pytest.raises(ConnectionError, match="Dask has no workers"):
        trainplan.solve(make_case(), **OPTIONS, executor=dask.executor)
