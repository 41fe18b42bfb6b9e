"""Sections with no way round that let too few seats through in a whole day."""

from collections.abc import Iterator

import numpy as np

from trainplan.evaluation.obstacles.bounds import SLACK, Bounds
from trainplan.evaluation.section_loads import most_trains


def too_few(case: Bounds) -> Iterator[str]:
    """The tracks that need more trains than the capacity, the headway and the closures allow.

    The busiest come first.
    """
    model, loads, day = case.model, case.loads, case.model.settings.day
    per_period, people = most_trains(model), loads.daily.ravel()
    wanted = np.flatnonzero(people > case.fixed_seats + SLACK).tolist()
    for track in sorted(wanted, key=lambda track: -people[track]):
        times = _open_times(case, track)
        most = min(
            sum(_most_entering(case, per_period[track], *time) for time in times),
            _most_entering(case, per_period[track], day.start_s, int(case.latest_s[track])),
        )
        seats = most * case.seats + case.fixed_seats[track]
        if people[track] <= seats + SLACK or case.has_way_round(track):
            continue
        where = case.between(*case.network.track_ends[track])
        if not times:
            yield f"no train may run {where}: it is closed all day; shorten that in closures.csv"
        elif not most:
            yield (
                f"no train may run {where}: its trains_per_hour allows less than one in a period "
                f"of {day.period_min} min; raise it, or day.period_min"
            )
        else:
            limits = {
                "raise seats": True,
                "raise trains_per_hour": model.trains_per_period[track] < np.inf,
                "lower rules.headway_min": model.settings.rules.headway_s,
                "shorten its closures": any(c.section == track // 2 for c in model.closures),
            }
            yield (
                f"{people[track]:,.0f} passengers travel {where} on day "
                f"{model.demand.days[loads.daily_day.ravel()[track]]}, and the {most:,.0f} trains "
                f"that the rules allow there in a day seat {seats:,.0f}"
                f"{' with the fixed trains' if case.fixed_seats[track] else ''}; "
                + ", or ".join(advice for advice, applies in limits.items() if applies)
            )


def _open_times(case: Bounds, track: int) -> list[tuple[int, int]]:
    """The first and last moment of each time in which a train may enter `track`."""
    begin, last = case.model.settings.day.start_s, int(case.latest_s[track])
    times = []
    for _, start, end in sorted(c for c in case.model.closures if c.section == track // 2):
        times.append((begin, min(start - int(case.run_s[track]), last)))
        begin = max(begin, end)
    return [(first, final) for first, final in (*times, (begin, last)) if first <= final]


def _most_entering(case: Bounds, per_period: float, first: int, last: int) -> float:
    day, headway = case.model.settings.day, case.model.settings.rules.headway_s
    spaced = (last - first) // headway + 1 if headway else np.inf
    return float(min(per_period * day.periods_between(first, last), spaced))
