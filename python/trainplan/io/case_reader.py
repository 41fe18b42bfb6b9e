"""A case from its folder, or from its parts."""

import tomllib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from trainplan.case import Case
from trainplan.errors import Problems
from trainplan.io.network_tables import read_network
from trainplan.io.records import read_records
from trainplan.io.tables import Blob, Source
from trainplan.model import Model
from trainplan.settings import Settings


def read_case(
    folder: str | PathLike[str], *, demand: Any = None, days: Sequence[str] | None = None
) -> Case:
    """Read a case folder. `demand` replaces its demand table; `days` keeps only those days."""
    folder = Path(folder)
    found = {p.stem: p for p in folder.iterdir()}
    demand = found["demand"] if demand is None else demand
    return Case._of(
        *load(folder / "case.toml", found["sections"], found.get("stations"), demand, days)
    )


def load(
    settings: Any,
    sections: Source,
    stations: Source | None,
    demand: Source,
    days: Sequence[str] | None = None,
) -> tuple[Model, tuple[str, ...], tuple[Path, ...]]:
    parts = settings, sections, stations, demand
    sources = tuple(Path(part).resolve() for part in parts if isinstance(part, str | PathLike))
    if isinstance(settings, str | PathLike):
        settings = tomllib.loads(Path(settings).read_text())
    elif isinstance(settings, Blob):
        settings = tomllib.loads(settings.content.decode())
    settings, problems = Settings.model_validate(settings), Problems()
    network, notes = read_network(sections, stations, settings, problems)
    problems.check()
    assert network
    records = read_records(demand, settings, network)
    chosen = records.demand if days is None else records.demand.select(days)
    return Model(settings, network, chosen), (*notes, *records.notes), sources
