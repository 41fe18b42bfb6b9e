"""`trainplan import-gtfs`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

import trainplan
from trainplan.cli.common import print_warnings


def import_gtfs(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip file or folder.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the case.")],
    date: Annotated[
        str | None,
        typer.Option(metavar="YYYY-MM-DD", help="The day to take; default: a usual weekday."),
    ] = None,
    route: Annotated[
        list[str] | None,
        typer.Option(metavar="R", help="A route's id or name; repeatable. Default: all railways."),
    ] = None,
    skip_faulty: Annotated[
        bool, typer.Option("--skip-faulty", help="Leave out trains whose times are impossible.")
    ] = False,
) -> None:
    """Make a case's network, and the plan operated on one day, from a GTFS feed."""
    imported = trainplan.import_gtfs(feed, out, date=date, routes=route, skip_faulty=skip_faulty)
    print_warnings(imported.warnings)
    case, plan, demand = (shlex.quote(str(out / name)) for name in ("", "plan.csv", "demand.csv"))
    print(
        f"Wrote {len(imported.stations):,} stations and the {len(imported.plan.trains):,} trains "
        f"of {imported.date:%A} {imported.date} to {out}.\n"
        "A feed has no seats, costs or passengers, so next:\n"
        f"  1. Replace the figures marked as assumed in {out / 'case.toml'}.\n"
        f"  2. Add {out / 'demand.csv'} with day,origin,destination,time,passengers, or run\n"
        f"     trainplan scenarios TICKETS --case {case} --out {demand}\n"
        f"  3. trainplan evaluate {case} {plan}\n"
        f"     trainplan solve {case} --out results\n"
        f"     trainplan compare {case} {plan} results/plan.csv --out changes.html"
    )
