"""Stations whose platforms cannot take the stops that their passengers and the gap rule need."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import format_clock
from trainplan.evaluation.obstacles.bounds import Bounds
from trainplan.evaluation.rules.inspection import span


def too_few(case: Bounds) -> Iterator[str]:
    """The stations where the stops of a day take longer than the platforms have time for."""
    network, day = case.network, case.model.settings.day
    limited = np.flatnonzero(~np.isnan(network.platforms)).tolist()
    if not limited:
        return
    demand, terminal_s = case.model.demand, min(kind.terminal_s for kind in case.kinds.values())
    boarding, alighting = _unseated(case, demand.origin), _unseated(case, demand.destination)
    leaving, arriving = _for_gaps(case)
    for station in limited:
        out = max(case.trains_to_seat(boarding[station]), leaving[station])
        home = max(case.trains_to_seat(alighting[station]), arriving[station])
        stops, stay = max(out, home), int(case.dwell_s[station])
        if len(network.neighbours[station]) == 1:
            stops, stay = out + home, terminal_s  # No train both arrives and leaves here.
        elif network.terminal[station]:
            stay = min(stay, terminal_s)
        inward = [network.track(other, station) for other in network.neighbours[station]]
        first, last = day.start_s - stay, _last_arrival(case, inward) + stay
        platforms = int(network.platforms[station])
        if stay and stops > (room := platforms * ((last - first) // stay)):
            name, hours = network.stations[station], (max(first, 0), last)
            limit = "it has no platform"
            if platforms:
                limit = (
                    f"its {platforms} platform{'s take' if platforms > 1 else ' takes'} {room:,} "
                    f"in {'-'.join(format_clock(time, seconds=False) for time in hours)} at "
                    f"{span(stay)} each"
                )
            yield (
                f"{stops:,} train{'s' * (stops > 1)} or more must stop at {name}, and {limit}; "
                f"raise platforms in stations.csv{', or shorten the stops' * bool(platforms)}"
            )


def _unseated(case: Bounds, end: Ints) -> Floats:
    """By station: the most passengers of a day with this `end` there, less the fixed seats."""
    demand, count = case.model.demand, len(case.network.stations)
    by_day = np.bincount(demand.day * count + end, demand.passengers, len(demand.days) * count)
    people = np.asarray(by_day.reshape(-1, count).max(axis=0), np.float64)
    for train, seats in case.carrying:
        np.subtract.at(people, case.stops_of(train), seats)
    return people


def _for_gaps(case: Bounds) -> tuple[Counter[int], Counter[int]]:
    """By station: the trains that the gap rule needs to leave it, and to arrive at it."""
    by_track: Counter[int] = Counter()
    leaving: Counter[int] = Counter()
    arriving: Counter[int] = Counter()
    for window in case.windows:
        trains = case.trains_for(window)
        arriving[window.destination] = max(arriving[window.destination], trains)
        if len(window.exits) == 1:
            by_track[window.exits[0]] = max(by_track[window.exits[0]], trains)
    for track, trains in by_track.items():
        leaving[int(case.network.track_ends[track, 0])] += trains
    return leaving, arriving


def _last_arrival(case: Bounds, tracks: list[int]) -> int:
    return int((case.latest_s[tracks] + case.model.run_s[:, tracks].max(axis=0)).max())
