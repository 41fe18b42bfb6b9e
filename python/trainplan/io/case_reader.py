"""A case from its folder, or from its parts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from trainplan.base.errors import InputError, Problems, did_you_mean
from trainplan.io import case_checks
from trainplan.io.commitments import read_closures, read_fixed
from trainplan.io.demand.records import Records, read_records
from trainplan.io.network_tables import read_network
from trainplan.io.settings_reader import read_settings
from trainplan.io.tabular.sources import Source, path_of
from trainplan.io.tabular.table import Table
from trainplan.model.demand import Demand
from trainplan.model.model import Model
from trainplan.model.network import Network
from trainplan.model.notes import ColumnsRead, notes_on
from trainplan.model.plan import Plan
from trainplan.model.settings import Settings

_TEXT = ("csv", "tsv", "tab", "txt")
_WORKBOOKS = ("xlsx", "xlsm", "xlsb", "xls", "ods")
_SUFFIXES = (*_TEXT, *(f"{text}.gz" for text in _TEXT), "gz", "parquet", "pq", *_WORKBOOKS)
_OPTIONAL = ("stations", "fixed", "closures")


class Loaded(NamedTuple):
    model: Model
    warnings: tuple[str, ...]
    sources: tuple[Path, ...]
    columns: tuple[ColumnsRead, ...]


def read_folder(
    folder: str | PathLike[str],
    demand: Any = None,
    days: Sequence[str] | None = None,
    *,
    fixed: Any = None,
    closures: Any = None,
) -> Loaded:
    """The case in a folder, on `days` alone if given. A table that is given replaces its own."""
    problems = Problems()
    files = find_files(folder, problems, need_demand=demand is None)
    given = {"demand": demand, "fixed": fixed, "closures": closures}
    tables = {stem: files.get(stem) if table is None else table for stem, table in given.items()}
    parts = files["case"], files["sections"], files.get("stations")
    loaded = load(*parts, days=days, problems=problems, **tables)
    # A file that was replaced is not read this time, but is no less the user's.
    own = (path.resolve() for path in files.values())
    return loaded._replace(sources=tuple(dict.fromkeys([*loaded.sources, *own])))


def read_track(folder: str | PathLike[str]) -> tuple[Settings, Network, tuple[Path, ...]]:
    """The settings, the network and the files of a case that may have no demand yet."""
    problems = Problems()
    files = find_files(folder, problems, need_demand=False)
    settings, network, *_ = _track(
        files["case"], files["sections"], files.get("stations"), problems
    )
    problems.check()
    assert network is not None
    return settings, network, tuple(path.resolve() for path in files.values())


def find_files(
    folder: str | PathLike[str], problems: Problems, *, need_demand: bool
) -> dict[str, Path]:
    """The case's files by their stems, in any letter case."""
    path = path_of(folder)
    if path is None:
        raise InputError(f"expected the path of a case folder, not {type(folder).__name__}")
    try:
        if path.name.lower() == "case.toml" and path.is_file():
            path = path.parent
        if not path.is_dir():
            what = "not a folder" if path.exists() else "no such folder"
            raise InputError(
                f"{path}: {what}; `trainplan example shi-ji-both-ways DIR` writes a case"
            )
        names = sorted(entry.name for entry in path.iterdir())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    files = {}
    for stem in ("case", "sections", "demand", *_OPTIONAL):
        wanted = [f"{stem}.{suffix}" for suffix in (("toml",) if stem == "case" else _SUFFIXES)]
        found = [name for name in names if name.lower() in wanted]
        needed = stem in ("case", "sections") or (stem == "demand" and need_demand)
        if found:
            files[stem] = path / found[0]
        if len(found) > 1 and (needed or stem in _OPTIONAL):
            problems.add(f"{path}: {' and '.join(found)} could each be meant; keep only one")
        elif needed and not found:
            others = [name for name in names if not name.startswith(("sections.", "stations."))]
            forms = "" if stem == "case" else " (or .tsv, .csv.gz, .xlsx, .parquet)"
            problems.add(f"{path}: there is no {wanted[0]}{forms}{did_you_mean(wanted[0], others)}")
    if not files.keys() >= {"case", "sections"}:
        problems.check()
    return files


def load(
    settings: Any,
    sections: Source,
    stations: Source | None,
    demand: Source,
    days: Sequence[str] | None = None,
    problems: Problems | None = None,
    *,
    fixed: Source | None = None,
    closures: Source | None = None,
) -> Loaded:
    """Read and check a case's parts, going on past a fault to find the others."""
    problems = Problems() if problems is None else problems
    absent = bool(problems) and demand is None  # and reported as such
    read, network, name, notes, tables = _track(settings, sections, stations, problems)
    trains, closed = None, None
    if network is not None and closures is not None:
        with problems:
            closed, table = read_closures(closures, read, network)
            tables.append(table)
    # Stand-ins for bad settings would make sound fixed trains look wrong.
    if network is not None and fixed is not None and not problems:
        with problems:
            trains, table = read_fixed(fixed, read, network)
            tables.append(table)
    records = None
    if network is not None and demand is False:
        records = Records(Demand.none(), [], "the case")
    elif network is not None and not absent:
        records = problems.attempt(lambda: read_records(demand, read, network))
    if network is None or records is None:
        problems.check()
    assert network is not None and records is not None
    model = Model(read, network, records.demand, fixed=trains or (), closures=closed or ())
    if days is not None:
        with problems:
            model = replace(model, demand=model.demand.select(_day_names(days, model.demand.days)))
    if not problems:
        problems.attempt(lambda: case_checks.check_times(model, name))
        if demand is not False:
            problems.attempt(lambda: case_checks.check_size(model, records.name))
    problems.check()
    notes = [*(note for table in tables for note in table.notes), *notes]
    notes += case_checks.fixed_notes(model)
    if demand is not False:
        notes += [*records.notes, *case_checks.demand_notes(model, records.name)]
    paths = [*map(path_of, (settings, sections, stations, demand, fixed, closures))]
    paths += fixed._sources if isinstance(fixed, Plan) else ()
    return Loaded(
        model,
        tuple(dict.fromkeys(notes_on(notes, model.demand.days))),
        tuple(path.resolve() for path in paths if path),
        (*(table.columns_read() for table in tables), *records.columns),
    )


def _track(
    source: Any, sections: Source, stations: Source | None, problems: Problems
) -> tuple[Settings, Network | None, str, list[str], list[Table]]:
    settings, name = read_settings(source, problems)
    if not problems:
        problems.attempt(lambda: case_checks.check_cycle(settings, name))
    network, tables = read_network(sections, stations, settings, problems)
    notes: list[str] = []
    if network is not None:
        with problems:
            settings, notes = case_checks.check_routes(settings, network, name)
    return settings, network, name, notes + case_checks.rule_notes(settings, name), tables


def _day_names(days: Sequence[str], known: Sequence[str]) -> list[str]:
    """Days given as text in any letter case, or as dates or numbers."""
    spelled = {day.casefold(): day for day in known}
    several = isinstance(days, Iterable) and not isinstance(days, str)
    names = [str(day).strip() for day in (days if several else [days])]
    return [name if name in known else spelled.get(name.casefold(), name) for name in names]
