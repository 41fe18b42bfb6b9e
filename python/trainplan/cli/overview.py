"""A case in the terminal, as `trainplan check` shows it."""

from collections.abc import Iterator, Sequence

import numpy as np

from trainplan.api.case import Case
from trainplan.base.clock import format_clock
from trainplan.cli.common import printable
from trainplan.cli.overview_demand import (
    busiest_pairs,
    by_day,
    by_hour,
    columns_read,
    people,
    table,
)
from trainplan.cli.tables import counted
from trainplan.evaluation.case_check import CaseCheck, PeakLoad, check
from trainplan.model.railway import Railway
from trainplan.model.settings import Settings

_NAMES = 20
_SECTIONS = 5


def print_overview(case: Case) -> bool:
    """Returns whether nothing was found that rules out every plan."""
    found = check(case)
    verdict = ["No plan can keep the rules and seat everyone:"]
    verdict += [f"  {line}" for line in found.obstacles]
    paragraphs = (
        list(_settings(found, case._model.settings)),
        list(_operation(case._model)),
        list(columns_read(case._columns)),
        list(by_day(found)),
        list(by_hour(case._model)),
        list(busiest_pairs(case._model)),
        list(_busiest(found.peak_loads)),
        [f"warning: {warning}" for warning in found.warnings],
        ["The case is ready to solve."] if found.ready else verdict,
    )
    print("\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines))
    return found.ready


def _settings(found: CaseCheck, settings: Settings) -> Iterator[str]:
    day, rules = settings.day, settings.rules
    if found.name:
        yield found.name
    yield f"{counted(len(found.stations), 'station')}: {_some(found.stations)}"
    yield f"{counted(found.sections, 'section')}, {found.km:,.10g} km"
    yield f"{counted(len(found.terminals), 'terminal')}: {_some(found.terminals)}"
    routes = [f"{route[0]} - {route[-1]}" for route in found.routes]
    origin = "listed" if settings.routes else "from the demand"
    yield f"{counted(len(routes), 'route')}, {origin}: {_some(routes, 8)}"
    kinds = (
        f"{name} ({k.seats:,} seats, {k.speed_kmh:g} km/h)" for name, k in settings.trains.items()
    )
    yield f"Trains: {', '.join(kinds)}"
    yield (
        f"Departures {day.start}-{day.end}; demand in periods of {day.period_min} min, "
        f"wished every {day.wish_step_min} min"
    )
    limits = rules.model_dump(exclude_defaults=True)
    listed = (f"{k} = {' '.join(v) if k == 'peaks' else format(v, 'g')}" for k, v in limits.items())
    yield f"Rules: {', '.join(listed) or 'none in the settings'}"


def _operation(railway: Railway) -> Iterator[str]:
    """The rules of operation that the case has: track, platforms, fleets and commitments."""
    network, names = railway.network, railway.network.stations
    if single := np.flatnonzero(network.single_track).tolist():
        inner = (at for at in np.unique(network.ends[single]) if len(network.neighbours[at]) > 1)
        loops = [names[at] for at in inner if network.passing[at]]
        yield f"Single track on {counted(len(single), 'section')}; loops: {_some(loops) or 'none'}"
    if limited := np.flatnonzero(~np.isnan(network.platforms)).tolist():
        yield "Platforms: " + _some([f"{names[at]} {network.platforms[at]:g}" for at in limited])
    for name, kind in railway.settings.trains.items():
        if kind.balanced:
            limit = f"at most {kind.trainsets:,}" if kind.trainsets else "any number"
            cost = f" at {kind.trainset_cost:,.10g} a day each" if kind.trainset_cost else ""
            turn = f"turning round in {kind.turnaround_s / 60:g} min"
            yield f"Trainsets of {name}: {limit}{cost}, {turn}, balanced at every terminal"
    if fixed := [train.name for train in railway.fixed]:
        yield f"{counted(len(fixed), 'fixed train')}: {_some(fixed)}"
    if closures := [
        " - ".join(names[end] for end in network.ends[section])
        + f" {format_clock(start, seconds=False)}-{format_clock(end, seconds=False)}"
        for section, start, end in railway.closures
    ]:
        yield f"{counted(len(closures), 'closure')}: {_some(closures, 8)}"


def _busiest(peaks: Sequence[PeakLoad]) -> Iterator[str]:
    rows = [
        (
            " > ".join(peak.stations),
            peak.day,
            format_clock(peak.time, seconds=False),
            people(round(peak.passengers)),
            f"{peak.capacity:,.0f}" if peak.capacity < np.inf else "no limit",
            f"{peak.passengers / peak.capacity:.0%}" if 0 < peak.capacity < np.inf else "",
        )
        for peak in peaks[:_SECTIONS]
    ]
    yield "Peak section load in a period, against the most seats that the rules allow"
    headings = ("Section", "Day", "From", "Passengers", "Capacity", "Load")
    yield from table(list(zip(headings, *rows, strict=True)))
    if over := sum(peak.passengers > peak.capacity for peak in peaks):
        yield (
            f"The peak passes capacity on {counted(over, 'section')}, counting each "
            "direction. Some passengers must travel at other times."
        )


def _some(names: Sequence[str], most: int = _NAMES) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ("; " if any("," in name for name in names[:most]) else ", ").join(names[:most]) + more
