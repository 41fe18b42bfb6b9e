from numpy.typing import ArrayLike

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
