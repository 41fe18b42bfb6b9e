"""`trainplan example`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from trainplan.base.atomic import write_new
from trainplan.base.errors import InputError, did_you_mean

_EXAMPLES = Path(__file__).parent.parent / "examples"
_CHOICES = (
    "shi-ji-both-ways (a line with a fleet), valley (single track), junction (changes of train), "
    "shi-ji-runnable (one direction) or shi-ji (as published)."
)


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_CHOICES)],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the case.")],
) -> None:
    """Write a commented case to edit. Its demand is synthetic."""
    names = sorted(case.parent.name for case in _EXAMPLES.glob("*/case.toml"))
    if name not in names:
        hint = did_you_mean(name, names)
        raise InputError(f"there is no example {name!r}{hint}; choose {_CHOICES[:-1]}")
    files = {folder / file.name: file.read_bytes() for file in sorted((_EXAMPLES / name).iterdir())}
    write_new(files)
    print(f"Wrote {', '.join(path.name for path in files)} to {folder}. The demand is synthetic.")
    print(f"Next: trainplan solve {shlex.quote(str(folder))} --out results")
