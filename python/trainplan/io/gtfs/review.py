"""Warnings on what an imported case may have wrong, for the user to look over."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from trainplan.base.graphs import components
from trainplan.io.gtfs.feed import some
from trainplan.io.gtfs.hops import Pair, pair
from trainplan.io.gtfs.track import Track
from trainplan.io.gtfs.weight import TOP_KMH, least_possible_s
from trainplan.model.plan import Plan

HEADWAY_MIN = 3  # what a new case assumes
_TO_LOOK_OVER = 40  # sections in a warning; enough for a country's doubtful ones


def review_track(
    track: Track, used: set[Pair], run_s: dict[Pair, int], names: list[str]
) -> Iterator[str]:
    """`used` has each two stations that some trip runs between, in its direction."""

    def listed(sections: Iterable[Pair]) -> str:
        return some([f"{names[a]} - {names[b]}" for a, b in sections], _TO_LOOK_OVER)

    hops = {pair(a, b): track.neighbours[a][b] for a, b in sorted(used)}
    if doubtful := [key for key in hops if track.in_doubt(*key)]:
        yield (
            "the feed cannot tell whether these are lines of their own or runs past other "
            f"stations, so they are kept as sections: {listed(doubtful)}"
        )
    if inferred := [key for key in track.inferred if key in hops]:
        yield (
            "no train calls at both ends of these sections, which join stations that lie in line "
            f"and are served by turns: {listed(inferred)}"
        )
    if one_way := [f"{names[a]} to {names[b]}" for a, b in sorted(used) if (b, a) not in used]:
        yield (
            f"trains run only one way over {len(one_way):,} of {len(hops):,} sections, but a new "
            f"plan may use them in both directions: {some(one_way)}"
        )
    joined = components(len(names), *zip(*hops, strict=True)).tolist()
    sizes = Counter(joined[station] for station in sorted({s for key in hops for s in key}))
    if len(sizes) > 1:
        examples = some([names[station] for station, _ in sizes.most_common()])
        yield (
            f"the stations form {len(sizes):,} networks that no track or interchange joins, so "
            f"nobody can travel between those of {examples}"
        )
    least = {key: min(run_s[key], run_s[key[::-1]]) for key in hops if key in run_s}
    if fast := [key for key, time in least.items() if time < least_possible_s(hops[key].km)]:
        yield f"trains run at over {TOP_KMH} km/h here, so check km and run_min: {listed(fast)}"
    if straight := sum(hop.measured_km is None for hop in hops.values()):
        yield (
            f"{straight:,} of {len(hops):,} sections have no shape or distance in the feed, so "
            "their km is the straight line, which understates fares"
        )


def review_shortcuts(shortcuts: Iterable[Pair], names: list[str]) -> Iterator[str]:
    """The sections that no route of a case can hold."""
    if longer := [f"{names[a]} - {names[b]}" for a, b in shortcuts if a < b]:
        yield (
            "new plans will not use these sections, as another way between their ends is no "
            f"longer; correct their km in sections.csv if that is wrong: {some(longer)}"
        )


def review_plan(plan: Plan, run_s: dict[Pair, int], names: list[str]) -> Iterator[str]:
    """Where the published timetable will break the rules of the new case."""
    least = {(names[a], names[b]): seconds for (a, b), seconds in run_s.items()}
    runs: dict[tuple[str, str], list[tuple[int, int, str]]] = defaultdict(list)
    instant, hasty = {}, {}
    for train in plan.trains:
        for a, b in pairwise(train.calls):
            runs[a.station, b.station].append((a.departure, b.arrival, train.name))
            if b.arrival == a.departure:
                instant[train.name] = True
            elif b.arrival - a.departure < least.get((a.station, b.station), 0):
                hasty[f"{train.name} from {a.station} to {b.station}"] = True
    if instant:
        yield f"trains that take no time over a section will count as too fast: {some([*instant])}"
    if hasty:
        yield (
            "these runs are far quicker than those of other trains, so they do not set run_min and "
            f"will count as too fast: {some([*hasty])}"
        )
    close = {
        f"{ahead[2]} and {behind[2]}": True
        for own in runs.values()
        for ahead, behind in pairwise(sorted(own))
        if min(behind[0] - ahead[0], behind[1] - ahead[1]) < 60 * HEADWAY_MIN
    }
    if close:
        yield (
            f"some trains follow each other within the assumed headway_min of {HEADWAY_MIN}, or "
            f"overtake between stations: {some([*close])}"
        )
