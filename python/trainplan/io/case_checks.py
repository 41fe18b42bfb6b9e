"""Checks that need the settings, the network and the demand together."""

from collections import Counter
from itertools import pairwise

import numpy as np

from trainplan.base import limits
from trainplan.base.clock import format_clock
from trainplan.base.errors import Problems
from trainplan.evaluation.rules import fixed_clashes
from trainplan.io.tabular.names import station_finder
from trainplan.io.tabular.table import SHOWN
from trainplan.model.demand import passengers
from trainplan.model.model import Model
from trainplan.model.network import Network
from trainplan.model.notes import DayNote, counted_notes
from trainplan.model.settings import Settings


def check_routes(settings: Settings, network: Network, name: str) -> tuple[Settings, list[str]]:
    """The settings with their routes spelled as the network spells them, and notes."""
    if settings.routes is None:
        return settings, []
    problems, notes, routes = Problems(), [], []
    find, stations = station_finder(network), network.stations
    for number, names in enumerate(settings.routes, 1):
        where, listed = f"{name}: route {number}", []
        for station in names:
            try:
                listed.append(find(station))
            except ValueError as error:
                problems.add(f"{where}: {station!r} {error}")
        if len(listed) < len(names):
            continue
        routes.append(tuple(stations[station] for station in listed))
        paths = [network.path(a, b) for a, b in pairwise(listed)]
        way = listed[:1] + [station for path in paths for station in path[1:]]
        loose = " or ".join(repr(stations[s]) for s in (way[0], way[-1]) if not network.terminal[s])
        if [] in paths:
            a, b = (stations[station] for station in listed[paths.index([]) :][:2])
            problems.add(f"{where}: no track leads from {a!r} to {b!r}")
        elif again := [s for s, count in Counter(way if way[1:] else listed).items() if count > 1]:
            problems.add(
                f"{where} passes {stations[again[0]]!r} twice; list its stations in running order, "
                "and give a ring as two routes"
            )
        elif network.terminal[way].sum() < 2:
            problems.add(
                f"{where} does not join two terminals; trains cannot start or end at {loose} "
                "unless the stations table has terminal = 1 for it"
            )
        elif loose:
            notes.append(f"{where} is cut back to its terminals, as trains cannot end at {loose}")
    problems.check()
    return settings.model_copy(update={"routes": tuple(routes)}), notes


def check_times(model: Model, name: str) -> None:
    """Refuse runs so short that they vanish, or so long that seconds could overflow."""
    problems, network, kinds = Problems(), model.network, list(model.settings.trains)
    bad = (model.run_s < 1) | (model.run_s > limits.SECTION_S)
    bad[:, 1::2] &= ~bad[:, ::2]  # one message is enough for both directions
    for kind, track in np.argwhere(bad)[:10].tolist():
        a, b = (network.stations[end] for end in network.track_ends[track])
        problems.add(
            f"{name}: a {kinds[kind]!r} train would take {model.run_s[kind, track]:,} s from "
            f"{a!r} to {b!r}, and a section must take from 1 s to {limits.SECTION_S // 3600} "
            "hours; check its km and speed_kmh"
        )
    problems.check()
    run, dwell = model.run_s.max(axis=0).reshape(-1, 2).max(axis=1), model.dwell_s.max(axis=0)
    if run.sum() + dwell.sum() <= limits.JOURNEY_S:
        return
    for route in model.routes:
        sections = network.sections_along(route)
        if run[sections].sum() + dwell[list(route[1:-1])].sum() > limits.JOURNEY_S:
            problems.add(
                f"{name}: a stopping train from {network.stations[route[0]]!r} to "
                f"{network.stations[route[-1]]!r} would take longer than the limit of "
                f"{limits.JOURNEY_S // 3600} hours; check km, speed_kmh and dwell_min"
            )
            problems.check()


