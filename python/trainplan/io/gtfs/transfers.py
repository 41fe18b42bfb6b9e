"""What transfers.txt says: which stations are one interchange, and which trips are one train."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from math import isnan, nan
from statistics import median_high
from typing import NamedTuple

from trainplan.base import limits
from trainplan.io.gtfs.feed import Feed, rows_of, some
from trainplan.io.gtfs.geometry import Place, straight_km

_TIMED, _FORBIDDEN, IN_SEAT, REBOARD = 1, 3, 4, 5  # values of transfer_type
WALK_KM = 0.5  # stops that are further apart are two stations, whatever joins them


class Transfer(NamedTuple):
    """A row of transfers.txt."""

    stations: tuple[int, int]  # -1 for a stop that is not given
    trips: tuple[str, str]
    kind: int
    seconds: float  # NaN if not given


def read_transfers(feed: Feed, of_stop: Mapping[str, int]) -> list[Transfer]:
    """The rows about the stops in `of_stop`, and those that name trips alone."""
    columns = "from_stop_id to_stop_id from_trip_id to_trip_id transfer_type min_transfer_time"
    table = feed.table_if_any("transfers", "", columns)
    if table is None:
        return []
    known = {"": -1, **of_stop}
    stops = zip(table.texts("from_stop_id"), table.texts("to_stop_id"), strict=True)
    table = rows_of(table, [a in known and b in known for a, b in stops])
    with table.gathering():
        kinds = table.numbers("transfer_type", high=REBOARD, blank=0).tolist()
        seconds = table.numbers("min_transfer_time", blank=nan).tolist()
    rows = zip(*map(table.texts, columns.split()[:4]), kinds, seconds, strict=True)
    return [
        Transfer((known[a], known[b]), (first, second), int(kind), time)
        for a, b, first, second, kind, time in rows
    ]


def interchanges(
    transfers: Sequence[Transfer], places: Sequence[Place], trips: Sequence[set[int]]
) -> list[list[int]]:
    """All stations, in groups that passengers walk within. `trips` are those that call at each.

    Two stations at which one trip calls are neighbours on a line, and stay apart.
    """
    group = {station: [station] for station in range(len(places))}
    walks = {t.stations for t in transfers if t.kind != _FORBIDDEN and min(t.stations) >= 0}
    for _, a, b in sorted((straight_km(places[a], places[b]), a, b) for a, b in walks):
        if group[a] is not group[b] and all(
            straight_km(places[x], places[y]) <= WALK_KM and trips[x].isdisjoint(trips[y])
            for x, y in product(group[a], group[b])
        ):
            both = sorted(group[a] + group[b])
            group.update(dict.fromkeys(both, both))
    return [members for station, members in group.items() if members[0] == station]


def change_times(
    feed: Feed, transfers: Sequence[Transfer], merged: Sequence[int], names: Sequence[str]
) -> dict[int, int]:
    """The seconds that a change takes at each station for which the feed says so.

    `merged` gives the interchange of each station that `transfers` name. A case has one time for a
    station. It is the middle one of the rules that say most: walks between the parts of an
    interchange, else rules for all trips, else those for single trips.
    """
    found: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    apart, forbidden = [], []
    for (a, b), trips, kind, seconds in transfers:
        if min(a, b) < 0 or kind >= IN_SEAT:
            continue
        here, there = sorted((merged[a], merged[b]))
        if kind == _FORBIDDEN:
            forbidden += [names[here]] * (here == there)
        elif here != there:
            apart.append(f"{names[here]} - {names[there]}")
        elif not isnan(seconds) or (kind == _TIMED and not any(trips)):
            # At a timed transfer the second train waits, so the change needs no margin.
            found[here][2 if a != b else not any(trips)].append(0 if isnan(seconds) else seconds)
    if apart:
        feed.note(
            "passengers cannot walk between these stations as transfers.txt lets them, because "
            f"they are over {WALK_KM * 1000:.0f} m apart or one train calls at both: "
            f"{some(list(dict.fromkeys(apart)))}"
        )
    if forbidden:
        feed.note(
            "transfers.txt forbids some changes that the case allows, at "
            f"{some(list(dict.fromkeys(forbidden)))}"
        )
    longest = limits.DWELL_MIN * 60
    return {at: round(min(median_high(rules[max(rules)]), longest)) for at, rules in found.items()}
