"""`trainplan solve`."""

import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

import trainplan

CHECKPOINT = "checkpoint.npz"
_INTERRUPTED = 130  # as shells report Ctrl-C


def solve(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case's folder.")],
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
    seed: Annotated[int, typer.Option(metavar="K", help="For the random numbers.")] = 0,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Default: one for each core.")
    ] = None,
    days: Annotated[
        str | None, typer.Option(metavar="A,B", help="Plan for these days only.")
    ] = None,
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use this demand in place of the case's.")
    ] = None,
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
    paper: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="An option of the paper's method; repeatable."),
    ] = None,
    candidates: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Candidate trains for the paper's method.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the checkpoint in DIR.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Search on this Dask scheduler's workers.")
    ] = None,
    assignment_seconds: Annotated[
        float, typer.Option(metavar="S", help="Time limit for each exact assignment.")
    ] = 60,
) -> None:
    """Find the plan that serves every day nearly as well as a plan made for that day alone.

    Exits with 1 if the best plan found breaks a rule or leaves someone without a seat.
    """
    from trainplan.cli.progress import show_progress
    from trainplan.cli.results import print_result
    from trainplan.search.cluster import connect
    from trainplan.search.paper_options import parse_options
    from trainplan.stored.write import check_folder

    if retime and start is None:
        raise trainplan.InputError("--retime applies to the plan given with --start")
    unseen = _names(holdout)
    loaded = trainplan.read_case(case, demand=demand, days=days and [*_names(days), *unseen])
    for warning in loaded.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    first = None if start is None else trainplan.read_plan(start, loaded, retime=retime)
    given = (*(first._sources if first else ()), *([candidates] if candidates else ()))
    check_folder(out, loaded.days, (*loaded._sources, *given))
    with connect(scheduler) as executor, show_progress() as progress, warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(
            f"warning: {message}", file=sys.stderr
        )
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


def _names(listed: str | None) -> list[str]:
    return [] if listed is None else [name.strip() for name in listed.split(",")]
