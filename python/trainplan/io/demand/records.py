"""Demand from a table of counts, tickets or matrices."""

import re
from typing import NamedTuple

import numpy as np

from trainplan.base import limits
from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import format_clock
from trainplan.base.errors import InputError
from trainplan.io.demand import periods
from trainplan.io.demand.demand_table import read_demand_table
from trainplan.io.demand.other_columns import check_one_day, check_tickets, note_summed
from trainplan.io.demand.parts import join_time
from trainplan.io.demand.periods import Cells, Trips
from trainplan.io.demand.service_days import ONLY_DAY, ServiceDays, service_days, split_days
from trainplan.io.demand.titles import PROFILE_ADVICE, read_title
from trainplan.io.demand.totals import note_counted_twice, without_total_day
from trainplan.io.tabular.names import shorten, station_finder
from trainplan.io.tabular.table import SHOWN
from trainplan.io.tabular.tables import Source, Table, missing_column
from trainplan.model.demand import Demand
from trainplan.model.headers import DEMAND, fold_header
from trainplan.model.network import Network
from trainplan.model.notes import ColumnsRead, counted_notes
from trainplan.model.railway import Railway
from trainplan.model.settings import Day, Settings

_ARRIVAL_ADVICE = 'set times = "arrival" under [reading] in case.toml to move them back by the ride'


class Records(NamedTuple):
    demand: Demand  # days that are dates are named YYYY-MM-DD
    notes: list[str]  # what was assumed or left out, with counts
    name: str  # of the source, for messages
    columns: tuple[ColumnsRead, ...] = ()


def read_records(source: Source, settings: Settings, network: Network) -> Records:
    """Add a table's passengers up by day, pair and period."""
    table, day = read_demand_table(source, settings, network.all_names), settings.day
    if not len(table):
        raise InputError(f"{table.name}: there are no rows under the header")
    clock = _clock_column(table)
    mapping = settings.headers_of("demand")
    if clock:
        join_time(table, clock)
    with table.gathering():
        spans = np.full((1, 2), day.start_s)
        if clock:
            spans = table.span_values(clock, True, limits.WISHED_S)
            _check_times(table, clock, spans[:, 0], day)
        days = service_days(table, clock or "time", spans[:, 0] >= day.start_s)
        days, splitters = (days, []) if mapping.get("day") == "" else split_days(table, days)
        if days.names == [ONLY_DAY] and "day" not in table and "date" not in table:
            check_one_day(table, settings)
        origins, destinations, unknown = _stations(table, network)
        counts = np.ones(1)
        if "passengers" in table:
            counts = table.number_values("passengers", 0, limits.PASSENGERS, None)
        elif mapping.get("passengers") != "":
            check_tickets(table, settings, spans[:, 0])
        _check_track(table, network, origins, destinations, counts)
    if len(days.names) > limits.HISTORY_DAYS:
        raise InputError(f"{table.name}: more days than the limit of {limits.HISTORY_DAYS:,}")

    size = len(network.stations) + 1  # the last stands for every unknown station
    ends = origins % size, destinations % size
    trips = Trips(table, clock or "time", days, *ends, size, spans, counts)
    cells = _by_period(trips, Railway(settings, network))
    if "passengers" in table:
        spread = not clock or (spans[:, 1] > spans[:, 0]).any() or settings.reading.times
        summed = bool(spread) or len(cells.day) < len(table)
        note_summed(table, splitters, summed)
        if summed and not table.stored:
            note_counted_twice(table, trips.clock, spans, splitters)
    _note_rollover(trips, day)
    if len(table.sheet_names) > 1:
        table.note(f"read from {len(table.sheet_names)} sheets")
    table.columns, table.stamp_dates = {}, {}  # makes room
    cells = _between_stations(trips, cells, unknown)
    names, on = _days_with_passengers(table, days, cells.day)
    demand = Demand(names, on, cells.origin, cells.destination, cells.period, cells.people)
    if not table.stored:
        demand = without_total_day(demand, table)
    return Records(demand, table.notes, table.name, (table.columns_read(),))


def _clock_column(table: Table) -> str | None:
    """The column with the times; None for counts of whole days, which a profile spreads."""
    if clock := next((name for name in ("time", "date", "day") if _has_times(table, name)), None):
        return clock
    missing = missing_column(table.name, DEMAND, "time", [*table.headers.values(), *table.unused])
    for header, cells in table.unused.items():
        times = [read_title(cell, bare=False).time for cell in cells]
        if cells and all(times) and periods.names_arrivals(header):
            raise InputError(f"{missing}. If {header!r} holds arrivals, {_ARRIVAL_ADVICE}")
        if cells and all(":" in time for time in times):
            raise InputError(f"{missing}. The column {header!r} seems to hold times")
    if not table.reading.profile:
        raise InputError(f"{missing}. {PROFILE_ADVICE}")
    return None


def _stations(table: Table, network: Network) -> tuple[Ints, Ints, list[str]]:
    """The station of each distinct origin and destination, or -1; and the unknown names."""
    find, skip = station_finder(network), table.reading.unknown_stations == "skip"
    unknown: dict[str, None] = {}

    def read(text: str) -> int:
        try:
            return find(text)
        except ValueError:
            if text:
                unknown[text] = None
            if text and skip:
                return -1
            raise

    origins, destinations = (
        np.array(table.parse(name, read, -1), np.int64) for name in ("origin", "destination")
    )
    if unknown and not skip:
        table.refuse(
            f"{table.name}: give a station's other names in the column other_names of the stations "
            'table, or set unknown_stations = "skip" under [reading] in case.toml to leave out the '
            "trips of stations that are not in the case"
        )
    return origins, destinations, list(unknown)


