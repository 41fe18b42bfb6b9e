"""`trainplan candidates`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import trainplan


def candidates(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case's folder.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the table here, not to the terminal.")
    ] = None,
    load: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="How full a candidate must be; default: 0.55."),
    ] = None,
    by_day: Annotated[
        bool, typer.Option("--by-day", help="List each day's own set, before they are merged.")
    ] = False,
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use this demand in place of the case's.")
    ] = None,
    days: Annotated[str | None, typer.Option(metavar="A,B", help="Only these days.")] = None,
) -> None:
    """List the trains that `solve --method paper` chooses from, as CSV.

    Edit the table and give it back with `solve --candidates FILE`.
    """
    from trainplan.io.atomic import write_text
    from trainplan.search.candidates import DEFAULT_LOAD

    chosen = None if days is None else [day.strip() for day in days.split(",")]
    loaded = trainplan.read_case(case, demand=demand, days=chosen)
    for warning in loaded.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    table = trainplan.candidates(loaded, load=DEFAULT_LOAD if load is None else load, by_day=by_day)
    if out is None:
        sys.stdout.write(table.write_csv())
    else:
        write_text(out, table.write_csv(), inputs=loaded._sources)
        over = " in the days' own sets" if by_day else ""
        print(f"Wrote {table['trains'].sum():,} candidate trains{over} to {out}")
