"""`trainplan check`."""

import typer

import trainplan
from trainplan.cli.common import CaseFolder, Days, DemandFile, split_names


def check(
    case: CaseFolder,
    demand: DemandFile = None,
    days: Days = None,
) -> None:
    """Show what was understood of a case, and all that is wrong with it.

    Exits with 2 for bad input, and with 1 if no plan could keep the rules and seat everyone.
    """
    from trainplan.cli.overview import print_overview

    if not print_overview(trainplan.read_case(case, demand=demand, days=split_names(days))):
        raise typer.Exit(1)
