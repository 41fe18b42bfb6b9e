"""`trainplan candidates`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import trainplan
from trainplan.base.csv_text import frame_csv
from trainplan.cli.common import CaseFolder, Days, DemandFile, load_case, split_names


def candidates(
    case: CaseFolder,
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
    demand: DemandFile = None,
    days: Days = None,
) -> None:
    """List the trains that `solve --method paper` chooses from, as CSV.

    Edit the table and give it back with `solve --candidates FILE`.
    """
    from trainplan.base.atomic import write_text
    from trainplan.solver.paper.candidates import DEFAULT_LOAD

    loaded = load_case(case, demand, split_names(days))
    table = trainplan.candidates(loaded, load=DEFAULT_LOAD if load is None else load, by_day=by_day)
    if out is None:
        sys.stdout.write(frame_csv(table))
    else:
        write_text(out, frame_csv(table), inputs=loaded._sources)
        over = " in the days' own sets" if by_day else ""
        print(f"Wrote {table['trains'].sum():,} candidate trains{over} to {out}")
