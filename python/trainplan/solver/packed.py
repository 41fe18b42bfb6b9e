"""Plans as the core packs them, and the way to and from the plans that users hold.

A packed plan is one flat array with the fields of each `PackedTrain` in turn.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trainplan import _core
from trainplan.model.model import Model
from trainplan.model.plan import Call, Plan, Train
from trainplan.model.routes import Route
from trainplan.model.timing import times_along
from trainplan.solver.decomposition import Part
from trainplan.solver.problem import way_of

Packed: TypeAlias = NDArray[np.int32]


class PackedTrain(NamedTuple):
    service: int
    type: int
    departure: int
    name: int  # its position in the plan that the search started from, or `_core.UNNAMED`
    holds: tuple[int, ...]  # by station: the seconds held beyond the least dwell, or `_core.PASS`


def pack(trains: Iterable[PackedTrain]) -> Packed:
    return np.array([number for *head, holds in trains for number in (*head, *holds)], np.int32)


def unpack(services: Sequence[Route], packed: Packed) -> Iterator[PackedTrain]:
    numbers = iter(packed.tolist())
    for service, kind, departure, name in zip(*[numbers] * 4, strict=True):
        holds = tuple(next(numbers) for _ in services[service])
        yield PackedTrain(service, kind, departure, name, holds)


def to_plan(
    model: Model, parts: Sequence[Part], plans: Sequence[Packed], start: Plan | None = None
) -> Plan:
    """One plan from one packed plan for each part, in order of departure.

    Fixed trains and those that come from `start` keep their names, and the others are numbered.
    """
    kinds, found = list(model.settings.trains), []
    for part, packed in zip(parts, plans, strict=True):
        for train, times in zip(
            unpack(part.services, packed), part.core.times(packed), strict=True
        ):
            stations = (model.network.stations[at] for at in part.services[train.service])
            stops = (hold != _core.PASS for hold in train.holds)
            calls = tuple(map(Call, stations, *(own.tolist() for own in times), stops))
            found.append((train.departure, kinds[train.type], calls, train.name))
    found.sort()
    given = start.trains if start else ()
    # A train that was removed and later added again is the same train, whatever the core calls it.
    unchanged = {train[1:]: number for number, train in enumerate(given)}
    numbers = [unchanged.pop((kind, calls), None) for _, kind, calls, _ in found]
    fixed = {train.name for train in model.fixed}
    names = {number: train.name for number, train in enumerate(given) if train.name not in fixed}
    taken = fixed | set(names.values())
    kept = [None if number is None else names.pop(number, None) for number in numbers]
    fresh = (name for number in count(1) if (name := f"T{number}") not in taken)
    named = (
        Train(name or names.pop(number, "") or next(fresh), kind, calls)
        for name, (_, kind, calls, number) in zip(kept, found, strict=True)
    )
    return Plan(tuple(sorted([*model.fixed, *named], key=lambda train: train.calls[0].departure)))


def from_plan(model: Model, parts: Sequence[Part], plan: Plan) -> tuple[list[Packed], list[str]]:
    """The nearest plan that the search can hold, and the names of the trains left out of it.

    Those run on no route that has demand, or are of a type that is not planned. The others are cut
    back to their outermost terminals and leave on a whole minute within the day; slow running
    becomes a hold.
    """
    network, day, kinds = model.network, model.settings.day, list(model.settings.trains)
    known = {way: (n, s) for n, part in enumerate(parts) for s, way in enumerate(part.services)}
    found: list[list[PackedTrain]] = [[] for _ in parts]
    left_out, fixed = [], {train.name for train in model.fixed}
    for number, train in enumerate(plan.trains):
        if train.name in fixed:
            continue
        way = way_of(model, train)
        ends = np.flatnonzero(network.terminal[list(way)])
        inside = slice(ends[0], ends[-1] + 1) if len(ends) else slice(0)
        way, calls, kind = way[inside], train.calls[inside], kinds.index(train.type)
        if way not in known or not model.settings.trains[train.type].planned:
            left_out.append(train.name)
            continue
        soonest, _ = times_along(model, kind, way, [call.stop for call in calls], 0)
        late = [call.arrival - time for call, time in zip(calls, soonest, strict=True)]
        holds = [0, *[_core.PASS] * (len(way) - 2), 0]
        stops = [at for at, call in enumerate(calls[1:-1], 1) if call.stop]
        for at, ahead in pairwise([*stops, len(way) - 1]):
            holds[at] = max(late[ahead] - late[at], 0)
        minute = min(max(round(calls[0].departure / 60), -(-day.start_s // 60)), day.end_s // 60)
        part, service = known[way]
        found[part].append(PackedTrain(service, kind, 60 * minute, number, tuple(holds)))
    return [pack(trains) for trains in found], left_out
