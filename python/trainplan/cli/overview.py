"""A case in the terminal, as `trainplan check` shows it."""

from collections.abc import Iterator, Sequence

import numpy as np

from trainplan.api.case import Case
from trainplan.base.clock import format_clock
from trainplan.cli.common import printable
from trainplan.cli.tables import counted
from trainplan.evaluation.obstacles import obstacles
from trainplan.evaluation.section_loads import SectionLoads, most_trains, section_loads
from trainplan.model.model import Model

_NAMES = 20
_DAYS = 31
_SECTIONS = 5


def print_overview(case: Case) -> bool:
    """Returns whether nothing was found that rules out every plan."""
    model = case._model
    loads = section_loads(model)
    found = obstacles(model, loads)
    verdict = ["No plan can keep the rules and seat everyone:", *(f"  {line}" for line in found)]
    parts = (
        list(_settings(model)),
        list(_days(model)),
        list(_busiest(model, loads)),
        [f"warning: {warning}" for warning in case.warnings],
        verdict if found else ["The case is ready to solve."],
    )
    print("\n\n".join("\n".join(map(printable, part)) for part in parts if part))
    return not found


def _settings(model: Model) -> Iterator[str]:
    settings, network, day = model.settings, model.network, model.settings.day
    names, rules = network.stations, settings.rules
    if settings.name:
        yield settings.name
    yield f"{counted(len(names), 'station')}: {_some(names)}"
    yield f"{counted(len(network.km), 'section')}, {network.km.sum():,.10g} km"
    terminals = [names[at] for at in np.flatnonzero(network.terminal)]
    yield f"{counted(len(terminals), 'terminal')}: {_some(terminals)}"
    routes = [f"{names[route[0]]} - {names[route[-1]]}" for route in model.routes]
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


def _days(model: Model) -> Iterator[str]:
    demand, changing = model.demand, model.groups.changing
    totals, count = demand.totals, len(model.network.stations)
    pairs = np.count_nonzero(np.bincount(demand.origin * count + demand.destination))
    yield (
        f"{counted(len(totals), 'day')}, {_people(totals.sum())} passengers, "
        f"{counted(int(pairs), 'pair')} of stations"
    )
    columns = {"Day": list(demand.days), "Passengers": [_people(total) for total in totals]}
    if changing.any():
        columns["Change trains"] = [_people(total) for total in changing]
    yield from _table({heading: cells[:_DAYS] for heading, cells in columns.items()})
    if len(rest := totals[_DAYS:]):
        yield f"  and {len(rest):,} more, with {_people(rest.min())} to {_people(rest.max())} each"


def _busiest(model: Model, loads: SectionLoads) -> Iterator[str]:
    network = model.network
    seats = most_trains(model) * max(kind.seats for kind in model.settings.trains.values())
    share = loads.peak / np.maximum(seats, 1e-9)[:, None]
    order = np.lexsort((-loads.peak.ravel(), -share.ravel()))
    rows = []
    for section, direction in (divmod(at, 2) for at in order[:_SECTIONS].tolist()):
        if peak := loads.peak[section, direction]:
            a, b = network.ends[section][:: -1 if direction else 1]
            limited = 0 < seats[section] < np.inf
            rows.append(
                (
                    f"{network.stations[a]} > {network.stations[b]}",
                    model.demand.days[loads.peak_day[section, direction]],
                    format_clock(max(int(loads.peak_time[section, direction]), 0), seconds=False),
                    _people(round(peak)),
                    f"{seats[section]:,.0f}" if seats[section] < np.inf else "no limit",
                    f"{share[section, direction]:.0%}" if limited else "",
                )
            )
    yield "Peak section load in a period, against the most seats that the rules allow"
    headings = ("Section", "Day", "From", "Passengers", "Capacity", "Load")
    yield from _table(dict(zip(headings, zip(*rows, strict=True), strict=True)))
    if over := np.count_nonzero(share > 1):
        yield (
            f"The peak passes capacity on {counted(int(over), 'section')}, counting each "
            "direction. Some passengers must travel at other times."
        )


def _table(columns: dict[str, Sequence[str]]) -> Iterator[str]:
    from rich.cells import cell_len

    cells = [[heading, *column] for heading, column in columns.items()]
    widths = [max(map(cell_len, column)) for column in cells]
    for row in zip(*cells, strict=True):
        first, *pads = (
            " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        )
        numbers = (pad + cell for pad, cell in zip(pads, row[1:], strict=True))
        yield "  ".join(["", row[0] + first, *numbers]).rstrip()


def _some(names: Sequence[str], most: int = _NAMES) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ("; " if any("," in name for name in names[:most]) else ", ").join(names[:most]) + more


def _people(count: float) -> str:
    return f"{count:,.2f}".rstrip("0").rstrip(".")
