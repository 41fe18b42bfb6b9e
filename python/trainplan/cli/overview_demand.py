"""What `trainplan check` shows of the demand, so that a misread table can be seen by eye."""

from collections.abc import Iterator, Sequence

import numpy as np

from trainplan.base.clock import format_clock
from trainplan.cli.tables import counted
from trainplan.evaluation.case_check import CaseCheck
from trainplan.model.model import Model
from trainplan.model.notes import ColumnsRead

_DAYS = 31
_DAYS_ACROSS = 7  # with more days, the hours are shown for all of them together
_PAIRS = 5
_UNREAD = 12


def columns_read(tables: Sequence[ColumnsRead]) -> Iterator[str]:
    """Which column of each table was read as what."""
    if tables:
        yield "Columns read"
    for name, read, unread in tables:
        parts = (own if place == repr(own) else f"{own} from {place}" for own, place in read)
        others = ", ".join(repr(header[:40]) for header in unread[:_UNREAD])
        others += ", ..." * (len(unread) > _UNREAD)
        yield f"  {name}: {', '.join(parts)}" + (f"; not used: {others}" if others else "")


def by_day(found: CaseCheck) -> Iterator[str]:
    """Each day's passengers."""
    totals, changing = (np.array([*days.values()]) for days in (found.passengers, found.changing))
    yield (
        f"{counted(len(totals), 'day')}, {people(totals.sum())} passengers, "
        f"{counted(found.pairs, 'pair')} of stations"
    )
    columns = {"Day": list(found.passengers), "Passengers": [people(total) for total in totals]}
    if changing.any():
        columns["Change trains"] = [people(total) for total in changing]
    yield from table([[heading, *cells[:_DAYS]] for heading, cells in columns.items()])
    if len(rest := totals[_DAYS:]):
        yield f"  and {len(rest):,} more, with {people(rest.min())} to {people(rest.max())} each"


def by_hour(model: Model) -> Iterator[str]:
    """The passengers in each hour that has any, or in each period if those do not fit hours."""
    demand, day = model.demand, model.settings.day
    starts = day.start_s + demand.period * day.period_s
    hourly = not 3600 % day.period_s and not day.start_s % day.period_s
    times, slot = np.unique(starts // 3600 * 3600 if hourly else starts, return_inverse=True)
    days = len(demand.days)
    counts = np.bincount(slot * days + demand.day, demand.passengers, len(times) * days)
    counts = counts.reshape(-1, days)
    shown = dict(zip(demand.days, counts.T, strict=True)) if days <= _DAYS_ACROSS else {}
    shown = shown or {"All days": counts.sum(axis=1), "Most in a day": counts.max(axis=1)}
    clocks = [format_clock(max(time, 0), seconds=False) for time in times.tolist()]
    yield f"Passengers by {'hour' if hourly else 'period'} of departure"
    yield from table([["From", *clocks], *([h, *map(people, own)] for h, own in shown.items())])


def busiest_pairs(model: Model) -> Iterator[str]:
    """The pairs with the most passengers, each beside its opposite direction."""
    demand, names = model.demand, model.network.stations
    size = len(names)
    totals = np.bincount(demand.origin * size + demand.destination, demand.passengers, size * size)
    pairs = np.flatnonzero(totals)
    rows = [("From > to", "Passengers", "Peak", "The other way")]
    for pair in pairs[np.argsort(-totals[pairs], kind="stable")[:_PAIRS]].tolist():
        a, b = divmod(pair, size)
        own = (demand.origin == a) & (demand.destination == b)
        periods, at = np.unique(demand.period[own], return_inverse=True)
        peak = periods[np.bincount(at, demand.passengers[own]).argmax()]
        time = max(model.settings.day.start_s + peak * model.settings.day.period_s, 0)
        clock, back = format_clock(time, seconds=False), people(totals[b * size + a])
        rows.append((f"{names[a]} > {names[b]}", people(totals[pair]), clock, back))
    yield "Busiest pairs, over all days"
    yield from table(list(zip(*rows, strict=True)))


def table(columns: Sequence[Sequence[str]]) -> Iterator[str]:
    """Columns, each with its heading first, as indented lines."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        first, *pads = (
            " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        )
        numbers = (pad + cell for pad, cell in zip(pads, row[1:], strict=True))
        yield "  ".join(["", row[0] + first, *numbers]).rstrip()


def people(count: float) -> str:
    """A number of passengers, with decimals only where it has them."""
    return f"{count:,.2f}".rstrip("0").rstrip(".")
