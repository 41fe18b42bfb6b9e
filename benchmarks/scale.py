"""Time and memory of the whole `solve` command on synthetic networks of growing size.

python benchmarks/scale.py [--stations 25 75 154 365] [--seconds-a-station 0.25]
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import generate


def measure(stations: int, seconds: float) -> bool:
    with TemporaryDirectory() as scratch:
        case, out = Path(scratch, "case"), Path(scratch, "out")
        # In a process of its own, since a child starts with its parent's peak memory.
        making = [generate.__file__, "network", str(case), "--stations", str(stations)]
        subprocess.run([sys.executable, *making], check=True, stdout=subprocess.DEVNULL)
        command = [
            "-m",
            "trainplan",
            "solve",
            str(case),
            "--out",
            str(out),
            "--seconds",
            str(seconds),
        ]
        began, quiet = perf_counter(), subprocess.DEVNULL
        process = subprocess.Popen([sys.executable, *command], stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(process.pid, 0)
        taken, summary = perf_counter() - began, json.loads((out / "summary.json").read_text())
    passengers = sum(day["passengers"] for day in summary["days"].values()) / len(summary["days"])
    moves = summary["iterations"]["total"] / summary["search_seconds"]
    print(
        f"{stations:>8}{passengers:>12,.0f}{summary['trains']:>8,}{seconds:>10.0f}{taken:>9.0f}"
        f"{usage.ru_maxrss / 1024:>8,.0f}{moves:>14,.0f}{len(summary['violations']):>8}",
        flush=True,
    )
    return status == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", nargs="+", type=int, default=[25, 75, 154, 365])
    parser.add_argument("--seconds-a-station", type=float, default=0.25)
    args = parser.parse_args()
    print("stations  passengers  trains  search s  whole s      MB  iterations/s  broken")
    feasible = [measure(count, count * args.seconds_a_station) for count in args.stations]
    if not all(feasible):
        raise SystemExit("some plans break a rule or leave someone unserved")


if __name__ == "__main__":
    main()
