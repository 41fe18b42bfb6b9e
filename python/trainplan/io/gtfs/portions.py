"""Trips that are not one train each: a through train in pieces, and portions that run coupled."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from trainplan.io.gtfs.feed import Feed, some
from trainplan.io.gtfs.modes import RAIL
from trainplan.io.gtfs.transfers import IN_SEAT, REBOARD, Transfer
from trainplan.io.gtfs.trips import Trip, Visit

_THROUGH_S = 15 * 60  # a vehicle that waits longer for its block's next trip is laying over
_COUPLED_S = 10 * 60  # for less than this, two trains may well run side by side into a city


class Uncoupled(NamedTuple):
    trips: list[Trip]
    change_s: dict[int, int]  # where portions part or join: the least time from one to the other


def join_through(feed: Feed, trips: list[Trip], transfers: Sequence[Transfer]) -> list[Trip]:
    """`trips`, with those that passengers stay seated between as one.

    A train is never continued to a station that it has been to, or a block would become a single
    train that shuttles or circles all day.
    """
    single = {trip.id: trip for trip in trips if not trip.starts}
    stated = [t.trips for t in transfers if t.kind == IN_SEAT and single.keys() >= set(t.trips)]
    onward: dict[str, list[str]] = defaultdict(list)
    for first, second in stated:
        onward[first].append(second)
    # The reference lets transfers.txt overrule a block.
    ruled = {t.trips for t in transfers if t.kind == REBOARD}
    continued = {second for _, second in stated}
    for first, second in _block_successions(list(single.values())):
        if (first, second) not in ruled and first not in onward and second not in continued:
            onward[first].append(second)
    trains, taken, made = [], set(), set()
    for trip in sorted(trips, key=lambda trip: trip.visits[0].departure):
        if trip.id in taken:
            continue
        train, last = trip, trip.id
        taken.add(last)
        while more := [n for n in onward[last] if n not in taken and _continues(train, single[n])]:
            made.add((last, more[0]))
            train, last = _joined(train, single[more[0]]), more[0]
            taken.add(last)
        trains.append(train)
    if made:
        feed.note(f"trips that one train runs in a row were joined: {_pairs(sorted(made))}")
    if left := [link for link in stated if link not in made]:
        feed.note(
            "passengers must change between these trips, though transfers.txt lets them stay "
            f"seated, as the train divides, joins, turns back or goes on elsewhere: {_pairs(left)}"
        )
    return trains


def uncouple(feed: Feed, trips: list[Trip]) -> Uncoupled:
    """`trips`, with each portion cut back to where it runs on its own.

    Two trains are coupled if they have the same stops and times from the start of one of them, or
    up to its end. Trams and metros are too frequent for equal minutes to show that.
    """
    holder: dict[tuple[int, ...], Trip] = {}
    change_s: dict[int, int] = {}
    kept, coupled = {}, []
    for number, trip in sorted(enumerate(trips), key=lambda item: -_duration(item[1])):
        if trip.starts or trip.mode != RAIL:
            kept[number] = trip
            continue
        stops = [at for at, visit in enumerate(trip.visits) if visit.stop]
        legs = [_leg(trip.visits[a], trip.visits[b]) for a, b in pairwise(stops)]
        alone = [n for n, leg in enumerate(legs) if leg not in holder]
        begin, end = (alone[0], alone[-1] + 1) if alone else (len(legs), len(legs))
        if alone:
            begin = begin if _far_enough(legs[:begin]) else 0
            end = end if _far_enough(legs[end:]) else len(legs)
        for shared in (legs[:begin], legs[end:]):
            coupled += [(holder[shared[0]].id, trip.id)] if shared else []
        if not alone:
            continue
        first, *middle, last = trip.visits[stops[begin] : stops[end] + 1]
        for visit in [first] * (begin > 0) + [last] * (end < len(legs)):
            stay = visit.departure - visit.arrival
            change_s[visit.station] = min(change_s.get(visit.station, stay), stay)
        ends = first._replace(arrival=first.departure), last._replace(departure=last.arrival)
        kept[number] = trip._replace(visits=(ends[0], *middle, ends[1]))
        holder.update({leg: trip for leg in legs[begin:end] if leg not in holder})
    if coupled:
        feed.note(
            "trips with the same stops and times count as one train, with one train's seats, while "
            f"they run together: {_pairs(list(dict.fromkeys(coupled)))}"
        )
    return Uncoupled([kept[number] for number in sorted(kept)], change_s)


def _block_successions(trips: list[Trip]) -> Iterator[tuple[str, str]]:
    blocks: dict[str, list[Trip]] = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.visits[0].departure):
        if trip.block:
            blocks[trip.block].append(trip)
    for block in blocks.values():
        for first, second in pairwise(block):
            if second.visits[0].departure - first.visits[-1].arrival <= _THROUGH_S:
                yield first.id, second.id


def _continues(train: Trip, trip: Trip) -> bool:
    end, start = train.visits[-1], trip.visits[0]
    meets = end.station == start.station and end.arrival <= start.departure
    return meets and set(train.stations).isdisjoint(trip.stations[1:])


def _joined(train: Trip, trip: Trip) -> Trip:
    between = train.visits[-1]._replace(departure=trip.visits[0].departure)
    return train._replace(visits=(*train.visits[:-1], between, *trip.visits[1:]))


def _duration(trip: Trip) -> int:
    return trip.visits[-1].arrival - trip.visits[0].departure


def _leg(a: Visit, b: Visit) -> tuple[int, ...]:
    return a.station, a.departure, b.station, b.arrival


def _far_enough(legs: list[tuple[int, ...]]) -> bool:
    return bool(legs) and legs[-1][-1] - legs[0][1] >= _COUPLED_S


def _pairs(links: list[tuple[str, str]]) -> str:
    return some([f"{first} + {second}" for first, second in links])
