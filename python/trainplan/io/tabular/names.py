"""Finding a station or a type of train by a name as someone wrote it."""

from collections.abc import Callable, Mapping, Sequence

from trainplan.base.csv_text import guard
from trainplan.base.errors import did_you_mean
from trainplan.base.text import fold
from trainplan.model.network import Network

_HINTS = 10  # unknown names that get a suggestion, which is slow to find


def station_finder(network: Network) -> Callable[[str], int]:
    """A function that gives the number of a station, by its own name or any other."""
    return name_finder(network.stations, "station", network.other_names)


def name_finder(
    known: Sequence[str], what: str, others: Mapping[str, str] | None = None
) -> Callable[[str], int]:
    """A function that gives a name's position in `known`, or raises `ValueError`.

    `others` has further names, each with the known name that it stands for.
    """
    own = {name: position for position, name in enumerate(known)}
    further = {other: own[name] for other, name in (others or {}).items()}
    exact = further | own
    loose = _by_fold(further) | _by_fold(own)
    for name, position in list(exact.items()):
        exact.setdefault(guard(name), position)  # as a spreadsheet saves one of our files again
    misses = 0

    def find(text: str) -> int:
        nonlocal misses
        if text in exact:
            return exact[text]
        if len(found := loose.get(fold(text), set())) == 1:
            return min(found)
        misses += 1
        hint = _hint(text, [*own, *further]) if misses <= _HINTS else ""
        raise ValueError(f"is not a known {what}{hint}")

    return find


def _by_fold(positions: Mapping[str, int]) -> dict[str, set[int]]:
    found: dict[str, set[int]] = {}
    for name, position in positions.items():
        found.setdefault(fold(name), set()).add(position)
    return found


def _hint(text: str, known: Sequence[str]) -> str:
    padded = [name for name in known if text and name.lstrip("0") == text]
    if padded:
        return f" (did you mean {padded[0]!r}? A spreadsheet drops the leading zeros of a number)"
    listed = f" (there is {', '.join(map(repr, known))})" if len(known) <= 5 else ""
    return did_you_mean(shorten(text), known) or listed


def shorten(text: str) -> str:
    """A cell's text, cut to a length that suits a message."""
    return text if len(text) <= 80 else text[:77] + "..."
