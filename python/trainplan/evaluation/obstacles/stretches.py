"""Track that is blocked for longer than the gap rule allows, by a closure or an opposing train."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from trainplan.base.clock import format_clock
from trainplan.evaluation.obstacles.bounds import Bounds, Span, Window, spans
from trainplan.evaluation.rules.inspection import span as duration


def closed_too_long(case: Bounds) -> Iterator[str]:
    """The closures that keep a pair's trains from leaving its origin for more than one gap."""
    asked = _asked(case) if case.model.closures else {}
    for section, start, end in case.model.closures:
        for track in (2 * section, 2 * section + 1):
            # A train must have left the section by the time that it closes.
            first = start - int(case.run_s[track])
            for span, window in asked.get(track, {}).items():
                if min(end, span.end) - max(first, span.begin) > span.gap + 1:
                    yield (
                        f"{_needs(case, window, span)}, and the closure lets none leave between "
                        f"{_clock(first)} and {_clock(end)}; raise {span.setting}, or shorten the "
                        "closure"
                    )
                    break


def no_room_to_cross(case: Bounds) -> Iterator[str]:
    """The stretches of single track that are too long for the gap rule to hold both ways.

    Around an opposing train, two trains in one direction are at least a round trip of the stretch
    apart, with a crossing time at each end. That holds at each station where they leave in it.
    """
    network, crossing = case.network, case.model.settings.rules.crossing_s
    asked = _asked(case) if network.single_track.any() else {}
    for way in _stretches(case) if asked else ():
        out, back = network.tracks_along(way), network.tracks_along(way[::-1])
        round_trip = int(case.run_s[out + back].sum()) + 2 * crossing
        sides = [
            [item for t in tracks for item in asked.get(t, {}).items()] for tracks in (out, back)
        ]
        for (span, window), (other, _) in (*product(*sides), *product(*sides[::-1])):
            # Here an opposing train must come, with a train of the pair before and after it.
            begin = max(span.begin + span.gap + 1, other.begin)
            end = min(span.end - span.gap - 1, other.end)
            if round_trip > span.gap and end - begin >= other.gap:
                yield (
                    f"{_needs(case, window, span)} in {_clock(span.begin)}-{_clock(span.end)}, and "
                    f"around an opposing train they are {duration(round_trip)} apart or more, as "
                    f"the single track {case.between(way[0], way[-1])} has no loop; raise "
                    f"{span.setting}, or add a loop (passing in stations.csv) or a second track"
                )
                break


def _asked(case: Bounds) -> dict[int, dict[Span, Window]]:
    """By track: what the gap rule asks of the pairs that must leave by it, with one such pair."""
    asked: dict[int, dict[Span, Window]] = defaultdict(dict)
    for window in case.windows:
        if len(window.exits) == 1:
            for span in spans(case.model.settings.rules, window.opens, window.closes):
                asked[window.exits[0]].setdefault(span, window)
    return asked


def _stretches(case: Bounds) -> Iterator[list[int]]:
    """The stations of each run of single track in which trains cannot cross, end or turn off."""
    network = case.network

    def beyond(before: int, here: int) -> list[int]:
        way = [before, here]
        while not (network.passing[here] or network.terminal[here]):
            onward = {to: s for to, s in network.neighbours[here].items() if to != way[-2]}
            (there, section), *others = onward.items()
            if others or there in way or not network.single_track[section]:
                break
            way.append(here := there)
        return way[1:]

    done: set[int] = set()
    for section in np.flatnonzero(network.single_track).tolist():
        if section not in done:
            a, b = network.ends[section].tolist()
            way = [*beyond(b, a)[::-1], *beyond(a, b)]
            done.update(network.sections_along(way))
            if len(set(way)) == len(way):  # A ring that meets itself is no such stretch.
                yield way


def _needs(case: Bounds, window: Window, span: Span) -> str:
    pair = case.between(window.origin, window.destination)
    return f"the gap rule needs trains {pair} at most {duration(span.gap)} apart"


def _clock(time: int) -> str:
    return format_clock(max(time, 0), seconds=False)
