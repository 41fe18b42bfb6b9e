"""The trips of the chosen routes, on every date, as calls at stations."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from math import nan
from typing import NamedTuple

import numpy as np

from trainplan.base import limits
from trainplan.base.clock import DAY, format_clock
from trainplan.base.errors import InputError, did_you_mean
from trainplan.base.text import fold
from trainplan.io.gtfs.feed import Feed, row_numbers, rows_with, some
from trainplan.io.gtfs.services import Calendar
from trainplan.io.gtfs.stations import Stations, read_stations
from trainplan.io.tabular.table import SHOWN
from trainplan.io.tabular.tables import Table

# Tram, metro, rail, cable tram, funicular and monorail, then the extended types for the same.
_RAIL = {0, 1, 2, 5, 7, 12, *range(100, 200), *range(300, 700), *range(900, 1000), 1400}
_CALL_COLUMNS = "pickup_type drop_off_type shape_dist_traveled"
UNKNOWN = -1


class Visit(NamedTuple):
    station: int
    arrival: int  # UNKNOWN where the feed gives no time
    departure: int
    stop: bool
    distance: float  # shape_dist_traveled, in the feed's own unit; NaN if not given


class Trip(NamedTuple):
    id: str
    short_name: str
    shape: str
    runs: bool  # on the chosen date
    visits: tuple[Visit, ...]

    @property
    def stations(self) -> tuple[int, ...]:
        return tuple(visit.station for visit in self.visits)


def read_trips(
    feed: Feed, routes: Sequence[str], asked: date | None
) -> tuple[list[Trip], Stations, date]:
    every = feed.table("trips", "route_id service_id trip_id", "trip_short_name shape_id")
    table = rows_with(every, "route_id", _chosen_routes(feed, routes, every))
    rows, services = row_numbers(table, "trip_id"), table.texts("service_id")
    if not rows:
        raise InputError(f"{table.name}: the chosen routes have no trips")
    calendar = Calendar(feed, Counter(services))
    day = calendar.choose(asked)
    running = calendar.running(day.toordinal())

    columns = "trip_id arrival_time departure_time stop_id stop_sequence"
    times = feed.table("stop_times", columns, _CALL_COLUMNS)
    if strays := sorted(set(times.column("trip_id").values) - set(every.column("trip_id").values)):
        feed.note(f"left out stop times of trips that trips.txt lacks: {some(strays)}")
    times = rows_with(times, "trip_id", set(rows))
    stations = read_stations(feed, times)
    names, shapes = table.texts("trip_short_name"), table.texts("shape_id")
    trips, faults, ignored = [], [], []
    for trip, first_row, visits in _visits(times, stations):
        row = rows[trip]
        try:
            checked = _checked(visits, stations)
        except ValueError as error:
            if services[row] in running:
                faults.append(f"{times.where(first_row)}: trip {trip!r} {error}")
            ignored.append(trip)
        else:
            trips += [Trip(trip, names[row], shapes[row], services[row] in running, checked)]
    if faults:
        more = [f"{times.name}: and {len(faults) - SHOWN:,} more"] * (len(faults) > SHOWN)
        raise InputError(*faults[:SHOWN], *more)
    if ignored:
        feed.note(f"left out trips of other dates with faulty times: {some(ignored)}")
    trips = [trip for trip in trips if len(trip.visits) > 1]
    kept = {trip.id for trip in trips}.union(ignored)
    if short := [trip for trip in rows if trip not in kept]:
        feed.note(f"left out trips that stop at fewer than two stations: {some(short)}")
    if not any(trip.runs for trip in trips):
        raise InputError(f"{times.name}: no trip of {day} stops at two stations")
    return trips, stations, day


def _chosen_routes(feed: Feed, asked: Sequence[str], trips: Table) -> set[str]:
    table = feed.table("routes", "route_id route_type", "route_short_name route_long_name")
    ids, short, long = (table.texts(f"route_{c}") for c in ("id", "short_name", "long_name"))
    labels = list(dict.fromkeys(a or b or c for a, b, c in zip(short, long, ids, strict=True)))
    if asked:
        named: dict[str, set[str]] = defaultdict(set)
        for names in zip(ids, short, long, strict=True):
            for name in filter(None, names):
                named[fold(name)].add(names[0])
        if unknown := [name for name in asked if fold(name) not in named]:
            known, listed = [*ids, *short, *long], f"; there is {some(labels)}"
            raise InputError(
                *(
                    f"{table.name}: no route {n!r}{did_you_mean(n, known) or listed}"
                    for n in unknown
                )
            )
        return set().union(*({name} if name in ids else named[fold(name)] for name in asked))
    if strays := sorted(set(trips.column("route_id").values) - set(ids)):
        feed.note(f"left out trips of routes that routes.txt lacks: {some(strays)}")
    rail = [kind in _RAIL for kind in table.numbers("route_type").tolist()]
    if not any(rail):
        raise InputError(
            f"{table.name}: no route is a railway by its route_type; name those to import with "
            f"--route. There is {some(labels)}"
        )
    if others := [short[n] or long[n] or ids[n] for n in range(len(ids)) if not rail[n]]:
        feed.note(f"left out routes that are not railways: {some(others)}")
    return {route for route, is_rail in zip(ids, rail, strict=True) if is_rail}


def _visits(times: Table, stations: Stations) -> Iterator[tuple[str, int, list[Visit]]]:
    """Each trip's name, first row and visits in order."""
    with times.gathering():
        sequence = times.numbers("stop_sequence")
        arrival = times.times("arrival_time", required=False)
        departure = times.times("departure_time", required=False)
        distance = times.numbers("shape_dist_traveled", low=-np.inf, blank=nan)
        closed = [times.numbers(f"{c}_type", high=3, blank=0) == 1 for c in ("pickup", "drop_off")]
    trip, stop = times.column("trip_id"), times.column("stop_id")
    order = np.lexsort((sequence, trip.codes))
    repeated = (np.diff(trip.codes[order]) == 0) & (np.diff(sequence[order]) == 0)
    times.refuse_rows(
        order[1:][repeated],
        lambda row: f"trip {trip.values[trip.codes[row]]!r} has this stop_sequence twice",
    )
    columns = (
        np.array([stations.of_stop[name] for name in stop.values], np.int64)[stop.codes],
        np.where(arrival < 0, departure, arrival),
        np.where(departure < 0, arrival, departure),
        ~(closed[0] & closed[1]),
        distance,
    )
    for rows in np.split(order, np.flatnonzero(np.diff(trip.codes[order])) + 1):
        if len(rows):
            visits = list(map(Visit, *(column[rows].tolist() for column in columns)))
            yield trip.values[trip.codes[rows[0]]], int(rows[0]), visits


