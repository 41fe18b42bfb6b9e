"""The benchmark set: which instances it has, and how their files in cases/ were made.

python benchmarks/instances.py    # write any instance that is missing, with its checksums

The stored files are the set. NumPy does not promise the same draws in every version, so an instance
is generated once and never again.
"""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import polars as pl

import generate
import trainplan
from synthetic.lines import fleet, line, single_track
from synthetic.networks import junction, network
from synthetic.variants import with_cycle

CASES = Path(__file__).parent / "cases"
CHECKSUMS = CASES / "SHA256SUMS"
EXAMPLES = Path(trainplan.__file__).parent / "examples"


class Instance(NamedTuple):
    make: Callable[[], trainplan.Case]
    time_factor: int = 1  # Its budgets are this many times those of a line.


# The number in a name counts the stations. Tune on seeds below 100, so that these stay unseen.
INSTANCES = {
    "line-10": Instance(lambda: line(101, stations=10, currency=1)),
    "line-16": Instance(lambda: line(102, stations=16, currency=1)),
    "fleet-9": Instance(lambda: fleet(102, stations=9)),
    "fleet-12": Instance(lambda: fleet(101, stations=12)),
    "single-track-10": Instance(lambda: single_track(102, stations=10)),
    "single-track-13": Instance(lambda: single_track(107, stations=13)),
    "junction-14": Instance(lambda: junction(102, stations=14)),
    "junction-18": Instance(lambda: junction(101, stations=18)),
    "clock-face-10": Instance(lambda: with_cycle(fleet(100, stations=10), 60, 4)),
    "clock-face-16": Instance(lambda: with_cycle(junction(106, stations=16), 60)),
    "network-50": Instance(lambda: network(50, seed=101, days=5), 2),
    "network-154": Instance(lambda: network(154, seed=102), 5),
}
# These examples have best known plans too, for the comparisons with the paper and with HiGHS.
SCORED_EXAMPLES = ("shi-ji", "shi-ji-runnable")
NAMES = (*INSTANCES, *SCORED_EXAMPLES)


def folder_of(name: str) -> Path:
    """The folder of an instance or a scored example. Any other name is taken as a path."""
    if name in SCORED_EXAMPLES:
        return EXAMPLES / name
    return CASES / name if name in INSTANCES else Path(name)


def checksums(name: str) -> list[str]:
    """The lines that `sha256sum` prints for an instance's files."""
    return [
        f"{sha256(path.read_bytes()).hexdigest()}  {name}/{path.name}"
        for path in sorted((CASES / name).iterdir())
    ]


def _store(case: trainplan.Case, folder: Path) -> None:
    generate.write(case, folder)
    # Sorted by pair and in Parquet, the demand takes about a twentieth of the room.
    demand = pl.read_csv(folder / "demand.csv").sort("origin", "destination", "day", "time")
    demand.write_parquet(folder / "demand.parquet", compression_level=19)
    (folder / "demand.csv").unlink()


def main() -> None:
    for name, instance in INSTANCES.items():
        if not (CASES / name).exists():
            _store(instance.make(), CASES / name)
            with CHECKSUMS.open("a") as file:
                print(*checksums(name), sep="\n", file=file)
            print(f"Wrote {name}")


if __name__ == "__main__":
    main()
