"""Checkpoints of earlier releases. What this file says of format 1 must never change."""

import json
from collections.abc import Sequence
from hashlib import sha256
from itertools import pairwise
from typing import Any

import numpy as np

from trainplan import _core
from trainplan.model.model import Model
from trainplan.model.routes import Route
from trainplan.solver.decomposition import Part, joined, pairs_served, stretches
from trainplan.solver.packed import Packed, PackedTrain, pack, unpack
from trainplan.solver.scored import Scored, score
from trainplan.solver.state import ALL_DAYS, Chain, State

_TYPE = {"seats", "speed_kmh", "fixed_cost", "cost_per_min", "dwell_min", "terminal_min"}
_RULES = {"trains_per_hour", "max_gap_min", "peak_max_gap_min", "peaks", "max_gap_from_passengers"}
_SETTINGS: dict[str, Any] = {
    "routes": True,
    "day": {"start", "end", "period_min", "wish_step_min", "rollover"},
    "trains": {"__all__": _TYPE},
    "passengers": {"fare_per_km", "value_of_time_per_hour", "transfer_min"},
    "rules": _RULES | {"headway_min"},
    "objective": {"operator_weight"},
    "crowding": {"a", "b", "from_load"},
    "reading": {"decimal", "date_order", "encoding", "sheet"},
}
_DEMAND = "days day origin destination period passengers"
_NETWORK = "stations terminal dwell_min always_stop passing lat lon ends km run_min trains_per_hour"


def from_format_1(
    model: Model, fingerprint: str, header: dict[str, Any], arrays: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The header and arrays in format 2. The plans are marked as stale, to be scored again."""
    if header["case"] != _fingerprint(model) or model.operating_rules:
        return header | {"format": 2}, {}
    services, days = _services(model), model.demand.days
    moved: dict[str, Any] = {"header": None}
    for name, array in arrays.items():
        kind, *place = name.split()
        if kind in ("latest", "best", "spare"):
            numbers, trains = iter(array.tolist()), []
            for service, own_type, departure in zip(*[numbers] * 3, strict=True):
                holds = tuple(next(numbers) for _ in services[int(place[1])][service])
                trains.append(PackedTrain(service, own_type, departure, _core.UNNAMED, holds))
            key = " ".join([{"latest": "current", "spare": "parents"}.get(kind, kind), *place])
            unscored = {f"{key} {own}": np.zeros(0) for own in Scored._fields}
            moved |= (
                {key: pack(trains)} if kind == "spare" else unscored | {f"{key} plan": pack(trains)}
            )
    # It kept a robust plan's regret and not its costs, so these count from the best costs then.
    best, history = dict.fromkeys(days, 0.0), []
    for day, seconds, iterations, value in header["history"]:
        best |= {day: value} if day else {}
        costs = [value] if day else [cost + value for cost in best.values()]
        history.append([days.index(day) if day else ALL_DAYS, seconds, iterations, costs])
    done = sum(count for _, count in header["iterations"]) / (header["options"]["iterations"] or 1)
    progress = header["spent"] / header["seconds"] if header["seconds"] else done
    added = {"format": 2, "case": fingerprint, "services": services, "stale": True, "moves": {}}
    return header | added | {"history": history, "progress": progress}, moved


def fit_to_parts(state: State, services: Sequence[Sequence[Route]], parts: Sequence[Part]) -> None:
    """Share the trains of a state whose parts had those `services` among today's parts."""
    place = {way: (n, s) for n, part in enumerate(parts) for s, way in enumerate(part.services)}

    def shared_out(plans: Sequence[Packed]) -> list[Packed]:
        found: list[list[PackedTrain]] = [[] for _ in parts]
        for ways, plan in zip(services, plans, strict=True):
            for train in unpack(ways, plan):
                part, service = place[ways[train.service]]
                found[part].append(train._replace(service=service))
        return [pack(trains) for trains in found]

    before, parents = range(len(services)), state.parents
    state.parents, state.memory = {}, {}
    for day in sorted({chain.day for chain in parents}):
        for plans in zip(*(parents.get(Chain(day, part), []) for part in before), strict=False):
            for part, plan in enumerate(shared_out(plans)):
                state.add_parents(Chain(day, part), plan)
    for kept in (state.current, state.best):
        old = dict(kept)
        kept.clear()
        for day in sorted({chain.day for chain in old}):
            for part, plan in enumerate(shared_out([old[Chain(day, n)].plan for n in before])):
                days = range(parts[part].problem.demand.days) if day == ALL_DAYS else [day]
                kept[Chain(day, part)] = score(parts[part], plan, days)


def _fingerprint(model: Model) -> str:
    digest = sha256(model.settings.model_dump_json(include=_SETTINGS).encode())
    for record, names in ((model.demand, _DEMAND), (model.network, _NETWORK)):
        for value in (getattr(record, name) for name in names.split()):
            plain = isinstance(value, tuple)
            digest.update(json.dumps(value).encode() if plain else value.tobytes())
    return digest.hexdigest()


def _services(model: Model) -> list[list[Route]]:
    """Format 1 joined the lines that share a track or a pair into one part."""
    count, groups = len(model.network.stations), model.ride_groups
    pair_at = np.full((count, count), -1)
    pair_at[groups.origin, groups.destination] = groups.origin * count + groups.destination
    ways = dict.fromkeys(way for route in model.routes for way in (route, route[::-1]))
    lines = [line for line in ways if len(pairs_served(pair_at, line))]
    tracks = [[a * count + b for a, b in pairwise(line)] for line in lines]
    pairs = [pairs_served(pair_at, line) for line in lines]
    parts: dict[int, dict[Route, None]] = {}
    for label, line in zip(joined(pairs, tracks).tolist() if lines else [], lines, strict=True):
        own = (way for way in stretches(model, line) if len(pairs_served(pair_at, way)))
        parts.setdefault(label, {}).update(dict.fromkeys(own))
    return [list(own) for own in parts.values()]