def _by_period(trips: Trips, railway: Railway) -> Cells:
    table, day, reading = trips.table, railway.settings.day, railway.settings.reading
    if trips.clock not in table:
        table.note("there are no times, so each day's trips are spread by reading.profile")
        return periods.by_profile(trips, day, reading.profile or {})
    header = table.headers[trips.clock]
    if "passengers" in table or not (trips.spans % 900).any():
        periods.note_grid(table, trips.clock, trips.spans, day)
    if reading.times == "arrival" and not periods.names_departures(header):
        table.note(f"the times in {header!r} are arrivals, moved back by the fastest nonstop ride")
        return periods.by_departure(trips, day, np.pad(railway.fastest_s, (0, 1)))
    if reading.times is None and periods.names_arrivals(header):
        table.note(
            f"the times in {header!r} are taken as departures; if they are arrivals, "
            + _ARRIVAL_ADVICE
        )
    return periods.by_period(trips, day)


def _between_stations(trips: Trips, cells: Cells, unknown: list[str]) -> Cells:
    """The cells with passengers between two stations of the case. Warnings count the others."""
    table, names = trips.table, trips.days.names
    outside = (cells.origin == trips.stations - 1) | (cells.destination == trips.stations - 1)
    same = (cells.origin == cells.destination) & ~outside
    listed = ", ".join(repr(shorten(name)) for name in unknown[:SHOWN])
    listed += f" and {len(unknown) - SHOWN:,} more" * (len(unknown) > SHOWN)
    for rows, what in (
        (same, "same-station trips"),
        (outside, f"trips to or from the unknown stations {listed}"),
    ):
        people = np.bincount(cells.day[rows], cells.people[rows], len(names))
        table.notes += counted_notes(f"{table.name}: {what} are left out", names, people)
    keep = ~same & ~outside & (cells.people > 0)
    return cells if keep.all() else cells.where(keep)


def _has_times(table: Table, name: str) -> bool:
    """Whether a column gives times. A date as Excel stores it has a midnight that says nothing."""
    if name == "time":
        return name in table
    return name in table.stamp_dates and any(
        re.search("[1-9]", t) for t in table.column(name).values
    )


def _check_times(table: Table, name: str, times: Ints, day: Day) -> None:
    header, values = table.headers[name], table.column(name).values
    numbered = re.search("period|slot|interval|时段|时间段", fold_header(header))
    if numbered and all(map(str.isdigit, values)) and times.min() == 3600 < day.start_s:
        table.refuse(
            f"{table.name}: {header} is ambiguous: it may count periods from 1, or hours. "
            "Write times as HH:MM, or call the column 'hour'"
        )
    if zoned := next((t for t in values[:100] if re.search(r"(?i)(z|utc|\+00(:?00)?)$", t)), None):
        table.note(f"times such as {zoned!r} are taken as local time, not converted from UTC")


def _check_track(
    table: Table, network: Network, origins: Ints, destinations: Ints, counts: Floats
) -> None:
    component = np.append(network.component, -1)  # an unknown station is reported already
    if component.max() == 0:
        return
    origin, destination = table.column("origin").codes, table.column("destination").codes
    a, b = (
        component[origins].astype(np.int16)[origin],
        component[destinations].astype(np.int16)[destination],
    )
    rows = np.flatnonzero(
        (a != b) & (a >= 0) & (b >= 0) & (counts > 0)[table.column("passengers").codes]
    )
    pairs = origins[origin[rows]] * len(component) + destinations[destination[rows]]
    rows = np.sort(rows[np.unique(pairs, return_index=True)[1]])

    def cause(row: int) -> str:
        ends = origins[origin[row]], destinations[destination[row]]
        return "no track leads from {!r} to {!r}".format(*(network.stations[end] for end in ends))

    table.refuse_rows(rows, cause)


def _note_rollover(trips: Trips, day: Day) -> None:
    table, days = trips.table, trips.days
    early, moved = periods.before_rollover(trips.spans, day), days.shift[:, 1] > days.shift[:, 0]
    if early.any() and moved.any():
        rows = np.flatnonzero(early[table.column(trips.clock).codes])
        codes, counts = days.codes[rows], trips.counts[table.column("passengers").codes[rows]]
        people = np.bincount(codes, counts, len(moved)) * moved
        table.notes += counted_notes(
            f"{table.name}: times before {format_clock(day.rollover_s, seconds=False)} "
            "(day.rollover) belong to the previous service day",
            days.names,
            np.bincount(days.day[:, 1], people, len(days.names)),
        )


def _days_with_passengers(
    table: Table, days: ServiceDays, on: Ints
) -> tuple[tuple[str, ...], Ints]:
    used = np.bincount(on, minlength=len(days.names)) > 0
    if not used.any():
        raise InputError(f"{table.name}: there are no passengers between different stations")
    if not days.shift.any() and not used.all():
        empty = [repr(name) for name, has in zip(days.names, used, strict=True) if not has]
        table.note(f"days without passengers are left out: {', '.join(empty[:SHOWN])}")
    names = tuple(name for name, has in zip(days.names, used, strict=True) if has)
    return names, on if used.all() else (np.cumsum(used) - 1)[on]
