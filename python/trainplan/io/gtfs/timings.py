"""Trips with a time at every station, and the run and dwell times that they show to be possible."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

from trainplan.io.gtfs.hops import Hop, Pair, pair
from trainplan.io.gtfs.track import Track
from trainplan.io.gtfs.trips import UNKNOWN, Trip, Visit
from trainplan.io.gtfs.weight import ROUNDING_S, least_possible_s, least_stay_s, quantile

_UPHILL = 1.1  # one direction has its own run time if it usually takes this much longer


class Timed(NamedTuple):
    trips: list[Trip]  # with the stations that they pass
    run_s: dict[Pair, int]  # from a station to the next; missing where no trip takes any time
    moved: list[str]  # the trips of the date whose approximate times could not be kept


class Dwells(NamedTuple):
    usual_s: int | None  # the least stay at most stations, if any train stops on its way
    shorter_s: dict[int, int]  # the stations where some train stays less
    stay_s: float  # the middle one of all stays
    lost_s: float  # what a stop typically adds to the least run times, beyond its stay
    odd: tuple[int, ...] = ()  # the stations where a lone short stay does not count


def time_trips(trips: list[Trip], track: Track, doubted: set[tuple[str, Pair]]) -> Timed:
    """Fill in each trip's times. The runs in `doubted` do not count for the run times."""
    firm: dict[Pair, Counter[int]] = defaultdict(Counter)
    loose: dict[Pair, Counter[int]] = defaultdict(Counter)
    direct: dict[Pair, Counter[int]] = defaultdict(Counter)
    # Most trips are another's at a later time, and sharing out their times is slow.
    shares: dict[tuple[tuple[int, ...], int], list[int]] = {}
    whole = [trip._replace(visits=_with_passed(trip, track)) for trip in trips]
    for trip in whole:
        for stretch in _stretches(trip.visits, exact=True):
            key = way, seconds = tuple(visit.station for visit in stretch), _running_s(stretch)
            if key not in shares:
                shares[key] = _share(seconds, [track.neighbours[a][b] for a, b in pairwise(way)])
            guessed = any(visit.stop for visit in stretch[1:-1])
            found = loose if guessed or (trip.id, pair(way[0], way[-1])) in doubted else firm
            for step, taken in zip(pairwise(way), shares[key], strict=True):
                if taken:
                    found[step][taken] += trip.weight
                    if found is firm and len(way) == 2:
                        direct[step][taken] += trip.weight
    run_s = {}
    for a, b in {pair(*step) for step in (*firm, *loose)}:
        out, back = (
            (firm[a, b], firm[b, a]) if firm[a, b] or firm[b, a] else (loose[a, b], loose[b, a])
        )
        if _differ(direct[a, b], direct[b, a]):
            run_s[a, b], run_s[b, a] = min(out), min(back)
        else:
            run_s[a, b] = run_s[b, a] = min(out + back)
    filled, moved = [], []
    for trip in whole:
        visits = [trip.visits[0]]
        for stretch in _stretches(trip.visits, exact=True):
            key = tuple(visit.station for visit in stretch), _running_s(stretch)
            visits += _filled(stretch, shares[key], run_s)[1:]
        if trip.runs and any(
            a.arrival not in (UNKNOWN, b.arrival) for a, b in zip(trip.visits, visits, strict=True)
        ):
            moved.append(trip.id)
        filled.append(trip._replace(visits=tuple(visits)))
    return Timed(filled, run_s, moved)


def find_dwells(trips: list[Trip], run_s: dict[Pair, int]) -> Dwells:
    """How long `trips` stay at the stops on their way."""
    stays: dict[int, Counter[int]] = defaultdict(Counter)
    costs = []
    for trip in trips:
        stops = [visit for visit in trip.visits[1:-1] if visit.stop]
        for visit in stops:
            stays[visit.station][visit.departure - visit.arrival] += trip.weight
        if stops:
            nonstop = sum(run_s.get(step, 0) for step in pairwise(trip.stations))
            costs.append((_running_s(trip.visits) - nonstop) / len(stops))
    if not costs:
        return Dwells(None, {}, 0, 0)
    least = {station: least_stay_s(own) for station, own in stays.items()}
    weights: Counter[int] = Counter()
    for station, own in stays.items():
        weights[least[station]] += own.total()
    usual = quantile(weights, 0.5)
    shorter = {station: stay for station, stay in least.items() if stay < usual}
    odd = tuple(at for at, own in stays.items() if min(own) < min(least[at], usual))
    middle = quantile(sum(stays.values(), Counter()), 0.5)
    return Dwells(usual, shorter, middle, median(costs), odd)


