"""Cases that are made from another case."""

import io
import tomllib
from pathlib import Path

import polars as pl

import trainplan
from trainplan.io.case_files import case_files


def with_cycle(case: trainplan.Case, cycle_min: int, off_cycle_trains: int = 0) -> trainplan.Case:
    """`case` with a clock-face timetable."""
    settings, tables = _taken_apart(case)
    settings["name"] = f"{case.name}, every {cycle_min} minutes"
    cycle = {"cycle_min": cycle_min, "off_cycle_trains": off_cycle_trains}
    settings["rules"] = settings.get("rules", {}) | cycle
    return trainplan.Case(settings=settings, **tables)


def copies(case: trainplan.Case, count: int) -> trainplan.Case:
    """`count` unconnected copies of `case` as one case. Stations get the copy's number."""
    settings, tables = _taken_apart(case)
    marks = [f" #{number}" for number in range(1, count + 1)]
    if routes := settings.get("routes"):
        settings["routes"] = [[name + mark for name in way] for mark in marks for way in routes]
    named = {
        "sections": ["from", "to"],
        "stations": ["station"],
        "demand": ["origin", "destination"],
    }
    for stem, table in tables.items():
        tables[stem] = pl.concat(table.with_columns(pl.col(named[stem]) + mark) for mark in marks)
    return trainplan.Case(settings=settings, **tables)


def both_directions(case: trainplan.Case) -> trainplan.Case:
    """`case` with every trip also made the other way, at the same time."""
    settings, tables = _taken_apart(case)
    back = tables["demand"].with_columns(origin="destination", destination="origin")
    return trainplan.Case(settings=settings, **tables | {"demand": tables["demand"].vstack(back)})


def _taken_apart(case: trainplan.Case) -> tuple[dict, dict[str, pl.DataFrame]]:
    files = case_files(case)
    settings = tomllib.loads(files.pop("case.toml").decode())
    return settings, {
        Path(name).stem: pl.read_csv(io.BytesIO(content), infer_schema=False)
        for name, content in files.items()
    }
