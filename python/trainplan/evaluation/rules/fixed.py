"""The plan holds every fixed train as it is, and adds none of a type with `planned = false`."""

from collections.abc import Iterator
from itertools import zip_longest

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock
from trainplan.model.plan import Call, Train


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each fixed train that is missing or altered, and for each such addition."""
    trains = {train.name: train for train in plan.table.plan.trains}
    for promised in plan.model.fixed:
        found, first = trains.get(promised.name), promised.calls[0]
        if found is None:
            what = f"from {first.station} at {clock(first.departure)} is missing"
            yield _violation(promised, first, f"the fixed train {promised.name} {what}")
        elif not plan.model.is_fixed(found):
            where, what = _difference(promised, found)
            yield _violation(promised, where, f"the fixed train {promised.name} {what}")
    for train, fixed in zip(trains.values(), plan.fixed, strict=True):
        if not fixed and not plan.model.settings.trains[train.type].planned:
            first = train.calls[0]
            yield _violation(
                train,
                first,
                f"{train.name} from {first.station} at {clock(first.departure)} is not as in "
                f"fixed.csv, and only fixed trains may have the type {train.type}",
                f"trains.{train.type}.planned",
            )


def _difference(promised: Train, found: Train) -> tuple[Call, str]:
    """The first call at which `found` departs from what was promised, and how."""
    if found.type != promised.type:
        return promised.calls[0], f"has the type {found.type} in place of {promised.type}"
    due, actual = next((a, b) for a, b in zip_longest(promised.calls, found.calls) if a != b)
    if due is None:
        return promised.calls[-1], f"runs on beyond {promised.calls[-1].station}"
    return due, f"should have {_call(due)}, but has {_call(actual) if actual else 'ended by then'}"


def _call(call: Call) -> str:
    times = "-".join(dict.fromkeys(map(clock, (call.arrival, call.departure))))
    return f"{'a stop' if call.stop else 'a pass'} at {call.station} at {times}"


def _violation(train: Train, call: Call, message: str, setting: str = "fixed.csv") -> Violation:
    return Violation("fixed", message, setting, (train.name,), (call.station,), int(call.departure))
