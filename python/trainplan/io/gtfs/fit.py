"""Whether the trains of a hop can be taken to run over a chain of other sections."""

from collections.abc import Sequence
from itertools import pairwise
from math import log

from trainplan.io.gtfs.geometry import Place, locate
from trainplan.io.gtfs.hops import Hop
from trainplan.io.gtfs.lengths import OFF_SHAPE_KM
from trainplan.io.gtfs.weight import ROUNDING_S, least_possible_s

# Two measurements of the same track agree within this factor, and the length of a platform.
_MEASURED, _PLATFORM_KM = 1.05, 0.2
# The detour is the length of the chain over that of the hop, both in straight lines. Up to these:
_IN_LINE = 1.005  # the stations lie so well in line that chance is unlikely to have put them there
_BENDING = 1.25  # an ordinary line bends this much
_WINDING = 1.6  # a line in hills does. Stopping trains must then show that it is one line
# The pace is the hop's time over that of a nonstop run at the speed of the chain's own trains.
_PACE_IN_LINE = 0.35  # a high-speed train among regional ones
_PACE_BENDING = 0.7  # an express with better stock
_PACE_WINDING = 0.8  # curves hold back every train alike
_SLOWEST_PACE, _WAIT_S = 2.0, 600  # slower than this, after a wait for a crossing, is another line
# Braking, starting and an unpublished stay cost this share of a run, up to this many seconds.
_STOP_SHARE, _STOP_S = 0.4, 180


def longest_km(hop: Hop) -> float:
    """The most that a chain may measure, by `length_km`, unless one trip is seen to follow it."""
    return _MEASURED * hop.km + _PLATFORM_KM if hop.surveyed else _WINDING * hop.straight_km


def length_km(hop: Hop, section: Hop) -> float:
    """The length of `section` that can be set against that of `hop`."""
    return section.km if hop.surveyed else section.straight_km


def misfit(
    hop: Hop, chain: Sequence[Hop], passed: Sequence[Place], *, followed: bool, related: bool
) -> float | None:
    """How far `chain` is from `hop` in length and time, or None if it does not fit.

    `followed` says that stopping trains run through each of the `passed` stations as the chain
    does, and `related` that the hop's trains may use the track of the chain's.
    """
    km = sum(length_km(hop, section) for section in chain)
    detour = max(km, 1e-6) / max(length_km(hop, hop), 1e-6)
    if hop.surveyed:
        if not _same_track(hop, chain, passed, km):
            return None
        least_pace = _PACE_IN_LINE if related else _PACE_WINDING
    elif detour <= _IN_LINE:
        least_pace = _PACE_IN_LINE
    elif related and (followed or detour <= _BENDING):
        least_pace = _PACE_BENDING if detour <= _BENDING else _PACE_WINDING
    else:
        return None
    times = [section.seconds for section in chain if section.seconds]
    if hop.seconds is None or len(times) < len(chain):
        return abs(log(detour)) if hop.surveyed or detour <= _WINDING else None
    stops = (min(_STOP_S, _STOP_SHARE * (a + b) / 2) for a, b in pairwise(times))
    nonstop = sum(times) - sum(stops)
    possible = sum(least_possible_s(section.km) for section in chain)
    if (
        hop.seconds + ROUNDING_S / 2 < least_pace * nonstop
        or least_possible_s(hop.km) <= hop.seconds < possible
        or (hop.seconds > _SLOWEST_PACE * sum(times) + _WAIT_S and not hop.surveyed)
    ):
        return None
    return abs(log(detour)) + abs(log(hop.seconds / nonstop))


def _same_track(hop: Hop, chain: Sequence[Hop], passed: Sequence[Place], km: float) -> bool:
    if km > longest_km(hop):
        return False
    if all(section.surveyed for section in chain):
        if hop.km > _MEASURED * km + _PLATFORM_KM:
            return False
    elif hop.line is None and hop.km > _BENDING * km + _PLATFORM_KM:
        return False
    return hop.line is None or all(
        locate(hop.line, [place]).off_km[0] <= OFF_SHAPE_KM for place in passed
    )
