"""What was understood of a case, and why no plan could serve it, if that is so."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trainplan.base.errors import InputError
from trainplan.evaluation.obstacles import obstacles
from trainplan.evaluation.section_loads import SectionLoads, most_trains, section_loads
from trainplan.model.case import CaseRecord
from trainplan.model.model import Model


@dataclass(frozen=True)
class PeakLoad:
    """A section's busiest period in one direction, if all ride nonstop at the time they wish."""

    stations: tuple[str, str]
    """The section's two ends, in the direction of travel."""
    day: str
    """The day of the peak."""
    time: int
    """When its period begins, in seconds from the service day's midnight."""
    passengers: float
    """The passengers who would enter the section in that period."""
    capacity: float
    """The most seats that the rules let through in a period; infinite if they set no limit."""


@dataclass(frozen=True, eq=False)
class CaseCheck:
    """What `check` found."""

    name: str
    """The case's name."""
    settings: Mapping[str, Any] = field(repr=False)
    """The settings in force, defaults included, laid out as in `case.toml`."""
    stations: tuple[str, ...] = field(repr=False)
    """The stations' names."""
    terminals: tuple[str, ...] = field(repr=False)
    """The stations where trains may start and end."""
    sections: int
    """How many sections of track there are."""
    km: float
    """Their total length."""
    routes: tuple[tuple[str, ...], ...] = field(repr=False)
    """The stations of each route, whether the settings list it or it follows from the demand."""
    pairs: int
    """How many pairs of stations have demand, counting each direction."""
    passengers: Mapping[str, float] = field(repr=False)
    """The passengers on each day."""
    changing: Mapping[str, float] = field(repr=False)
    """Those among them who must change trains."""
    peak_loads: tuple[PeakLoad, ...] = field(repr=False)
    """The peak of each section and direction with demand, the fullest first."""
    warnings: tuple[str, ...]
    """What the reader left out or assumed."""
    obstacles: tuple[str, ...]
    """Reasons why no plan can keep the rules and seat everyone."""

    @property
    def ready(self) -> bool:
        """Whether no obstacle was found. That does not prove that a plan exists."""
        return not self.obstacles


def check(case: CaseRecord) -> CaseCheck:
    """What `trainplan check` shows: the case as it was read, its peak loads and its obstacles."""
    if not isinstance(case, CaseRecord):
        raise InputError(f"the case must be a Case, as from read_case, not {type(case).__name__}")
    case._require_demand()
    model, names = case._model, case.stations
    network, demand, loads = model.network, model.demand, section_loads(model)
    return CaseCheck(
        name=case.name,
        settings=model.settings.model_dump(exclude_none=True),
        stations=names,
        terminals=tuple(names[at] for at in np.flatnonzero(network.terminal)),
        sections=len(network.km),
        km=float(network.km.sum()),
        routes=tuple(tuple(names[at] for at in route) for route in model.routes),
        pairs=int(np.count_nonzero(np.bincount(demand.origin * len(names) + demand.destination))),
        passengers=dict(zip(case.days, demand.totals.tolist(), strict=True)),
        changing=dict(zip(case.days, model.ride_groups.changing.tolist(), strict=True)),
        peak_loads=tuple(_peak_loads(model, loads)),
        warnings=case.warnings,
        obstacles=tuple(obstacles(model, loads)),
    )


def _peak_loads(model: Model, loads: SectionLoads) -> Iterator[PeakLoad]:
    network = model.network
    seats = most_trains(model) * max(k.seats for k in model.settings.trains.values() if k.planned)
    share = loads.peak / np.maximum(seats, 1e-9).reshape(-1, 2)  # a closed section comes first
    order = np.lexsort((-loads.peak.ravel(), -share.ravel()))
    for section, direction in (divmod(at, 2) for at in order.tolist()):
        if peak := float(loads.peak[section, direction]):
            a, b = network.ends[section][:: -1 if direction else 1]
            yield PeakLoad(
                (network.stations[a], network.stations[b]),
                model.demand.days[loads.peak_day[section, direction]],
                max(int(loads.peak_time[section, direction]), 0),
                peak,
                float(seats[2 * section + direction]),
            )
