"""The trips of the chosen date as a plan."""

from collections import Counter
from collections.abc import Iterator

from trainplan.base import limits
from trainplan.base.clock import format_clock
from trainplan.base.errors import InputError
from trainplan.io.gtfs.feed import Feed
from trainplan.io.gtfs.stations import distinct_names
from trainplan.io.gtfs.trips import Trip
from trainplan.model.plan import Call, Plan, Train

TYPE = "standard"


def operated_plan(feed: Feed, trips: list[Trip], stations: list[str]) -> Plan:
    """The trains in order of departure, each under its public number if it has one."""
    count = sum(trip.weight for trip in trips)
    calls = sum(trip.weight * len(trip.visits) for trip in trips)
    if count > limits.TRAINS or calls > limits.CALLS:
        raise InputError(
            f"{feed.path}: {count:,} trains with {calls:,} calls, and the limits are "
            f"{limits.TRAINS:,} and {limits.CALLS:,}; choose some routes with --route"
        )
    runs = sorted(_runs(trips), key=lambda run: run[0])
    names = distinct_names([name for _, name, _ in runs], [trip.id for *_, trip in runs])
    trains = []
    for name, (start, _, trip) in zip(names, runs, strict=True):
        later = start - trip.visits[0].departure
        own = (
            Call(
                stations[visit.station], visit.arrival + later, visit.departure + later, visit.stop
            )
            for visit in trip.visits
        )
        trains.append(Train(name, TYPE, tuple(own)))
    return Plan(tuple(trains))


def _runs(trips: list[Trip]) -> Iterator[tuple[int, str, Trip]]:
    numbers = Counter(trip.short_name for trip in trips)
    for trip in trips:
        name = trip.short_name if trip.short_name and numbers[trip.short_name] == 1 else trip.id
        name = " ".join(name.split())[: limits.NAME_LENGTH - 20] or "train"
        if not trip.starts:
            yield trip.visits[0].departure, name, trip
        for start in trip.starts:
            yield start, f"{name} {format_clock(start, seconds=bool(start % 60))}", trip
