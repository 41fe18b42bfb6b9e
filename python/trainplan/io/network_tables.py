"""A network from its tables of sections and stations."""

from collections.abc import Sequence
from math import nan

import numpy as np

from trainplan.base import limits
from trainplan.base.arrays import Floats, Ints
from trainplan.base.errors import InputError, Problems, did_you_mean
from trainplan.base.text import fold
from trainplan.io.tabular.tables import Source, Table, read_table
from trainplan.model.headers import SECTIONS, STATIONS, Layout
from trainplan.model.network import Network
from trainplan.model.settings import Settings


def read_network(
    sections: Source, stations: Source | None, settings: Settings | None, problems: Problems
) -> tuple[Network | None, list[str]]:
    """The network and notes on it. It may come back despite `problems`, to check demand against."""
    track = problems.attempt(lambda: read_table(sections, SECTIONS, settings))
    places = Table("stations", {}, np.zeros(0, np.int32), {})
    if stations is not None:
        words = [*track.column("from").values, *track.column("to").values] if track else []
        with problems:
            places = read_table(stations, STATIONS, settings, words)
    named = None if track is None else problems.attempt(lambda: _names(track, places))
    if track is None or named is None:
        return None, []
    names, ends = named
    with problems, track.gathering():
        km = track.numbers("km", low=0.001, high=limits.SECTION_KM)
        run_min = track.numbers("run_min", high=limits.SECTION_S / 60, blank=nan)
        per_hour = track.numbers(
            "trains_per_hour", low=0.01, high=limits.TRAINS_PER_HOUR, blank=nan
        )
        rows = _distinct_sections(track, names, ends, np.column_stack([km, run_min, per_hour]))
    with problems, places.gathering():
        at = places.positions("station", names)
        given = {
            "terminal": places.flags("terminal", blank=False),
            "dwell_min": places.numbers("dwell_min", high=limits.DWELL_MIN, blank=nan),
            "always_stop": places.flags("always_stop", blank=False),
            "passing": places.flags("passing", blank=True),
            "lat": places.numbers("lat", low=-90, high=90, blank=nan),
            "lon": places.numbers("lon", low=-180, high=180, blank=nan),
        }
        _first_rows(places, at.tolist(), np.column_stack(list(given.values())), "station")

    def by_station(column: str, default: float | bool) -> np.ndarray:
        values = np.full(len(names), default)
        values[at[at >= 0]] = given[column][at >= 0]
        return values

    degree = np.bincount(ends[rows].ravel(), minlength=len(names))
    network = Network(
        stations=names,
        terminal=by_station("terminal", False) | (degree == 1),
        dwell_min=by_station("dwell_min", nan),
        always_stop=by_station("always_stop", False),
        passing=by_station("passing", True),
        lat=by_station("lat", nan),
        lon=by_station("lon", nan),
        ends=ends[rows],
        km=np.nan_to_num(km[rows], nan=1),  # a bad length is reported already
        run_min=run_min[rows],
        trains_per_hour=per_hour[rows],
    )
    note_unused(track, SECTIONS)
    note_unused(places, STATIONS)
    return network, track.notes + places.notes


def note_unused(table: Table, layout: Layout) -> None:
    """Name the columns that were not read, since one may be a misspelt optional column."""
    absent = [column for column in layout.optional if column not in table]
    if names := [f"{name!r}{did_you_mean(name, absent)}" for name in table.unused]:
        table.note(f"columns not used: {', '.join(names[:12])}{' ...' * (len(names) > 12)}")


def _names(track: Table, places: Table) -> tuple[tuple[str, ...], Ints]:
    """Stations in order of appearance, and each section's ends.

    Spellings that differ only in case or spacing are one station, unless the tables set them apart.
    """
    if not len(track):
        raise InputError(f"{track.name}: there are no sections")
    with track.gathering():
        starts, ends = (track.texts(column, required=True) for column in ("from", "to"))
    pairs = list(zip(starts, ends, strict=True))
    listed: dict[str, str] = {}
    apart = {fold(a) for a, b in pairs if a != b and fold(a) == fold(b)}
    for name in places.column("station").values:
        if listed.setdefault(fold(name), name) != name:
            apart.add(fold(name))
    usual: dict[str, str] = {}
    number: dict[str, int] = {}
    names: list[str] = []
    for name in dict.fromkeys(name for pair in pairs for name in pair):
        first = name if fold(name) in apart else usual.setdefault(fold(name), name)
        if first == name:
            number[name] = len(names)
            names.append(name)
        else:
            number[name] = number[first]
            track.note(f"{name!r} is read as {first!r}")
    if len(names) > limits.STATIONS:
        raise InputError(f"{track.name}: {len(names):,} stations; the limit is {limits.STATIONS:,}")
    return tuple(names), np.array([(number[a], number[b]) for a, b in pairs], np.int64)


def _distinct_sections(track: Table, names: Sequence[str], ends: Ints, values: Floats) -> list[int]:
    track.refuse_rows(
        np.flatnonzero(ends[:, 0] == ends[:, 1]),
        lambda row: f"the section joins {names[ends[row, 0]]!r} to itself",
    )
    keys = ends.min(axis=1) * len(names) + ends.max(axis=1)
    rows = _first_rows(track, keys.tolist(), values, "section (each is usable both ways)")
    if len(rows) > limits.SECTIONS:
        track.refuse(f"{track.name}: {len(rows):,} sections; the limit is {limits.SECTIONS:,}")
    return rows


def _first_rows(table: Table, keys: list[int], values: Floats, what: str) -> list[int]:
    """The first row for each key. A repeat must agree with it."""
    first: dict[int, int] = {}
    differing = [
        row
        for row, key in enumerate(keys)
        if first.setdefault(key, row) != row
        and key >= 0
        and not np.array_equal(values[row], values[first[key]], equal_nan=True)
    ]
    table.refuse_rows(
        differing,
        lambda row: f"row {table.lines[first[keys[row]]]} gives other values for the same {what}",
    )
    return list(first.values())
