"""Trips as trains over the track, and the run and dwell times that they show to be possible."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise
from math import inf
from statistics import median
from typing import NamedTuple

from trainplan.base import limits
from trainplan.base.clock import format_clock
from trainplan.base.errors import InputError
from trainplan.io.gtfs.feed import Feed, some
from trainplan.io.gtfs.hops import Pair, pair
from trainplan.io.gtfs.stations import distinct_names
from trainplan.io.gtfs.track import Track
from trainplan.io.gtfs.trips import UNKNOWN, Trip, Visit, read_starts
from trainplan.model.plan import Call, Plan, Train

TYPE = "standard"


class Timings(NamedTuple):
    run_s: dict[Pair, int]  # the fastest run; missing where no trip takes any time
    dwell_s: int | None  # the shortest stay at a stop on the way, if there is such a stop
    stop_cost_s: float  # what a stop adds to a journey at those run times, typically


def over_track(trip: Trip, track: Track) -> Trip:
    """`trip` with the stations that it passes, and with times where the feed has none."""
    visits = [trip.visits[0]]
    for a, b in pairwise(trip.visits):
        passed = track.way(a.station, b.station)[1:-1]
        visits += [*(Visit(station, UNKNOWN, UNKNOWN, False, 0) for station in passed), b]
    timed = [position for position, visit in enumerate(visits) if visit.arrival != UNKNOWN]
    for begin, end in pairwise(timed):
        if end > begin + 1:
            way = [visit.station for visit in visits[begin : end + 1]]
            hops = [track.neighbours[a][b] for a, b in pairwise(way)]
            by_time = all(hop.seconds < inf for hop in hops)
            *along, whole = accumulate(h.seconds if by_time else h.km + 1e-6 for h in hops)
            left, reached = visits[begin].departure, visits[end].arrival
            for position, part in enumerate(along, begin + 1):
                time = left + round((reached - left) * part / whole)
                visits[position] = visits[position]._replace(arrival=time, departure=time)
    return trip._replace(visits=tuple(visits))


def timings(trips: list[Trip]) -> Timings:
    run_s: dict[Pair, int] = {}
    for trip in trips:
        for a, b in pairwise(trip.visits):
            if taken := b.arrival - a.departure:
                key = pair(a.station, b.station)
                run_s[key] = min(run_s.get(key, taken), taken)
    stays, costs = [], []
    for trip in (trip for trip in trips if trip.runs):
        if own := [visit.departure - visit.arrival for visit in trip.visits[1:-1] if visit.stop]:
            nonstop = sum(run_s.get(pair(a, b), 0) for a, b in pairwise(trip.stations))
            costs.append((trip.visits[-1].arrival - trip.visits[0].departure - nonstop) / len(own))
            stays.append(min(own))
    return Timings(run_s, min(stays, default=None), median(costs or [0]))


def operated_plan(feed: Feed, trips: list[Trip], stations: list[str]) -> Plan:
    """The trains of the chosen date in order of departure, each under its public number if any."""
    trips = [trip for trip in trips if trip.runs]
    starts = read_starts(feed, {trip.id for trip in trips})
    counts = [len(starts.get(trip.id, [0])) for trip in trips]
    calls = sum(count * len(trip.visits) for count, trip in zip(counts, trips, strict=True))
    if sum(counts) > limits.TRAINS or calls > limits.CALLS:
        raise InputError(
            f"{feed.path}: {sum(counts):,} trains with {calls:,} calls, and the limits are "
            f"{limits.TRAINS:,} and {limits.CALLS:,}; choose some routes with --route"
        )
    runs = sorted(_runs(trips, starts), key=lambda run: run[0])
    names = distinct_names([name for _, name, _ in runs], [trip.id for *_, trip in runs])
    trains = []
    for name, (start, _, trip) in zip(names, runs, strict=True):
        later = start - trip.visits[0].departure
        own = (
            Call(stations[at], arrival + later, departure + later, stop)
            for at, arrival, departure, stop, _ in trip.visits
        )
        trains.append(Train(name, TYPE, tuple(own)))
    hasty = [t.name for t in trains if any(a.departure == b.arrival for a, b in pairwise(t.calls))]
    if hasty:
        feed.note(f"trains that take no time over a section will count as too fast: {some(hasty)}")
    return Plan(tuple(trains))


def _runs(trips: list[Trip], starts: Mapping[str, list[int]]) -> Iterator[tuple[int, str, Trip]]:
    numbers = Counter(trip.short_name for trip in trips)
    for trip in trips:
        name = trip.short_name if trip.short_name and numbers[trip.short_name] == 1 else trip.id
        name = " ".join(name.split())[: limits.NAME_LENGTH - 20] or "train"
        if trip.id not in starts:
            yield trip.visits[0].departure, name, trip
        for start in starts.get(trip.id, ()):
            yield start, f"{name} {format_clock(start, seconds=bool(start % 60))}", trip
