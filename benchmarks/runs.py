"""Runs of any build's `trainplan solve`, scored by this build and logged, so that none repeats."""

import argparse
import json
import shlex
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import trainplan
from measured import measure
from scoring import Costs, costs_of, day_plan_costs

_FIND_PACKAGE = "import trainplan; print(trainplan.__file__)"


class Build(NamedTuple):
    python: list[str]  # the command that starts its interpreter
    name: str


class Request(NamedTuple):
    """Everything that tells one run from another."""

    build: str
    case: str  # a checksum of its files
    seconds: float
    seed: int
    objective: str
    threads: int | None
    day: str | None  # the one day to plan for; None for all


class Run(NamedTuple):
    request: Request
    costs: Costs  # of the plan for all days; empty in a run for one day
    sound: bool
    day_costs: Costs  # of the days' own plans that are sound
    iterations_a_second: float
    wall_seconds: float
    peak_mb: float
    folder: str  # of the result, beside the log


def add_run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", nargs="+", help="case folders, or names of the set's instances")
    parser.add_argument("--seconds", nargs="+", type=float, required=True, help="search times")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--objective", choices=["regret", "mean"], default="regret")
    parser.add_argument("--threads", type=int, help="by default one for each core")
    parser.add_argument(
        "--results",
        type=Path,
        default=Path("build/benchmarks/runs.jsonl"),
        help="the log of finished runs, whose results lie beside it (default: %(default)s)",
    )
    parser.add_argument(
        "--name", help="this build's name in the log; by default a checksum of its code"
    )


def find_build(python: str | None = None, name: str | None = None) -> Build:
    """The build that the command `python` imports; by default this one."""
    command = shlex.split(python) if python else [sys.executable]
    try:
        found = subprocess.check_output([*command, "-c", _FIND_PACKAGE], text=True)
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit(f"{python} is not a Python that can import trainplan") from None
    package = Path(found.strip()).parent
    code = [path for path in package.rglob("*") if path.suffix in (".py", ".so")]
    return Build(command, name or _checksum(package, code))


class Log:
    """A file with a line of JSON for each finished run."""

    def __init__(self, args: argparse.Namespace) -> None:
        self.path: Path = args.results
        self._objective, self._threads = args.objective, args.threads
        self._runs: dict[Request, Run] = {}
        for line in self.path.read_text().splitlines() if self.path.exists() else ():
            stored = json.loads(line)
            run = Run(**stored | {"request": Request(**stored["request"])})
            self._runs[run.request] = run

    def runs_on(self, folder: Path) -> list[Run]:
        """Every run on the case, by any build."""
        case = _case_checksum(folder)
        return [run for run in self._runs.values() if run.request.case == case]

    def run(
        self, build: Build, folder: Path, seconds: float, seed: int, day: str | None = None
    ) -> Run:
        """The run from the log, or else a new one."""
        case = _case_checksum(folder)
        request = Request(build.name, case, seconds, seed, self._objective, self._threads, day)
        if request not in self._runs:
            self._runs[request] = run = self._solve(build, folder, request)
            with self.path.open("a") as file:
                print(json.dumps(run._asdict() | {"request": request._asdict()}), file=file)
        return self._runs[request]

    def _solve(self, build: Build, folder: Path, request: Request) -> Run:
        name = f"{folder.resolve().name}-{sha256(repr(request).encode()).hexdigest()[:8]}"
        out = self.path.parent / name
        options = {
            "--out": out,
            "--seconds": request.seconds,
            "--seed": request.seed,
            "--objective": request.objective,
            "--threads": request.threads,
            "--days": request.day,
        }
        given = [str(word) for pair in options.items() if pair[1] is not None for word in pair]
        command = [*build.python, "-m", "trainplan", "solve", str(folder), *given]
        print(shlex.join(command), file=sys.stderr, flush=True)
        taken = measure(command)
        # Exit code 1 with a result only says that the plan is not sound.
        if taken.exit_code not in (0, 1) or not (out / "summary.json").exists():
            raise SystemExit(f"that run failed:\n{taken.errors}")
        case, result = trainplan.read_case(folder), trainplan.read_result(out)
        day_costs = day_plan_costs(case, result.day_plans)
        if request.day:
            costs, sound = {}, bool(day_costs)
        else:
            evaluation = trainplan.evaluate(case, result.plan)
            costs, sound = costs_of(evaluation), evaluation.feasible
        speed = result._run["iterations"]["total"] / result._run["search_seconds"]
        return Run(request, costs, sound, day_costs, speed, taken.seconds, taken.peak_mb, name)


def _case_checksum(folder: Path) -> str:
    if not (folder / "case.toml").exists():
        raise SystemExit(f"{folder} is neither a case folder nor an instance of the set")
    return _checksum(folder, [path for path in folder.iterdir() if path.is_file()])


def _checksum(root: Path, files: list[Path]) -> str:
    digest = sha256()
    for path in sorted(files):
        digest.update(path.relative_to(root).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:12]
