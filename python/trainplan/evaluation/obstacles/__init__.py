"""Reasons why no plan at all could keep a case's rules and seat everyone.

Each is a proof, for plans whose trains keep to the routes and are not held so long that they leave
a station after the slowest train from the end of the day would have. Where fixed trains might help,
a proof credits them in full or is not attempted. Finding none does not prove that a plan exists.

A proof is a function that takes the case's `Bounds` and yields a sentence for each place where it
applies, with the setting to relax. List it in `_PROOFS`.
"""

from collections.abc import Callable, Iterator

from trainplan.evaluation.obstacles import fleet, gaps, platforms, reach, seats, stretches
from trainplan.evaluation.obstacles.bounds import Bounds
from trainplan.evaluation.section_loads import SectionLoads
from trainplan.model.model import Model

_SHOWN = 3  # findings of one proof; the rest are counted

_PROOFS: tuple[Callable[[Bounds], Iterator[str]], ...] = (
    reach.unrouted,
    reach.too_late,
    seats.too_few,
    gaps.too_soon_or_often,
    stretches.closed_too_long,
    stretches.no_room_to_cross,
    platforms.too_few,
    fleet.too_small,
    fleet.fixed_trains,
)


def obstacles(model: Model, loads: SectionLoads) -> list[str]:
    """What every proof finds, a few sentences for each at most."""
    bounds, found = Bounds(model, loads), []
    for proof in _PROOFS:
        lines = list(proof(bounds))
        found += lines[:_SHOWN]
        if len(lines) > _SHOWN:
            found.append(f"and {len(lines) - _SHOWN:,} more like the last")
    return found
