"""The list of commands."""

from typing import Annotated

import typer

from trainplan.base.version import __version__
from trainplan.cli.candidates import candidates
from trainplan.cli.check import check
from trainplan.cli.compare import compare
from trainplan.cli.evaluate import evaluate
from trainplan.cli.example import example
from trainplan.cli.export import export
from trainplan.cli.import_gtfs import import_gtfs
from trainplan.cli.report import report
from trainplan.cli.scenarios import scenarios
from trainplan.cli.solve import solve
from trainplan.cli.study import study

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"trainplan {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Plan which trains run, where they stop and when they leave, for several days of demand."""


app.command()(example)
app.command()(check)
app.command()(solve)
app.command()(evaluate)
app.command()(candidates)
app.command()(study)
app.command()(compare)
app.command()(report)
app.command()(scenarios)
app.command()(import_gtfs)
app.command()(export)
