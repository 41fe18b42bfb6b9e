"""`trainplan check`."""

from pathlib import Path
from typing import Annotated

import typer

import trainplan


def check(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case's folder.")],
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use this demand in place of the case's.")
    ] = None,
    days: Annotated[str | None, typer.Option(metavar="A,B", help="Only these days.")] = None,
) -> None:
    """Show what was understood of a case, and all that is wrong with it.

    Exits with 2 for bad input, and with 1 if no plan could keep the rules and seat everyone.
    """
    from trainplan.cli.overview import print_overview

    chosen = None if days is None else [day.strip() for day in days.split(",")]
    if not print_overview(trainplan.read_case(case, demand=demand, days=chosen)):
        raise typer.Exit(1)
