"""Writing a result into a folder."""

import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from trainplan.base.atomic import refuse_folder, refuse_inputs, sole_writer, writing
from trainplan.base.csv_text import frame_csv, rows_csv
from trainplan.base.errors import InputError
from trainplan.base.text import without_folders
from trainplan.evaluation.plan_tables import series_table, trainset_table
from trainplan.evaluation.records import EvaluationRecord
from trainplan.io.case_files import case_files
from trainplan.io.stored import layout
from trainplan.io.stored.keeping import keep_finished_result, replace_output
from trainplan.io.stored.ownership import archived_files
from trainplan.io.stored.seating import seating_files
from trainplan.solver.result import ResultRecord, Step


def check_folder(folder: Path, days: Sequence[str], inputs: Iterable[Path]) -> None:
    """Raise unless a result for `days` can go into `folder` and leave all `inputs` as they are.

    It leaves nothing behind, so it can be called before a search starts.
    """
    inputs = tuple(inputs)
    names = [layout.PLAN, layout.SUMMARY, layout.CONVERGENCE, layout.REPORT, layout.ARCHIVE]
    names += [layout.TRAINSETS, layout.SERIES]
    with writing(folder):
        for place in (folder, folder / layout.DAY_PLANS):
            nearest = next(p for p in (place, *place.parents) if p.exists() or p.is_symlink())
            if not nearest.is_dir():
                raise InputError(f"{nearest}: this is not a folder, so no result can go into it")
            TemporaryFile(dir=nearest).close()
        for name in (*names, *layout.day_plan_files(days).values()):
            refuse_inputs(folder / name, inputs)
            refuse_folder(folder / name)
        users_plan = (folder / layout.PLAN).exists() and not (folder / layout.ARCHIVE).exists()
        if users_plan and folder.resolve() in {source.resolve().parent for source in inputs}:
            raise InputError(
                f"{folder / layout.PLAN}: this lies with the inputs and no solve wrote it, so it "
                "will not be overwritten; write elsewhere"
            )


def write_result(result: ResultRecord, folder: Path, page: str) -> None:
    """Write every file of a result, with `page` as its report."""
    inputs = _inputs(result)
    check_folder(folder, list(result.day_plans), inputs)
    day_files = layout.day_plan_files(list(result.day_plans))
    files = {
        layout.PLAN: result.plan._csv().encode(),
        **{name: result.day_plans[day]._csv().encode() for day, name in day_files.items()},
        **_plan_tables(result),
        layout.CONVERGENCE: _convergence(result._history),
        layout.SUMMARY: _json({"format": layout.FORMAT, **result.to_dict()}),
    }
    archive = _archive(result, files, day_files)
    # The archive comes first. It holds all the rest, so a write that is killed has lost nothing.
    files = {layout.ARCHIVE: archive, **files, layout.REPORT: page.encode()}
    with sole_writer(folder):
        if result.interrupted:
            keep_finished_result(folder)
        replace_output(folder, files, earlier=archived_files(folder), inputs=inputs)


def _plan_tables(result: ResultRecord) -> dict[str, bytes]:
    model = result.case._model
    tables = {layout.TRAINSETS: trainset_table(model, result.plan)}
    if model.settings.rules.cycle_s:
        tables[layout.SERIES] = series_table(model, result.plan)
    return {name: frame_csv(table).encode() for name, table in tables.items()}


def _inputs(result: ResultRecord) -> tuple[Path, ...]:
    cases = [result.case, *([result.holdout.case] if result.holdout else [])]
    plans = [result.plan, *result.day_plans.values()]
    return (*(p for c in cases for p in c._sources), *(p for plan in plans for p in plan._sources))


def _archive(result: ResultRecord, files: dict[str, bytes], day_files: dict[str, str]) -> bytes:
    members = dict(files)
    record: dict[str, Any] = {"format": layout.FORMAT, "day_plans": day_files}
    record["run_keys"] = list(result._run)
    for role, evaluation in (("case", result.evaluation), ("holdout", result.holdout)):
        if evaluation is not None:
            record[role] = _record(evaluation)
            members |= {f"{role}/{n}": data for n, data in case_files(evaluation.case).items()}
            members |= {f"seating/{role}/{n}": data for n, data in seating_files(evaluation)}
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in {layout.RECORD: _json(record), **members}.items():
            method = ZIP_STORED if name.endswith(".parquet") else ZIP_DEFLATED
            archive.writestr(ZipInfo(name), content, method, compresslevel=1)
    return buffer.getvalue()


def _record(evaluation: EvaluationRecord) -> dict[str, Any]:
    """What the summary and the case's files leave out."""
    return {
        "warnings": [without_folders(warning) for warning in evaluation.case.warnings],
        "violations": [asdict(violation) for violation in evaluation.violations],
    }


def _convergence(history: Iterable[Step]) -> bytes:
    return rows_csv([Step._fields, *history]).encode()


def _json(content: dict[str, Any]) -> bytes:
    return (json.dumps(content, indent=2, ensure_ascii=False, default=_plain) + "\n").encode()


def _plain(value: Any) -> Any:
    """A NumPy number or a read-only mapping as what JSON can hold."""
    return value.tolist() if hasattr(value, "tolist") else dict(value)
