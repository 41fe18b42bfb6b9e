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
from trainplan.base.errors import InputError
from trainplan.io.gtfs.feed import Feed, row_numbers, rows_with, some
from trainplan.io.gtfs.modes import choose_routes, find_buses
from trainplan.io.gtfs.services import Calendar
from trainplan.io.gtfs.stations import Stations, read_stations
from trainplan.io.tabular.table import SHOWN
from trainplan.io.tabular.tables import Table

_TRIP_COLUMNS = "trip_short_name shape_id block_id trip_headsign trip_route_type route_type"
_CALL_COLUMNS = "pickup_type drop_off_type shape_dist_traveled timepoint"
UNKNOWN = -1


class Visit(NamedTuple):
    station: int
    arrival: int  # UNKNOWN where the feed gives no time
    departure: int
    stop: bool
    distance: float  # shape_dist_traveled, in the feed's own unit; NaN if not given
    exact: bool  # the feed gives the times, and does not call them approximate
    one_sided: bool = False  # passengers may only board, or only alight


class Trip(NamedTuple):
    id: str
    short_name: str
    shape: str
    block: str
    route: str
    mode: str
    runs: bool  # on the chosen date
    visits: tuple[Visit, ...]
    starts: tuple[int, ...]  # its departures on that date, if it runs at intervals

    @property
    def stations(self) -> tuple[int, ...]:
        return tuple(visit.station for visit in self.visits)

    @property
    def weight(self) -> int:
        """How many trains it stands for."""
        return len(self.starts) or 1


def read_trips(
    feed: Feed, routes: Sequence[str], asked: date | None, skip_faulty: bool
) -> tuple[list[Trip], Stations, date]:
    """The sound trips of `routes`, their stations, and the date that is taken."""
    table, times, modes = _rail_tables(feed, routes)
    rows, services = row_numbers(table, "trip_id"), table.texts("service_id")
    calendar = Calendar(feed, Counter(services))
    day = calendar.choose(asked)
    running = calendar.running(day.toordinal())
    today = {trip for trip, row in rows.items() if services[row] in running}
    stations, starts = read_stations(feed, times), _read_starts(feed, today)
    labels = [table.texts(c) for c in ("trip_short_name", "shape_id", "block_id", "route_id")]
    # Some railways put the train's number where its destination belongs.
    signs = zip(labels[0], table.texts("trip_headsign"), strict=True)
    labels[0] = [name or (sign if sign.isdigit() else "") for name, sign in signs]
    trips, faults = [], {}
    for trip, first_row, listed in _visits(times, stations):
        try:
            visits = _checked(listed, stations)
        except ValueError as error:
            faults[trip] = f"{times.where(first_row)}: trip {trip!r} {error}"
            continue
        if len(visits) > 1:
            # A start_time is for the first row of the trip, even if nobody may board there.
            lead = visits[0].departure - next(v.departure for v in listed if v.departure >= 0)
            name, shape, block, route = (column[rows[trip]] for column in labels)
            own = tuple(start + lead for start in starts.get(trip, ()))
            trips += [
                Trip(trip, name, shape, block, route, modes[route], trip in today, visits, own)
            ]
    _report_faults(feed, times, faults, today, skip_faulty)
    kept = {trip.id for trip in trips}.union(faults)
    if short := [trip for trip in rows if trip not in kept]:
        feed.note(f"left out trips that stop at fewer than two stations: {some(short)}")
    limited = (v for trip in trips if trip.runs for v in trip.visits[1:-1] if v.one_sided)
    if places := list(dict.fromkeys(stations.names[visit.station] for visit in limited)):
        feed.note(f"stops only to pick up, or only to set down, allow both, at {some(places)}")
    if not any(trip.runs for trip in trips):
        raise InputError(f"{times.name}: no trip of {day} stops at two stations")
    return trips, stations, day


def _rail_tables(feed: Feed, routes: Sequence[str]) -> tuple[Table, Table, dict[str, str]]:
    """The rows of trips.txt and stop_times.txt that are wanted, and each route's mode."""
    every = feed.table("trips", "route_id service_id trip_id", _TRIP_COLUMNS)
    modes = choose_routes(feed, routes, every)
    table = rows_with(every, "route_id", set(modes))
    columns = "trip_id arrival_time departure_time stop_id stop_sequence"
    times = feed.table("stop_times", columns, _CALL_COLUMNS)
    if strays := sorted(set(times.column("trip_id").values) - set(every.column("trip_id").values)):
        feed.note(f"left out stop times of trips that trips.txt lacks: {some(strays)}")
    wanted = set(table.column("trip_id").values)
    times = rows_with(times, "trip_id", wanted)
    if buses := find_buses(feed, table, modes, times):
        feed.note(f"left out buses that replace trains: {some(sorted(buses))}")
        table, times = (rows_with(own, "trip_id", wanted - buses) for own in (table, times))
    if not len(table):
        raise InputError(f"{table.name}: the chosen routes have no trips by rail")
    return table, times, modes


def _report_faults(
    feed: Feed, times: Table, faults: dict[str, str], today: set[str], skip: bool
) -> None:
    own = [trip for trip in faults if trip in today]
    if own and not skip:
        more = [f"{times.name}: and {len(own) - SHOWN:,} more"] * (len(own) > SHOWN)
        advice = f"{times.name}: --skip-faulty imports the feed without such trips"
        raise InputError(*(faults[trip] for trip in own[:SHOWN]), *more, advice)
    if own:
        feed.note(f"left out trains of the date with faulty times: {some(own)}")
    if others := [trip for trip in faults if trip not in today]:
        feed.note(f"left out trips of other dates with faulty times: {some(others)}")


def _visits(times: Table, stations: Stations) -> Iterator[tuple[str, int, list[Visit]]]:
    """Each trip's name, first row and visits in order."""
    with times.gathering():
        sequence = times.numbers("stop_sequence")
        arrival = times.times("arrival_time", required=False)
        departure = times.times("departure_time", required=False)
        distance = times.numbers("shape_dist_traveled", low=-np.inf, blank=nan)
        closed = [times.numbers(f"{c}_type", high=3, blank=0) == 1 for c in ("pickup", "drop_off")]
        timepoint = times.flags("timepoint", blank=True)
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
        timepoint & (np.maximum(arrival, departure) >= 0),
        closed[0] ^ closed[1],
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
        stop, exact = any(v.stop for v in own), any(v.exact for v in own)
        arrival = arrival if stop else departure
        one_sided = len(own) == 1 and own[0].one_sided
        visits.append(Visit(station, arrival, departure, stop, own[0].distance, exact, one_sided))
    stops = [position for position, visit in enumerate(visits) if visit.stop]
    if len(stops) < 2:
        return ()
    first, *middle, last = visits[stops[0] : stops[-1] + 1]
    if UNKNOWN in (first.departure, last.arrival):
        raise ValueError("has no time at its first or last stop")
    # There is nothing better to go by than the times at the ends, however they are marked.
    first = first._replace(arrival=first.departure, exact=True)
    return first, *middle, last._replace(departure=last.arrival, exact=True)


def _read_starts(feed: Feed, trips: set[str]) -> dict[str, list[int]]:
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
