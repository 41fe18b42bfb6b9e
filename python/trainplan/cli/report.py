"""`trainplan report`."""

from pathlib import Path
from typing import Annotated

import typer

import trainplan


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that solve wrote.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write; default: DIR/report.html.")
    ] = None,
    turnaround_min: Annotated[
        float | None,
        typer.Option(
            metavar="M",
            help="Least minutes between a trainset's trains; default: its type's turnaround.",
        ),
    ] = None,
) -> None:
    """Make the report on a stored result again, without solving."""
    from trainplan.base.atomic import refuse_inputs
    from trainplan.io.stored import layout

    result = trainplan.read_result(folder)
    path = out or folder / layout.REPORT
    stored = (layout.PLAN, layout.SUMMARY, layout.CONVERGENCE, layout.ARCHIVE)
    day_plans = layout.day_plan_files(list(result.day_plans)).values()
    refuse_inputs(path, (folder / name for name in (*stored, *day_plans)))
    result.report(turnaround_min=turnaround_min).write(path)
    print(f"Wrote {path}")
