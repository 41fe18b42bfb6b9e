"""From the times of trip records to periods: single times, ranges, arrivals and daily totals."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trainplan.base import limits
from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.base.clock import DAY, format_clock, parse_clock
from trainplan.base.errors import InputError
from trainplan.io.demand._binning import add_up
from trainplan.io.demand.service_days import ServiceDays
from trainplan.io.tabular.table import Table
from trainplan.model.headers import fold_header
from trainplan.model.settings import Day

_ARRIVAL = re.compile(
    r"exit|arriv|^arr(time|hour)?$|alight|(tap|check|touch)(out|off)|ankunft|出站|到达|下车"
)
_DEPARTURE = re.compile(r"^dep|entry|board|(tap|check|touch)(in|on)|abfahrt|进站|出发|发车|上车")
_BIN_S = 300  # times that are all multiples of this stand for bins of counts


class Trips(NamedTuple):
    """A table's rows as codes, and what each code stands for."""

    table: Table
    clock: str  # the column with the times
    days: ServiceDays
    origins: Ints  # each is below `stations`, as is each destination
    destinations: Ints
    stations: int
    spans: Ints  # when each distinct time begins and ends
    counts: Floats


class Cells(NamedTuple):
    """Passengers by day, pair and period, with no cell twice."""

    day: Ints
    origin: Ints
    destination: Ints
    period: Ints  # counted from `day.start`
    people: Floats

    def where(self, chosen: Flags | Ints) -> "Cells":
        """The chosen cells alone."""
        day, origin, destination, period, people = self
        return Cells(
            day[chosen], origin[chosen], destination[chosen], period[chosen], people[chosen]
        )


def names_arrivals(header: str) -> bool:
    """Whether a header says that its times are those at the end of the trip."""
    return bool(_ARRIVAL.search(fold_header(header)))


def names_departures(header: str) -> bool:
    """Whether a header says that its times are those at the start of the trip."""
    return bool(_DEPARTURE.search(fold_header(header)))


def before_rollover(spans: Ints, day: Day) -> Flags:
    """The times that end the day before. A range such as 00:00-24:00 stays on its date."""
    early: Flags = (spans[:, 0] < day.rollover_s) & (spans[:, 1] <= day.rollover_s)
    return early


