"""Running a study's solves side by side."""

from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

from trainplan._core import Stop
from trainplan.base.threads import POLL_S, cores
from trainplan.evaluation.evaluate import evaluate
from trainplan.evaluation.records import EvaluationRecord
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan
from trainplan.solver.options import Options
from trainplan.solver.result import ResultRecord
from trainplan.solver.workers import stopped_by

_Key = TypeVar("_Key", bound=Hashable)
_Done = TypeVar("_Done")


class Job(NamedTuple):
    case: CaseRecord
    objective: str = "regret"
    effort: float = 1  # times the budget of a solve


@dataclass(eq=False)
class Runner:
    """Solves are led from local threads, and hand their searching to `executor` if there is one."""

    budget: Options
    solver: Callable[..., ResultRecord]  # `trainplan.solve`, with its method already chosen
    workers: int
    executor: Executor | None
    progress: Callable[[str, float], None]
    assignment_seconds: float  # for each exact assignment
    record: dict[str, Any] = field(default_factory=dict)  # of the solves, for `study.json`

    def solve(self, jobs: Mapping[_Key, Job]) -> dict[_Key, ResultRecord]:
        """No more solves run at once than there are workers, so each has its full time."""
        at_once = min(self.workers, len(jobs))
        threads, stop = self.workers // at_once, Stop()

        def run(job: Job) -> ResultRecord:
            seconds, iterations = self.budget.seconds, self.budget.iterations
            with stopped_by(stop):
                return self.solver(
                    job.case,
                    seconds=seconds and seconds * job.effort,
                    iterations=iterations and round(iterations * job.effort),
                    seed=self.budget.seed,
                    threads=threads,
                    objective=job.objective,
                    executor=self.executor,
                    assignment_seconds=self.assignment_seconds,
                )

        self.progress(self._announce(len(jobs), at_once, threads), 0.0)
        try:
            tasks = {key: partial(run, job) for key, job in jobs.items()}
            results = self._each(tasks, at_once, "Solving")
        finally:
            stop.request()
        failed = sum(not done.evaluation.feasible for done in results.values())
        said = (text for done in results.values() for text in done._run.get("caveats", ()))
        caveats = list(dict.fromkeys([*self.record.get("caveats", ()), *said]))
        self.record = {
            "solves": self.record.get("solves", 0) + len(jobs),
            "threads_per_solve": threads,
            "infeasible_solves": self.record.get("infeasible_solves", 0) + failed,
            **({"caveats": caveats} if caveats else {}),
        }
        return results

    def evaluate(
        self, plans: Mapping[_Key, tuple[CaseRecord, Plan]]
    ) -> dict[_Key, EvaluationRecord]:
        score = partial(evaluate, threads=1, seconds=self.assignment_seconds)
        tasks = {key: partial(score, *pair) for key, pair in plans.items()}
        return self._each(tasks, min(self.workers, cores()), "Scoring the plans")

    def _each(
        self, tasks: Mapping[_Key, Callable[[], _Done]], at_once: int, stage: str
    ) -> dict[_Key, _Done]:
        pool = ThreadPoolExecutor(at_once, "trainplan-study")
        try:
            futures = {key: pool.submit(task) for key, task in tasks.items()}
            waiting = set(futures.values())
            while waiting:
                self.progress(stage, 1 - len(waiting) / len(futures))
                done, waiting = wait(waiting, POLL_S)
                for future in done:
                    future.result()
            return {key: future.result() for key, future in futures.items()}
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _announce(self, solves: int, at_once: int, threads: int) -> str:
        if self.budget.seconds:
            each = f"{self.budget.seconds:,g} s"
        elif self.budget.iterations:
            each = f"{self.budget.iterations:,} iterations"
        else:
            each = "the whole cooling schedule"
        many = f"{solves} solves, {at_once} at a time, each" if solves > 1 else "One solve,"
        return f"{many} given {each} on {threads} thread{'s' * (threads > 1)}"
