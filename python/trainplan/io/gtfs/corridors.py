"""The corridors that a feed's trains use."""

from collections.abc import Iterable, Iterator

from trainplan.model.routes import Route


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


def _without_repeats(way: Route) -> Iterator[Route]:
    piece: list[int] = []
    for station in way:
        if station in piece:
            yield tuple(piece)
            piece = piece[-1:]
        piece.append(station)
    yield tuple(piece)
