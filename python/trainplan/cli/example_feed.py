"""The example `coast-feed`: a GTFS feed and ticket records of a railway that does not exist.

Every figure here is invented. The files are made on demand, since the tickets alone would be larger
than all the other examples together, and they are the same every time.
"""

import datetime as dt
import io
import math
import zipfile
from collections.abc import Iterator
from itertools import accumulate, pairwise, permutations
from random import Random
from typing import NamedTuple

from trainplan.base.clock import format_clock
from trainplan.base.csv_text import rows_csv


class _Stop(NamedTuple):
    id: str
    name: str
    km: int
    size: float  # Trips between two stops are in proportion to the product of their sizes.


_STOPS = (
    _Stop("PRT", "Port", 0, 10),
    _Stop("QUA", "Quay", 5, 1.5),
    _Stop("RFF", "Reef", 12, 0.4),
    _Stop("SND", "Sands", 20, 2),
    _Stop("TID", "Tidemill", 29, 4),
    _Stop("UPL", "Upland", 38, 0.3),
    _Stop("VAL", "Vale", 46, 0.6),
    _Stop("WCL", "Westcliff", 58, 3),
)
_KM_A_DEGREE = 111.2  # The line runs along the equator, out at sea.

# Today's timetable: a stopping train every half hour each way, and a few more in the peaks.
_SECONDS_A_KM, _DWELL_S = 40, 90
_HALF_HOURS = range(6 * 60, 22 * 60 + 1, 30)
_SERVICES = (  # The stops, the direction's id, and the departures in minutes from midnight.
    (_STOPS, 0, _HALF_HOURS),
    (_STOPS[::-1], 1, _HALF_HOURS),
    (_STOPS[:5], 0, (405, 435, 1005, 1035)),
    (_STOPS[4::-1], 1, (460, 490, 1060, 1090)),
)

_DATES = [dt.date(2025, 3, 3) + dt.timedelta(days) for days in range(14)]
_TRIPS = (9000, 9600, 9600, 9400, 8600, 5200, 4000)  # From Monday to Sunday.
_COMMUTING = (0.6, 0.62, 0.62, 0.6, 0.45, 0.1, 0.05)  # Their share that travels in the peaks.
_DAY_NOISE = 0.1  # A day's trips are within this share of its weekday's.
_TO_PORT, _FROM_PORT = (6, 9.5, 7.5), (15, 19.5, 17.25)  # A peak's first, last and busiest hour.
_ALL_DAY = (6, 22, 14)


def feed_and_tickets() -> dict[str, bytes]:
    """The example's files, by name."""
    tickets = [("Ticket", "Entry time", "From", "To"), *_tickets()]
    return {"coast.zip": _feed(), "tickets.csv": rows_csv(tickets).encode()}


def _feed() -> bytes:
    trips, stop_times = [], []
    for stops, direction, departures in _SERVICES:
        runs_s = [abs(b.km - a.km) * _SECONDS_A_KM + _DWELL_S for a, b in pairwise(stops)]
        for minute in departures:
            trip = f"{'WE'[direction]}{minute // 60:02}{minute % 60:02}"
            trips.append(("coast", "daily", trip, direction))
            for order, (stop, leaves) in enumerate(
                zip(stops, accumulate(runs_s, initial=minute * 60), strict=True)
            ):
                arrives = leaves - _DWELL_S if order else leaves
                times = map(format_clock, (arrives, arrives if stop is stops[-1] else leaves))
                stop_times.append((trip, *times, stop.id, order, abs(stop.km - stops[0].km)))
    week = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
    tables: dict[str, tuple[str, list[tuple[object, ...]]]] = {
        "agency": (
            "agency_name,agency_url,agency_timezone",
            [("Synthetic Coast Railway", "https://example.com", "UTC")],
        ),
        "stops": (
            "stop_id,stop_name,stop_lat,stop_lon",
            [(stop.id, stop.name, 0, f"{-20 - stop.km / _KM_A_DEGREE:.5f}") for stop in _STOPS],
        ),
        "routes": ("route_id,route_long_name,route_type", [("coast", "Coast line", 2)]),
        "calendar": (
            f"service_id,{week},start_date,end_date",
            [("daily", *[1] * 7, f"{_DATES[0]:%Y%m%d}", f"{_DATES[-1]:%Y%m%d}")],
        ),
        "trips": ("route_id,service_id,trip_id,direction_id", [*trips]),
        "stop_times": (
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence,shape_dist_traveled",
            [*stop_times],
        ),
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, (header, rows) in tables.items():
            # A bare ZipInfo carries no time of writing.
            archive.writestr(zipfile.ZipInfo(f"{name}.txt"), rows_csv([header.split(","), *rows]))
    return packed.getvalue()


def _tickets() -> Iterator[tuple[str, str, str, str]]:
    random, pairs = Random(0), list(permutations(_STOPS, 2))
    weights = [a.size * b.size / math.sqrt(abs(a.km - b.km)) for a, b in pairs]
    for date in _DATES:
        count = round(_TRIPS[date.weekday()] * random.uniform(1 - _DAY_NOISE, 1 + _DAY_NOISE))
        trips = []
        for origin, destination in random.choices(pairs, weights, k=count):
            peak = _TO_PORT if destination.km < origin.km else _FROM_PORT
            hours = peak if random.random() < _COMMUTING[date.weekday()] else _ALL_DAY
            trips.append((int(random.triangular(*hours) * 3600), origin.id, destination.id))
        for number, (second, start, end) in enumerate(sorted(trips), 1):
            yield f"{date:%m%d}-{number}", f"{date} {format_clock(second)}", start, end
