"""`trainplan export`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import trainplan
from trainplan.base.errors import InputError
from trainplan.cli.common import CaseFolder, load_plan, print_warnings


def _feed_option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="GTFS")


def export(
    case: CaseFolder,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan or timetable.")],
    gtfs: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a zipped GTFS feed.")
    ] = None,
    xlsx: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a workbook: timetables, loads and costs."),
    ] = None,
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use this demand for the workbook.")
    ] = None,
    retime: Annotated[
        bool, typer.Option("--retime", help="Apply the case's run and dwell times first.")
    ] = False,
    start_date: Annotated[
        str | None, _feed_option("YYYY-MM-DD", "First day of service; default: today.")
    ] = None,
    end_date: Annotated[
        str | None, _feed_option("YYYY-MM-DD", "Last day of service; default: a year on.")
    ] = None,
    timezone: Annotated[
        str | None, _feed_option("ZONE", "Such as Asia/Shanghai; default: UTC.")
    ] = None,
    agency: Annotated[
        str | None, _feed_option("NAME", "The operator; default: the case's name.")
    ] = None,
    url: Annotated[str | None, _feed_option("ADDRESS", "The operator's web site.")] = None,
    mode: Annotated[str, _feed_option("rail|metro|tram", "The routes' type.")] = "rail",
) -> None:
    """Write a plan as a GTFS feed, an Excel workbook, or both."""
    from trainplan.base.atomic import refuse_inputs
    from trainplan.io.gtfs.export import public_trains
    from trainplan.io.gtfs.feed import some

    if gtfs is None and xlsx is None:
        raise InputError("say what to write: --gtfs feed.zip, --xlsx plan.xlsx, or both")
    if gtfs and xlsx and gtfs.resolve() == xlsx.resolve():
        raise InputError(f"{gtfs}: --gtfs and --xlsx need a file each")
    # A feed needs no demand, and a case that was just imported has none.
    loaded = trainplan.read_case(case, demand=demand if xlsx else False)
    print_warnings(loaded.warnings)
    timetable = load_plan(plan, loaded, retime=retime)
    for path in filter(None, (gtfs, xlsx)):
        refuse_inputs(path, [*loaded._sources, plan, *filter(None, [demand])])
    if gtfs:
        given = {k: v for k, v in (("timezone", timezone), ("url", url)) if v is not None}
        trainplan.export_gtfs(
            loaded,
            timetable,
            gtfs,
            start_date=start_date,
            end_date=end_date,
            agency=agency,
            mode=mode,
            **given,
        )
        public = {train.name for train in public_trains(loaded._model, timetable)}
        print(f"Wrote {len(public):,} daily trains to {gtfs}.")
        if others := [train.name for train in timetable.trains if train.name not in public]:
            print(f"Left out trains with no seats or fewer than two stops: {some(others)}.")
        if unset := [f"--{name}" for name in ("timezone", "url") if name not in given]:
            print(f"Before publishing it, replace the stand-in with {' and '.join(unset)}.")
    if xlsx:
        trainplan.export_xlsx(loaded, timetable, xlsx)
        print(f"Wrote the timetable, loads and costs to {xlsx}.")
