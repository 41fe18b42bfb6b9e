"""Lines: one direction, both directions with a fleet, and single track."""

from itertools import combinations
from math import ceil

import numpy as np
import polars as pl

import trainplan
from synthetic.parts import (
    busiest_section,
    demand_rows,
    gravity_trips,
    service_day,
    station_names,
    tidal_demand,
    train_types,
)
from trainplan.base.clock import format_clock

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
    names = station_names(count)
    km = np.round(speed / 60 * rng.uniform(4, 12, count - 1), 1)
    size = rng.lognormal(0, 0.8, count)
    size[[0, -1]] = size.max()
    terminal = np.arange(count) == (count // 2 if rng.random() < 0.5 else 0)
    kinds = train_types(speed, seats, money * rng.uniform(0.6, 1.6), int(rng.integers(1, 4)))
    settings = {
        "name": f"Synthetic line {seed}",
        "day": service_day(
            6, int(rng.choice([14, 18, 22])), period, 15 if period % 15 == 0 else 10
        ),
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
    trips = gravity_trips(size, km / speed)
    trips *= rng.uniform(2, 6) * seats / busiest_section(trips)
    pairs = {(names[a], names[b]): trips[a, b] for a, b in combinations(range(count), 2)}
    return trainplan.Case(
        settings=settings,
        sections={"from": names[:-1], "to": names[1:], "km": km},
        stations={"station": names, "terminal": terminal.astype(int)},
        demand=demand_rows(rng, pairs, days, settings["day"]),
    )


def fleet(seed: int = 0, *, stations: int | None = None, days: int = 5) -> trainplan.Case:
    """A double-track line used both ways, with too few trainsets for its peaks.

    Odd seeds also put a price on each trainset, and every third seed has two types of train.
    """
    rng = np.random.default_rng(seed)
    drawn = int(rng.integers(7, 15))
    count = stations or drawn
    speed, seats = int(rng.choice([130, 180, 230, 300])), int(rng.integers(4, 10)) * 100
    names, dwell_min = station_names(count), int(rng.integers(1, 4))
    km = np.round(speed / 60 * rng.uniform(5, 11, count - 1), 1)
    size = rng.lognormal(0, 0.7, count)
    size[[0, -1]] = size.max()
    terminal = np.arange(count) == (count // 2 if rng.random() < 0.5 else 0)
    trainloads = rng.uniform(2.5, 5)  # in a peak hour, on the busiest section
    trips = gravity_trips(size, km / speed)
    trips *= trainloads * seats / busiest_section(trips)

    turnaround_min = int(rng.integers(10, 21))
    round_trip_min = 2 * (60 * km.sum() / speed + (count - 2) * dwell_min + turnaround_min)
    # A whole day's demand averages just over half a peak hour's, so this seats everyone.
    sets = ceil(rng.uniform(0.75, 0.9) * trainloads * round_trip_min / 60)
    kinds = train_types(speed, seats, rng.uniform(0.6, 1.4), dwell_min)
    limits = {"long": sets} if seed % 3 < 2 else {"long": sets - sets // 4, "short": sets // 3 + 1}
    for name, limit in limits.items():
        kinds[name] |= {"trainsets": limit, "turnaround_min": turnaround_min}
        if seed % 2:
            kinds[name]["trainset_cost"] = round(6 * kinds[name]["fixed_cost"])
    settings = {
        "name": f"Synthetic fleet {seed}",
        "day": service_day(6, int(rng.choice([20, 22])), 60, int(rng.choice([15, 20]))),
        "trains": {name: kinds[name] for name in limits},
        "passengers": {"fare_per_km": 0.1, "value_of_time_per_hour": int(rng.integers(12, 25))},
        "rules": {
            "trains_per_hour": 12,
            "headway_min": int(rng.integers(2, 5)),
            "max_gap_min": int(rng.choice([75, 90, 120])),
            "max_gap_from_passengers": 80,
        },
        "objective": {"operator_weight": round(rng.uniform(0.25, 0.45), 2)},
    }
    platforms = np.where(terminal, 4, 2)
    platforms[[0, -1]] = 3
    return trainplan.Case(
        settings=settings,
        sections={"from": names[:-1], "to": names[1:], "km": km},
        stations={"station": names, "terminal": terminal.astype(int), "platforms": platforms},
        demand=tidal_demand(rng, names, trips, days, settings["day"]),
    )


def single_track(seed: int = 0, *, stations: int | None = None, days: int = 5) -> trainplan.Case:
    """A regional line with loops, halts where no train can pass, a few trainsets and a gap rule.

    Odd seeds also have a fixed freight train each way, and every third seed a closure at noon.
    """
    rng = np.random.default_rng(seed)
    drawn = int(rng.integers(8, 15))
    count = stations or drawn
    speed, seats = int(rng.choice([70, 90, 110])), int(rng.integers(15, 31)) * 10
    names = station_names(count)
    km = np.round(speed / 60 * rng.uniform(3.5, 8, count - 1), 1)
    passing = np.ones(count, bool)
    for at in range(1, count - 1):  # No two halts are neighbours, so that loops are never far.
        passing[at] = not passing[at - 1] or rng.random() < 0.35
    tracks = np.where(np.arange(count - 1) < rng.integers(0, 3), 2, 1)
    size = rng.lognormal(0, 0.5, count) * np.where(passing, 1, 0.4)
    size[[0, -1]] = 2.5 * size.max(), size.max()
    trips = gravity_trips(size, km / speed)
    trips *= rng.uniform(0.8, 1.3) * seats / busiest_section(trips)

    turnaround_min = int(rng.integers(6, 13))
    round_trip_min = 2 * (60 * km.sum() / speed + count - 2 + turnaround_min)
    railcar = {
        "seats": seats,
        "speed_kmh": speed,
        "fixed_cost": int(rng.integers(20, 70)),
        "cost_per_min": round(seats * rng.uniform(0.008, 0.016), 1),
        "dwell_min": 1,
        "terminal_min": 2,
        "turnaround_min": turnaround_min,
        # Enough for an hourly service that loses a fifth of its time at crossings.
        "trainsets": ceil(1.25 * round_trip_min / 60),
    }
    if rng.random() < 0.5:
        railcar["trainset_cost"] = 2 * seats
    settings = {
        "name": f"Synthetic single track {seed}",
        "day": service_day(6, int(rng.choice([20, 22])), 60, int(rng.choice([10, 15]))),
        "trains": {"railcar": railcar},
        "passengers": {"value_of_time_per_hour": int(rng.integers(9, 17))},
        "rules": {
            "headway_min": int(rng.integers(3, 6)),
            "crossing_min": int(rng.integers(1, 3)),
            "max_gap_min": int(rng.choice([120, 150])),
            "max_gap_from_passengers": 15,
        },
        "objective": {"operator_weight": round(rng.uniform(0.35, 0.55), 2)},
    }
    demand, extras = tidal_demand(rng, names, trips, days, settings["day"]), {}
    if seed % 2:
        free = {"seats": 0, "fixed_cost": 0, "cost_per_min": 0, "dwell_min": 0, "planned": False}
        settings["trains"]["freight"] = free | {"speed_kmh": 0.8 * speed}
        extras["fixed"] = _freight_paths(rng, names, km / (0.8 * speed))
    if seed % 3 == 2:
        at = int(rng.integers(count - 1))
        extras["closures"] = {
            "from": [names[at]],
            "to": [names[at + 1]],
            "start": ["12:20"],
            "end": ["13:00"],
        }
    return trainplan.Case(
        settings=settings,
        sections={"from": names[:-1], "to": names[1:], "km": km, "tracks": tracks},
        stations={"station": names, "passing": passing.astype(int), "platforms": 1 + passing},
        demand=demand,
        **extras,
    )


def _freight_paths(rng: np.random.Generator, names: list[str], hours: np.ndarray) -> pl.DataFrame:
    """A nonstop train out after the morning peak, and one back in the afternoon."""
    rows = []
    for train, step, hour in (("F1", 1, 9), ("F2", -1, 14)):
        minutes = np.append(0, np.cumsum(np.ceil(60 * hours[::step]))) + rng.integers(60)
        for name, minute in zip(names[::step], minutes, strict=True):
            time = format_clock(3600 * hour + 60 * int(minute))
            rows.append((train, "freight", name, time, time, int(name in (names[0], names[-1]))))
    columns = ["train", "type", "station", "arrival", "departure", "stop"]
    return pl.DataFrame(rows, columns, orient="row")


def tiny(seed: int = 0) -> trainplan.Case:
    """Three or four stations, twenty minutes and two days: small enough to prove an optimum."""
    rng = np.random.default_rng(seed)
    names = list("ABCD"[: 3 + seed % 2])
    rules = {"headway_min": int(rng.choice([0, 2, 3])), "trains_per_hour": 18}
    if rng.random() < 0.5:
        rules["max_gap_min"] = 10
    kinds = train_types(60, 100, rng.uniform(0.5, 1.5), 2)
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