def by_period(trips: Trips, day: Day) -> Cells:
    """Each passenger in the period of their time. A range is spread evenly over its length."""
    begin, end = trips.spans.T
    first, last = ((t - day.start_s) // day.period_s for t in (begin, np.maximum(end - 1, begin)))
    if (first != last).any():
        return _spread(trips, *_by_span(trips, day), day)
    before = -(-day.start_s // day.period_s)  # periods that begin before the day does
    periods = before + (limits.WISHED_S + DAY) // day.period_s + 1
    grid = day.start_s - before * day.period_s, day.period_s, periods
    cells = _added_up(trips, begin, trips.days.shift, day.rollover_s, *grid)
    cells.period[:] -= before
    return cells


def by_departure(trips: Trips, day: Day, ride_s: Floats) -> Cells:
    """The same for times of arrival, each moved back by the ride between its two stations."""
    begin, end = trips.spans.T
    if (begin == end).all() and not ((begin - day.start_s) % day.period_s).any():
        trips = trips._replace(spans=np.column_stack([begin, begin + day.period_s]))
    cells, begin, end = _by_span(trips, day)
    # No trip begins before the day's midnight.
    ride = np.minimum(ride_s[cells.origin, cells.destination], begin).astype(np.int64)
    return _spread(trips, cells, begin - ride, end - ride, day)


def by_profile(trips: Trips, day: Day, profile: Mapping[str, float]) -> Cells:
    """Trips that have no times, spread over the day in the shares of `profile`."""
    daily = _added_up(trips, np.zeros(1, np.int64), np.zeros_like(trips.days.shift), 0, 0, DAY, 1)
    spans = np.array([[parse_clock(time) for time in span.split("-")] for span in profile])
    band, period, share = _pieces(trips, spans[:, 0], spans[:, 1], day)
    weights = np.array(list(profile.values()))
    periods, at = np.unique(period, return_inverse=True)
    shares = np.bincount(at, weights[band] * share)
    _check_size(trips, len(daily.day) * len(periods))
    cells = daily.where(np.repeat(np.arange(len(daily.day)), len(periods)))
    people = np.outer(daily.people, shares).ravel() / weights.sum()
    return cells._replace(period=np.tile(periods, len(daily.day)), people=people)


def _added_up(
    trips: Trips, times: Ints, shift: Ints, rollover: int, start: int, period: int, periods: int
) -> Cells:
    names, size = ("origin", "destination", trips.clock, "passengers"), trips.stations
    keys, people = add_up(
        trips.days.codes,
        *(trips.table.column(name).codes for name in names),
        day_of=trips.days.day,
        shift_of=shift,
        origin_of=trips.origins,
        destination_of=trips.destinations,
        time_of=np.ascontiguousarray(times),
        count_of=trips.counts,
        rollover=rollover,
        grid_start=start,
        period=period,
        stations=size,
        periods=periods,
    )
    return _cells(keys, size, periods, people)


def _cells(keys: Ints, stations: int, periods: int, people: Floats) -> Cells:
    """From keys that count through days, origins, destinations and periods. It uses them up."""
    parts = []
    for size in (periods, stations, stations):
        rest = keys // size  # several times as fast as a remainder
        keys -= rest * size
        parts.append(keys)
        keys = rest
    return Cells(keys, parts[2], parts[1], parts[0], people)


def _by_span(trips: Trips, day: Day) -> tuple[Cells, Ints, Ints]:
    """The passengers of each day, pair and distinct time, and when each such time begins and ends.

    The compiled loop gets the times' ranks for a clock, on which a day is as long as their list.
    """
    early, count = before_rollover(trips.spans, day), len(trips.spans)
    order = np.argsort(~early, kind="stable")
    shift = trips.days.shift // DAY * count
    cells = _added_up(trips, np.argsort(order), shift, int(early.sum()), 0, 1, 2 * count)
    later, rank = np.divmod(cells.period, count)
    begin, end = trips.spans[order[rank]].T + later * DAY
    return cells, begin, end


def _spread(trips: Trips, cells: Cells, begin: Ints, end: Ints, day: Day) -> Cells:
    source, period, share = _pieces(trips, begin, end, day)
    first, periods, size = period.min(), int(np.ptp(period)) + 1, trips.stations
    pair = (cells.day * size + cells.origin) * size + cells.destination
    keys, cell = np.unique(pair[source] * periods + period - first, return_inverse=True)
    # Rounded, so that a third of 900 is 300 to the last digit.
    people = np.bincount(cell, cells.people[source] * share).astype(np.float64).round(9)
    spread = _cells(keys, size, periods, people)
    return spread._replace(period=spread.period + first)


def _pieces(trips: Trips, begin: Ints, end: Ints, day: Day) -> tuple[Ints, Ints, Floats]:
    """Spans cut at the ends of periods: each piece's span, its period and its share of the span."""
    begin, end = begin - day.start_s, np.maximum(end, begin + 1) - day.start_s
    first = begin // day.period_s
    pieces = (end - 1) // day.period_s - first + 1
    _check_size(trips, int(pieces.sum()))
    span = np.repeat(np.arange(len(begin)), pieces)
    period = first[span] + np.arange(len(span)) - (np.cumsum(pieces) - pieces)[span]
    begin, end = begin[span], end[span]
    inside = np.minimum(end, (period + 1) * day.period_s) - np.maximum(begin, period * day.period_s)
    return span, period, inside / (end - begin)


def _check_size(trips: Trips, cells: int) -> None:
    if cells > limits.GRID_CELLS:
        raise InputError(
            f"{trips.table.name}: spread over the periods, the trips would make {cells:,} rows, "
            f"and the limit is {limits.GRID_CELLS:,}; lengthen day.period_min, or give fewer days"
        )


def note_grid(table: Table, clock: str, spans: Ints, day: Day) -> None:
    """Point out single times that seem to stand for bins which the periods do not match."""
    times = np.unique(spans[spans[:, 0] == spans[:, 1], 0])
    if not len(times) or (times % _BIN_S).any():
        return
    step, header = int(np.gcd.reduce(np.diff(times))), table.headers[clock]
    regular = len(times) > 2 and np.median(np.diff(times)) == step
    if not (times % 3600).any() and not regular:  # a few hours of the day
        step = 3600
    elif not regular and step != day.period_s:
        step = day.period_s if step % day.period_s == 0 else 0
    off = times[(times - day.start_s) % day.period_s > 0]
    ranges = "write them as ranges such as 07:00-08:00 to spread them"
    if step > day.period_s:
        table.note(
            f"the times in {header!r} are {step // 60} min apart, and the periods are "
            f"{day.period_min} min long, so the periods between them get nobody; {ranges}, or set "
            f"day.period_min = {step // 60}"
        )
    elif step and len(off) and (day.period_s % step or (off[0] - day.start_s) % step):
        table.note(
            f"times such as {format_clock(off[0], seconds=False)} in {header!r} lie off the "
            f"periods of {day.period_min} min from {day.start}, and each counts in the period that "
            f"holds it; {ranges}, or move day.start"
        )
