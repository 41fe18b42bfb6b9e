"""`trainplan evaluate`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

import trainplan
from trainplan.cli.common import CaseFolder, Days, DemandFile, load_case, load_plan, split_names


def evaluate(
    case: CaseFolder,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan or timetable.")],
    demand: DemandFile = None,
    days: Days = None,
    retime: Annotated[
        bool,
        typer.Option(
            "--retime",
            help="Keep stops and first departures; apply the case's run and dwell times.",
        ),
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print everything as JSON.")] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write an HTML report.")
    ] = None,
    seconds: Annotated[
        float, typer.Option(metavar="S", help="Time limit for each day's assignment.")
    ] = 60,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Days to work on at once; default: all cores.")
    ] = None,
) -> None:
    """Show the costs and broken rules of any plan.

    Exits with 1 if a rule is broken or someone has no seat.
    """
    from trainplan.base.atomic import refuse_inputs
    from trainplan.cli.tables import print_evaluation, print_failures

    loaded = load_case(case, demand, split_names(days))
    timetable = load_plan(plan, loaded, retime=retime)
    if report is not None:
        refuse_inputs(report, (*loaded._sources, *timetable._sources))
    evaluation = trainplan.evaluate(loaded, timetable, threads=threads, seconds=seconds)
    if as_json:
        print(json.dumps(evaluation.to_dict(), indent=1))
        print_failures(evaluation)
    else:
        print_evaluation(evaluation)
    if report is not None:
        evaluation.report().write(report)
        print(f"Wrote {report}", file=sys.stderr)
    if not evaluation.feasible:
        raise typer.Exit(1)
