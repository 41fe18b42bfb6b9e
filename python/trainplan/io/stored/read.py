"""Reading a stored result. Every format that was ever written must go on opening here."""

import csv
import json
from collections.abc import Iterator
from dataclasses import fields
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from polars.exceptions import PolarsError

from trainplan.base.atomic import STAGE
from trainplan.base.clock import parse_clock
from trainplan.base.csv_text import csv_rows
from trainplan.base.errors import InputError
from trainplan.base.text import without_folders
from trainplan.base.version import __version__
from trainplan.evaluation.evaluate import evaluate
from trainplan.evaluation.records import DayCosts, EvaluationRecord, Violation
from trainplan.io.case_files import case_from_files
from trainplan.io.stored import layout
from trainplan.io.stored.ownership import BAD_ZIP
from trainplan.io.stored.seating import is_timed, read_seating
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Call, Plan, Train
from trainplan.solver.result import ResultRecord, Step

_BAD_CONTENT = (AttributeError, LookupError, TypeError, ValueError, csv.Error, PolarsError)


def read_result(folder: str | PathLike[str]) -> ResultRecord:
    """The result stored in `folder`, in any format up to today's."""
    folder = Path(folder)
    path = folder / layout.ARCHIVE
    try:
        summary = _summary(folder)
        if not path.is_file():
            raise InputError(f"{path}: missing; the result cannot be read without it")
        with ZipFile(path) as archive:
            record = json.loads(archive.read(layout.RECORD))
            _check_format(path, record)
            _check_unchanged(folder, archive, summary)
            return _result(folder, archive, record, summary)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{error.filename or path}: cannot be read: {error.strerror}") from error
    except (*BAD_ZIP, *_BAD_CONTENT) as error:
        raise InputError(f"{path}: damaged ({error}); copy it again, or solve again") from error


def _summary(folder: Path) -> Any:
    path = folder / layout.SUMMARY
    if not folder.is_dir():
        raise InputError(f"{folder}: not a folder; give the folder that `trainplan solve` wrote")
    if not path.exists() and (folder / STAGE).is_dir() and (folder / layout.ARCHIVE).is_file():
        with ZipFile(folder / layout.ARCHIVE) as archive:  # A write was killed among its renames.
            return json.loads(archive.read(layout.SUMMARY))
    if not path.is_file():
        raise InputError(f"{folder}: holds no result, as it has no {layout.SUMMARY}")
    try:
        summary = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: damaged ({error}); {layout.ARCHIVE} holds a copy") from error
    _check_format(path, summary)
    return summary


def _check_format(path: Path, content: Any) -> None:
    number = content.get("format") if isinstance(content, dict) else None
    if type(number) is not int or number < 1:
        raise InputError(f'{path}: not a trainplan result, or damaged: it has no "format" number')
    if number > layout.FORMAT:
        raise InputError(
            f"{path}: written in format {number} by a newer trainplan; version "
            f"{__version__} reads up to format {layout.FORMAT}, so upgrade it"
        )


def _check_unchanged(folder: Path, archive: ZipFile, summary: Any) -> None:
    """The stored costs are those of the stored plan, so they must not be shown for another."""
    advice = f"differs from what the solve wrote; {layout.ARCHIVE} holds the original"
    if summary != json.loads(archive.read(layout.SUMMARY)):
        raise InputError(f"{folder / layout.SUMMARY}: {advice}")
    plan = folder / layout.PLAN
    if plan.exists() and not layout.same_text(plan.read_bytes(), archive.read(layout.PLAN)):
        raise InputError(f"{plan}: {advice}. To score an edited plan, use `trainplan evaluate`")


def _result(folder: Path, archive: ZipFile, record: Any, summary: Any) -> ResultRecord:
    plan = _plan(folder, archive, layout.PLAN)

    def evaluation(role: str, days: Any) -> EvaluationRecord:
        model = _case(archive, role).select(list(days))._model
        warnings = [without_folders(warning) for warning in record[role]["warnings"]]
        case = CaseRecord._of(model, warnings, [folder / layout.ARCHIVE])
        place = f"seating/{role}/"
        files = {name.removeprefix(place) for name in archive.namelist()}
        seating = read_seating(lambda name: archive.read(place + name), files, case)
        timed = not seating or is_timed(case, files)
        if not timed:
            changes = model.ride_groups.changes.sum(axis=0).tolist()
            days = {day: {"changes": n} | days[day] for day, n in zip(days, changes, strict=True)}
        return EvaluationRecord(
            case,
            plan,
            summary["operator_cost"],
            {day: DayCosts(**_known(DayCosts, costs)) for day, costs in days.items()},
            tuple(Violation(**_known(Violation, found)) for found in record[role]["violations"]),
            seating or evaluate(case, plan)._seating,
            timed,
        )

    return ResultRecord(
        evaluation=evaluation("case", summary["days"]),
        day_plans={day: _plan(folder, archive, name) for day, name in record["day_plans"].items()},
        best_cost={day: costs["best_cost"] for day, costs in summary["days"].items()},
        holdout=evaluation("holdout", summary["holdout"]) if "holdout" in record else None,
        _cross=summary["day_plans"]["total_cost"],
        _cross_exact=summary["day_plans"]["exact"],
        _history=tuple(
            Step(day or None, float(seconds), int(iterations), float(value))
            for day, seconds, iterations, value in _rows(archive, layout.CONVERGENCE)
        ),
        _run={key: summary[key] for key in record["run_keys"]},
    )


def _known(kind: type, stored: dict[str, Any]) -> dict[str, Any]:
    """The stored values that are fields of `kind`; a later release may have added others."""
    names = {field.name for field in fields(kind)}
    return {k: tuple(v) if isinstance(v, list) else v for k, v in stored.items() if k in names}


def _case(archive: ZipFile, role: str) -> CaseRecord:
    names = [name for name in archive.namelist() if name.startswith(f"{role}/")]
    try:
        return case_from_files({Path(name).name: archive.read(name) for name in names})
    except InputError as error:
        raise InputError(*(f"{archive.filename}: {role}/{p}" for p in error.problems)) from error


def _plan(folder: Path, archive: ZipFile, name: str) -> Plan:
    """The plan exactly as stored, even one that `read_plan` would refuse, such as an empty one."""
    trains = []
    for (train, kind), rows in groupby(_rows(archive, name), key=lambda row: row[:2]):
        calls = (Call(r[2], parse_clock(r[3]), parse_clock(r[4]), r[5] == "1") for r in rows)
        trains.append(Train(train, kind, tuple(calls)))
    return Plan(tuple(trains), (folder / name,))


def _rows(archive: ZipFile, name: str) -> Iterator[list[str]]:
    return iter(csv_rows(archive.read(name).decode())[1:])
