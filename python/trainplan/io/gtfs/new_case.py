"""A case folder from a feed."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from itertools import pairwise
from math import ceil
from os import PathLike
from pathlib import Path
from string import Template

import polars as pl

from trainplan.base import limits
from trainplan.base.atomic import write_new
from trainplan.base.clock import DAY, format_clock
from trainplan.base.csv_text import frame_csv
from trainplan.base.errors import InputError
from trainplan.io.case_files import toml_text
from trainplan.io.gtfs.corridors import find_corridors
from trainplan.io.gtfs.feed import Feed
from trainplan.io.gtfs.hops import Pair, find_hops, pair
from trainplan.io.gtfs.operated import Timings, operated_plan, over_track, timings
from trainplan.io.gtfs.track import Track
from trainplan.io.gtfs.trips import read_trips
from trainplan.io.values.date_options import to_date
from trainplan.model.plan import Plan
from trainplan.model.routes import Route

_SHORTEST_KM = 0.01
_INSTANT_KM = 0.1  # without a run time, the case's speed could cover less in no time at all
_FASTEST_KMH = 600
_NEGLIGIBLE_S = 15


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
) -> Imported:
    """Write a case without demand into `folder`, with the trains of `date` as its `plan.csv`.

    `feed` is a zip file or a folder. `date` is by default a usual weekday of the feed, and `routes`
    (ids, short names or long names) are by default all railways. No file is replaced.
    """
    asked = None if date is None else to_date(date, "date")
    chosen = [routes] if isinstance(routes, str) else [str(route) for route in routes or ()]
    source = Feed(Path(feed))
    listed, (names, places, _), day = read_trips(source, chosen, asked)
    track = Track(find_hops(source, listed, places), listed, places)
    trips = [over_track(trip, track) for trip in listed]
    plan, times = operated_plan(source, trips, names), timings(trips)
    ways = {trip.stations for trip in trips}
    corridors = find_corridors(ways)
    terminals = {way[end] for way in (*ways, *corridors) for end in (0, -1)}
    order = list(dict.fromkeys(station for way in corridors for station in way))
    stations = {
        "station": [names[station] for station in order],
        "terminal": [int(station in terminals) for station in order],
        "lat": [round(places[station].lat, 6) for station in order],
        "lon": [round(places[station].lon, 6) for station in order],
    }
    sections = _sections(source, corridors, track, times, names)
    fields = {
        **_day_fields(source, day, plan),
        **_train_fields(source, sections, times),
        "routes": _routes(corridors, track, names),
    }
    template = files("trainplan.io.gtfs").joinpath("case_template.toml").read_text("utf-8")
    contents = {
        "case.toml": Template(template).substitute(fields),
        "sections.csv": frame_csv(sections.drop("measured")),
        "stations.csv": frame_csv(pl.DataFrame(stations)),
        "plan.csv": plan._csv(),
    }
    write_new({Path(folder, name): text.encode() for name, text in contents.items()})
    plan = Plan(plan.trains, (Path(folder, "plan.csv").resolve(),))
    return Imported(day, tuple(names[station] for station in order), plan, tuple(source.notes))


def _sections(
    feed: Feed, corridors: list[Route], track: Track, times: Timings, names: list[str]
) -> pl.DataFrame:
    rows: dict[Pair, tuple[str, str, float, float | None, bool]] = {}
    for a, b in (step for way in corridors for step in pairwise(way)):
        hop, seconds = track.neighbours[a][b], times.run_s.get(pair(a, b))
        km, minutes = max(round(hop.km, 3), _SHORTEST_KM), seconds and round(seconds / 60, 3)
        if minutes is None and km < _INSTANT_KM:
            minutes = round(1 / 60, 3)
        if km > limits.SECTION_KM:
            raise InputError(
                f"{feed.path}: {names[a]!r} and {names[b]!r} are {km:,.0f} km apart; "
                "correct their coordinates in stops.txt"
            )
        rows.setdefault(pair(a, b), (names[a], names[b], km, minutes, hop.measured_km is not None))
    if len(rows) > limits.SECTIONS:
        raise InputError(
            f"{feed.path}: {len(rows):,} sections, and the limit is {limits.SECTIONS:,}; "
            "choose some routes with --route"
        )
    schema = {"from": str, "to": str, "km": float, "run_min": float, "measured": bool}
    return pl.DataFrame(list(rows.values()), schema, orient="row")


def _routes(corridors: list[Route], track: Track, names: list[str]) -> str:
    """Nothing for a plain line. On a network they keep trains to the ways that they take today."""
    degrees = [len(onward) for onward in track.neighbours.values()]
    plain = max(degrees) <= 2 and degrees.count(1) == 2 * (len(degrees) - len(track.sections)) > 0
    if plain or len(corridors) > limits.ROUTES:
        return ""
    lists = (_toml([names[station] for station in way]) for way in corridors)
    heading = "# From the feed: the corridors that trains may use. Without this they follow demand."
    return f"\n{heading}\nroutes = [\n" + "".join(f"  {route},\n" for route in lists) + "]\n"


def _day_fields(feed: Feed, day: dt.date, plan: Plan) -> dict[str, str]:
    first, last = (plan.trains[end].calls[0].departure for end in (0, -1))
    start = min(first // 3600 * 3600, DAY - 3600)
    end = min(max(ceil(last / 3600) * 3600, start + 3600), limits.DAY_END_S)
    return {
        "name": _toml(f"{feed.path.resolve().stem}, {day}".encode(errors="replace").decode()),
        "date": day.isoformat(),
        "start": format_clock(start, seconds=False),
        "end": format_clock(end, seconds=False),
    }


def _train_fields(feed: Feed, sections: pl.DataFrame, times: Timings) -> dict[str, str]:
    speeds = (sections["km"] / (sections["run_min"] * 60).round() * 3600).fill_null(0).to_list()
    fastest = max(speeds)
    if fastest > _FASTEST_KMH:
        a, b, *_ = sections.row(speeds.index(fastest))
        feed.note(
            f"a train runs at {fastest:,.0f} km/h from {a!r} to {b!r}; check that section's km "
            "and run_min"
        )
    speed = min(ceil(fastest / 10) * 10 or 80, 10_000)
    dwell_s = 60 if times.dwell_s is None else min(times.dwell_s, 3600)
    advice = ""
    if times.stop_cost_s > dwell_s + _NEGLIGIBLE_S:
        fair = f"{times.stop_cost_s / 60:.1f}"
        advice = (
            f"# With braking and starting, a stop adds about {fair} min to the fastest run times.\n"
            f"# For realistic new plans set dwell_min = {fair}, and score plan.csv with --retime.\n"
        )
        feed.note(
            f"dwell_min is {dwell_s / 60:.3g}, which the published times need, but a stop costs "
            f"these trains about {fair} min. Set that in case.toml before solving, or stops will "
            "look too cheap; then score plan.csv with --retime"
        )
    if straight := (~sections["measured"]).sum():
        feed.note(
            f"{straight:,} of {len(sections):,} sections have no shape or distance in the feed, so "
            "their km is the straight line, which understates fares"
        )
    return {
        "speed": f"{speed:<19}",
        "dwell": f"{round(dwell_s / 60, 3):<19g}",
        "dwell_source": "assumed" if times.dwell_s is None else "from the feed: the shortest stop",
        "advice": advice,
    }


def _toml(value: str | list[str]) -> str:
    return toml_text({"key": value}).removeprefix("key = ").removesuffix("\n")
