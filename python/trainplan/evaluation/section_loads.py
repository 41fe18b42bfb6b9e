"""How many passengers want each section, beside how many seats the rules let through it."""

from dataclasses import dataclass

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.model.model import Model


@dataclass(frozen=True, eq=False)
class SectionLoads:
    """Arrays by section and direction; direction 0 runs from the section's first end."""

    peak: Floats  # passengers who would enter it in its busiest period
    peak_day: Ints
    peak_time: Ints  # when that period begins
    daily: Floats  # passengers on its busiest day
    daily_day: Ints


def most_trains(model: Model) -> Floats:
    """For each track, the most trains that the rules let enter it in a period."""
    headway = model.settings.rules.headway_s
    spaced = np.ceil(model.settings.day.period_s / headway) if headway else np.inf
    return np.asarray(np.minimum(model.trains_per_period, spaced))


def section_loads(model: Model) -> SectionLoads:
    """Everyone takes the shortest way, nonstop, at the time wished."""
    network, demand, day = model.network, model.demand, model.settings.day
    shape = len(network.km), 2
    loads = SectionLoads(*(np.zeros(shape, kind) for kind in (float, int, int, float, int)))
    first = int(demand.period.min())
    periods = int(demand.period.max()) - first + 1
    ride = np.where(np.isfinite(model.fastest_s), model.fastest_s, 0)
    delay = np.rint(ride / day.period_s).astype(np.int64)
    width = periods + int(delay.max())
    trees = {origin: _tree(model, origin) for origin in np.unique(demand.origin).tolist()}
    at_once = max(1, 10_000_000 // (width * 2 * len(network.km)))  # days; bounds the memory
    for begin in range(0, len(demand.days), at_once):
        days = min(at_once, len(demand.days) - begin)
        load = np.zeros((*shape, days, width))
        rows = np.flatnonzero((demand.day >= begin) & (demand.day < begin + days))
        rows = rows[np.argsort(demand.origin[rows], kind="stable")]
        for own in np.split(rows, np.flatnonzero(np.diff(demand.origin[rows])) + 1):
            origin = int(demand.origin[own[0]])
            beyond = np.zeros((len(network.stations), days, periods))
            cells = demand.destination[own], demand.day[own] - begin, demand.period[own] - first
            beyond[cells] = demand.passengers[own]
            for there, here, section, direction in trees[origin].tolist():
                beyond[here] += beyond[there]
                late = delay[origin, here]
                load[section, direction, :, late : late + periods] += beyond[there]
        by_period, by_day = load.reshape(*shape, -1), load.sum(axis=3)
        higher, (on, period) = (
            by_period.max(axis=2) > loads.peak,
            divmod(by_period.argmax(2), width),
        )
        loads.peak[higher] = by_period.max(axis=2)[higher]
        loads.peak_day[higher] = begin + on[higher]
        loads.peak_time[higher] = day.start_s + (first + period[higher]) * day.period_s
        higher = by_day.max(axis=2) > loads.daily
        loads.daily[higher] = by_day.max(axis=2)[higher]
        loads.daily_day[higher] = begin + by_day.argmax(axis=2)[higher]
    return loads


def _tree(model: Model, origin: int) -> Ints:
    """Steps from `origin`, farthest first: station, the one before, section and direction."""
    network = model.network
    km, distance = network.km.tolist(), network.distance[origin].tolist()
    firsts, steps = network.ends[:, 0].tolist(), []
    for there in np.argsort(distance)[::-1].tolist():
        if 0 < distance[there] < np.inf:
            options = network.neighbours[there].items()
            _, here, section = min((distance[n] + km[s], n, s) for n, s in options)
            steps.append((there, here, section, int(firsts[section] != here)))
    return np.array(steps, np.int64)
