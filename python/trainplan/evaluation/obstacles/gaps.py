"""A gap rule that asks for trains sooner, or more often, than they can run."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.base.clock import format_clock
from trainplan.evaluation.obstacles.bounds import Bounds, spans
from trainplan.evaluation.section_loads import most_trains
from trainplan.model.settings import Settings


def too_soon_or_often(case: Bounds) -> Iterator[str]:
    """The pairs whose first train cannot come in time, or whose trains cannot all leave."""
    if not case.windows:
        return
    settings, trains, soonest = case.model.settings, most_trains(case.model), _soonest(case)
    shortage = cache(lambda *window: _shortage(settings, *window))
    for origin, destination, opens, closes, exits in case.windows:
        pair, earliest = case.between(origin, destination), soonest[origin, destination]
        if (due := opens + settings.rules.max_gap_after(opens)) < earliest < np.inf:
            yield (
                f"the gap rule needs a train {pair} by "
                f"{format_clock(int(due))}, and none can leave before "
                f"{format_clock(int(earliest))}; raise rules.max_gap_min"
            )
        elif cause := shortage(opens, closes, len(exits), trains[list(exits)].sum()):
            yield f"{pair}, {cause}"


def _shortage(settings: Settings, opens: int, closes: int, tracks: int, per_period: float) -> str:
    """Why trains cannot leave over `tracks` sections as often as the gap rule asks, if so."""
    rules = settings.rules
    for begin, end, gap, _ in spans(rules, opens, closes):
        needed, periods = (end - begin) // gap - 1, settings.day.periods_between(begin, end)
        spaced = (end - begin) // rules.headway_s + 1 if rules.headway_s else np.inf
        if needed > (allowed := min(per_period * periods, tracks * spaced)):
            hours = "-".join(format_clock(time, seconds=False) for time in (begin, end))
            return (
                f"gaps of at most {gap / 60:g} min need {needed} trains or more in {hours}, "
                f"and trains_per_hour and headway_min allow {allowed:.0f}; relax one of the three"
            )
    return ""


def _soonest(case: Bounds) -> Floats:
    """Stations × stations: the earliest that a train on some route can leave one for the other."""
    network, count = case.network, len(case.network.stations)
    soonest = np.full((count, count), np.inf)
    for way in case.ways:
        arrival, start = 0, case.model.settings.day.start_s
        for at, (here, there) in enumerate(pairwise(way)):
            leaves = start if network.terminal[here] else arrival + case.dwell_s[here]
            onward = list(way[at + 1 :])
            soonest[here, onward] = np.minimum(soonest[here, onward], leaves)
            through = leaves if network.terminal[here] or network.always_stop[here] else arrival
            arrival = through + case.run_s[network.track(here, there)]
    return soonest
