"""Reasons why no plan at all could keep a case's rules and seat everyone.

Each follows from one rule, given that no train is held until after the last has gone by. Finding
none does not prove that a plan exists.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.base.clock import format_clock
from trainplan.evaluation.section_loads import SectionLoads, most_trains
from trainplan.model.model import Model
from trainplan.model.network import Network
from trainplan.model.routes import shared_route
from trainplan.model.settings import Settings

_SHOWN = 3


def obstacles(model: Model, loads: SectionLoads) -> list[str]:
    found = []
    for kind in (_unrouted(model), _seats(model, loads), _gaps(model)):
        lines = list(kind)
        found += lines[:_SHOWN]
        if len(lines) > _SHOWN:
            found.append(f"and {len(lines) - _SHOWN:,} more like the last")
    return found


def _between(model: Model, a: int, b: int) -> str:
    return f"from {model.network.stations[a]} to {model.network.stations[b]}"


def _unrouted(model: Model) -> Iterator[str]:
    groups = model.groups
    direct = shared_route(len(model.network.stations), model.routes)
    people = np.add.reduceat(groups.passengers.mean(axis=1), groups.pair_starts)
    origin, destination = groups.origin[groups.pair_starts], groups.destination[groups.pair_starts]
    advice = "extend routes, or mark" if model.settings.routes else "mark"
    stranded = np.flatnonzero(~direct[origin, destination])
    for pair in stranded[np.argsort(-people[stranded], kind="stable")]:
        yield (
            f"no route between terminals serves the {people[pair]:,.6g} passengers a day "
            f"{_between(model, origin[pair], destination[pair])}; {advice} a terminal"
        )


def _seats(model: Model, loads: SectionLoads) -> Iterator[str]:
    """Sections with no way round that let too few seats through in a whole day."""
    network, day = model.network, model.settings.day
    seats, trains = max(kind.seats for kind in model.settings.trains.values()), most_trains(model)
    headway = model.settings.rules.headway_s

    def in_a_day(track: int, seconds: float) -> float:
        spaced = seconds // headway + 1 if headway else np.inf
        return float(min(trains[track] * (seconds // day.period_s + 1), spaced))

    for section, direction in np.argwhere(loads.daily > 0).tolist():
        track = 2 * section + direction
        a, b = network.track_ends[track].tolist()
        people, hours = loads.daily[section, direction], day.end_s - day.start_s
        if people <= seats * in_a_day(track, hours) + 1e-6 or _has_way_round(network, a, b):
            continue
        most = in_a_day(track, hours + _slowest_approach(model, a, b))
        if not most:
            yield (
                f"no train may run {_between(model, a, b)}: its trains_per_hour allows less than "
                f"one in a period of {day.period_min} min; raise it, or day.period_min"
            )
        elif people > seats * most + 1e-6:
            yield (
                f"{people:,.0f} passengers travel {_between(model, a, b)} on day "
                f"{model.demand.days[loads.daily_day[section, direction]]}, and the {most:,.0f} "
                f"trains that the rules allow there in a day seat {seats * most:,.0f}; raise seats "
                "or trains_per_hour, or lower headway_min"
            )


def _slowest_approach(model: Model, a: int, b: int) -> int:
    """The longest that a stopping train, never held, takes from its start to leave `a` for `b`."""
    run, dwell, longest = model.run_s.max(axis=0), model.dwell_s.max(axis=0), 0
    for way in [*model.routes, *(route[::-1] for route in model.routes)]:
        if (a, b) in pairwise(way):
            steps = pairwise(way[: way.index(a) + 1])
            longest = max(longest, sum(run[model.network.track(x, y)] + dwell[y] for x, y in steps))
    return longest


def _has_way_round(network: Network, a: int, b: int) -> bool:
    joined = network.components_without(a)
    return any(joined[other] == joined[b] for other in network.neighbours[a] if other != b)


def _gaps(model: Model) -> Iterator[str]:
    gaps, rules, network = model.gaps, model.settings.rules, model.network
    if not len(gaps.origin):
        return
    trains, soonest = most_trains(model), _soonest(model)
    without = cache(network.components_without)
    shortage = cache(lambda *window: _shortage(model.settings, *window))
    columns = (gaps.origin, gaps.destination, gaps.opens, gaps.closes)
    for origin, destination, opens, closes in np.column_stack(columns).tolist():
        pair, earliest = _between(model, origin, destination), soonest[origin, destination]
        joined, exits = without(origin), network.neighbours[origin]
        tracks = [network.track(origin, to) for to in exits if joined[to] == joined[destination]]
        if (due := opens + rules.max_gap_after(opens)) < earliest < np.inf:
            yield (
                f"the gap rule needs a train {pair} by "
                f"{format_clock(int(due))}, and none can leave before "
                f"{format_clock(int(earliest))}; raise rules.max_gap_min"
            )
        elif cause := shortage(opens, closes, len(tracks), trains[tracks].sum()):
            yield f"{pair}, {cause}"


def _shortage(settings: Settings, opens: int, closes: int, tracks: int, per_period: float) -> str:
    """Why trains cannot leave over `tracks` sections as often as the gap rule asks, if so."""
    rules, day = settings.rules, settings.day
    spans: list[tuple[float, float, float]]
    peak = rules.peak_max_gap_s or np.inf
    longest = max(rules.max_gap_s or np.inf, peak)
    spans = [(opens, closes, longest)]
    # A train that leaves just before a peak may be followed by the longer gap.
    spans += [(begin + longest, end, peak) for begin, end in rules.peaks_s]
    for first, last, gap in spans:
        begin, end = max(first, opens), min(last, closes)
        if begin >= end or (needed := (end - begin) // gap - 1) <= 0:
            continue
        periods = (end - day.start_s) // day.period_s - (begin - day.start_s) // day.period_s + 1
        spaced = (end - begin) // rules.headway_s + 1 if rules.headway_s else np.inf
        if needed > (allowed := min(per_period * periods, tracks * spaced)):
            hours = "-".join(format_clock(int(time), seconds=False) for time in (begin, end))
            return (
                f"gaps of at most {gap / 60:g} min need {needed:.0f} trains or more in {hours}, "
                f"and trains_per_hour and headway_min allow {allowed:.0f}; relax one of the three"
            )
    return ""


def _soonest(model: Model) -> Floats:
    """Stations × stations: the earliest that a train on some route can leave one for the other."""
    network, count = model.network, len(model.network.stations)
    run, dwell = model.run_s.min(axis=0), model.dwell_s.min(axis=0)
    soonest = np.full((count, count), np.inf)
    for way in [*model.routes, *(route[::-1] for route in model.routes)]:
        arrival, start = 0, model.settings.day.start_s
        for at, (here, there) in enumerate(pairwise(way)):
            leaves = start if network.terminal[here] else arrival + dwell[here]
            onward = list(way[at + 1 :])
            soonest[here, onward] = np.minimum(soonest[here, onward], leaves)
            through = leaves if network.terminal[here] or network.always_stop[here] else arrival
            arrival = through + run[network.track(here, there)]
    return soonest
