"""The report on a study: its findings, and the plots of the tables that it has."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from trainplan.report.elements import Chapter, Exhibit, Summary
from trainplan.report.report import Report
from trainplan.report.sources import warnings_of
from trainplan.report.study_columns import bound_note, columns_of, money
from trainplan.report.study_cycle import cycle_findings, cycle_plots
from trainplan.report.study_fleet import fleet_findings, fleet_plots
from trainplan.report.study_plots import HINDSIGHT, PLOTS
from trainplan.report.summary import caveats_of, provenance
from trainplan.report.words import count, number
from trainplan.studies.record import StudyRecord

_PLOTS = {**PLOTS, "fleet": ("Trainsets", fleet_plots), "cycle": ("Cycles", cycle_plots)}


def study_report(study: StudyRecord) -> Report:
    chapters: dict[str, list[Exhibit]] = {}
    for name, frame in study.tables.items():
        chapter, draw = _PLOTS.get(name, ("More tables", None))
        plain = Exhibit(name, name.replace("_", " ").capitalize(), "", columns_of(frame))
        chapters.setdefault(chapter, []).extend(
            replace(exhibit, note=f"{exhibit.note} {bound_note(frame)}".strip())
            for exhibit in (draw(frame) if draw and len(frame) else [plain])
        )
    footnotes = [
        bound_note(*study.tables.values()),
        "Money is in the case's currency.",
        *warnings_of(study.case),
        provenance(study._run),
    ]
    summary = Summary(
        f"Study: {study.name}",
        study.case.name or f"Study: {study.name}",
        alerts=list(_alerts(study)),
        findings=[*_findings(study), *caveats_of(study._run)],
        footnotes=list(filter(None, footnotes)),
    )
    parts = [Chapter(title, [exhibits].__getitem__) for title, exhibits in chapters.items()]
    return Report._of(summary, parts, (*study.case._sources, *study._sources))


def _alerts(study: StudyRecord) -> Iterator[str]:
    if study.name in ("fleet", "cycle") and not study.feasible:
        yield "Every plan of this study breaks a rule or leaves people unserved."
    for name in ("weights", "plans", "scenarios", "holdout"):
        if (frame := study.tables.get(name)) is not None:
            failing = frame.filter((pl.col("unserved") > 0) | (pl.col("violations") > 0))
            if len(failing):
                yield (
                    f"In the {name} table, people are unserved or rules are broken in "
                    f"{len(failing)} of {count(len(frame), 'row')}."
                )


def _findings(study: StudyRecord) -> Iterator[str]:
    if (frame := study.tables.get("weights")) is not None:
        low, high = (frame.sort("operator_weight").row(end, named=True) for end in (0, -1))
        yield (
            f"As the operator's weight goes from {low['operator_weight']:g} to "
            f"{high['operator_weight']:g}, the plan goes from {count(low['trains'], 'train')} to "
            f"{number(high['trains'])}, its operator cost from {money(low, 'operator_cost')} to "
            f"{money(high, 'operator_cost')}, and its passenger cost from "
            f"{money(low, 'passenger_cost')} to {money(high, 'passenger_cost')}."
        )
    if (frame := study.tables.get("plans")) is not None:
        by_regret = frame.sort("max_regret", descending=True).iter_rows(named=True)
        least = {row["plan"]: money(row, "max_regret") for row in by_regret}
        if least.keys() >= {"robust", "day"}:
            yield (
                f"The robust plan's worst regret is {least['robust']}. That of the best one-day "
                f"plan, run on every day, is {least['day']}."
            )
    if (frame := study.tables.get("scenarios")) is not None:
        low, high = (frame.row(end, named=True) for end in (0, -1))
        yield (
            f"The worst regret is {money(low, 'max_regret')} with {count(low['days'], 'day')} to "
            f"plan for, and {money(high, 'max_regret')} with {number(high['days'])}."
        )
    if (frame := study.tables.get("holdout")) is not None:
        fair = frame.filter(pl.col("plan") != HINDSIGHT)
        first = fair.sort("max_regret", maintain_order=True).row(0, named=True)
        yield (
            f"On unseen days the plan “{first['plan']}” does best, with a worst regret of "
            f"{money(first, 'max_regret')}."
        )
    if (frame := study.tables.get("fleet")) is not None:
        yield from fleet_findings(frame, study.case._model.settings)
    if (frame := study.tables.get("cycle")) is not None:
        yield from cycle_findings(frame)
