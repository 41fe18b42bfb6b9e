"""Running a study, and what it returns."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from trainplan.api.case import Case
from trainplan.api.solve import solve
from trainplan.base.errors import InputError
from trainplan.base.version import __version__
from trainplan.evaluation.evaluate import SECONDS
from trainplan.io.candidate_table import read_candidates
from trainplan.report.report import Report
from trainplan.report.studies import study_report
from trainplan.solver.options import Duration, Options, checked, one_of
from trainplan.solver.paper.method import PaperMethod
from trainplan.solver.paper.options import PaperOptions
from trainplan.solver.workers import worker_count
from trainplan.studies.cycle import cycle_study
from trainplan.studies.fleet import fleet_study
from trainplan.studies.holdout import holdout_study
from trainplan.studies.record import StudyRecord, write_study
from trainplan.studies.run import published_studies, split_days
from trainplan.studies.runner import Runner
from trainplan.studies.variants import with_more_days

# Each study, and the arguments that not all of them take.
STUDIES = {
    "weights": ("weights",),
    "cross": (),
    "scenarios": ("more_days", "day_counts"),
    "convergence": (),
    "paper": ("weights", "more_days", "day_counts"),
    "holdout": ("more_days", "holdout"),
    "fleet": ("trainsets",),
    "cycle": ("cycles",),
}
_SOLVE_SECONDS = 30.0


@dataclass(frozen=True, eq=False)
class Study(StudyRecord):
    """The tables of one study, and the plans behind them.

    Costs are in the case's money, and are means over the days where a row covers several;
    `unserved` is their sum. `_percent` is of the day's best total cost, `_percent_controllable` of
    its best controllable cost. `stops_per_train` includes both ends. A table of the same name has
    the same columns in every study:

    - `weights`: operator_weight, trains, stops_per_train, operator_cost, passenger_cost,
      total_cost, mean_shift_min, max_regret, unserved, violations, day_plans_operator_cost,
      day_plans_passenger_cost (both of each day under its own plan)
    - `days`, from "cross": day, plan ("own" or "robust"), trains, total_cost, operator_cost,
      passenger_cost, regret, regret_percent, regret_percent_controllable
    - `plans`, from "cross": plan ("own", "robust" or "day"), day (whose plan it is, or null),
      trains, max_regret, mean_regret, total_cost, operator_cost, passenger_cost, stops_per_train,
      unserved, violations
    - `cross`: plan ("robust" or "day"), plan_day (or null), day, total_cost, regret, unserved
    - `scenarios`: days (a count), added_day, trains, max_regret, max_regret_percent,
      max_regret_percent_controllable, max_regret_pooled, unserved, violations
    - `convergence`: day (null for the robust plan), seconds, iterations, value (the day's
      controllable cost, or the robust plan's maximum regret)
    - `holdout`: plan, trains, operator_cost, seen_max_regret, max_regret, mean_regret,
      max_regret_percent_controllable, total_cost, worst_total_cost, unserved, days_with_unserved,
      violations (on the seen days, but for "hindsight")
    - `holdout_days`: plan, day, passengers, total_cost, regret, regret_percent,
      regret_percent_controllable, unserved
    - `fleet`: type, trainsets (the limit), sound, trainsets_used, trains, operator_cost,
      total_cost, controllable_cost, controllable_cost_without_sets, saving_per_set (the fall in
      that since the sound row before), break_even_trainset_cost (the saving over operator_weight),
      unserved, violations
    - `cycle`: cycle_min (null for none), sound, trains, trainsets, operator_cost, total_cost,
      controllable_cost, cycle_cost, cycle_cost_percent_controllable (of the row with no cycle),
      max_regret, max_regret_pooled, mean_shift_min, changes, mean_wait_min, unserved, violations

    If an exact assignment did not finish in its time, the table gains a last column `error_bound`:
    a row's true total costs lie within that of the ones given.
    """

    case: Case = field(repr=False)
    """The case that was studied."""

    def report(self) -> Report:
        """The study's findings, plots and tables."""
        return study_report(self)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()

    def write(self, folder: str | PathLike[str]) -> None:
        """Write each table as `NAME.csv`, the plans, `study.json` and `report.html`.

        A file in the way that trainplan did not write, or that was edited since, is kept under
        another name, with a warning.
        """
        write_study(self, Path(folder), self.report()._html())


def study(
    name: str,
    case: Case,
    *,
    more_days: Case | None = None,
    holdout: Sequence[str] | None = None,
    weights: Sequence[float] | None = None,
    day_counts: Sequence[int] | None = None,
    trainsets: Sequence[int] | Mapping[str, Sequence[int] | None] | None = None,
    cycles: Sequence[float | None] | None = None,
    method: str = "anneal",
    paper: PaperOptions | None = None,
    candidates: Any = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    executor: Executor | None = None,
    assignment_seconds: float = SECONDS,
    progress: Callable[[str, float], None] | None = None,
) -> Study:
    """Run the study called `name` on a case.

    The arguments that are not listed here are those of `solve`.

    Args:
        name: "weights", "cross", "scenarios", "convergence", those four as "paper", "holdout",
            "fleet" or "cycle".
        more_days: The same case with other demand, as from `read_case(folder, demand=...)`. Its
            days are added one by one in "scenarios" and are the unseen ones in "holdout". Days
            with the name of one of the case's are left out.
        holdout: The unseen days. By default those of `more_days`, or else the case's last third.
        weights: The operator weights to try; by default 0 to 1 in steps of 0.1.
        day_counts: The numbers of days to try; by default each from the case's own up to all with
            `more_days`, or else from 1.
        trainsets: The numbers of trainsets to try in "fleet", for every planned type or by the
            type's name. Where none are given, a first solve finds a number and the study tries
            about seven near it.
        cycles: The cycles to try in "cycle", in minutes, with None for no cycle; by default 30,
            60, 120, the case's own and none.
        seconds: The budget of each solve; by default 30, or the paper method's whole schedule.
        iterations: The budget of each solve as a number of moves, which makes a study repeatable.
        threads: Tasks to run at once, over all solves.
    """
    own: dict[str, object] = {
        "more_days": more_days,
        "holdout": holdout,
        "weights": weights,
        "day_counts": day_counts,
    }
    own |= {"trainsets": trainsets, "cycles": cycles}
    _check(one_of("the study", name, STUDIES), case, own, progress)
    chosen = PaperMethod.chosen(case._model, method, paper, candidates, read_candidates)
    budget = Options(seconds, iterations, seed, "regret")
    if not chosen and seconds is None and iterations is None:
        budget = replace(budget, seconds=_SOLVE_SECONDS)
    runner = Runner(
        budget,
        partial(solve, method=method, paper=paper, candidates=candidates),
        worker_count(threads, executor),
        executor,
        progress or (lambda stage, share: None),
        checked("assignment_seconds", assignment_seconds, Duration),
    )
    every = case if more_days is None else with_more_days(case, more_days)
    days: dict[str, list[str]] = {"days": list(case.days)}
    if name == "holdout":
        seen, unseen = split_days(case, every, holdout)
        found = [holdout_study(runner, seen, unseen)]
        days = {"days": list(seen.days), "holdout": list(unseen.days)}
    elif name == "fleet":
        found = [fleet_study(runner, case, trainsets)]
    elif name == "cycle":
        found = [cycle_study(runner, case, cycles)]
    else:
        found = published_studies(name, runner, case, every, weights, day_counts)
        days |= {"more_days": list(every.days[len(case.days) :])} if more_days else {}

    options = {
        "method": method,
        "seconds": budget.seconds,
        "iterations": budget.iterations,
        **days,
        **({"paper": asdict(chosen.options)} if chosen else {}),
    }
    return Study(
        name,
        case,
        {title: table for part in found for title, table in part.tables.items()},
        {title: plan for part in found for title, plan in part.plans.items()},
        {"version": __version__, "seed": budget.seed, "options": options, **runner.record},
        (*every._sources, *(chosen.sources if chosen else ())),
    )


def _check(name: str, case: object, own: Mapping[str, object], progress: object) -> None:
    for label, given in (("the case", case), ("more_days", own["more_days"])):
        if not isinstance(given, Case) and (given is not None or label == "the case"):
            raise InputError(
                f"{label} must be a Case, as from read_case, not {type(given).__name__}"
            )
    for given in (case, own["more_days"]):
        if isinstance(given, Case):
            given._require_demand()
    for argument, value in own.items():
        if value is not None and argument not in STUDIES[name]:
            takers = [other for other in STUDIES if argument in STUDIES[other]]
            who = f"{' and '.join(takers)} {'do' if len(takers) > 1 else 'does'}"
            raise InputError(f"the {name} study takes no {argument}; {who}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")
