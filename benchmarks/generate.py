"""Synthetic cases for benchmarks. The same arguments give the same case.

python benchmarks/generate.py network OUT --stations 154 --seed 1
"""

import argparse
import io
import tomllib
from itertools import combinations, pairwise, permutations
from pathlib import Path

import numpy as np
import polars as pl

import trainplan
from trainplan.base.clock import format_clock
from trainplan.io.case_files import case_files

TINY_DAY_MIN = 20


def line(
    seed: int = 0,
    *,
    stations: int | None = None,
    days: int = 5,
    period_min: int | None = None,
    currency: float | None = None,
) -> trainplan.Case:
    """One direction of a line. The seed picks its speed, costs, rules and whatever is not given.

    `currency` multiplies every price.
    """
    rng = np.random.default_rng(seed)
    drawn = rng.integers(6, 19), rng.choice([20, 30, 60, 120]), 10.0 ** rng.integers(-2, 4)
    count, period = stations or int(drawn[0]), period_min or int(drawn[1])
    money = currency or float(drawn[2])
    speed, seats = int(rng.choice([90, 160, 250, 320])), int(rng.integers(3, 13)) * 100
    names = [f"S{number}" for number in range(1, count + 1)]
    km = np.round(speed / 60 * rng.uniform(4, 12, count - 1), 1)
    size = rng.lognormal(0, 0.8, count)
    size[[0, -1]] = size.max()
    terminal = np.arange(count) == (count // 2 if rng.random() < 0.5 else 0)
    kinds = _train_types(speed, seats, money * rng.uniform(0.6, 1.6), int(rng.integers(1, 4)))
    settings = {
        "name": f"Synthetic line {seed}",
        "day": _day(6, int(rng.choice([14, 18, 22])), period, 15 if period % 15 == 0 else 10),
        "trains": dict(list(kinds.items())[: rng.integers(1, 3)]),
        "passengers": {
            "fare_per_km": 0.1 * money,
            "value_of_time_per_hour": round(rng.uniform(5, 20), 1) * money,
        },
        "rules": {
            "trains_per_hour": 12,
            "headway_min": int(rng.integers(2, 5)),
            "max_gap_min": int(rng.choice([60, 90, 120])),
            "max_gap_from_passengers": 50,
        },
        "objective": {"operator_weight": round(rng.uniform(0.2, 0.6), 2)},
    }
    trips = _trips(size, km / speed)
    trips *= rng.uniform(2, 6) * seats / _busiest_section(trips)
    pairs = {(names[a], names[b]): trips[a, b] for a, b in combinations(range(count), 2)}
    return trainplan.Case(
        settings=settings,
        sections={"from": names[:-1], "to": names[1:], "km": km},
        stations={"station": names, "terminal": terminal.astype(int)},
        demand=_demand(rng, pairs, days, settings["day"]),
    )


def network(stations: int = 154, *, seed: int = 0, days: int = 7) -> trainplan.Case:
    """Lines that branch off one another, used both ways by two types of train.

    Each branch's route runs on over part of the line that it leaves, so routes share track.
    """
    rng = np.random.default_rng(seed)
    place, terminal, km, routes = [np.zeros(2)], [True], {}, []
    while len(place) < stations:
        way = [0]
        if routes:
            parent = routes[rng.integers(len(routes))][:: rng.choice([1, -1])]
            ends = [at for at, station in enumerate(parent) if terminal[station]]
            junction = rng.integers(1, max(len(ends) - 1, 2))
            way = parent[ends[junction - 1] : ends[junction] + 1]
        # Branches head for open country, so that the map can be read.
        options = rng.uniform(0, 2 * np.pi, 12)
        reached = place[way[-1]] + 250 * np.column_stack([np.cos(options), np.sin(options)])
        heading = options[np.linalg.norm(reached[:, None] - place, axis=2).min(axis=1).argmax()]
        added = min(int(rng.integers(12, 21)), stations - len(place))
        for step in range(1, added + 1):
            length, heading = round(rng.uniform(20, 50), 1), heading + rng.normal(0, 0.12)
            km[way[-1], len(place)] = km[len(place), way[-1]] = length
            place.append(place[way[-1]] + length * np.array([np.cos(heading), np.sin(heading)]))
            terminal.append(step == added or (step % 6 == 0 and step < added - 2))
            way.append(len(place) - 1)
        routes.append(way)

    names = [f"S{number}" for number in range(1, stations + 1)]
    size = rng.lognormal(0, 0.5, stations) * np.where(terminal, 4, 1)
    pairs = {}
    for way in routes:
        trips = _trips(size[way], np.array([km[section] for section in pairwise(way)]) / 280)
        trips *= rng.uniform(1.5, 2.5) * 1000 / _busiest_section(trips)
        for a, b in permutations(range(len(way)), 2):
            pairs.setdefault((names[way[a]], names[way[b]]), trips[a, b])
    settings = {
        "name": f"Synthetic network of {stations} stations",
        "routes": [[names[way[0]], names[way[-1]]] for way in routes],
        "day": _day(6, 22, 60, 30),
        "trains": _train_types(280, 1000, 1, 3),
        "passengers": {"fare_per_km": 0.1, "value_of_time_per_hour": 9},
        "rules": {
            "trains_per_hour": 15,
            "headway_min": 3,
            "max_gap_min": 120,
            "max_gap_from_passengers": 250,
        },
        "objective": {"operator_weight": 0.35},
    }
    east, north = np.array(place).T / 111  # km to degrees, near the equator
    sections = [(names[a], names[b], length) for (a, b), length in km.items() if a < b]
    return trainplan.Case(
        settings=settings,
        sections=pl.DataFrame(sections, ["from", "to", "km"], orient="row"),
        stations={
            "station": names,
            "terminal": np.array(terminal, int),
            "lat": north.round(4),
            "lon": east.round(4),
        },
        demand=_demand(rng, pairs, days, settings["day"]),
    )


def tiny(seed: int = 0) -> trainplan.Case:
    """Three or four stations, twenty minutes and two days: small enough to prove an optimum."""
    rng = np.random.default_rng(seed)
    names = list("ABCD"[: 3 + seed % 2])
    rules = {"headway_min": int(rng.choice([0, 2, 3])), "trains_per_hour": 18}
    if rng.random() < 0.5:
        rules["max_gap_min"] = 10
    kinds = _train_types(60, 100, rng.uniform(0.5, 1.5), 2)
    rows = [
        (day, a, b, time, int(rng.integers(5, 70)))
        for day in ("D1", "D2")
        for a, b in combinations(names, 2)
        for time in ("08:00", "08:10")
    ]
    end = format_clock(8 * 3600 + TINY_DAY_MIN * 60, seconds=False)
    return trainplan.Case(
        settings={
            "name": f"Synthetic tiny case {seed}",
            "day": {"start": "08:00", "end": end, "period_min": 10, "wish_step_min": 10},
            "trains": dict(list(kinds.items())[: 2 if seed % 4 == 2 else 1]),
            "passengers": {"value_of_time_per_hour": 20},
            "rules": rules,
            "objective": {"operator_weight": 0.5},
        },
        sections={"from": names[:-1], "to": names[1:], "km": rng.integers(3, 8, len(names) - 1)},
        demand=pl.DataFrame(
            rows, ["day", "origin", "destination", "time", "passengers"], orient="row"
        ),
    )


def copies(case: trainplan.Case, count: int) -> trainplan.Case:
    """`count` unconnected copies of `case` as one case. Stations get the copy's number."""
    settings, tables = _taken_apart(case)
    marks = [f" #{number}" for number in range(1, count + 1)]
    if routes := settings.get("routes"):
        settings["routes"] = [[name + mark for name in way] for mark in marks for way in routes]
    named = {
        "sections": ["from", "to"],
        "stations": ["station"],
        "demand": ["origin", "destination"],
    }
    for stem, table in tables.items():
        tables[stem] = pl.concat(table.with_columns(pl.col(named[stem]) + mark) for mark in marks)
    return trainplan.Case(settings=settings, **tables)


def both_directions(case: trainplan.Case) -> trainplan.Case:
    """`case` with every trip also made the other way, at the same time."""
    settings, tables = _taken_apart(case)
    back = tables["demand"].with_columns(origin="destination", destination="origin")
    return trainplan.Case(settings=settings, **tables | {"demand": tables["demand"].vstack(back)})


def write(case: trainplan.Case, folder: Path) -> None:
    """Save `case` in a folder that does not exist yet."""
    folder.mkdir(parents=True)
    for name, content in case_files(case).items():
        (folder / name).write_bytes(content)


def _taken_apart(case: trainplan.Case) -> tuple[dict, dict[str, pl.DataFrame]]:
    files = case_files(case)
    settings = tomllib.loads(files.pop("case.toml").decode())
    return settings, {
        Path(name).stem: pl.read_csv(io.BytesIO(content), infer_schema=False)
        for name, content in files.items()
    }


def _day(start: int, end: int, period_min: int, wish_step_min: int) -> dict:
    hours = {"start": f"{start:02}:00", "end": f"{end:02}:00"}
    return hours | {"period_min": period_min, "wish_step_min": wish_step_min}


def _train_types(speed: int, seats: int, money: float, dwell_min: int) -> dict:
    """A long train, and one of half the size that costs more for each seat."""
    return {
        name: {
            "seats": int(seats * size),
            "speed_kmh": speed,
            "fixed_cost": seats * cost * money,
            "cost_per_min": 0.04 * seats * cost * money,
            "dwell_min": dwell_min,
            "terminal_min": 5,
        }
        for name, size, cost in (("long", 1, 1), ("short", 0.5, 0.62))
    }


def _trips(size: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Relative trips between the stations of a line: more for large ones, fewer when far apart."""
    along = np.append(0, np.cumsum(hours))
    return np.outer(size, size) * np.exp(-abs(along - along[:, None]))


def _busiest_section(trips: np.ndarray) -> float:
    return max(trips[:cut, cut:].sum() for cut in range(1, len(trips)))


def _demand(rng: np.random.Generator, pairs: dict, days: int, day: dict) -> pl.DataFrame:
    """Rows for `pairs`, which gives passengers in a peak hour. Each day has peaks of its own."""
    start, end = (int(day[edge][:2]) * 60 for edge in ("start", "end"))
    minutes = np.arange(start, end - day["period_min"] + 1, day["period_min"])
    through = (minutes + day["period_min"] / 2 - start) / (end - start)
    centre = rng.normal([0.17, 0.7], 0.04, (days, 1, 2))
    height = rng.uniform(0.3, 0.65, (days, 1, 2))
    profile = 0.35 + (height * np.exp(-(((through[:, None] - centre) / 0.1) ** 2))).sum(axis=2)
    usual = np.fromiter(pairs.values(), float) * day["period_min"] / 60
    people = rng.poisson(
        profile[:, None] * (usual * rng.lognormal(0, 0.15, (days, len(usual))))[:, :, None]
    )
    on, pair, period = np.nonzero(people)
    origin, destination = (pl.Series(names) for names in zip(*pairs, strict=True))
    times = pl.Series([format_clock(int(minute) * 60, seconds=False) for minute in minutes])
    return pl.DataFrame(
        {
            "day": pl.Series([f"D{number}" for number in range(1, days + 1)])[on],
            "origin": origin[pair],
            "destination": destination[pair],
            "time": times[period],
            "passengers": people[on, pair, period],
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Write a synthetic case.")
    parser.add_argument("kind", choices=["line", "network", "tiny"])
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--stations", type=int, help="for a line or network")
    parser.add_argument("--days", type=int, help="for a line or network")
    args = parser.parse_args()
    sizes = {name: size for name in ("stations", "days") if (size := getattr(args, name))}
    if args.out.exists() or (sizes and args.kind == "tiny"):
        parser.error("the folder must be new, and a tiny case's size is fixed")
    make = {"line": line, "network": network, "tiny": tiny}[args.kind]
    write(make(seed=args.seed, **sizes), args.out)


if __name__ == "__main__":
    main()