def _with_passed(trip: Trip, track: Track) -> tuple[Visit, ...]:
    visits = [trip.visits[0]]
    for a, b in pairwise(trip.visits):
        passed = track.way(a.station, b.station)[1:-1]
        visits += [*(Visit(station, UNKNOWN, UNKNOWN, False, 0, False) for station in passed), b]
    return tuple(visits)


def _stretches(visits: Sequence[Visit], *, exact: bool) -> Iterator[Sequence[Visit]]:
    """The visits from each one with a time, or with an exact one, to the next."""
    known = (n for n, v in enumerate(visits) if (v.exact if exact else v.arrival != UNKNOWN))
    return (visits[begin : end + 1] for begin, end in pairwise(known))


def _running_s(stretch: Sequence[Visit]) -> int:
    stays = sum(visit.departure - visit.arrival for visit in stretch[1:-1])
    return stretch[-1].arrival - stretch[0].departure - stays


def _share(seconds: int, sections: list[Hop]) -> list[int]:
    """`seconds` shared among `sections` as their own times are, but with none above top speed."""
    timed = [(section.seconds, section.km) for section in sections if section.seconds]
    pace = sum(time for time, _ in timed) / (sum(km for _, km in timed) + 1e-6) if timed else 1
    weights = [section.seconds or pace * section.km + 1e-6 for section in sections]
    least = [least_possible_s(section.km) for section in sections]
    if sum(least) > seconds:
        return _in_proportion(seconds, [section.km + 1e-6 for section in sections])
    shares = _in_proportion(seconds, weights)
    if all(share >= floor for share, floor in zip(shares, least, strict=True)):
        return shares
    return _above(seconds, least, [max(a - b, 0) for a, b in zip(shares, least, strict=True)])


def _above(seconds: int, least: list[int], weights: Sequence[float]) -> list[int]:
    """`least`, with the rest of `seconds` added in proportion to `weights`."""
    spare = _in_proportion(seconds - sum(least), [weight + 1e-6 for weight in weights])
    return [a + b for a, b in zip(least, spare, strict=True)]


def _in_proportion(seconds: int, weights: Sequence[float]) -> list[int]:
    totals = list(accumulate(weights, initial=0.0))
    return [b - a for a, b in pairwise(round(seconds * total / totals[-1]) for total in totals)]


def _differ(out: Counter[int], back: Counter[int]) -> bool:
    """Whether several trips show that one direction takes longer than the other."""
    if min(out.total(), back.total()) < 2:
        return False
    quick, slow = sorted((quantile(out, 0.5), quantile(back, 0.5)))
    return slow > max(_UPHILL * quick, quick + ROUNDING_S)


def _filled(stretch: Sequence[Visit], shares: list[int], run_s: dict[Pair, int]) -> list[Visit]:
    """A stretch with all its times. Approximate ones are kept if they leave time for each run."""
    if len(stretch) == 2:
        return list(stretch)
    least = [run_s.get((a.station, b.station), 0) for a, b in pairwise(stretch)]
    runs: list[int] = []
    for part in _stretches(stretch, exact=False):
        own = slice(len(runs), len(runs) + len(part) - 1)
        runs += _in_proportion(_running_s(part), [share + 1e-6 for share in shares[own]])
    if any(a < b for a, b in zip(runs, least, strict=True)):
        runs = _above(sum(shares), least, shares) if sum(least) <= sum(shares) else shares
    visits = [stretch[0]]
    for visit, taken in zip(stretch[1:], runs, strict=True):
        arrival = visits[-1].departure + taken
        stay = visit.departure - visit.arrival
        visits.append(visit._replace(arrival=arrival, departure=arrival + stay))
    return visits