def _checked(listed: list[Visit], stations: Stations) -> tuple[Visit, ...]:
    """From the first stop to the last, with one visit for two platforms of a station in a row."""
    visits, latest = [], 0
    for station, group in groupby(listed, key=lambda visit: visit.station):
        own = list(group)
        times = [time for v in own for time in (v.arrival, v.departure) if time != UNKNOWN]
        for position, time in enumerate(times):
            # Against the specification, some feeds go from 23:58 to 00:03.
            time += DAY * (DAY * 3 // 4 < latest - time <= DAY)
            if time < latest:
                raise ValueError(
                    f"runs backwards: it is at {stations.names[station]!r} at "
                    f"{format_clock(time)}, after a call at {format_clock(latest)}"
                )
            times[position] = latest = time
        arrival, departure = (times[0], times[-1]) if times else (UNKNOWN, UNKNOWN)
        stop = any(visit.stop for visit in own)
        visits.append(
            Visit(station, arrival if stop else departure, departure, stop, own[0].distance)
        )
    stops = [position for position, visit in enumerate(visits) if visit.stop]
    if len(stops) < 2:
        return ()
    first, *middle, last = visits[stops[0] : stops[-1] + 1]
    if UNKNOWN in (first.departure, last.arrival):
        raise ValueError("has no time at its first or last stop")
    return first._replace(arrival=first.departure), *middle, last._replace(departure=last.arrival)


def read_starts(feed: Feed, trips: set[str]) -> dict[str, list[int]]:
    """The first departures of those `trips` that run at intervals."""
    table = feed.table_if_any("frequencies", "trip_id start_time end_time headway_secs")
    if table is None:
        return {}
    table = rows_with(table, "trip_id", trips)
    with table.gathering():
        begin, end = table.times("start_time"), table.times("end_time")
        headway = table.numbers("headway_secs", low=1, high=limits.PLAN_S)
    step = np.rint(headway).astype(np.int64)
    table.refuse_rows(np.flatnonzero(end < begin), lambda _: "end_time is before start_time")
    if (count := int(((end - begin) // step).sum())) > limits.TRAINS:
        raise InputError(f"{table.name}: {count:,} trains; the limit is {limits.TRAINS:,}")
    starts: dict[str, set[int]] = defaultdict(set)
    for trip, *span in zip(table.texts("trip_id"), begin, end, step, strict=True):
        starts[trip].update(range(*span) or [int(span[0])])
    return {trip: sorted(times) for trip, times in starts.items()}
