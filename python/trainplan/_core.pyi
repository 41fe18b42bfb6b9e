from numpy.typing import ArrayLike

from trainplan.arrays import Floats, Ints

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
    def estimate_prices(self, passengers: ArrayLike, seats: ArrayLike, rounds: int) -> Floats: ...
    def seat(
        self, passengers: ArrayLike, free_seats: ArrayLike, prices: ArrayLike
    ) -> tuple[Ints, Ints, Floats]: ...
