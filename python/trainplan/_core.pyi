from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trainplan.base.arrays import Floats, Ints

class Market:
    def __init__(
        self,
        group_starts: ArrayLike,
        ride_starts: ArrayLike,
        unserved_cost: ArrayLike,
        wished: ArrayLike,
        departure: ArrayLike,
        duration: ArrayLike,
        first_leg: ArrayLike,
        end_leg: ArrayLike,
        legs: int,
    ) -> None: ...
    def cheapest(self, prices: ArrayLike) -> Ints: ...
    def seat(
        self, passengers: ArrayLike, free_seats: ArrayLike, prices: ArrayLike
    ) -> tuple[Ints, Ints, Floats]: ...

NEVER: int
PASS: int

class Problem:
    def __init__(
        self,
        *,
        day: Sequence[int],
        headway: int,
        max_gaps: Sequence[int],
        peaks: Sequence[tuple[int, int]],
        trains_per_period: ArrayLike,
        always_stop: ArrayLike,
        passing: ArrayLike,
        types: Sequence[tuple[int, float, float, Sequence[int], Sequence[int]]],
        services: Sequence[tuple[Sequence[int], Sequence[int]]],
        pairs: ArrayLike,
        wished: ArrayLike,
        demand: ArrayLike,
        units_per_passenger: float,
        operator_weight: float,
        cost_per_passenger_second: float,
        crowding: Sequence[float] | None,
    ) -> None: ...

class Stop:
    def __init__(self) -> None: ...
    def request(self) -> None: ...
    @property
    def requested(self) -> bool: ...

class Scored:
    @property
    def plan(self) -> NDArray[np.int32]: ...
    @property
    def costs(self) -> list[float]: ...
    @property
    def faults(self) -> int: ...
    @property
    def unserved(self) -> list[float]: ...

class Outcome:
    @property
    def last(self) -> Scored: ...
    @property
    def best(self) -> Scored: ...
    @property
    def records(self) -> list[Scored | None]: ...
    @property
    def iterations(self) -> int: ...
    @property
    def memory(self) -> Floats: ...
    @property
    def moves(self) -> dict[str, tuple[int, int, int]]: ...

def has_avx2() -> bool: ...
def score(
    problem: Problem, plan: ArrayLike, days: Sequence[int], *, vector: bool = True
) -> Scored: ...
def anneal(
    problem: Problem,
    plan: ArrayLike,
    days: Sequence[int],
    *,
    first: Sequence[float],
    last: Sequence[float],
    iterations: int,
    seconds: float,
    seed: int,
    stop: Stop,
    offsets: Sequence[float] = (),
    scales: Sequence[float] = (),
    records: Sequence[float] = (),
    services: ArrayLike = (),
    window: Sequence[int] = ...,
    donors: Sequence[ArrayLike] = (),
    memory: ArrayLike = (),
    ripples: int = ...,
    vector: bool = True,
    screen: bool = True,
    audit: bool = False,
) -> Outcome: ...

class Auction:
    def __init__(
        self,
        market: Market,
        passengers: ArrayLike,
        seats: ArrayLike,
        free: ArrayLike,
        at_full: ArrayLike,
        power: float,
    ) -> None: ...
    def advance(self, rounds: int, settled: float) -> bool: ...
    def prices(self) -> Floats: ...
    def flows(self) -> tuple[Ints, Ints, Floats]: ...

class PaperFound:
    @property
    def start(self) -> Scored: ...
    @property
    def best(self) -> Scored: ...
    @property
    def day_bests(self) -> list[Scored]: ...
    @property
    def history(self) -> list[tuple[int, float, float, float]]: ...

def paper_opening(
    problem: Problem, candidates: Sequence[Sequence[int]], *, seed: int, stop: Stop
) -> NDArray[np.int32]: ...
def paper_search(
    problem: Problem,
    candidates: Sequence[Sequence[int]],
    *,
    options: dict[str, object],
    days: Sequence[int],
    objective: str,
    starts: Sequence[ArrayLike],
    reserves: Sequence[ArrayLike],
    fixed: Sequence[float],
    iterations: int,
    seconds: float,
    seed: int,
    stop: Stop,
) -> PaperFound: ...
def paper_score(problem: Problem, plan: ArrayLike, days: Sequence[int]) -> Scored: ...
def paper_spin(
    kind: str, values: Sequence[float], others: Sequence[float] = (), *, draws: int, seed: int
) -> list[int]: ...
