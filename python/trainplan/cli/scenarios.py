"""`trainplan scenarios`."""

from pathlib import Path
from typing import Annotated

import typer

import trainplan
from trainplan.cli.common import print_warnings

_LISTED = 40


def scenarios(
    history: Annotated[Path, typer.Argument(metavar="HISTORY", help="Ticket or trip records.")],
    case: Annotated[
        Path, typer.Option("--case", metavar="CASE", help="The case's folder; it needs no demand.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The demand table to write.")],
    dates: Annotated[
        str | None,
        typer.Option(metavar="A,B..C", help="Only these, such as 2025-04-07..2025-04-13."),
    ] = None,
    weekdays: Annotated[
        str | None, typer.Option(metavar="DAYS", help="Only these, such as mon-fri or sat,sun.")
    ] = None,
    exclude: Annotated[
        str | None, typer.Option(metavar="A,B..C", help="Leave these dates out.")
    ] = None,
    pick: Annotated[
        int | None, typer.Option(metavar="N", help="Keep N representative days, extremes included.")
    ] = None,
    forecast: Annotated[
        Path | None,
        typer.Option(metavar="TOTALS", help="Totals over all the days, to spread as history is."),
    ] = None,
    per_day: Annotated[
        bool, typer.Option("--per-day", help="The forecast's totals are for an average day.")
    ] = False,
) -> None:
    """Make days of demand from ticket or trip records, and from forecast totals if given."""
    made = trainplan.scenarios(
        history,
        case,
        dates=dates,
        weekdays=weekdays,
        exclude=exclude,
        pick=pick,
        forecast=forecast,
        per_day=per_day,
    )
    print_warnings(made.warnings)
    made.write(out)
    listed = made.days[:_LISTED]
    for day in listed:
        line = f"{day:<{max(map(len, listed))}}  {made.passengers[day]:>12,.0f}"
        print(f"{line}  {made.reasons.get(day, '')}".rstrip())
    if rest := len(made.days) - len(listed):
        print(f"and {rest:,} more days")
    total, days = sum(made.passengers.values()), len(made.days)
    print(f"Wrote {total:,.12g} passengers on {days:,} day{'s' * (days > 1)} to {out}.")
