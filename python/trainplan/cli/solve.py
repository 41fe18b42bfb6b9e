"""`trainplan solve`."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import trainplan
from trainplan.base import interrupts
from trainplan.base.errors import ClusterError
from trainplan.cli.common import (
    CandidatesFile,
    CaseFolder,
    DemandFile,
    PaperSettings,
    Scheduler,
    Seed,
    load_case,
    load_plan,
    split_names,
)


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
        float | None,
        typer.Option(
            metavar="S",
            help="Time limit for each exact assignment; by default --seconds, but from 3 to 60.",
        ),
    ] = None,
) -> None:
    """Find the plan that serves every day nearly as well as a plan made for that day alone.

    Exits with 1 if the best plan found breaks a rule or leaves someone without a seat.
    """
    from trainplan.cli.progress import show_progress
    from trainplan.cli.results import print_obstacles
    from trainplan.io.stored.layout import CHECKPOINT
    from trainplan.io.stored.write import check_folder
    from trainplan.solver.cluster import connect
    from trainplan.solver.paper.options import parse_options
    from trainplan.solver.workers import current_stop, stop_on_interrupt, stopped_by

    if retime and start is None:
        raise trainplan.InputError("--retime applies to the plan given with --start")
    chosen, unseen = split_names(days), split_names(holdout) or []
    loaded = load_case(case, demand, chosen and list(dict.fromkeys(chosen + unseen)))
    first = None if start is None else load_plan(start, loaded, retime=retime)
    given = (*(first._sources if first else ()), *([candidates] if candidates else ()))
    check_folder(out, loaded.days, (*loaded._sources, *given))
    if planned := [day for day in loaded.days if day not in unseen]:
        print_obstacles(loaded.select(planned))
    # The paper's method saves nothing, so a checkpoint in the folder is another search's.
    checkpoint = None if method == "paper" else out / CHECKPOINT
    stop = current_stop()
    # From here on the first Ctrl-C only ends the search, and lets the writing finish.
    with connect(scheduler) as executor, stopped_by(stop), stop_on_interrupt(stop):
        with show_progress() as progress, _resume_advised(checkpoint):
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
                checkpoint=checkpoint,
                resume=resume,
                assignment_seconds=assignment_seconds,
                progress=progress,
            )
        if result.interrupted:
            _write_draft(result, out, checkpoint)
        else:
            _write_finished(result, out, checkpoint)
    if stop.requested:
        if not result.interrupted:
            print("Interrupted after the search had ended: the result is whole.", file=sys.stderr)
        raise typer.Exit(interrupts.EXIT_CODE)
    if not result.evaluation.feasible:
        raise typer.Exit(1)


@contextmanager
def _resume_advised(checkpoint: Path | None) -> Iterator[None]:
    """Point to `--resume` where it seems forgotten, and where the cluster is lost."""
    from trainplan.solver.safeguards import UnresumedWarning

    try:
        with warnings.catch_warnings(action="error", category=UnresumedWarning):
            yield
    except UnresumedWarning:
        raise trainplan.InputError(
            f"{checkpoint}: this same search was cut short, and saved here. Add --resume to go on "
            "with it, or delete that file to start afresh"
        ) from None
    except ClusterError as error:
        if checkpoint and checkpoint.exists():
            error.add_note("Repeat the command with --resume, with or without --scheduler.")
        else:
            error.add_note("Nothing was saved for --resume to go on from, so start afresh.")
        raise


def _write_draft(result: "trainplan.Result", out: Path, checkpoint: Path | None) -> None:
    from trainplan.cli.results import print_result
    from trainplan.io.stored.layout import INTERRUPTED
    from trainplan.io.stored.ownership import holds_finished_result

    folder = out / INTERRUPTED if holds_finished_result(out) else out
    result.write(folder)
    print_result(result, folder)
    more = "; --resume goes on from the last checkpoint" * bool(checkpoint and checkpoint.exists())
    print(f"Interrupted: this is the best plan so far{more}.", file=sys.stderr)
    if len(result.day_plans) > 1:
        print("Its regret may be too low: the days' own plans are unfinished too.", file=sys.stderr)
    if folder != out:
        print(f"The finished result in {out} is as it was.", file=sys.stderr)


def _write_finished(result: "trainplan.Result", out: Path, checkpoint: Path | None) -> None:
    from trainplan.cli.results import print_result
    from trainplan.io.stored.keeping import remove_draft
    from trainplan.io.stored.layout import INTERRUPTED

    result.write(out)
    if checkpoint:
        checkpoint.unlink(missing_ok=True)
    remove_draft(out / INTERRUPTED, result.case._sources)
    print_result(result, out)
