"""Small random cases that use every rule, and a short way to run the core on them."""

import numpy as np

from builders import make_case
from trainplan.solver.anneal.parameters import CoolingPoint
from trainplan.solver.anneal.rounds import FirstPlan
from trainplan.solver.anneal.tasks import Cooling, Task, run_task

# A line A-F with a branch C-G-H.
TRACK = ["AB", "BC", "CD", "DE", "EF", "CG", "GH"]
LATE = ("23:00:30", "23:21:10", "23:40:00")  # the times of the fixed trains


def random_case(seed, *, days=3, tight=True, **settings):
    rng = np.random.default_rng(seed)
    pairs = [(way[a], way[b]) for way in ("ABCDEF", "ABCGH") for b in range(5) for a in range(b)]
    demand = [
        (f"D{day}", a, b, f"{hour}:00", round(float(rng.gamma(1.5, 14)), 1))
        for day in range(days)
        for a, b in [*pairs, ("D", "F")]
        for hour in (22, 23, 24)
        if rng.random() < 0.8
    ]
    rules = {"headway_min": 2, "trains_per_hour": 9, "max_gap_min": 55}
    rules |= {"peak_max_gap_min": 35, "peaks": ["23:00-23:45"]}
    usual = {
        "day": {"start": "21:30", "end": "25:30", "wish_step_min": 20},
        "trains": {"fast": {"speed_kmh": 110, "seats": 90}, "slow": {"seats": 140, "dwell_min": 1}},
        "rules": rules if tight else {"headway_min": 1},
    }
    stations = {
        "C": {"terminal": 1},
        "D": {"passing": 0, "dwell_min": 1.5},
        "G": {"always_stop": 1},
    }
    sections = [(a, b, round(float(rng.uniform(4, 13)), 2)) for a, b in TRACK]
    return make_case(demand, sections, stations, **usual | settings)


def wander(part, days, *, plan=None, heat=0.3, penalty=0.1, iterations=1500, seed=1, **options):
    """Anneal at one temperature: hot enough, by default, to take most moves and break rules."""
    first = FirstPlan(**part.core.first_plan())
    point = first.in_money(CoolingPoint(heat, penalty, 0))
    plan = first.plan if plan is None else plan
    cooling = Cooling(point, point)
    return run_task(Task(part, plan, list(days), cooling, seed, iterations=iterations, **options))


OPERATING_RULES = ("single_track", "platforms", "closure", "trainsets", "fixed", "cycle", "changes")


def operated_case(seed, *rules, days=2, seats=None):
    """The same network around midnight, used both ways, with some of `OPERATING_RULES` on."""
    rng = np.random.default_rng(seed)
    ways = ("ABCDEF", "FEDCBA", "ABCGH", "HGCBA")
    pairs = {(way[a], way[b]) for way in ways for b in range(len(way)) for a in range(b)}
    pairs |= {("H", "F"), ("E", "G")} if "changes" in rules else set()
    demand = [
        (f"D{day}", a, b, f"{hour}:00", round(float(rng.gamma(1.5, 6)), 1))
        for day in range(days)
        for a, b in sorted(pairs)
        for hour in (22, 23, 24)
        if rng.random() < 0.8
    ]
    single = ("CD", "DE", "EF", "GH") if "single_track" in rules else ()
    sections = [
        (a, b, round(float(rng.uniform(4, 9)), 2), None, None, 1 if a + b in single else 2)
        for a, b in TRACK
    ]
    stations = {"A": {}, "C": {"terminal": 1}, "D": {"passing": 0 if single else 1}, "E": {}}
    if "platforms" in rules:
        for name, count in {"A": 2, "C": 2, "E": 1}.items():
            stations[name]["platforms"] = count
    trains = {"fast": {"speed_kmh": 110, "seats": 90}, "slow": {"seats": 140, "terminal_min": 3}}
    if "trainsets" in rules:
        trains["fast"] |= {"trainsets": 3, "turnaround_min": 4}
        trains["slow"] |= {"trainset_cost": 150, "trainsets": 6}
    fixed = None
    if "fixed" in rules:
        trains["freight"] = {"seats": 0, "planned": False}
        trains["through"] = {"planned": False}
        fixed = [
            *(("G1", "freight", at, time, time) for at, time in zip("BCD", LATE, strict=True)),
            *(("X1", "through", at, time, time) for at, time in zip("GCB", LATE, strict=True)),
        ]
    for kind in ("fast", "slow", "through") if seats else ():
        trains[kind]["seats"] = seats
    cycle = {"cycle_min": 40, "cycle_repeats": 3, "off_cycle_trains": 2} if "cycle" in rules else {}
    return make_case(
        demand,
        sections,
        stations,
        fixed=fixed,
        closures=[("B", "C", "23:50", "24:10")] if "closure" in rules else None,
        day={"start": "21:30", "end": "25:30", "wish_step_min": 20},
        routes=[["A", "F"], ["A", "H"]],
        trains=trains,
        rules={"headway_min": 2, **cycle},
        passengers={"changes": "any" if "changes" in rules and seed % 2 else "needed"},
    )
