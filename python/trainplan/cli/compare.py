"""`trainplan compare`."""

from pathlib import Path
from typing import Annotated

import typer

import trainplan
from trainplan.cli.common import (
    CaseFolder,
    Days,
    DemandFile,
    load_case,
    load_plan,
    printable,
    split_names,
)


def compare(
    case: CaseFolder,
    plan_a: Annotated[Path, typer.Argument(metavar="PLAN_A", help="The plan to start from.")],
    plan_b: Annotated[Path, typer.Argument(metavar="PLAN_B", help="The plan to set beside it.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The HTML file to write.")],
    demand: DemandFile = None,
    days: Days = None,
    retime: Annotated[
        bool,
        typer.Option(
            "--retime",
            help="Give PLAN_A the case's run and dwell times, keeping stops and first departures.",
        ),
    ] = False,
    turnaround_min: Annotated[
        float | None,
        typer.Option(metavar="M", help="Least minutes between a trainset's trains, as in report."),
    ] = None,
    assignment_seconds: Annotated[
        float, typer.Option(metavar="S", help="The limit for each day's exact assignment.")
    ] = 60.0,
) -> None:
    """Show what changes from one plan to another, such as from today's to a new one."""
    loaded = load_case(case, demand, split_names(days))
    plans = load_plan(plan_a, loaded, retime=retime), load_plan(plan_b, loaded)
    names = _names(plan_a, plan_b)
    comparison = trainplan.compare(
        loaded,
        *plans,
        names=names,
        turnaround_min=turnaround_min,
        assignment_seconds=assignment_seconds,
    )
    comparison.write(out)
    for line in (f"A is {plan_a}, B is {plan_b}.", *str(comparison).split("\n"), f"Wrote {out}"):
        print(printable(line))


def _names(a: Path, b: Path) -> tuple[str, str]:
    """The files' names, with their folders if the names are the same."""
    if a.name != b.name:
        return a.name, b.name
    return f"{a.parent.name}/{a.name}".lstrip("/"), f"{b.parent.name}/{b.name}".lstrip("/")
