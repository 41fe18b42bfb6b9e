"""Which routes and trips of a feed run on rails, and on what kind."""

import re
from collections import defaultdict
from collections.abc import Sequence

from trainplan.base.errors import InputError, did_you_mean
from trainplan.base.text import fold
from trainplan.io.gtfs.feed import Feed, some
from trainplan.io.tabular.tables import Table

RAIL, METRO, TRAM, OTHER = "rail", "metro", "tram", "other"
# The basic values of route_type, and the extended ones for the same. Modes share no track.
_MODES = {
    **dict.fromkeys([2, *range(100, 200), *range(300, 400)], RAIL),
    **dict.fromkeys([1, *range(400, 700)], METRO),
    **dict.fromkeys([0, 5, *range(900, 1000)], TRAM),
    **dict.fromkeys([12, 405], "monorail"),
    **dict.fromkeys([7, 1400], "funicular"),
}
_REPLACEMENT = re.compile(
    r"\b(?:rail|bus|train)[ -]replacement|\breplacement[ -](?:bus|coach|service)"
    r"|\bshuttle bus|\bbus (?:shuttle|bridge)|ersatzverkehr|ersatzbus|\bde (?:substitution|"
    r"remplacement)|\bsostitutiv|\bvervangend|\bersättningsbuss|\bzastępcza|代行バス",
    re.IGNORECASE,
)
# A long name or a headsign may lead to a bus station, so these count only in a short name.
_BUS = re.compile(r"(?:(?:auto)?bus|autocar|sev)(?![a-z])", re.IGNORECASE)
_BUS_STOP_ID = re.compile(r"StopPoint:OCECar\b")  # as French regional feeds mark their coaches


def choose_routes(feed: Feed, asked: Sequence[str], trips: Table) -> dict[str, str]:
    """The mode of each route in `asked`, or else of each railway."""
    table = feed.table("routes", "route_id route_type", "route_short_name route_long_name")
    ids, short, long = (table.texts(f"route_{c}") for c in ("id", "short_name", "long_name"))
    labels = [a or b or c for a, b, c in zip(short, long, ids, strict=True)]
    modes = [_mode(kind) for kind in table.texts("route_type")]
    listed = some(list(dict.fromkeys(labels)))
    if asked:
        named: dict[str, set[str]] = defaultdict(set)
        for names in zip(ids, short, long, strict=True):
            for name in filter(None, names):
                named[fold(name)].add(names[0])
        if unknown := [name for name in asked if fold(name) not in named]:
            hints = (
                did_you_mean(n, [*ids, *short, *long]) or f"; there is {listed}" for n in unknown
            )
            raise InputError(
                *(f"{table.name}: no route {n!r}{h}" for n, h in zip(unknown, hints, strict=True))
            )
        chosen = set().union(*({name} if name in ids else named[fold(name)] for name in asked))
        return {route: mode for route, mode in zip(ids, modes, strict=True) if route in chosen}
    if strays := sorted(set(trips.column("route_id").values) - set(ids)):
        feed.note(f"left out trips of routes that routes.txt lacks: {some(strays)}")
    table.numbers("route_type")  # a route must not be left out for a mistyped type
    rail = [
        mode != OTHER and not _names_a_bus(*n) for mode, *n in zip(modes, short, long, strict=True)
    ]
    if not any(rail):
        raise InputError(
            f"{table.name}: no route is a railway by its route_type and name; name those to "
            f"import with --route. There is {listed}"
        )
    if others := [label for label, is_rail in zip(labels, rail, strict=True) if not is_rail]:
        feed.note(f"left out routes that are not railways: {some(others)}")
    return {ids[row]: modes[row] for row, is_rail in enumerate(rail) if is_rail}


def find_buses(feed: Feed, trips: Table, modes: dict[str, str], stop_times: Table) -> set[str]:
    """The trips of railway routes that run by road, by their own type, their names or their stops.

    The reference has no way to say so. `trip_route_type` and a stop's `vehicle_type` are the usual
    extensions.
    """
    stops = feed.table("stops", "stop_id", "vehicle_type")
    by_road = {
        stop
        for stop, kind in zip(stops.texts("stop_id"), stops.texts("vehicle_type"), strict=True)
        if _is_road(kind) or _BUS_STOP_ID.match(stop)
    }
    calls = zip(stop_times.texts("trip_id"), stop_times.texts("stop_id"), strict=True)
    at_stations = {trip for trip, stop in calls if stop not in by_road}
    only_by_road = set(stop_times.column("trip_id").values) - at_stations
    columns = "trip_id route_id trip_route_type route_type trip_short_name trip_headsign"
    rows = zip(*map(trips.texts, columns.split()), strict=True)
    return {
        trip
        for trip, route, kind, plain_kind, *names in rows
        if modes[route] != OTHER
        and (_is_road(kind or plain_kind) or _names_a_bus(*names) or trip in only_by_road)
    }


def _mode(route_type: str) -> str:
    try:
        return _MODES.get(int(float(route_type.replace(",", "."))), OTHER)
    except (ValueError, OverflowError):
        return OTHER


def _is_road(route_type: str) -> bool:
    return route_type[:1].isdigit() and _mode(route_type) == OTHER


def _names_a_bus(short: str, long: str) -> bool:
    return bool(_BUS.match(short) or _REPLACEMENT.search(f"{short}\n{long}"))
