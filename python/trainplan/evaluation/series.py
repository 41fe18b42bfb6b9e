"""The series of a clock-face plan: runs of like trains, each exactly one cycle after the last."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from trainplan.model.plan import Plan, Train
from trainplan.model.railway import Railway


@dataclass(frozen=True)
class Series:
    """Trains that are alike in type, way, stops and times, in the order in which they leave."""

    name: str
    trains: tuple[Train, ...]


@dataclass(frozen=True)
class ClockFace:
    """A plan's trains by series. Fixed trains are in neither field; without a cycle, none is."""

    series: tuple[Series, ...]  # in the order of their first departures
    off_cycle: tuple[Train, ...]  # in no run of at least `cycle_repeats`; in order of departure


def find_series(railway: Railway, plan: Plan) -> ClockFace:
    """The plan's series under the case's cycle, and the trains that belong to none."""
    rules = railway.settings.rules
    if not rules.cycle_s:
        return ClockFace((), ())
    trains = [train for train in plan.trains if not railway.is_fixed(train)]
    runs = _runs(sorted(trains, key=_departure), rules.cycle_s)
    long = [run for run in runs if len(run) >= rules.cycle_repeats]
    lone = [train for run in runs if len(run) < rules.cycle_repeats for train in run]
    return ClockFace(
        tuple(Series(f"S{number}", tuple(run)) for number, run in enumerate(long, 1)),
        tuple(sorted(lone, key=_departure)),
    )


def _runs(trains: Sequence[Train], cycle_s: int) -> list[list[Train]]:
    """The unbroken runs among `trains`, which are in order of departure.

    Where like trains leave together, the first of them continues the longest run.
    """
    ending: dict[tuple[Hashable, int, int], list[Train]] = {}
    together: dict[Hashable, Counter[int]] = defaultdict(Counter)
    runs = []
    for train in trains:
        pattern, leaves = _pattern(train), _departure(train)
        nth = together[pattern][leaves]
        together[pattern][leaves] += 1
        if not (run := ending.pop((pattern, leaves - cycle_s, nth), [])):
            runs.append(run)
        run.append(train)
        ending[pattern, leaves, nth] = run
    return runs


def _pattern(train: Train) -> Hashable:
    zero = _departure(train)
    calls = ((c.station, c.arrival - zero, c.departure - zero, c.stop) for c in train.calls)
    return train.type, *calls


def _departure(train: Train) -> int:
    return train.calls[0].departure
