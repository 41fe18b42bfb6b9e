"""Passengers by day, pair and period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.base.errors import InputError, did_you_mean


@dataclass(frozen=True, eq=False)
class Demand:
    """One row for each day, pair and period with passengers. No row is repeated or empty."""

    days: tuple[str, ...]
    day: Ints  # position in `days`
    origin: Ints
    destination: Ints
    period: Ints  # counted from `day.start`; negative before it
    passengers: Floats

    @classmethod
    def none(cls) -> "Demand":
        """No days at all, for a case that only serves to read and export plans."""
        empty = np.zeros(0, np.int64)
        return cls((), empty, empty, empty, empty, np.zeros(0))

    @property
    def totals(self) -> Floats:
        """Passengers on each day."""
        return np.bincount(self.day, self.passengers, len(self.days)).astype(np.float64)

    def select(self, days: Sequence[str]) -> "Demand":
        """The same demand on the named days alone, in that order."""
        unknown = [day for day in days if day not in self.days]
        if unknown:
            raise InputError(
                *(f"the demand has no day {d!r}{did_you_mean(d, self.days)}" for d in unknown)
            )
        chosen = tuple(dict.fromkeys(days))
        if not chosen:
            raise InputError("no day is chosen")
        position = np.array([chosen.index(day) if day in chosen else -1 for day in self.days])
        rows = position[self.day] >= 0
        return replace(
            self,
            days=chosen,
            day=position[self.day[rows]],
            origin=self.origin[rows],
            destination=self.destination[rows],
            period=self.period[rows],
            passengers=self.passengers[rows],
        )


def passengers(count: float) -> str:
    """A count in words, for messages."""
    return f"{round(count, 4):,.12g} passenger{'' if count == 1 else 's'}"
