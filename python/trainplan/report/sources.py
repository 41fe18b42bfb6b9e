"""A case's warnings as a report gives them. A report is passed on, so it names no folder."""

from trainplan.base.text import without_folders
from trainplan.model.case import CaseRecord


def warnings_of(case: CaseRecord) -> list[str]:
    """Each warning, with its files called by their names alone, wherever in it they stand."""
    paths = sorted(case._sources, key=lambda path: -len(str(path)))
    found = []
    for warning in case.warnings:
        for path in paths:
            warning = warning.replace(str(path), path.name)
        found.append(without_folders(warning))
    return list(dict.fromkeys(found))
