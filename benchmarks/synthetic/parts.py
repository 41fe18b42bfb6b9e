"""The settings and the demand that the generators share."""

import numpy as np
import polars as pl

from trainplan.base.clock import format_clock


def station_names(count: int) -> list[str]:
    return [f"S{number}" for number in range(1, count + 1)]


def service_day(start: int, end: int, period_min: int, wish_step_min: int) -> dict:
    hours = {"start": f"{start:02}:00", "end": f"{end:02}:00"}
    return hours | {"period_min": period_min, "wish_step_min": wish_step_min}


def train_types(speed: int, seats: int, money: float, dwell_min: int) -> dict:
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


def gravity_trips(size: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Relative trips between the stations of a line: more for large ones, fewer when far apart."""
    along = np.append(0, np.cumsum(hours))
    return np.outer(size, size) * np.exp(-abs(along - along[:, None]))


def busiest_section(trips: np.ndarray) -> float:
    return max(trips[:cut, cut:].sum() for cut in range(1, len(trips)))


def demand_rows(
    rng: np.random.Generator, pairs: dict, days: int, day: dict, tide: float = 0
) -> pl.DataFrame:
    """Rows for `pairs`, which gives passengers in a peak hour. Each day has peaks of its own.

    The morning peak is higher by the share `tide`, and the evening peak lower by as much.
    """
    start, end = (int(day[edge][:2]) * 60 for edge in ("start", "end"))
    minutes = np.arange(start, end - day["period_min"] + 1, day["period_min"])
    through = (minutes + day["period_min"] / 2 - start) / (end - start)
    centre = rng.normal([0.17, 0.7], 0.04, (days, 1, 2))
    height = rng.uniform(0.3, 0.65, (days, 1, 2)) * [1 + tide, 1 - tide]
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


def tidal_demand(
    rng: np.random.Generator, names: list[str], trips: np.ndarray, days: int, day: dict
) -> pl.DataFrame:
    """Rows for every pair, both ways. Mornings flow towards the stations that are named first."""
    tide, pairs = rng.uniform(0.15, 0.45), list(zip(*np.triu_indices(len(names), 1), strict=True))
    outward = {(names[a], names[b]): trips[a, b] for a, b in pairs}
    inward = {(names[b], names[a]): trips[b, a] for a, b in pairs}
    return pl.concat(
        [demand_rows(rng, outward, days, day, -tide), demand_rows(rng, inward, days, day, tide)]
    )
