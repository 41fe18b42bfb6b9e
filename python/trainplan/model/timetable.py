"""A plan as arrays, checked against its case. Calls are numbered as the rows of plan.csv."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trainplan.base.arrays import Flags, Ints
from trainplan.base.clock import format_clock
from trainplan.base.errors import InputError, did_you_mean
from trainplan.model.model import Model
from trainplan.model.plan import Call, Plan, Train

_LATEST = 1000 * 3600 - 1  # the last time that plan.csv can hold
_MOST_PROBLEMS = 20
_WHOLE = (int, np.integer)


@dataclass(frozen=True, eq=False)
class Timetable:
    plan: Plan
    names: tuple[str, ...]  # by train
    kind: Ints  # by train: position among the settings' train types
    train: Ints  # this and the rest are by call
    station: Ints
    arrival: Ints
    departure: Ints
    stop: Flags
    track: Ints  # the one that the train enters next; -1 at its last call

    @cached_property
    def section(self) -> Ints:
        """By call: the section of its track; -1 at a train's last call."""
        return self.track // 2

    @cached_property
    def last(self) -> Ints:
        """Each train's last call."""
        return np.flatnonzero(self.track < 0)

    @cached_property
    def first(self) -> Ints:
        """Each train's first call."""
        return np.append(0, self.last + 1)[:-1]


def make_timetable(model: Model, plan: Plan) -> Timetable:
    """Raises `InputError` if the plan is malformed or belongs to another case."""
    if not isinstance(plan, Plan):
        raise InputError(f"the plan must be a Plan, as from read_plan, not {type(plan).__name__}")
    if not isinstance(plan.trains, Sequence) or not all(isinstance(t, Train) for t in plan.trains):
        raise InputError("plan: its trains must be a tuple of Train")
    problems: list[str] = []
    for train in plan.trains:
        if problem := next(_problems(model, train), None):
            problems.append(f"plan: train {train.name!r} {problem}")
        if len(problems) == _MOST_PROBLEMS:
            break
    if problems:
        raise InputError(*problems)
    names = tuple(train.name for train in plan.trains)
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"plan: more than one train is called {repeated[0]!r}")

    index = model.network.index
    kinds = {name: number for number, name in enumerate(model.settings.trains)}
    ways = [[index[call.station] for call in train.calls] for train in plan.trains]
    tracks = [[*model.network.tracks_along(way), -1] for way in ways]
    calls = [call for train in plan.trains for call in train.calls]
    return Timetable(
        plan=plan,
        names=names,
        kind=np.array([kinds[train.type] for train in plan.trains], np.int64),
        train=np.repeat(np.arange(len(ways)), np.array([len(way) for way in ways], np.int64)),
        station=np.array([station for way in ways for station in way], np.int64),
        arrival=np.array([call.arrival for call in calls], np.int64),
        departure=np.array([call.departure for call in calls], np.int64),
        stop=np.array([call.stop for call in calls], np.bool_),
        track=np.array([track for way in tracks for track in way], np.int64),
    )


def _problems(model: Model, train: Train) -> Iterator[str]:
    """Only the first is meant to be taken: each check relies on those before it."""
    index, neighbours, kinds = model.network.index, model.network.neighbours, model.settings.trains
    if not isinstance(train.name, str) or not isinstance(train.type, str):
        yield "must have text for its name and type"
    if train.type not in kinds:
        yield f"has type {train.type!r}, which the case lacks{did_you_mean(train.type, kinds)}"
    if not isinstance(train.calls, Sequence) or len(train.calls) < 2:
        yield "must have a tuple of at least two calls"
    before, clock = None, 0
    for call in train.calls:
        if not isinstance(call, Call) or not isinstance(call.station, str):
            yield f"has {call!r} where a Call with a station's name belongs"
        station, arrival, departure, stop = call
        if station not in index:
            yield f"calls at {station!r}, which the case lacks{did_you_mean(station, index)}"
        whole = isinstance(arrival, _WHOLE) and isinstance(departure, _WHOLE)
        if not (whole and 0 <= arrival <= _LATEST and 0 <= departure <= _LATEST):
            yield f"must have whole seconds from 0 to {_LATEST:,} for its times at {station!r}"
        if not isinstance(stop, (int, np.integer, np.bool_)) or stop not in (0, 1):
            yield f"must have True or False for its stop at {station!r}"
        if before is not None and index[station] not in neighbours[index[before]]:
            yield f"runs from {before!r} to {station!r}, which no section joins"
        if not clock <= arrival <= departure:
            time = format_clock(int(min(arrival, departure)))
            yield f"has times that run backwards at {station!r} ({time})"
        before, clock = station, departure
