"""Trains that share a number, told apart so that no run is invented to join them."""

from collections.abc import Container, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from trainplan.base.clock import DAY
from trainplan.io.tabular.table import Table
from trainplan.model.model import Model

# A stretch is too slow to be a run if it takes this many times the fastest, and this much more.
_SLOW_FACTOR, _SLOW_S = 3, 20 * 60


class Row(NamedTuple):
    """A call as a table gives it."""

    row: int
    kind: int  # -1 for an empty cell, as for the times
    station: int
    arrival: int
    departure: int
    stop: bool


def free_name(name: str, taken: Container[str]) -> str:
    """The name for a further train with this number."""
    return next(own for n in count(2) if (own := f"{name} ({n})") not in taken)


def separate_trains(
    table: Table, model: Model, trains: dict[str, list[Row]]
) -> dict[str, list[Row]]:
    """`trains`, each cut wherever two signs agree that another train takes up its number."""
    found: dict[str, list[Row]] = {}
    taken, cut, doubts = set(trains), list[tuple[Row, str]](), list[tuple[Row, str]]()
    for name, rows in trains.items():
        own, signs = name, _signs(model, rows)
        found[own] = rows[:1]
        for at, row in enumerate(rows[1:], 1):
            if len(signs[at]) > 1 and len(found[own]) > 1 and at < len(rows) - 1:
                taken.add(own := free_name(name, taken))
                found[own] = []
                cut.append((row, f"the number {name!r} is used again, for a train read as {own!r}"))
            elif "slow" in signs[at] or ("turns before" in signs[at] and len(found[own]) > 1):
                a, b = (model.network.stations[r.station] for r in (rows[at - 1], row))
                what = "takes very long" if "slow" in signs[at] else "turns back"
                doubt = f"train {name!r} {what} from {a!r} to {b!r}"
                doubts.append((row, f"{doubt}. If these are two trains, give each its own number"))
            found[own].append(row)
    for notes in filter(None, (cut, doubts)):
        more = f" (and {len(notes) - 1:,} more like it)" * (len(notes) > 1)
        table.notes.append(f"{table.where(notes[0][0].row)}: {notes[0][1]}{more}")
    return found


def _signs(model: Model, rows: Sequence[Row]) -> list[set[str]]:
    """For each row, the signs that no train runs there from the row before."""
    network = model.network
    ways = [
        [a, b] if b in network.neighbours[a] else network.path(a, b)
        for a, b in pairwise(row.station for row in rows)
    ]
    turns = [len(a) > 1 and len(b) > 1 and a[-2] == b[1] for a, b in pairwise(ways)]
    turns = [False, *turns, False]
    apart = [True, *(b.row != a.row + 1 for a, b in pairwise(rows)), True]
    found: list[set[str]] = [set()]
    for at, (a, b) in enumerate(pairwise(rows)):
        left = a.departure if a.departure >= 0 else a.arrival
        reached = b.arrival if b.arrival >= 0 else b.departure
        limit = _SLOW_FACTOR * model.fastest_s[a.station, b.station] + _SLOW_S
        signs = {
            "ends and begins": a.departure < 0 <= b.departure and b.arrival < 0 and a.stop,
            "slow": min(left, reached) >= 0 and (reached - left) % DAY > limit,
            "listed apart": apart[at + 1] and not apart[at] and not apart[at + 2],
            "turns before": turns[at],
            "turns after": turns[at + 1] and not turns[at],
        }
        found.append({sign for sign, holds in signs.items() if holds})
    return found
