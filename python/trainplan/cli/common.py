"""What several commands share: their arguments, reading the case, and warnings."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import trainplan

CaseFolder = Annotated[Path, typer.Argument(metavar="CASE", help="The case's folder.")]
DemandFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Use this demand in place of the case's.")
]
Days = Annotated[str | None, typer.Option(metavar="A,B", help="Only these days.")]
Seed = Annotated[int, typer.Option(metavar="K", help="For the random numbers.")]
PaperSettings = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="An option of the paper's method; repeatable."),
]
CandidatesFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Candidate trains for the paper's method.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Search on this Dask scheduler's workers.")
]


def split_names(listed: str | None) -> list[str] | None:
    return None if listed is None else [name.strip() for name in listed.split(",")]


def load_case(folder: Path, demand: Path | None, days: list[str] | None) -> "trainplan.Case":
    case = trainplan.read_case(folder, demand=demand, days=days)
    print_warnings(case.warnings)
    return case


def load_plan(path: Path, case: "trainplan.Case", retime: bool = False) -> "trainplan.Plan":
    plan = trainplan.read_plan(path, case, retime=retime)
    print_warnings(plan.warnings)
    return plan


def print_warnings(messages: Iterable[object]) -> None:
    for message in messages:
        print(f"warning: {printable(str(message))}", file=sys.stderr)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Show Python's warnings as a case's are shown, without a line of source."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print_warnings([message])
        yield


def printable(text: str) -> str:
    """Control characters in a name would otherwise steer the terminal."""
    return "".join("?" if c < " " or "\x7f" <= c <= "\x9f" else c for c in text)
