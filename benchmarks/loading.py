"""Time and peak memory of reading synthetic ticket rows, each size in a fresh process.

python benchmarks/loading.py [--rows 1000000 10000000] [--format csv|parquet]
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

import trainplan

STATIONS = [f"Station {number:03} Central" for number in range(80)]
DAYS = 30
SETTINGS = {
    "trains": {
        "metro": {"seats": 900, "speed_kmh": 60, "fixed_cost": 1, "cost_per_min": 1, "dwell_min": 1}
    },
    "passengers": {"value_of_time_per_hour": 10},
}


def tickets(first: int, rows: int) -> pl.DataFrame:
    """Rows in no order, over all pairs and all seconds of a month: the reader's worst case."""
    random = np.random.default_rng(first)
    origin = random.integers(0, len(STATIONS), rows)
    destination = (origin + random.integers(1, len(STATIONS), rows)) % len(STATIONS)
    moment = np.datetime64("2025-04-01T03:00", "ms") + 1000 * random.integers(
        0, DAYS * 86_400, rows
    )
    names = pl.Series(STATIONS)
    return pl.DataFrame(
        {
            "Ticket ID": np.arange(first, first + rows),
            "Entry Time": moment,
            "From": names.gather(origin),
            "To": names.gather(destination),
        }
    )


def write_tickets(path: Path, rows: int) -> None:
    parts = (tickets(first, min(10**6, rows - first)) for first in range(0, rows, 10**6))
    if path.suffix == ".parquet":
        pl.concat(parts).write_parquet(path)
        return
    with path.open("wb") as file:
        for number, part in enumerate(parts):
            part.write_csv(file, include_header=not number, datetime_format="%Y-%m-%d %H:%M:%S")


def read(demand: object) -> trainplan.Case:
    sections = {"from": STATIONS[:-1], "to": STATIONS[1:], "km": [2] * (len(STATIONS) - 1)}
    return trainplan.Case(settings=SETTINGS, sections=sections, demand=demand)


def measure(path: Path, rows: int) -> tuple[float, float, float]:
    """Seconds on the clock and on all cores, and the process's peak megabytes."""
    began = time.perf_counter(), time.process_time()
    case = read(path)
    seconds = time.perf_counter() - began[0], time.process_time() - began[1]
    if (found := case._model.demand.passengers.sum()) != rows or len(case.days) != DAYS:
        raise SystemExit(f"read {found:,.0f} of {rows:,} passengers, on {len(case.days)} days")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return *seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[10**6, 10**7])
    parser.add_argument("--format", choices=["csv", "parquet"], default="csv")
    options = parser.parse_args()
    print("| Rows | File (MB) | Seconds | Core-seconds | Peak (MB) |\n|---:|---:|---:|---:|---:|")
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with pool, TemporaryDirectory() as folder:
        path = Path(folder) / f"tickets.{options.format}"
        for rows in options.rows:
            pool.submit(write_tickets, path, rows).result()
            seconds, busy, peak = pool.submit(measure, path, rows).result()
            size = path.stat().st_size / 2**20
            print(f"| {rows:,} | {size:,.0f} | {seconds:.1f} | {busy:.1f} | {peak:,.0f} |")


if __name__ == "__main__":
    main()
