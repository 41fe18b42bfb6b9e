"""A few days that stand for many: the extremes, then the medoids of the rest."""

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.model.demand import Demand

_BUSIEST_COLUMNS = 1_000  # pairs that describe a day
_CANDIDATES = 2_000  # keeps the table of distances small on decades of records
_ROUNDS = 5


def representatives(demand: Demand, count: int) -> dict[str, str]:
    """`count` of the days, each with the reason for it, in the order of the demand."""
    totals = demand.totals
    by_period = _by_day(demand, demand.period)
    pair = demand.origin * (demand.destination.max() + 1) + demand.destination
    extremes = [(totals.argmax(), "the busiest day"), (totals.argmin(), "the quietest day")]
    if count > 3:  # with three, the third place goes to a usual day
        extremes.append((by_period.max(axis=1).argmax(), "has the busiest period"))
    reasons: dict[int, str] = {}
    for extreme, reason in extremes[:count]:
        reasons.setdefault(int(extreme), reason)

    profiles = np.hstack([by_period, _by_day(demand, pair)])
    chosen = _medoids(profiles, list(reasons), count)
    nearest = _distances(profiles, np.array(chosen)).argmin(axis=1)
    nearest[chosen] = np.arange(count)
    for day, others in zip(chosen, np.bincount(nearest).tolist(), strict=True):
        reasons.setdefault(day, f"stands for {others} day{'s' * (others > 1)}")
    return {demand.days[day]: reasons[day] for day in sorted(chosen)}


def _by_day(demand: Demand, key: Ints) -> Floats:
    """Days × the busiest values of `key`: passengers."""
    column = np.unique(key, return_inverse=True)[1]
    rank = np.argsort(np.argsort(-np.bincount(column, demand.passengers), kind="stable"))[column]
    size, kept = min(int(rank.max()) + 1, _BUSIEST_COLUMNS), rank < _BUSIEST_COLUMNS
    cell = demand.day[kept] * size + rank[kept]
    table = np.bincount(cell, demand.passengers[kept], len(demand.days) * size)
    return table.astype(np.float64).reshape(-1, size)


def _distances(profiles: Floats, others: Ints) -> Floats:
    squares = (profiles**2).sum(axis=1)
    squared = squares[:, None] + squares[others] - 2 * profiles @ profiles[others].T
    return np.asarray(np.sqrt(np.maximum(squared, 0)))


def _medoids(profiles: Floats, fixed: list[int], count: int) -> list[int]:
    """`fixed` and further days, so that the sum of each day's distance to its nearest is small."""
    spread = np.linspace(0, len(profiles) - 1, max(_CANDIDATES, count)).round().astype(np.int64)
    candidates = np.union1d(spread, fixed)
    distance = _distances(profiles, candidates)
    chosen: list[int] = np.searchsorted(candidates, fixed).tolist()

    def best_beside(others: list[int]) -> int:
        left = np.minimum(distance, distance[:, others].min(axis=1, keepdims=True)).sum(axis=0)
        left[others] = np.inf
        return int(left.argmin())

    while len(chosen) < count:
        chosen.append(best_beside(chosen))
    for _ in range(_ROUNDS):
        before = list(chosen)
        for at in range(len(fixed), count):
            chosen[at] = best_beside(chosen[:at] + chosen[at + 1 :])
        if chosen == before:
            break
    return [int(candidates[at]) for at in chosen]
