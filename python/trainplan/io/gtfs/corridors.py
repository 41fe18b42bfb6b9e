"""The corridors that a feed's trains use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise, takewhile

from trainplan.base.graphs import nearest_first
from trainplan.io.gtfs.hops import Pair
from trainplan.model.routes import Route

_SAME_KM = 1e-6


def find_corridors(ways: Iterable[Route]) -> list[Route]:
    """The longest ways that trains take, cut where a ring or a reversal meets a station again."""
    pieces = {min(piece, piece[::-1]) for way in ways for piece in _without_repeats(way)}
    corridors: list[Route] = []
    spelled = ""  # searching text is far faster than searching tuples
    for way in sorted(pieces, key=lambda way: (-len(way), way)):
        if (text := "".join(chr(station + 1) for station in way)) not in spelled:
            corridors.append(way)
            spelled += f"{text}\0{text[::-1]}\0"
    return corridors


def find_shortcuts(km: Mapping[Pair, float]) -> dict[Pair, list[int]]:
    """For each section, in both directions, any other way between its ends that is no longer."""
    onward: dict[int, dict[int, float]] = defaultdict(dict)
    for (a, b), length in km.items():
        onward[a][b] = onward[b][a] = length

    def shortcut(a: int, b: int) -> list[int]:
        ways = nearest_first(a, lambda at: (e for e in onward[at].items() if (at, e[0]) != (a, b)))
        near = takewhile(lambda found: found[0] < km[a, b] + _SAME_KM, ways)
        return next((way for _, way in near if way[-1] == b), [])

    found = {key: way for key in km if (way := shortcut(*key))}
    return found | {(b, a): way[::-1] for (a, b), way in found.items()}


def as_routes(corridors: list[Route], shortcuts: Mapping[Pair, list[int]]) -> list[Route]:
    """The corridors as a case reads them, which is by the shortest way from station to station."""

    def onward(way: Iterable[int]) -> Iterator[int]:
        for a, b in pairwise(way):
            yield from onward(shortcuts[a, b]) if (a, b) in shortcuts else [b]

    return find_corridors((way[0], *onward(way)) for way in corridors)


def _without_repeats(way: Route) -> Iterator[Route]:
    piece: list[int] = []
    for station in way:
        if station in piece:
            yield tuple(piece)
            piece = piece[-1:]
        piece.append(station)
    yield tuple(piece)
