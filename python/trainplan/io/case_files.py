"""A case as canonical files, and back."""

import json
from collections.abc import Iterable, Mapping, Sequence
from math import isnan
from typing import Any

import numpy as np
import polars as pl

from trainplan.base.arrays import Ints
from trainplan.base.clock import format_clock
from trainplan.base.csv_text import frame_csv, rows_csv
from trainplan.io.case_reader import load
from trainplan.io.tabular.tables import Blob
from trainplan.model.case import CaseRecord
from trainplan.model.demand import Demand
from trainplan.model.network import Network
from trainplan.model.plan import Plan
from trainplan.model.settings import Settings


def case_files(case: CaseRecord) -> dict[str, bytes]:
    """The contents of a folder that reads back to the same case."""
    model, network = case._model, case._model.network
    # The tables get their own headers, so a mapping from other headers no longer applies.
    settings = model.settings.model_dump(exclude_none=True, exclude={"columns"})
    files = {
        "case.toml": toml_text(settings).encode(),
        "sections.csv": _sections_csv(network),
        "stations.csv": _stations_csv(network),
        "demand.csv": demand_csv(model.demand, network.stations, model.settings),
    }
    if model.fixed:
        files["fixed.csv"] = Plan(model.fixed)._csv().encode()
    if model.closures:
        sections, starts, ends = zip(*model.closures, strict=True)
        times = {"start": map(format_clock, starts), "end": map(format_clock, ends)}
        files["closures.csv"] = _csv(_named_ends(network, network.ends[list(sections)]) | times)
    return files


def _sections_csv(network: Network) -> bytes:
    """A row for each section, and a second where its way back has other values."""
    alike = np.isnan(network.back_run_min) & np.isnan(network.back_trains_per_hour)
    tracks = np.flatnonzero(np.column_stack([np.ones_like(alike), ~alike]))
    columns = {
        **_named_ends(network, network.track_ends[tracks]),
        "km": network.km[tracks // 2],
        "run_min": network.track_run_min[tracks],
        "trains_per_hour": network.track_trains_per_hour[tracks],
    }
    if network.single_track.any():
        columns["tracks"] = np.where(network.single_track[tracks // 2], 1, 2)
    return _csv(columns)


def _stations_csv(network: Network) -> bytes:
    usual = ("terminal", "dwell_min", "always_stop", "passing", "lat", "lon")
    rare = [n for n in ("platforms", "transfer_min") if not np.isnan(getattr(network, n)).all()]
    columns = {name: getattr(network, name) for name in (*usual, *rare)}
    if network.other_names:
        others: dict[str, list[str]] = {station: [] for station in network.stations}
        for other, station in network.other_names.items():
            others[station].append(other)
        columns["other_names"] = map("|".join, others.values())
    return _csv({"station": network.stations, **columns})


def _named_ends(network: Network, ends: Ints) -> dict[str, Iterable[Any]]:
    starts, stops = ([network.stations[s] for s in side] for side in ends.T.tolist())
    return {"from": starts, "to": stops}


def case_from_files(files: Mapping[str, bytes]) -> CaseRecord:
    """The reverse of `case_files`."""
    parts: dict[str, Any] = {
        name: Blob(name, content, stored=True) for name, content in files.items()
    }
    return CaseRecord._of(
        *load(
            parts["case.toml"],
            parts["sections.csv"],
            parts.get("stations.csv"),
            parts["demand.csv"],
            fixed=parts.get("fixed.csv"),
            closures=parts.get("closures.csv"),
        )
    )


def demand_csv(demand: Demand, stations: Sequence[str], settings: Settings) -> bytes:
    """A canonical `demand.csv`, with each period named by its start."""
    day = settings.day
    # Where the settings take times for arrivals, the header must say that these are not.
    time = "departure" if settings.reading.times == "arrival" else "time"
    order = np.argsort(demand.day, kind="stable")
    periods, period = np.unique(demand.period[order], return_inverse=True)
    # The period that holds midnight may begin before it.
    starts = np.maximum(day.start_s + periods * day.period_s, 0).tolist()
    clocks = [format_clock(start, seconds=bool(start % 60)) for start in starts]
    people = pl.Series(demand.passengers[order]).cast(pl.String).str.strip_suffix(".0")
    table = {
        "day": pl.Series(demand.days, dtype=pl.String).gather(demand.day[order]),
        "origin": pl.Series(stations, dtype=pl.String).gather(demand.origin[order]),
        "destination": pl.Series(stations, dtype=pl.String).gather(demand.destination[order]),
        time: pl.Series(clocks, dtype=pl.String).gather(period),
        "passengers": people,
    }
    return frame_csv(pl.DataFrame(table)).encode()


def _csv(columns: Mapping[str, Iterable[Any]]) -> bytes:
    rows = zip(*(map(_cell, column) for column in columns.values()), strict=True)
    return rows_csv([list(columns), *rows]).encode()


def _cell(value: Any) -> str | float:
    if isinstance(value, str):
        return value
    number = float(value)
    return "" if isnan(number) else int(number) if number.is_integer() else number


def toml_text(table: Mapping[str, Any], path: str = "") -> str:
    """Nested tables of texts, numbers and lists as TOML."""
    inner = {key: value for key, value in table.items() if isinstance(value, Mapping)}
    lines = [f"{_key(key)} = {_value(value)}\n" for key, value in table.items() if key not in inner]
    text = (f"\n[{path[:-1]}]\n" if path and lines else "") + "".join(lines)
    return text + "".join(toml_text(value, f"{path}{_key(key)}.") for key, value in inner.items())


def _key(key: str) -> str:
    return key if key.isascii() and key.replace("-", "_").isidentifier() else _value(key)


def _value(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
