"""The cases that a study derives from the one it is given."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import ValidationError

from trainplan.base.errors import InputError
from trainplan.io.case_checks import check_cycle
from trainplan.model.case import CaseRecord, with_routes_of
from trainplan.model.demand import Demand
from trainplan.model.settings import Objective, Rules


def listed(name: str, given: object) -> list[Any]:
    """The values that the argument `name` gives a study to try."""
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if not values:
        raise InputError(f"{name} must be a list of at least one value, not {given!r}")
    return values


def with_weight(case: CaseRecord, weight: float) -> CaseRecord:
    return _with_settings(case, objective=Objective(operator_weight=weight))


def with_train_type(case: CaseRecord, name: str, **changes: float) -> CaseRecord:
    """The case with other settings for one train type."""
    kinds = case._model.settings.trains
    return _with_settings(case, trains={**kinds, name: kinds[name].model_copy(update=changes)})


def with_cycle(case: CaseRecord, minutes: float | None) -> CaseRecord:
    """The case with another cycle, or none. Raises `InputError` if that cycle cannot fit."""
    try:
        rules = Rules.model_validate(dict(case._model.settings.rules) | {"cycle_min": minutes})
    except ValidationError:
        raise InputError(
            f"a cycle must be from 1 minute to a whole day, or none, not {minutes!r}"
        ) from None
    changed = _with_settings(case, rules=rules)
    check_cycle(changed._model.settings, "cycles")
    return changed


def _with_settings(case: CaseRecord, **tables: object) -> CaseRecord:
    settings = case._model.settings.model_copy(update=tables)
    return case._of(replace(case._model, settings=settings), case.warnings, case._sources)


def on_days(case: CaseRecord, days: Sequence[str]) -> CaseRecord:
    """The named days alone, on the routes of them all."""
    return with_routes_of(case.select(days), case)


def with_more_days(case: CaseRecord, more: CaseRecord) -> CaseRecord:
    """`case` followed by those days of `more` that it does not have."""
    grids = [(c._model.settings.day.start_s, c._model.settings.day.period_s) for c in (case, more)]
    if more.stations != case.stations or grids[0] != grids[1]:
        raise InputError("more_days: its stations, day.start and day.period_min must be the case's")
    new = [day for day in more.days if day not in case.days]
    if not new:
        raise InputError(
            f"the case already has every one of the further days ({', '.join(more.days)}); "
            "give them names of their own"
        )
    first, second = case._model.demand, more._model.demand.select(new)
    demand = Demand(
        days=first.days + second.days,
        day=np.append(first.day, second.day + len(first.days)),
        origin=np.append(first.origin, second.origin),
        destination=np.append(first.destination, second.destination),
        period=np.append(first.period, second.period),
        passengers=np.append(first.passengers, second.passengers),
    )
    model = replace(case._model, demand=demand)
    return case._of(model, case.warnings, case._sources + more._sources)


def average_day(case: CaseRecord) -> CaseRecord:
    """One day with the mean passengers of each pair and period."""
    demand = case._model.demand
    cells = np.column_stack([demand.origin, demand.destination, demand.period])
    cells, cell = np.unique(cells, axis=0, return_inverse=True)
    origin, destination, period = cells.T.copy()
    people = np.bincount(cell.ravel(), demand.passengers) / len(demand.days)
    mean = Demand(("average",), np.zeros_like(origin), origin, destination, period, people)
    return with_routes_of(case._of(replace(case._model, demand=mean)), case)


def busiest_day(case: CaseRecord) -> CaseRecord:
    """The day with the most passengers."""
    return on_days(case, [case.days[int(case._model.demand.totals.argmax())]])
