"""A plan as a feed."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from os import PathLike
from pathlib import Path
from typing import TypeAlias
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo
from zoneinfo import available_timezones

import numpy as np

from trainplan.base.atomic import write_bytes
from trainplan.base.clock import format_clock
from trainplan.base.errors import InputError, did_you_mean
from trainplan.evaluation.trainsets import all_workings
from trainplan.io.gtfs.feed import some
from trainplan.io.gtfs.stations import distinct_names
from trainplan.io.gtfs.transfers import REBOARD
from trainplan.io.values.date_options import WEEKDAYS, to_date
from trainplan.model.case import CaseRecord
from trainplan.model.network import Network
from trainplan.model.plan import Plan, Train
from trainplan.model.railway import Railway
from trainplan.model.timetable import make_timetable

_Row: TypeAlias = Sequence[object]
_ROUTE_TYPES = {"tram": 0, "metro": 1, "rail": 2}
_HEADERS = {
    "agency": "agency_id agency_name agency_url agency_timezone",
    "stops": "stop_id stop_name stop_lat stop_lon",
    "routes": "route_id agency_id route_long_name route_type",
    "calendar": f"service_id {' '.join(WEEKDAYS)} start_date end_date",
    "trips": "route_id service_id trip_id trip_short_name trip_headsign direction_id shape_id "
    "block_id",
    "stop_times": "trip_id arrival_time departure_time stop_id stop_sequence shape_dist_traveled",
    "shapes": "shape_id shape_pt_lat shape_pt_lon shape_pt_sequence shape_dist_traveled",
    "transfers": "from_stop_id to_stop_id from_trip_id to_trip_id transfer_type",
}


def export_gtfs(
    case: CaseRecord,
    plan: Plan,
    path: str | PathLike[str],
    *,
    start_date: dt.date | str | None = None,
    end_date: dt.date | str | None = None,
    timezone: str = "UTC",
    agency: str | None = None,
    url: str = "https://example.com",
    mode: str = "rail",
) -> None:
    """Write `plan` as a zipped GTFS feed in which every train runs daily.

    Service runs from `start_date` (by default today) to `end_date` (a year on). `agency` is by
    default the case's name, and `mode` is "rail", "metro" or "tram". Each trainset's day of work
    is a block. Trains that nobody can ride, having no seats or fewer than two stops, are left out.
    """
    if not isinstance(case, CaseRecord):
        raise InputError(f"the case must be a Case, as from read_case, not {type(case).__name__}")
    make_timetable(case._model, plan)  # refuses a plan of another case
    network = case._model.network
    trains = public_trains(case._model, plan)
    if not trains:
        raise InputError("the plan has no trains for passengers, and a GTFS feed needs one")
    workings = all_workings(case._model, plan)
    blocks = {train.name: n for n, working in enumerate(workings, 1) for train in working}
    names = [_one_line(train.name) for train in trains]
    trips = dict(zip(distinct_names(names, names), trains, strict=True))
    _check_options(timezone, url, mode)
    name = _one_line(agency or case.name) or "trainplan"
    tables: dict[str, list[_Row]] = {
        "agency": [("agency", name, url, timezone)],
        "calendar": [("daily", *[1] * len(WEEKDAYS), *_service_dates(start_date, end_date))],
        "stops": list(_stops(network, trains)),
        **_trips(network, trips, blocks, _ROUTE_TYPES[mode]),
        "transfers": list(_reboardings(network, trips, workings)),
    }
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for stem in filter(tables.get, _HEADERS):
            text = io.StringIO()
            csv.writer(text).writerows([_HEADERS[stem].split(), *tables[stem]])
            archive.writestr(ZipInfo(f"{stem}.txt"), text.getvalue(), ZIP_DEFLATED)
    write_bytes(Path(path), buffer.getvalue(), inputs=(*case._sources, *plan._sources))


def _check_options(timezone: str, url: str, mode: str) -> None:
    zones = available_timezones() - {"localtime", "Factory"}  # empty without a zone database
    if timezone != "UTC" and zones and timezone not in zones:
        hint = did_you_mean(str(timezone), zones)
        raise InputError(f"timezone: {timezone!r} is not a zone such as Europe/Berlin{hint}")
    if not re.fullmatch(r"https?://[^\s/.]+\.\S+", str(url)):
        raise InputError(f"url: {url!r} is not a full address such as https://example.com")
    if mode not in _ROUTE_TYPES:
        raise InputError(f"mode: {mode!r} is not one of {', '.join(_ROUTE_TYPES)}")


def _service_dates(start: object, end: object) -> list[str]:
    first = dt.date.today() if start is None else to_date(start, "start date")
    year_on = dt.date.fromordinal(min(first.toordinal() + 364, dt.date.max.toordinal()))
    last = year_on if end is None else to_date(end, "end date")
    if last < first:
        raise InputError(f"the service would end on {last}, before it starts on {first}")
    return [day.isoformat().replace("-", "") for day in (first, last)]


def public_trains(railway: Railway, plan: Plan) -> list[Train]:
    """The trains that passengers can ride, each from its first stop to its last."""
    trains = []
    for train in plan.trains:
        stops = [position for position, call in enumerate(train.calls) if call.stop]
        if len(stops) > 1 and railway.settings.trains[train.type].seats:
            trains.append(train._replace(calls=train.calls[stops[0] : stops[-1] + 1]))
    return trains


def _stops(network: Network, trains: list[Train]) -> Iterator[_Row]:
    served = sorted({network.index[c.station] for train in trains for c in train.calls if c.stop})
    if unplaced := [network.stations[s] for s in served if not _is_placed(network, s)]:
        raise InputError(
            f"GTFS needs coordinates for every stop, and there are none for {some(unplaced)}; "
            "give them as lat and lon in the case's stations.csv"
        )
    for station in served:
        yield f"S{station + 1}", _one_line(network.stations[station]), *_place(network, station)


def _trips(
    network: Network, trips: dict[str, Train], blocks: dict[str, int], route_type: int
) -> dict[str, list[_Row]]:
    """A route for each pair of termini, and a shape for each way, which shows what is passed."""
    tables: dict[str, list[_Row]] = {"routes": [], "trips": [], "stop_times": [], "shapes": []}
    routes: dict[tuple[int, int], str] = {}
    shapes: dict[tuple[int, ...], str] = {}
    for trip, train in trips.items():
        way = tuple(network.index[call.station] for call in train.calls)
        lengths = (network.km[network.neighbours[a][b]] for a, b in pairwise(way))
        along = [f"{km:.3f}" for km in accumulate(lengths, initial=0.0)]
        ends = min(way[0], way[-1]), max(way[0], way[-1])
        if ends not in routes:
            routes[ends] = f"R{len(routes) + 1}"
            title = " - ".join(_one_line(network.stations[end]) for end in ends)
            tables["routes"].append((routes[ends], "agency", title, route_type))
        if way not in shapes:
            shapes[way] = f"W{len(shapes) + 1}"
            tables["shapes"] += [
                (shapes[way], *_place(network, station), n, along[n])
                for n, station in enumerate(way)
                if _is_placed(network, station)
            ]
        bound, direction = _one_line(train.calls[-1].station), int(way[0] > way[-1])
        labels = trip, trip, bound, direction, shapes[way], blocks[train.name]
        tables["trips"].append((routes[ends], "daily", *labels))
        tables["stop_times"] += [
            (
                trip,
                format_clock(arrival),
                format_clock(departure),
                f"S{way[n] + 1}",
                n + 1,
                along[n],
            )
            for n, (_, arrival, departure, stop) in enumerate(train.calls)
            if stop
        ]
    return tables


def _reboardings(
    network: Network, trips: dict[str, Train], workings: list[tuple[Train, ...]]
) -> Iterator[_Row]:
    """Passengers leave a train where it ends. Without these rows, a block would keep them on."""
    trip_of = {train.name: trip for trip, train in trips.items()}
    for working in workings:
        for first, second in pairwise(trip_of[t.name] for t in working if t.name in trip_of):
            calls = trips[first].calls[-1], trips[second].calls[0]
            stops = (f"S{network.index[call.station] + 1}" for call in calls)
            yield *stops, first, second, REBOARD


def _is_placed(network: Network, station: int) -> bool:
    return not np.isnan(network.lat[station] + network.lon[station])


def _place(network: Network, station: int) -> tuple[str, str]:
    return f"{network.lat[station]:.6f}", f"{network.lon[station]:.6f}"


def _one_line(text: str) -> str:
    """GTFS allows no tab or line break in a value."""
    return re.sub(r"[\t\r\n]+", " ", str(text)).strip()
