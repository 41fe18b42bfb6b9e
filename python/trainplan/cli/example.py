"""`trainplan example`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from trainplan.base.atomic import write_new
from trainplan.base.errors import InputError, did_you_mean
from trainplan.cli.example_feed import feed_and_tickets

_EXAMPLES = Path(__file__).parent.parent / "examples"
_FEED = "coast-feed"  # The one example that is not a case yet.
_CHOICES = (
    "shi-ji-both-ways (a line with a fleet), valley (single track), junction (changes of train), "
    "shi-ji-runnable (one direction), shi-ji (as published) "
    f"or {_FEED} (a GTFS feed and tickets to import)."
)


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_CHOICES)],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the case.")],
) -> None:
    """Write a commented case to edit. Its demand is synthetic."""
    names = [*sorted(case.parent.name for case in _EXAMPLES.glob("*/case.toml")), _FEED]
    if name not in names:
        hint = did_you_mean(name, names)
        raise InputError(f"there is no example {name!r}{hint}; choose {_CHOICES[:-1]}")
    if name == _FEED:
        files, synthetic = feed_and_tickets(), "Both are synthetic."
        following = ["import-gtfs", str(folder / "coast.zip"), "--out", "coast"]
    else:
        files = {file.name: file.read_bytes() for file in sorted((_EXAMPLES / name).iterdir())}
        synthetic = "The demand is synthetic."
        following = ["solve", str(folder), "--out", "results"]
    write_new({folder / file: content for file, content in files.items()})
    print(f"Wrote {', '.join(files)} to {folder}. {synthetic}")
    print(f"Next: trainplan {shlex.join(following)}")
