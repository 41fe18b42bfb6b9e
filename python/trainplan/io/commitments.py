"""What a plan must fit around: the fixed trains and the closures of a case."""

import re

import numpy as np

from trainplan.base.clock import format_clock
from trainplan.base.errors import InputError
from trainplan.io.network_tables import note_unused
from trainplan.io.plan_reader import plan_and_table
from trainplan.io.tabular.tables import Source, Table, read_table
from trainplan.model.demand import Demand
from trainplan.model.headers import CLOSURES, PLAN
from trainplan.model.model import Model
from trainplan.model.network import Network
from trainplan.model.plan import Train
from trainplan.model.railway import Closure
from trainplan.model.settings import Settings

# The plan reader calls a frame "plan", and offers an option that fixed trains do not have.
_UNNAMED = re.compile(r"^plan(?=[,:])")
_RETIME = re.compile(r", or (use|replace them with) --retime")


def read_fixed(
    source: Source, settings: Settings, network: Network
) -> tuple[tuple[Train, ...], Table]:
    """The fixed trains, from any form that a plan may have, and their table."""
    try:
        plan, table = plan_and_table(source, Model(settings, network, Demand.none()))
    except InputError as error:
        problems = (_UNNAMED.sub("fixed", _RETIME.sub("", text)) for text in error.problems)
        raise InputError(*problems) from error
    if table.name == PLAN.name:
        table.name, table.notes = "fixed", [_UNNAMED.sub("fixed", note) for note in table.notes]
    return plan.trains, table


def read_closures(
    source: Source, settings: Settings, network: Network
) -> tuple[tuple[Closure, ...], Table]:
    """The closures, and their table."""
    names = network.stations
    table = read_table(source, CLOSURES, settings, network.all_names)
    with table.gathering():
        a, b = (table.stations(column, network).tolist() for column in ("from", "to"))
        start, end = table.times("start"), table.times("end")
        table.refuse_rows(
            [
                row
                for row in range(len(table))
                if min(a[row], b[row]) >= 0 and b[row] not in network.neighbours[a[row]]
            ],
            lambda row: (
                f"no section joins {names[a[row]]!r} and {names[b[row]]!r}; give each closed "
                "section a row"
            ),
        )
        table.refuse_rows(
            np.flatnonzero((end >= 0) & (end <= start)),
            lambda row: (
                f"the closure must end after it starts at {format_clock(start[row])}; write 01:00 "
                "as 25:00"
            ),
        )
    note_unused(table, CLOSURES)
    sections = [network.neighbours[here][there] for here, there in zip(a, b, strict=True)]
    return tuple(map(Closure, sections, start.tolist(), end.tolist())), table
