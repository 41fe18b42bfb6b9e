"""Which services run on which date."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from trainplan.base.errors import InputError
from trainplan.io.gtfs.feed import Feed, rows_with
from trainplan.io.values.date_options import WEEKDAYS

_LOOK_DAYS = 366  # from each calendar's start; some run to the year 9999


class _Weekly(NamedTuple):
    service: str
    first: int
    last: int
    weekdays: list[bool]


class Calendar:
    """Dates are ordinals. `trips` counts the trips of each service that matters."""

    def __init__(self, feed: Feed, trips: Mapping[str, int]) -> None:
        self._feed, self._trips = feed, trips
        self._weekly: list[_Weekly] = []
        self._exceptions: dict[int, dict[str, bool]] = defaultdict(dict)
        weekly = feed.table_if_any(
            "calendar", f"service_id start_date end_date {' '.join(WEEKDAYS)}"
        )
        if weekly is not None:
            table = rows_with(weekly, "service_id", set(trips))
            with table.gathering():
                spans = [table.dates(end).tolist() for end in ("start_date", "end_date")]
                flags = [table.flags(weekday, blank=False).tolist() for weekday in WEEKDAYS]
            for service, first, last, *on in zip(
                table.texts("service_id"), *spans, *flags, strict=True
            ):
                self._weekly.append(_Weekly(service, first, last, on))
        dated = feed.table_if_any("calendar_dates", "service_id date exception_type")
        if dated is not None:
            table = rows_with(dated, "service_id", set(trips))
            with table.gathering():
                days = table.dates("date").tolist()
                kinds = table.positions("exception_type", ["1", "2"], "type").tolist()
            for service, day, kind in zip(table.texts("service_id"), days, kinds, strict=True):
                self._exceptions[day][service] = kind == 0
        if weekly is None and dated is None:
            raise InputError(f"{feed.path}: has neither calendar.txt nor calendar_dates.txt")
        known = {row.service for row in self._weekly}.union(*self._exceptions.values())
        if undated := sum(count for service, count in trips.items() if service not in known):
            feed.note(f"trips whose service_id is in no calendar never run: {undated:,}")

    def running(self, day: int) -> frozenset[str]:
        weekday = date.fromordinal(day).weekday()
        usual = (
            w.service for w in self._weekly if w.first <= day <= w.last and w.weekdays[weekday]
        )
        services = dict.fromkeys(usual, True) | self._exceptions.get(day, {})
        return frozenset(service for service, runs in services.items() if runs)

    def choose(self, asked: date | None) -> date:
        """`asked` if anything runs then; without it, the first with the usual weekday service."""
        if asked is not None and self.running(asked.toordinal()):
            return asked
        spans = {(w.first, min(w.last, w.first + _LOOK_DAYS)) for w in self._weekly}
        days = set(self._exceptions).union(*(range(first, last + 1) for first, last in spans))
        served = {day: running for day in sorted(days) if (running := self.running(day))}
        if not served:
            raise InputError(f"{self._feed.path}: by its calendars, no chosen trip ever runs")
        if asked is not None:
            last = max(*served, *(w.last for w in self._weekly), 0)
            near = min(served, key=lambda day: abs(day - asked.toordinal()))
            raise InputError(
                f"{self._feed.path}: no train runs on {asked}. The calendars cover "
                f"{date.fromordinal(min(served))} to {date.fromordinal(last)}; "
                f"try {date.fromordinal(near)}"
            )
        working = [day for day in served if date.fromordinal(day).weekday() < 5] or list(served)
        size = {day: sum(self._trips[service] for service in served[day]) for day in working}
        # Feeds begin and end with stray dates on which only a few night trains run.
        full = [day for day in working if 2 * size[day] >= max(size.values())]
        often = Counter(size[day] for day in full)
        return date.fromordinal(max(full, key=lambda day: (often[size[day]], size[day])))
