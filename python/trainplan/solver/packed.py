"""Plans as the core packs them, and the way to and from the plans that users hold.

A packed plan is one array. Each train is its service, type and departure, and then for each
station of the service the seconds held beyond the least dwell, or `_core.PASS`.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from trainplan import _core
from trainplan.model.model import Model
from trainplan.model.plan import Call, Plan, Train
from trainplan.solver.problem import Part

Packed: TypeAlias = NDArray[np.int32]


def pack(trains: Iterable[Sequence[int]]) -> Packed:
    return np.array([number for train in trains for number in train], np.int32)


def unpack(part: Part, packed: Packed) -> Iterator[tuple[int, ...]]:
    numbers, at = packed.tolist(), 0
    while at < len(numbers):
        end = at + 3 + len(part.services[numbers[at]])
        yield tuple(numbers[at:end])
        at = end


def to_plan(model: Model, parts: Sequence[Part], plans: Sequence[Packed]) -> Plan:
    """One plan from one packed plan for each part, with its trains named in order of departure."""
    names, neighbours = model.network.stations, model.network.neighbours
    kinds, runs, dwells = list(model.settings.trains), model.run_s.tolist(), model.dwell_s.tolist()
    trains = []
    for part, packed in zip(parts, plans, strict=True):
        for service, kind, time, _, *holds in unpack(part, packed):
            way = part.services[service]
            calls = [Call(names[way[0]], time, time, True)]
            for (a, b), hold in zip(pairwise(way), holds, strict=True):
                arrival = time = time + runs[kind][neighbours[a][b]]
                if hold != _core.PASS and b != way[-1]:
                    time += dwells[kind][b] + hold
                calls.append(Call(names[b], arrival, time, hold != _core.PASS))
            trains.append((calls[0].departure, tuple(calls), kinds[kind]))
    trains.sort()
    return Plan(tuple(Train(f"T{n}", kind, calls) for n, (_, calls, kind) in enumerate(trains, 1)))


def from_plan(model: Model, parts: Sequence[Part], plan: Plan) -> tuple[list[Packed], list[str]]:
    """The nearest plan that the search can hold, and the names of the trains left out of it.

    Those run on no route in a direction with demand. The others are cut back to their outermost
    terminals and leave on a whole minute within the day; slow running becomes a hold.
    """
    network, day = model.network, model.settings.day
    kinds = list(model.settings.trains)
    known = {way: (n, s) for n, part in enumerate(parts) for s, way in enumerate(part.services)}
    found: list[list[list[int]]] = [[] for _ in parts]
    left_out = []
    for train in plan.trains:
        way = tuple(network.index[call.station] for call in train.calls)
        ends = np.flatnonzero(network.terminal[list(way)])
        inside = slice(ends[0], ends[-1] + 1) if len(ends) else slice(0)
        way, calls, kind = way[inside], train.calls[inside], kinds.index(train.type)
        if way not in known:
            left_out.append(train.name)
            continue
        runs = [int(model.run_s[kind, network.neighbours[a][b]]) for a, b in pairwise(way)]
        stops = [at for at, call in enumerate(calls[:-1]) if call.stop or at == 0]
        holds = [_core.PASS] * len(way)
        for at, ahead in pairwise([*stops, len(way) - 1]):
            taken = calls[ahead].arrival - calls[at].arrival - sum(runs[at:ahead])
            holds[at] = max(taken - int(model.dwell_s[kind, way[at]]), 0)
        holds[0] = holds[-1] = 0
        minute = min(max(round(calls[0].departure / 60), -(-day.start_s // 60)), day.end_s // 60)
        part, service = known[way]
        found[part].append([service, kind, 60 * minute, *holds])
    return [pack(trains) for trains in found], left_out
