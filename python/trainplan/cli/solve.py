"""`trainplan solve`."""

import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

import trainplan
from trainplan.cli.common import (
    CandidatesFile,
    CaseFolder,
    DemandFile,
    PaperSettings,
    Scheduler,
    Seed,
    load_case,
    print_warnings,
    split_names,
)

CHECKPOINT = "checkpoint.npz"
_INTERRUPTED = 130  # as shells report Ctrl-C


def solve(
    case: CaseFolder,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the result to.")],
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Wall time for all the searching; default: 30, more for a network."
        ),
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", help="Moves to try, in place of a time; makes a run repeatable."),
    ] = None,
    seed: Seed = 0,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Default: one for each core.")
    ] = None,
    days: Annotated[
        str | None, typer.Option(metavar="A,B", help="Plan for these days only.")
    ] = None,
    demand: DemandFile = None,
    start: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Search from this plan or timetable.")
    ] = None,
    retime: Annotated[
        bool, typer.Option("--retime", help="Apply the case's run and dwell times to --start.")
    ] = False,
    objective: Annotated[
        str, typer.Option(metavar="NAME", help="regret, relative (regret), mean or worst (cost).")
    ] = "regret",
    holdout: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Keep these days from the search; score on them."),
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="anneal, or paper: the published algorithm.")
    ] = "anneal",
    paper: PaperSettings = None,
    candidates: CandidatesFile = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the checkpoint in DIR.")
    ] = False,
    scheduler: Scheduler = None,
    assignment_seconds: Annotated[
        float, typer.Option(metavar="S", help="Time limit for each exact assignment.")
    ] = 60,
) -> None:
    """Find the plan that serves every day nearly as well as a plan made for that day alone.

    Exits with 1 if the best plan found breaks a rule or leaves someone without a seat.
    """
    from trainplan.cli.progress import show_progress
    from trainplan.cli.results import print_result
    from trainplan.io.stored.write import check_folder
    from trainplan.solver.cluster import connect
    from trainplan.solver.paper.options import parse_options

    if retime and start is None:
        raise trainplan.InputError("--retime applies to the plan given with --start")
    chosen, unseen = split_names(days), split_names(holdout) or []
    loaded = load_case(case, demand, chosen and list(dict.fromkeys(chosen + unseen)))
    first = None if start is None else trainplan.read_plan(start, loaded, retime=retime)
    given = (*(first._sources if first else ()), *([candidates] if candidates else ()))
    check_folder(out, loaded.days, (*loaded._sources, *given))
    with connect(scheduler) as executor, show_progress() as progress, warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print_warnings([message])
        result = trainplan.solve(
            loaded,
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            threads=threads,
            start=first,
            objective=objective,
            holdout=unseen,
            method=method,
            paper=parse_options(paper),
            candidates=candidates,
            executor=executor,
            checkpoint=out / CHECKPOINT,
            resume=resume,
            assignment_seconds=assignment_seconds,
            progress=progress,
        )
    result.write(out)
    print_result(result, out)
    if result.interrupted:
        more = "; --resume goes on from the last checkpoint" * (out / CHECKPOINT).exists()
        print(f"Interrupted: this is the best plan so far{more}.", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED)
    (out / CHECKPOINT).unlink(missing_ok=True)
    if not result.evaluation.feasible:
        raise typer.Exit(1)
