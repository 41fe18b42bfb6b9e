"""What trains can do on a network, whatever the demand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import ROUNDING
from trainplan.model.network import Network
from trainplan.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Railway:
    """Checked settings and network. Train types count in the order of the settings."""

    settings: Settings
    network: Network

    @cached_property
    def run_s(self) -> Ints:
        """Least running time, types × sections."""
        speed = np.array([[kind.speed_kmh] for kind in self.settings.trains.values()])
        least = np.fmax(self.network.km / speed * 3600, self.network.run_min * 60)
        return np.asarray(least + 0.5, np.int64)

    @cached_property
    def dwell_s(self) -> Ints:
        """Least time at an intermediate stop, types × stations."""
        usual = np.array([[kind.dwell_min] for kind in self.settings.trains.values()])
        own = self.network.dwell_min
        return np.asarray(np.rint(np.where(np.isnan(own), usual, own) * 60), np.int64)

    @cached_property
    def trains_per_period(self) -> Floats:
        """How many trains may enter each section one way in a period.

        These are whole numbers, held as floats so that a section with no limit can be infinite.
        """
        own, usual = self.network.trains_per_hour, self.settings.rules.trains_per_hour
        hourly = np.where(np.isnan(own), usual or np.inf, own)
        return np.asarray(np.floor(hourly * self.settings.day.period_s / 3600 + ROUNDING))

    @cached_property
    def fastest_s(self) -> Floats:
        """The fastest nonstop ride between stations."""
        return self.network.shortest(self.run_s.min(axis=0).astype(np.float64))
