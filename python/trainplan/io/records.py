"""Demand from a table of counts, tickets or matrices."""

from typing import NamedTuple

import numpy as np

from trainplan import limits
from trainplan.demand import Demand
from trainplan.io.headers import DEMAND
from trainplan.io.tables import Source, read_table
from trainplan.network import Network
from trainplan.settings import Settings


class Records(NamedTuple):
    demand: Demand  # days that are dates are named YYYY-MM-DD
    notes: list[str]  # what was assumed or left out, with counts
    name: str  # of the source, for messages


def read_records(source: Source, settings: Settings, network: Network) -> Records:
    """Bin a table's passengers by day, pair and period."""
    table = read_table(source, DEMAND, settings)
    with table.gathering():
        origin = table.positions("origin", network.stations)
        destination = table.positions("destination", network.stations)
        time = table.times("time", latest=limits.WISHED_S)
        people = table.numbers("passengers", high=limits.PASSENGERS)
    day = table.column("day" if "day" in table else "date")
    period = (time - settings.day.start_s) // settings.day.period_s
    keep = (origin != destination) & (people > 0)
    shape = len(day.values), 2048, 2048, 8192
    keys = np.ravel_multi_index((day.codes, origin, destination, period + 4096), shape)
    keys, row = np.unique(keys[keep], return_inverse=True)
    d, a, b, p = np.unravel_index(keys, shape)
    demand = Demand(tuple(day.values), d, a, b, p - 4096, np.bincount(row, people[keep]))
    return Records(demand, table.notes, table.name)
