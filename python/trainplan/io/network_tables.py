"""A network from its tables of sections and stations."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, nan

import numpy as np

from trainplan.base import limits
from trainplan.base.arrays import Floats, Ints
from trainplan.base.errors import InputError, Problems, did_you_mean
from trainplan.base.text import clean, fold
from trainplan.io.tabular.table import check_name
from trainplan.io.tabular.tables import Source, Table, read_table
from trainplan.io.values.durations import MINUTES_SECONDS
from trainplan.model.headers import SECTIONS, STATIONS, Layout
from trainplan.model.network import Network
from trainplan.model.settings import Settings

_MOST_TRACKS = 1_000  # on a section or at a station; more is a number in the wrong column
_TRACK_WORDS = {"single": "1", "double": "2", "单线": "1", "双线": "2", "复线": "2"}


def read_network(
    sections: Source, stations: Source | None, settings: Settings | None, problems: Problems
) -> tuple[Network | None, list[Table]]:
    """The network and its tables. It may come back despite `problems`, to check demand against."""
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
        run_min = track.minutes("run_min", high=limits.SECTION_S / 60)
        per_hour = track.numbers(
            "trains_per_hour", low=0.01, high=limits.TRAINS_PER_HOUR, blank=nan
        )
        tracks = _tracks(track)
        values = np.column_stack([km, tracks, run_min, per_hour])
        rows, back = _distinct_sections(track, names, ends, values)
    with problems, places.gathering():
        at = places.positions("station", names)
        given = {
            "terminal": places.flags("terminal", blank=False),
            "dwell_min": places.minutes(
                "dwell_min", high=limits.DWELL_MIN, short_form=MINUTES_SECONDS
            ),
            "always_stop": places.flags("always_stop", blank=False),
            "passing": places.flags("passing", blank=True),
            "platforms": _counts(places, "platforms", 0),
            "transfer_min": _if_numeric(places, "transfer_min", 0, limits.DWELL_MIN),
            "lat": places.numbers("lat", low=-90, high=90, blank=nan),
            "lon": places.numbers("lon", low=-180, high=180, blank=nan),
        }
        _first_rows(places, at.tolist(), np.column_stack(list(given.values())), "station")
        other_names = _other_names(places, at, names)

    def by_station(column: str, default: float | bool) -> np.ndarray:
        values = np.full(len(names), default)
        values[at[at >= 0]] = given[column][at >= 0]
        return values

    def way_back(values: Floats, left_out: float) -> Floats:
        given = np.where(np.isnan(values), left_out, values)
        out, home = given[rows], given[back]
        return np.where(out == home, nan, home)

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
        back_run_min=way_back(run_min, 0),
        back_trains_per_hour=way_back(per_hour, inf),
        single_track=np.fmin(tracks[rows], tracks[back]) == 1,
        platforms=by_station("platforms", nan),
        transfer_min=by_station("transfer_min", nan),
        other_names=other_names,
    )
    note_unused(track, SECTIONS)
    note_unused(places, STATIONS)
    return network, [track] if stations is None else [track, places]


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


def _if_numeric(table: Table, column: str, low: float, high: float) -> Floats:
    """The column's numbers. One with no digit in it is the user's own remark, and is not read."""
    cells = [cell for cell in table.column(column).values if cell]
    if cells and not any(character.isdigit() for cell in cells for character in cell):
        table.note(f"the column {table.headers[column]!r} holds no numbers, so it is not used")
        return np.full(len(table), nan)
    if column.endswith("_min"):
        return table.minutes(column, high=high)
    return table.numbers(column, low=low, high=high, blank=nan)


def _counts(table: Table, column: str, low: int) -> Floats:
    counts = _if_numeric(table, column, low, _MOST_TRACKS)
    table.refuse_rows(
        np.flatnonzero(counts % 1 > 0),
        lambda row: f"{table.headers[column]} {counts[row]:g} is not a whole number",
    )
    return counts


def _tracks(table: Table) -> Floats:
    if "tracks" in table:
        column = table.column("tracks")
        spelled = [_TRACK_WORDS.get(fold(cell), cell) for cell in column.values]
        table.columns["tracks"] = replace(column, values=spelled)
    tracks = _counts(table, "tracks", 1)
    if (tracks > 2).any():
        table.note("a section with more than 2 tracks is planned as one track each way")
    return tracks


def _other_names(places: Table, at: Ints, names: Sequence[str]) -> dict[str, str]:
    """Each further name, and its station. No name may stand for two stations."""
    found: dict[str, str] = {}
    own = set(names)
    faults: dict[int, str] = {}
    for row, cell in enumerate(places.texts("other_names")):
        for other in filter(None, map(clean, cell.split("|"))) if at[row] >= 0 else ():
            station = names[at[row]]
            meant = other if other in own else found.setdefault(other, station)
            try:
                check_name(other)
            except ValueError as error:
                faults[row] = f"{other[:40]!r} in other_names {error}"
            if meant != station:
                faults[row] = f"{other!r} in other_names already stands for {meant!r}"
    places.refuse_rows(list(faults), faults.__getitem__)
    return found


def _distinct_sections(
    track: Table, names: Sequence[str], ends: Ints, values: Floats
) -> tuple[list[int], list[int]]:
    """Each section's first row, and the row for its way back, which may be the same one.

    `values` has a column each for km and tracks, which both directions share, and then the rest.
    """
    track.refuse_rows(
        np.flatnonzero(ends[:, 0] == ends[:, 1]),
        lambda row: f"the section joins {names[ends[row, 0]]!r} to itself",
    )
    keys = (ends[:, 0] * len(names) + ends[:, 1]).tolist()
    directed = _first_rows(track, keys, values, "section and direction")
    row_of = {tuple(ends[row].tolist()): row for row in directed}
    opposite = {row: row_of.get((b, a), row) for (a, b), row in row_of.items()}
    rows = [row for row, other in opposite.items() if row <= other]
    track.refuse_rows(
        [opposite[r] for r in rows if (abs(values[r, :2] - values[opposite[r], :2]) > 0).any()],
        lambda row: (
            f"row {track.lines[opposite[row]]} gives other values for the same section; its two "
            "directions may differ in run_min and trains_per_hour, but not in km or tracks"
        ),
    )
    if len(rows) > limits.SECTIONS:
        track.refuse(f"{track.name}: {len(rows):,} sections; the limit is {limits.SECTIONS:,}")
    return rows, [opposite[row] for row in rows]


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
