"""`trainplan study`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer

import trainplan
from trainplan.base import limits
from trainplan.cli.common import (
    CandidatesFile,
    CaseFolder,
    Days,
    DemandFile,
    PaperSettings,
    Scheduler,
    Seed,
    print_warnings,
    split_names,
)

_T = TypeVar("_T")


def study(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="weights, cross, scenarios, convergence, paper (those four), holdout, fleet or "
            "cycle.",
        ),
    ],
    case: CaseFolder,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the tables to.")],
    more_days: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Demand of further days, to add or to hold out."),
    ] = None,
    holdout: Annotated[
        str | None,
        typer.Option(
            metavar="A,B", help="The unseen days; default: --more-days, or the last third."
        ),
    ] = None,
    weights: Annotated[
        str | None, typer.Option(metavar="W,W", help="Operator weights; default: 0, 0.1 ... 1.")
    ] = None,
    day_counts: Annotated[
        str | None, typer.Option(metavar="N,N", help="Numbers of days to plan for; default: each.")
    ] = None,
    trainsets: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[TYPE=]N,N",
            help="Numbers of trainsets to try, such as 4,6,8 or express=4-8; repeatable. TYPE= "
            "alone picks a type. Default: seven near what a first solve uses.",
        ),
    ] = None,
    cycles: Annotated[
        str | None,
        typer.Option(
            metavar="M,M", help="Cycles in minutes; default: 30,60,120,none and the case's."
        ),
    ] = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="anneal or paper.")] = "anneal",
    paper: PaperSettings = None,
    candidates: CandidatesFile = None,
    seconds: Annotated[
        float | None,
        typer.Option(metavar="S", help="For each solve; default: 30, or the paper's schedule."),
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="For each solve, in place of a time.")
    ] = None,
    seed: Seed = 0,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Over all solves; default: one for each core.")
    ] = None,
    days: Days = None,
    demand: DemandFile = None,
    scheduler: Scheduler = None,
    assignment_seconds: Annotated[
        float, typer.Option(metavar="S", help="The limit for each day's exact assignment.")
    ] = 60.0,
) -> None:
    """Compare fleet sizes or cycles, test plans on unseen days, or run the paper's experiments.

    Exits with 1 if a plan breaks a rule or leaves someone without a seat on a day it was made for;
    for fleet and cycle, only if all the plans do.
    """
    from trainplan.cli.progress import show_progress
    from trainplan.cli.study_tables import print_study
    from trainplan.solver.cluster import connect
    from trainplan.solver.paper.options import parse_options
    from trainplan.studies.record import check_folder

    options = parse_options(paper)
    loaded = trainplan.read_case(case, demand=demand, days=split_names(days))
    more = None if more_days is None else trainplan.read_case(case, demand=more_days)
    print_warnings(dict.fromkeys(loaded.warnings + (more.warnings if more else ())))
    given = [path for path in (more_days, candidates) if path]
    check_folder(out, (*loaded._sources, *given))
    with connect(scheduler) as executor, show_progress() as progress:
        done = trainplan.study(
            name,
            loaded,
            more_days=more,
            holdout=split_names(holdout),
            weights=_listed("--weights", weights, float, "numbers"),
            day_counts=_listed("--day-counts", day_counts, int, "whole numbers"),
            trainsets=_trainsets(trainsets),
            cycles=_listed("--cycles", cycles, _cycle, "minutes or none"),
            method=method,
            paper=options,
            candidates=candidates,
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            threads=threads,
            executor=executor,
            assignment_seconds=assignment_seconds,
            progress=progress,
        )
    done.write(out)
    print_study(done, out)
    if not done.feasible:
        raise typer.Exit(1)


def _listed(flag: str, text: str | None, read: Callable[[str], _T], kind: str) -> list[_T] | None:
    try:
        return None if text is None else [read(part.strip()) for part in text.split(",")]
    except ValueError:
        raise trainplan.InputError(
            f"{flag} takes {kind} with commas between, not {text!r}"
        ) from None


def _cycle(text: str) -> float | None:
    return None if text.casefold() == "none" else float(text)


def _trainsets(given: list[str] | None) -> list[int] | dict[str, list[int] | None] | None:
    """The counts for all types, or by type."""
    by_type: dict[str, list[int]] = {}
    for entry in given or ():
        name, _, text = (part.strip() for part in entry.rpartition("="))
        kind = "whole numbers, or ranges such as 4-8,"
        spans = _listed("--trainsets", None if name and not text else text, _span, kind) or []
        by_type.setdefault(name, []).extend(count for span in spans for count in span)
    if "" not in by_type:
        return {name: counts or None for name, counts in by_type.items()} or None
    if len(by_type) > 1:
        raise trainplan.InputError("--trainsets: name a type in every one of them, or in none")
    return by_type[""]


def _span(text: str) -> range:
    first, dash, last = text.partition("-")
    span = range(int(first), int(last if dash else first) + 1)
    if not span or span.stop - span.start > limits.TRAINS:
        raise ValueError(text)
    return span
