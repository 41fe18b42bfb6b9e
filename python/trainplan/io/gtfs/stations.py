"""Platforms merged into stations, each with a name of its own."""

import re
from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

import numpy as np

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.gtfs.feed import Feed, row_numbers, rows_of, some
from trainplan.io.gtfs.geometry import Place, straight_km
from trainplan.io.gtfs.other_names import other_names
from trainplan.io.gtfs.transfers import (
    WALK_KM,
    Transfer,
    change_times,
    interchanges,
    read_transfers,
)
from trainplan.io.tabular.tables import Table

_NOT_FOR_TRAINS = ("2", "3")  # the location_type of entrances and of points on a walkway
_PLATFORM = re.compile(
    r"""[\s,(-]+(?:
        (?:platform|plat\.|track|gleis|gl\.|bahnsteig|voie|quai|spoor|binario|v[ií]a|and[eé]n)
            \s*(?:\d{1,3}[a-z]?|\b[a-z])
        |(?:(?:north|south|east|west|in|out)bound|[nsew]b)(?:\ platform)?
    )\)?$|(?:_\d{1,2})+$|\s*\d{1,2}号?(?:站台|番線)$""",
    re.IGNORECASE | re.VERBOSE,
)


class Stations(NamedTuple):
    names: list[str]
    places: list[Place]
    of_stop: dict[str, int]
    other_names: list[list[str]]
    change_s: dict[int, int]  # the time for a change of train, where the feed gives one
    transfers: list[Transfer]


class _Stop(NamedTuple):
    id: str
    name: str
    place: Place
    is_parent: bool


def read_stations(feed: Feed, stop_times: Table) -> Stations:
    """The stations at which the rows of `stop_times` call."""
    optional = "parent_station stop_code location_type"
    table = feed.table("stops", "stop_id stop_name stop_lat stop_lon", optional)
    rows = row_numbers(table, "stop_id")
    ids, top = list(rows), _top_stops(table, rows)
    called = stop_times.column("stop_id")
    found = stop_times.position_values("stop_id", ids, "stop of stops.txt").tolist()
    parents = table.texts("parent_station")
    if lacking := sorted({parents[rows[ids[at]]] for at in found} - {"", *ids}):
        feed.note(f"parent stations that stops.txt lacks are not used: {some(lacking)}")
    groups = _grouped(_stops(table, rows, {ids[at]: top[ids[at]] for at in found}))
    number = {stop.id: n for n, group in enumerate(groups) for stop in group}
    part = {stop: number[top[stop]] for stop in ids if top[stop] in number}
    part |= {stop: part[ids[at]] for stop, at in zip(called.values, found, strict=True)}

    trips: list[set[int]] = [set() for _ in groups]
    for code, trip in zip(
        called.codes.tolist(), stop_times.column("trip_id").codes.tolist(), strict=True
    ):
        trips[part[called.values[code]]].add(trip)
    transfers = read_transfers(feed, part)
    hubs = interchanges(transfers, [_middle(group) for group in groups], trips)
    if len(hubs) > limits.STATIONS:
        raise InputError(
            f"{feed.path}: {len(hubs):,} stations, and the limit is {limits.STATIONS:,}; "
            "choose some routes with --route"
        )
    merged = [n for _, n in sorted((member, n) for n, hub in enumerate(hubs) for member in hub)]
    names = distinct_names(
        [_name([groups[member] for member in hub]) for hub in hubs],
        [groups[hub[0]][0].id for hub in hubs],
    )
    if joined := [name for name, hub in zip(names, hubs, strict=True) if len(hub) > 1]:
        feed.note(f"stations that transfers.txt joins became one interchange each: {some(joined)}")
    of_stop = {stop: merged[member] for stop, member in part.items()}
    codes, titles, kinds = map(table.texts, ("stop_code", "stop_name", "location_type"))
    known_as = (
        # The name of a platform, such as "Upper level", is no name for its station.
        (of_stop[stop], stop, codes[row], titles[row] if top[stop] == stop else "")
        for stop, row in rows.items()
        if stop in of_stop and kinds[row] not in _NOT_FOR_TRAINS
    )
    return Stations(
        names,
        [_middle([stop for member in hub for stop in groups[member]]) for hub in hubs],
        of_stop,
        other_names(feed, names, known_as),
        change_times(feed, transfers, merged, names),
        transfers,
    )


def _top_stops(table: Table, rows: dict[str, int]) -> dict[str, str]:
    """Each stop's parent station, or else the stop itself."""
    parents, top = table.texts("parent_station"), {stop: stop for stop in rows}
    for stop in rows:
        for _ in ("platform", "station"):  # a boarding area's parent is a platform
            if (parent := parents[rows[top[stop]]]) and parent in rows:
                top[stop] = parent
    return top


def _stops(table: Table, rows: dict[str, int], top: dict[str, str]) -> list[_Stop]:
    with_children = {parent for stop, parent in top.items() if stop != parent}
    table = rows_of(table, np.isin(np.arange(len(table)), [rows[stop] for stop in top.values()]))
    with table.gathering():
        names = table.texts("stop_name", required=True)
        lat = table.numbers("stop_lat", low=-90, high=90).tolist()
        lon = table.numbers("stop_lon", low=-180, high=180).tolist()
    return [
        _Stop(stop, name, Place(*place), stop in with_children)
        for stop, name, *place in zip(table.texts("stop_id"), names, lat, lon, strict=True)
    ]


def _middle(stops: list[_Stop]) -> Place:
    return Place(fmean(s.place.lat for s in stops), fmean(s.place.lon for s in stops))


def _plain(name: str) -> str:
    return _PLATFORM.sub("", name) or name


def _grouped(stops: list[_Stop]) -> list[list[_Stop]]:
    """Stops of one name that lie close together. Two parent stations are never merged."""
    by_name: dict[str, list[list[_Stop]]] = defaultdict(list)
    for stop in sorted(stops, key=lambda stop: not stop.is_parent):
        groups = by_name[fold(_plain(stop.name))]
        gaps = [] if stop.is_parent else [straight_km(g[0].place, stop.place) for g in groups]
        if gaps and min(gaps) <= WALK_KM:
            groups[gaps.index(min(gaps))].append(stop)
        else:
            groups.append([stop])
    return [group for groups in by_name.values() for group in groups]


def _name(hub: list[list[_Stop]]) -> str:
    """A platform's number goes where platforms were merged. An interchange has its parts' names."""
    parts = (
        group[0].name if len({stop.name for stop in group}) == 1 else _plain(group[0].name)
        for group in hub
    )
    names = list(dict.fromkeys(parts))
    whole = " / ".join(names)
    return whole if len(whole) <= limits.NAME_LENGTH // 2 else names[0]


def distinct_names(names: list[str], ids: list[str]) -> list[str]:
    """`names`, where those that are alike but for case or spacing become `name (id)`."""
    while True:
        holders: dict[str, list[int]] = defaultdict(list)
        for position, name in enumerate(names):
            holders[fold(name)].append(position)
        if len(holders) == len(names):
            return names
        names = list(names)
        for alike in (alike for alike in holders.values() if len(alike) > 1):
            told_apart = len({fold(ids[position]) for position in alike}) == len(alike)
            for nth, position in enumerate(alike, 1):
                names[position] += f" ({ids[position] if told_apart else nth})"
