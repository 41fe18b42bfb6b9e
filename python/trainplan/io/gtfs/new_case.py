"""A case folder from a feed."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from os import PathLike
from pathlib import Path

from trainplan.base.atomic import write_new
from trainplan.base.csv_text import rows_csv
from trainplan.io.gtfs.case_tables import section_km, section_rows, station_rows
from trainplan.io.gtfs.case_toml import case_toml
from trainplan.io.gtfs.corridors import as_routes, find_corridors, find_shortcuts
from trainplan.io.gtfs.feed import Feed, some
from trainplan.io.gtfs.hops import find_hops, pair, time_hops
from trainplan.io.gtfs.lengths import measure_hops
from trainplan.io.gtfs.operated import operated_plan
from trainplan.io.gtfs.portions import join_through, uncouple
from trainplan.io.gtfs.review import review_plan, review_shortcuts, review_track
from trainplan.io.gtfs.timings import find_dwells, time_trips
from trainplan.io.gtfs.track import Track
from trainplan.io.gtfs.trips import read_trips
from trainplan.io.values.date_options import to_date
from trainplan.model.plan import Plan


@dataclass(frozen=True)
class Imported:
    """What `import_gtfs` wrote."""

    date: dt.date
    """The day of the feed whose trains were taken."""
    stations: tuple[str, ...]
    """The names of the new case's stations."""
    plan: Plan
    """That day's timetable, as written to `plan.csv`."""
    warnings: tuple[str, ...]
    """What was left out or assumed."""


def import_gtfs(
    feed: str | PathLike[str],
    folder: str | PathLike[str],
    *,
    date: dt.date | str | None = None,
    routes: Sequence[str] | None = None,
    skip_faulty: bool = False,
) -> Imported:
    """Write a case without demand into `folder`, with the trains of `date` as its `plan.csv`.

    `feed` is a zip file or a folder. `date` is by default a usual weekday of the feed, and `routes`
    (ids, short names or long names) are by default all railways. A train of that date with
    impossible times is an error, unless `skip_faulty` leaves it out. No file is replaced.
    """
    asked = None if date is None else to_date(date, "date")
    chosen = [routes] if isinstance(routes, str) else [str(route) for route in routes or ()]
    source = Feed(Path(feed))
    listed, stations, day = read_trips(source, chosen, asked, skip_faulty)
    names, hops = stations.names, find_hops(listed, stations.places)
    measure_hops(source, hops, listed, stations.places)
    doubted = time_hops(hops, listed)
    track = Track(hops, listed, stations.places)
    trips, run_s, moved = time_trips(listed, track, doubted)
    if moved:
        source.note(f"approximate times were moved to leave time for each run: {some(moved)}")

    through = join_through(source, [trip for trip in trips if trip.runs], stations.transfers)
    trains, portion_change_s = uncouple(source, through)
    plan, dwells = operated_plan(source, trains, names), find_dwells(trains, run_s)
    if dwells.odd:
        source.note(
            "a few stops are far shorter than those of other trains, so they do not set dwell_min "
            f"and will count as too short, at {some([names[at] for at in dwells.odd])}"
        )
    ways = {trip.stations for trip in (*through, *trains, *(t for t in trips if not t.runs))}
    corridors = find_corridors(ways)
    sections = section_rows(source, corridors, track, run_s, names)
    used = {step for way in ways for step in pairwise(way)}
    shortcuts = find_shortcuts({pair(*step): section_km(track, *step) for step in sorted(used)})
    open_ways = as_routes(corridors, shortcuts)
    rows = station_rows(stations, corridors, {*ways, *open_ways}, dwells, portion_change_s)
    source.notes += review_track(track, used, run_s, names)
    source.notes += review_shortcuts(shortcuts, names)
    source.notes += review_plan(plan, run_s, names)
    contents = {
        "case.toml": case_toml(source, day, plan, open_ways, sections, dwells, names),
        "sections.csv": rows_csv([("from", "to", "km", "run_min"), *sections]),
        "stations.csv": rows_csv(rows),
        "plan.csv": plan._csv(),
    }
    write_new({Path(folder, name): text.encode() for name, text in contents.items()})
    plan = Plan(plan.trains, (Path(folder, "plan.csv").resolve(),))
    return Imported(day, tuple(str(row[0]) for row in rows[1:]), plan, tuple(source.notes))