def check_size(model: Model, name: str) -> None:
    """Refuse demand that would not fit once it is spread over wished times."""
    demand, day, problems = model.demand, model.settings.day, Problems()
    days, steps = len(demand.days), day.period_min // day.wish_step_min
    choose = "choose days with --days, or pick some with `trainplan scenarios`"
    if days > limits.DAYS:
        problems.add(f"{name}: {days:,} days, and the limit is {limits.DAYS:,}; {choose}")
    elif len(demand.day) * steps * days > limits.GROUP_DAYS:
        pair = demand.origin * len(model.network.stations) + demand.destination
        keys = np.sort(pair * 2**14 + demand.period)
        groups = (np.count_nonzero(np.diff(keys)) + 1) * steps
        if groups * days > limits.GROUP_DAYS:
            problems.add(
                f"{name}: {groups:,} pairs and wished times on {days:,} days pass the limit of "
                f"{limits.GROUP_DAYS:,} in all; lengthen day.wish_step_min, or {choose}"
            )
    busiest = int(demand.totals.argmax())
    if demand.passengers.max() > limits.PASSENGERS or demand.totals.max() > limits.DAY_PASSENGERS:
        problems.add(
            f"{name}: more passengers than the limit of {limits.PASSENGERS:,} for a pair in a "
            f"period or {limits.DAY_PASSENGERS:,} in a day; {demand.days[busiest]!r} has the most"
        )
    if (day.start_s + demand.period.max() * day.period_s) > limits.WISHED_S:
        problems.add(f"{name}: some times are later than the limit of {limits.WISHED_S // 3600}:00")
    problems.check()


def demand_notes(model: Model, name: str) -> list[str]:
    demand, day = model.demand, model.settings.day
    steps = day.period_min // day.wish_step_min
    first = day.start_s + demand.period * day.period_s + day.wish_step_s // 2
    inside = np.clip((day.end_s - first) // day.wish_step_s + 1, 0, steps) * (demand.period >= 0)
    outside = np.bincount(demand.day, demand.passengers * (steps - inside), len(demand.days))
    hours = "-".join(format_clock(time, seconds=False) for time in (day.start_s, day.end_s))
    text = f"{name}: demand outside the day ({hours}) keeps its wished times"
    notes, totals = counted_notes(text, demand.days, outside / steps), demand.totals
    for at in np.flatnonzero(totals < totals.max() / 50)[:10]:
        text = (
            f"{name}: the day {demand.days[at]!r} has only {passengers(totals[at])}. If it is "
            "incomplete, leave it out with --days, or it will dominate the regret"
        )
        notes.append(DayNote.of(text, demand.days[at]))
    return notes


def check_cycle(settings: Settings, name: str) -> None:
    """Refuse a cycle under which no series at all could run."""
    rules, day, problems = settings.rules, settings.day, Problems()
    if not rules.cycle_s or rules.cycle_repeats == 1:
        return
    cycle = f"{name}: rules.cycle_min = {rules.cycle_min:g}"
    if (needed := (rules.cycle_repeats - 1) * rules.cycle_s) > day.end_s - day.start_s:
        problems.add(
            f"{cycle} does not fit the day: a series of {rules.cycle_repeats} trains takes "
            f"{needed / 60:,g} min from its first to its last, and {day.start}-{day.end} has "
            f"{(day.end_s - day.start_s) / 60:,g}; shorten the cycle, or lower rules.cycle_repeats"
        )
    if rules.cycle_s < rules.headway_s:
        problems.add(
            f"{cycle} is shorter than rules.headway_min = {rules.headway_min:g}, so the trains of "
            "a series would follow one another too closely; lengthen the cycle"
        )
    problems.check()


def rule_notes(settings: Settings, name: str) -> list[str]:
    """Settings that have no effect."""
    rules, idle = settings.rules, []
    if rules.peak_max_gap_min and not rules.peaks:
        idle.append(("peak_max_gap_min", "peaks"))
    if rules.peaks and not rules.peak_max_gap_min:
        idle.append(("peaks", "peak_max_gap_min"))
    if not rules.cycle_s:
        changed = rules.model_dump(exclude_defaults=True)
        idle += [(k, "cycle_min") for k in ("cycle_repeats", "off_cycle_trains") if k in changed]
    return [f"{name}: rules.{key} has no effect without rules.{other}" for key, other in idle]


def fixed_notes(model: Model) -> list[str]:
    """Clashes among the fixed trains and closures, which break no rule as no plan can mend them."""
    clashes = fixed_clashes(model) if model.fixed else []
    notes = [f"fixed trains clash: {clash.message}" for clash in clashes[:SHOWN]]
    if len(clashes) > SHOWN:
        notes.append(f"fixed trains clash in {len(clashes) - SHOWN:,} more places")
    return notes
