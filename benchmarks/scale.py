"""Time and memory of the whole `solve` command on synthetic networks of growing size.

python benchmarks/scale.py [--stations 25 75 154 365] [--seconds-a-station 0.25]
"""

import json
import sys
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import generate
from measured import measure
from printing import command_parser, print_header, print_row


def print_size(stations: int, seconds: float) -> None:
    with TemporaryDirectory() as scratch:
        case, out = Path(scratch, "case"), Path(scratch, "out")
        generate.write(generate.network(stations), case)
        options = ["--out", out, "--seconds", seconds]
        taken = measure([sys.executable, "-m", "trainplan", "solve", case, *options])
        if taken.exit_code:
            raise SystemExit(f"{stations} stations: no sound plan\n{taken.errors}")
        summary = json.loads((out / "summary.json").read_text())
    print_row(
        stations,
        f"{fmean(day['passengers'] for day in summary['days'].values()):,.0f}",
        f"{summary['trains']:,}",
        f"{seconds:.0f} s",
        f"{taken.seconds:.0f} s",
        f"{taken.peak_mb:,.0f} MB",
        f"{summary['iterations']['total'] / summary['search_seconds']:,.0f}",
    )


def main() -> None:
    parser = command_parser(__doc__)
    parser.add_argument("--stations", nargs="+", type=int, default=[25, 75, 154, 365])
    parser.add_argument("--seconds-a-station", type=float, default=0.25)
    args = parser.parse_args()
    sizes = ["Stations", "Passengers a day", "Trains"]
    print_header([], [*sizes, "Search", "Whole command", "Peak memory", "Iterations a second"])
    for stations in args.stations:
        print_size(stations, stations * args.seconds_a_station)


if __name__ == "__main__":
    main()
