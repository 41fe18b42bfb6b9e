"""Candidate trains (section 3.3): how many may run between two terminals in each period."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from trainplan.base.arrays import Flags, Floats, Ints
from trainplan.model.model import Model
from trainplan.model.routes import Route

DEFAULT_LOAD = 0.55  # on shi-ji this gives about the 110 candidates that the paper reports


class Slot(NamedTuple):
    """What a candidate fixes. Its stops and its exact departure are left to the search."""

    run: Route  # the stations from one terminal to another
    period: int  # in which it leaves the first, counted from `day.start`
    type: int | None = None  # None leaves the choice to the search


CandidateSet: TypeAlias = dict[Slot, int]


def merge_days(days: Iterable[Mapping[Slot, int]]) -> CandidateSet:
    """Equation 1: for each run and period, the most trains that any day asks for."""
    merged: CandidateSet = {}
    for day in days:
        for slot, trains in day.items():
            merged[slot] = max(merged.get(slot, 0), trains)
    return merged


def period_count(model: Model) -> int:
    """Periods in which a train may leave. The last may be cut short by `day.end`."""
    day = model.settings.day
    return max(1, -((day.start_s - day.end_s) // day.period_s))


def possible_runs(model: Model) -> list[Route]:
    """Every part of a route between two terminals, both ways, shortest first."""
    network = model.network
    runs: dict[Route, float] = {}
    for route in model.routes:
        km = np.cumsum([0, *network.km[network.sections_along(route)]])
        for a, b in combinations(np.flatnonzero(network.terminal[list(route)]).tolist(), 2):
            runs[route[a : b + 1]] = runs[route[a : b + 1][::-1]] = round(km[b] - km[a], 6)
    return sorted(runs, key=lambda run: (runs[run], len(run), run))


def day_candidates(model: Model, load: float = DEFAULT_LOAD) -> list[CandidateSet]:
    """Each day's own set.

    A pair's passengers go to the shortest run that takes them by their shortest way. In each
    period a run gets as many trains as its busiest section fills to `load`, and no fewer than
    seat everyone. If that is not one train, the passengers go to the next longer run.
    """
    groups, runs, periods = model.ride_groups, possible_runs(model), period_count(model)
    days = groups.passengers.shape[1]
    seats = max(kind.seats for kind in model.settings.trains.values())
    home = _shortest_runs(model, runs)
    riders: dict[int, list[tuple[Ints, Floats]]] = defaultdict(list)
    at_home = home[groups.origin, groups.destination]
    for number in np.unique(at_home[at_home >= 0]).tolist():
        rows = np.flatnonzero(at_home == number)
        riders[number].append((rows, groups.passengers[rows]))

    found: list[CandidateSet] = [{} for _ in range(days)]
    for number, run in enumerate(runs):
        if number not in riders:
            continue
        rows, people = map(np.concatenate, zip(*riders.pop(number), strict=True))
        place = _places(model, run)
        board, alight = place[groups.origin[rows]], place[groups.destination[rows]]
        period = _periods(model, run, board, groups.wished[rows])
        change = np.zeros((periods, len(run), days))
        np.add.at(change, (period, board), people)
        np.add.at(change, (period, alight), -people)
        peak = change.cumsum(axis=1).max(axis=1).round(6) / seats  # periods × days, in trainloads
        filled = np.floor(peak / load + 1e-9)
        trains = np.maximum(filled, np.ceil(peak))
        longer = next((n for n in range(number + 1, len(runs)) if _holds(runs[n], run)), None)
        if longer is not None:
            trains[filled == 0] = 0
            passed_on = people * (filled == 0)[period]
            some = passed_on.any(axis=1)
            riders[longer].append((rows[some], passed_on[some]))
        trains = np.maximum(trains, _for_gap_rule(model, run, home == number)[:, None])
        for when, day in np.argwhere(trains).tolist():
            found[day][Slot(run, when)] = int(trains[when, day])
    return found


def _places(model: Model, run: Route) -> Ints:
    place = np.full(len(model.network.stations), -1)
    place[list(run)] = np.arange(len(run))
    return place


def _holds(longer: Route, run: Route) -> bool:
    return run[0] in longer and longer[longer.index(run[0]) :][: len(run)] == run


def _shortest_runs(model: Model, runs: list[Route]) -> Ints:
    """Stations × stations: the first of the runs with the shortest ride; -1 if none serves it."""
    count = len(model.network.stations)
    home, ride = np.full((count, count), -1), np.full((count, count), np.inf)
    for number, run in enumerate(runs):
        along = np.cumsum([0, *model.network.km[model.network.sections_along(run)]])
        board, alight = np.triu_indices(len(run), 1)
        pairs, km = np.array(run)[[board, alight]], along[alight] - along[board]
        shorter = km < ride[*pairs] - 1e-6
        home[*pairs[:, shorter]], ride[*pairs[:, shorter]] = number, km[shorter]
    return home


def _periods(model: Model, run: Route, board: Ints, time: Ints) -> Ints:
    """When a train that makes half its optional stops must set off to be at `board` at `time`."""
    day, later = model.settings.day, list(run[1:])
    stays = model.dwell_s.min(axis=0)[later] // np.where(model.network.always_stop[later], 1, 2)
    lead = np.cumsum([0, *(model.run_s.min(axis=0)[model.network.tracks_along(run)] + stays)])
    period: Ints = (time - lead[board] - day.start_s) // day.period_s
    return np.clip(period, 0, period_count(model) - 1)


def _for_gap_rule(model: Model, run: Route, own: Flags) -> Floats:
    """The trains a period that let `run` keep the gap rule for its `own` pairs."""
    gaps, day, rules = model.gaps, model.settings.day, model.settings.rules
    least = np.zeros(period_count(model))
    covered = own[gaps.origin, gaps.destination]
    if covered.any():
        board = np.tile(_places(model, run)[gaps.origin[covered]], 2)
        span = _periods(model, run, board, np.append(gaps.opens[covered], gaps.closes[covered]))
        # A train meets the limit of whichever hour it reaches a station in.
        journey = int(model.run_s.max(axis=0)[model.network.tracks_along(run)].sum())
        changes = [time for peak in rules.peaks_s for time in peak]
        for period in range(span.min(), span.max() + 1):
            begin = day.start_s + period * day.period_s
            times = [begin, *(t for t in changes if begin < t < begin + day.period_s + journey)]
            # One over, where the limit divides the period: not every minute has a free path.
            least[period] = day.period_s // min(map(rules.max_gap_after, times)) + 1
    return least
