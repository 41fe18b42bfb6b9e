"""What trains can do on a network, whatever the demand."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import ROUNDING
from trainplan.model.network import Network
from trainplan.model.plan import Train
from trainplan.model.settings import Settings


class Closure(NamedTuple):
    """A section that is closed both ways. A train may leave it at `start` or enter at `end`."""

    section: int
    start: int  # seconds from the service day's midnight
    end: int


@dataclass(frozen=True, eq=False)
class Railway:
    """Checked settings and network. Train types count in the order of the settings."""

    settings: Settings
    network: Network
    fixed: tuple[Train, ...] = field(default=(), kw_only=True)  # which every plan must hold
    closures: tuple[Closure, ...] = field(default=(), kw_only=True)

    def is_fixed(self, train: Train) -> bool:
        """Whether `train` is one of the fixed trains, unaltered in name, type, way and times."""
        return self._fixed.get(train.name) == train._replace(calls=tuple(train.calls))

    def with_fixed_times(self, train: Train) -> Train:
        """The fixed train with the name, type, stops and first departure of `train`, or `train`."""
        fixed = self._fixed.get(train.name, train)
        return fixed if _outline(fixed) == _outline(train) else train

    @cached_property
    def _fixed(self) -> dict[str, Train]:
        return {train.name: train for train in self.fixed}

    @cached_property
    def run_s(self) -> Ints:
        """Least running time, types × tracks."""
        speed = np.array([[kind.speed_kmh] for kind in self.settings.trains.values()])
        km = np.repeat(self.network.km, 2)
        least = np.fmax(km / speed * 3600, self.network.track_run_min * 60)
        return np.asarray(least + 0.5, np.int64)

    @cached_property
    def dwell_s(self) -> Ints:
        """Least time at an intermediate stop, types × stations."""
        usual = np.array([[kind.dwell_min] for kind in self.settings.trains.values()])
        own = self.network.dwell_min
        return np.asarray(np.rint(np.where(np.isnan(own), usual, own) * 60), np.int64)

    @cached_property
    def transfer_s(self) -> Ints:
        """Least time for a change of train, by station."""
        own, usual = self.network.transfer_min, self.settings.passengers.transfer_min
        return np.asarray(np.rint(np.where(np.isnan(own), usual, own) * 60), np.int64)

    @cached_property
    def trains_per_period(self) -> Floats:
        """How many trains may enter each track in a period.

        These are whole numbers, held as floats so that a track with no limit can be infinite.
        """
        own, usual = self.network.track_trains_per_hour, self.settings.rules.trains_per_hour
        hourly = np.where(np.isnan(own), usual or np.inf, own)
        return np.asarray(np.floor(hourly * self.settings.day.period_s / 3600 + ROUNDING))

    @cached_property
    def fastest_s(self) -> Floats:
        """The fastest nonstop ride from each station to each other."""
        return self.network.shortest_by_track(self.run_s.min(axis=0))

    @property
    def operating_rules(self) -> list[str]:
        """The names of the rules that are on, among those that Zhou et al. (2022) do not have."""
        kinds = self.settings.trains.values()
        on = {
            "single_track": self.network.single_track.any(),
            "platforms": not np.isnan(self.network.platforms).all(),
            "closure": self.closures,
            "trainsets": any(kind.balanced for kind in kinds),
            "fixed": self.fixed or not all(kind.planned for kind in kinds),
            "cycle": self.settings.rules.cycle_s,
        }
        return [name for name, is_on in on.items() if is_on]


def _outline(train: Train) -> tuple[str, int, list[str]]:
    return train.type, train.calls[0].departure, [call.station for call in train.calls if call.stop]
