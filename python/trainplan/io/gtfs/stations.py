"""Platforms merged into stations, each with a name of its own."""

import re
from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

import numpy as np

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.gtfs.feed import Feed, row_numbers, rows_of
from trainplan.io.gtfs.geometry import Place, straight_km
from trainplan.io.tabular.tables import Table

_SAME_STATION_KM = 0.5
_PLATFORM = re.compile(
    r"""[\s,(-]+(?:
        (?:platform|plat\.|track|gleis|gl\.|bahnsteig|voie|quai|spoor|binario|v[ií]a|and[eé]n)
            \s*(?:\d{1,3}[a-z]?|\b[a-z])
        |(?:(?:north|south|east|west|in|out)bound|[nsew]b)(?:\ platform)?
    )\)?$|\s*\d{1,2}号?(?:站台|番線)$""",
    re.IGNORECASE | re.VERBOSE,
)


class Stations(NamedTuple):
    names: list[str]
    places: list[Place]
    of_stop: dict[str, int]


class _Stop(NamedTuple):
    id: str
    name: str
    place: Place
    is_parent: bool


def read_stations(feed: Feed, stop_times: Table) -> Stations:
    """The stations at which the rows of `stop_times` call."""
    table = feed.table("stops", "stop_id stop_name stop_lat stop_lon", "parent_station")
    rows, parents = row_numbers(table, "stop_id"), table.texts("parent_station")
    top: dict[str, str] = {}
    ids, called = list(rows), stop_times.column("stop_id").values
    found = stop_times.position_values("stop_id", ids, "stop of stops.txt").tolist()
    for stop, position in zip(called, found, strict=True):
        top[stop] = ids[position]
        for _ in ("platform", "station"):  # a boarding area's parent is a platform
            if (parent := parents[rows[top[stop]]]) and parent in rows:
                top[stop] = parent
    with_children = {parent for stop, parent in top.items() if stop != parent}

    table = rows_of(table, np.isin(np.arange(len(table)), [rows[stop] for stop in top.values()]))
    with table.gathering():
        names = table.texts("stop_name", required=True)
        lat = table.numbers("stop_lat", low=-90, high=90).tolist()
        lon = table.numbers("stop_lon", low=-180, high=180).tolist()
    stops = [
        _Stop(stop, name, Place(*place), stop in with_children)
        for stop, name, *place in zip(table.texts("stop_id"), names, lat, lon, strict=True)
    ]
    groups = _grouped(stops)
    if len(groups) > limits.STATIONS:
        raise InputError(
            f"{feed.path}: {len(groups):,} stations, and the limit is {limits.STATIONS:,}; "
            "choose some routes with --route"
        )
    number = {stop.id: n for n, group in enumerate(groups) for stop in group}
    places = [
        Place(fmean(s.place.lat for s in group), fmean(s.place.lon for s in group))
        for group in groups
    ]
    return Stations(_names(groups), places, {stop: number[top[stop]] for stop in called})


def _plain(name: str) -> str:
    return _PLATFORM.sub("", name) or name


def _grouped(stops: list[_Stop]) -> list[list[_Stop]]:
    """Stops of one name that lie close together. Two parent stations are never merged."""
    by_name: dict[str, list[list[_Stop]]] = defaultdict(list)
    for stop in sorted(stops, key=lambda stop: not stop.is_parent):
        groups = by_name[fold(_plain(stop.name))]
        gaps = [] if stop.is_parent else [straight_km(g[0].place, stop.place) for g in groups]
        if gaps and min(gaps) <= _SAME_STATION_KM:
            groups[gaps.index(min(gaps))].append(stop)
        else:
            groups.append([stop])
    return [group for groups in by_name.values() for group in groups]


def _names(groups: list[list[_Stop]]) -> list[str]:
    """A platform's number goes where platforms were merged; namesakes get their stop_id."""
    names = [
        group[0].name if len({stop.name for stop in group}) == 1 else _plain(group[0].name)
        for group in groups
    ]
    return distinct_names(names, [group[0].id for group in groups])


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
