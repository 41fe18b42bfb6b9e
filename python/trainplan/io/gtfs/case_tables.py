"""The rows of an imported case's sections.csv and stations.csv."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from trainplan.base import limits
from trainplan.base.errors import InputError
from trainplan.io.gtfs.feed import Feed
from trainplan.io.gtfs.hops import Pair, pair
from trainplan.io.gtfs.stations import Stations
from trainplan.io.gtfs.timings import Dwells
from trainplan.io.gtfs.track import Track
from trainplan.model.routes import Route

TRANSFER_MIN = 5  # what a new case assumes
_SHORTEST_KM = 0.01
_INSTANT_KM = 0.1  # without a run time, the case's speed could cover less in no time at all


class Section(NamedTuple):
    start: str
    end: str
    km: float
    run_min: float | None


def section_km(track: Track, a: int, b: int) -> float:
    """The length as the case gives it."""
    return max(round(track.neighbours[a][b].km, 3), _SHORTEST_KM)


def section_rows(
    feed: Feed, corridors: list[Route], track: Track, run_s: dict[Pair, int], names: list[str]
) -> list[Section]:
    """A row for each section, and a second where the way back takes another time."""
    rows, seen = [], set()
    for a, b in (step for way in corridors for step in pairwise(way)):
        if pair(a, b) in seen:
            continue
        seen.add(pair(a, b))
        km = section_km(track, a, b)
        if km > limits.SECTION_KM:
            raise InputError(
                f"{feed.path}: {names[a]!r} and {names[b]!r} are {km:,.0f} km apart; "
                "correct their coordinates in stops.txt"
            )
        unknown = 1 if km < _INSTANT_KM else None
        out, back = (_minutes(run_s.get(step, unknown)) for step in ((a, b), (b, a)))
        rows.append(Section(names[a], names[b], km, out))
        if back != out:
            rows.append(Section(names[b], names[a], km, back))
    if len(seen) > limits.SECTIONS:
        raise InputError(
            f"{feed.path}: {len(seen):,} sections, and the limit is {limits.SECTIONS:,}; "
            "choose some routes with --route"
        )
    return rows


def station_rows(
    stations: Stations,
    corridors: list[Route],
    ways: Iterable[Route],
    dwells: Dwells,
    portion_change_s: dict[int, int],
) -> list[list[object]]:
    """A header and a row for each station. A column that would be empty is left out."""
    terminals = {way[end] for way in (*ways, *corridors) for end in (0, -1)}
    order = list(dict.fromkeys(station for way in corridors for station in way))
    # Those who stay in a portion count as changing to it, and must not miss it.
    change_s = stations.change_s | {
        at: seconds
        for at, seconds in portion_change_s.items()
        if seconds < stations.change_s.get(at, 60 * TRANSFER_MIN)
    }
    columns: dict[str, list[object]] = {
        "station": [stations.names[at] for at in order],
        "terminal": [int(at in terminals) for at in order],
        "lat": [round(stations.places[at].lat, 6) for at in order],
        "lon": [round(stations.places[at].lon, 6) for at in order],
        "dwell_min": [_minutes(dwells.shorter_s.get(at)) for at in order],
        "transfer_min": [_minutes(change_s.get(at)) for at in order],
        "other_names": ["|".join(stations.other_names[at]) or None for at in order],
    }
    filled = ([name, *cells] for name, cells in columns.items() if set(cells) != {None})
    return [list(row) for row in zip(*filled, strict=True)]


def _minutes(seconds: int | None) -> float | None:
    return None if seconds is None else round(seconds / 60, 3)
