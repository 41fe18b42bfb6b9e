"""Demand from a table of counts, tickets or matrices."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trainplan.base import limits
from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import DAY, format_clock
from trainplan.base.errors import InputError
from trainplan.io.demand._binning import add_up
from trainplan.io.demand.demand_table import check_one_day, check_tickets, read_demand_table
from trainplan.io.demand.service_days import ONLY_DAY, ServiceDays, service_days
from trainplan.io.tabular.names import station_finder
from trainplan.io.tabular.table import SHOWN
from trainplan.io.tabular.tables import Source, Table, missing_column
from trainplan.io.values.times import time_span
from trainplan.model.demand import Demand, passengers
from trainplan.model.headers import DEMAND, fold_header
from trainplan.model.network import Network
from trainplan.model.settings import Day, Settings


class Records(NamedTuple):
    demand: Demand  # days that are dates are named YYYY-MM-DD
    notes: list[str]  # what was assumed or left out, with counts
    name: str  # of the source, for messages


def read_records(source: Source, settings: Settings, network: Network) -> Records:
    """Add a table's passengers up by day, pair and period."""
    table = read_demand_table(source, settings, network.all_names)
    if not len(table):
        raise InputError(f"{table.name}: there are no rows under the header")
    clock = next((name for name in ("time", "date", "day") if _has_times(table, name)), None)
    if clock is None:
        headers = [*table.headers.values(), *table.unused]
        raise InputError(missing_column(table.name, DEMAND, "time", headers))
    with table.gathering():
        days = service_days(table, clock)
        if days.names == [ONLY_DAY] and "day" not in table and "date" not in table:
            check_one_day(table, settings)
        origins = np.array(table.parse("origin", station_finder(network), -1), np.int64)
        destinations = np.array(table.parse("destination", station_finder(network), -1), np.int64)
        times = table.time_values(clock, True, limits.WISHED_S)
        counts = np.ones(1)
        if "passengers" in table:
            counts = table.number_values("passengers", 0, limits.PASSENGERS, None)
        elif settings.headers_of("demand").get("passengers") != "":
            check_tickets(table, settings, times)
        _check_times(table, clock, times, settings.day)
        _check_track(table, network, origins, destinations, counts)
    if len(days.names) > limits.HISTORY_DAYS:
        raise InputError(f"{table.name}: more days than the limit of {limits.HISTORY_DAYS:,}")

    day, size = settings.day, len(network.stations)
    before = -(-day.start_s // day.period_s)  # periods that begin before the day does
    periods = before + (limits.WISHED_S + DAY) // day.period_s + 1
    columns = (table.column(name).codes for name in ("origin", "destination", clock, "passengers"))
    keys, people = add_up(
        days.codes,
        *columns,
        day_of=days.day,
        shift_of=days.shift,
        origin_of=origins,
        destination_of=destinations,
        time_of=times,
        count_of=counts,
        rollover=day.rollover_s,
        grid_start=day.start_s - before * day.period_s,
        period=day.period_s,
        stations=size,
        periods=periods,
    )
    _note_rollover(table, clock, days, times, counts, day)
    if len(table.sheet_names) > 1:
        table.note(f"read from {len(table.sheet_names)} sheets")
    table.columns, table.stamp_dates = {}, {}  # makes room
    pairs = keys // periods % size**2
    same = pairs // size == pairs % size
    if left_out := people[same].sum():
        table.note(f"same-station trips are left out ({passengers(left_out)})")
    keep = ~same & (people > 0)
    keys, pairs, people = keys[keep], pairs[keep], people[keep]
    names, on = _days_with_passengers(table, days, keys // (periods * size**2))
    demand = Demand(names, on, pairs // size, pairs % size, keys % periods - before, people)
    return Records(demand, table.notes, table.name)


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
    for text in values[:100]:
        with suppress(ValueError):
            begin, end = time_span(text)
            if end - begin > day.period_s:
                table.note(
                    f"{text!r} is longer than a period, and all its passengers are put in the one "
                    "that holds its start; consider a longer day.period_min"
                )
                break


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


def _note_rollover(
    table: Table, clock: str, days: ServiceDays, times: Ints, counts: Floats, day: Day
) -> None:
    early, moved = times < day.rollover_s, days.shift[:, 1] > days.shift[:, 0]
    if early.any() and moved.any():
        rows = early[table.column(clock).codes] & moved[days.codes]
        if people := counts[table.column("passengers").codes[rows]].sum():
            table.note(
                f"times before {format_clock(day.rollover_s, seconds=False)} (day.rollover) belong "
                f"to the previous service day ({passengers(people)})"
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
    return names, (np.cumsum(used) - 1)[on]
