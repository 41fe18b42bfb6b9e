"""Small random cases that use every rule, and a short way to run the core on them."""

import numpy as np

from builders import make_case
from trainplan.solver.anneal.parameters import CoolingPoint
from trainplan.solver.anneal.rounds import FirstPlan
from trainplan.solver.anneal.tasks import Cooling, Task, run_task

# A line A-F with a branch C-G-H.
TRACK = ["AB", "BC", "CD", "DE", "EF", "CG", "GH"]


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
