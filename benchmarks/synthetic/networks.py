"""Networks: large ones where everyone rides direct, and small ones where many change trains."""

from itertools import pairwise, permutations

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

    names = station_names(stations)
    size = rng.lognormal(0, 0.5, stations) * np.where(terminal, 4, 1)
    pairs = {}
    for way in routes:
        trips = gravity_trips(size[way], np.array([km[section] for section in pairwise(way)]) / 280)
        trips *= rng.uniform(1.5, 2.5) * 1000 / busiest_section(trips)
        for a, b in permutations(range(len(way)), 2):
            pairs.setdefault((names[way[a]], names[way[b]]), trips[a, b])
    settings = {
        "name": f"Synthetic network of {stations} stations",
        "routes": [[names[way[0]], names[way[-1]]] for way in routes],
        "day": service_day(6, 22, 60, 30),
        "trains": train_types(280, 1000, 1, 3),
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
        demand=demand_rows(rng, pairs, days, settings["day"]),
    )


def junction(seed: int = 0, *, stations: int | None = None, days: int = 5) -> trainplan.Case:
    """A main line and branches, with trips between all stations, so that many must change.

    Odd seeds let everyone change. On every third seed the first branch's trains may run on over the
    main line, so that the search chooses between through trains and changes.
    """
    rng = np.random.default_rng(seed)
    drawn = int(rng.integers(12, 26))
    count = stations or drawn
    if count < 8:
        raise ValueError("a junction needs at least 8 stations")
    speed, seats = int(rng.choice([100, 140, 160])), int(rng.integers(6, 15)) * 50
    trunk = round(count * rng.uniform(0.42, 0.52))
    branches = np.array_split(np.arange(trunk, count), 2 + (count >= 17) + (count >= 23))
    joins = rng.choice(np.arange(1, trunk - 1), len(branches))  # Two may share an interchange.
    routes = [list(range(trunk))]
    routes += [[int(join), *own.tolist()] for join, own in zip(joins, branches, strict=True)]
    # The network is a tree. Each station but the first has one section, towards the first.
    parent = {b: a for route in routes for a, b in pairwise(route)}
    km = np.round(speed / 60 * rng.uniform(4, 10, count), 1)
    behind = np.zeros((count, count), bool)  # by station: the sections from it to the first
    for station in range(1, count):
        behind[station] = behind[parent[station]]
        behind[station, station] = True
    if seed % 3 == 2:
        routes[1] = [*range(joins[0]), *routes[1]]

    names, terminal = station_names(count), np.zeros(count, bool)
    terminal[[0, *joins, *(route[-1] for route in routes)]] = True
    size = rng.lognormal(0, 0.5, count) * np.where(terminal, 2.5, 1)
    size[0] = 1.5 * size.max()
    trips = np.outer(size, size) * np.exp(-((behind[:, None] ^ behind) @ km) / speed)
    busiest = max(trips[beyond][:, ~beyond].sum() for beyond in behind.T)
    trips *= rng.uniform(1.3, 2.4) * seats / busiest
    kinds = train_types(speed, seats, rng.uniform(0.35, 0.7), int(rng.integers(1, 3)))
    settings = {
        "name": f"Synthetic junction {seed}",
        "routes": [[names[route[0]], names[route[-1]]] for route in routes],
        "day": service_day(6, int(rng.choice([20, 22])), 60, int(rng.choice([15, 20]))),
        "trains": dict(list(kinds.items())[: rng.integers(1, 3)]),
        "passengers": {
            "value_of_time_per_hour": int(rng.integers(9, 19)),
            "transfer_min": int(rng.integers(3, 7)),
            "transfer_penalty_min": int(rng.choice([5, 8, 12])),
            "changes": "any" if seed % 2 else "needed",
        },
        "rules": {"headway_min": int(rng.integers(2, 5))},
        "objective": {"operator_weight": round(rng.uniform(0.35, 0.55), 2)},
    }
    sections = [(names[a], names[b], km[b]) for b, a in parent.items()]
    return trainplan.Case(
        settings=settings,
        sections=pl.DataFrame(sections, ["from", "to", "km"], orient="row"),
        stations={"station": names, "terminal": terminal.astype(int)},
        demand=tidal_demand(rng, names, trips, days, settings["day"]),
    )
