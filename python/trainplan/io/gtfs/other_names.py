"""The ids, codes and names by which a feed, and so a demand file, may know each station."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from trainplan.base import limits
from trainplan.base.text import fold
from trainplan.io.gtfs.feed import Feed, some


def other_names(
    feed: Feed, names: Sequence[str], stops: Iterable[tuple[int, str, str, str]]
) -> list[list[str]]:
    """For each station, what stands for it alone. A stop is its station, id, code and name."""
    listed = [(station, texts) for station, *texts in stops]
    ids, codes, titles = ([(at, own[n]) for at, own in listed if own[n]] for n in range(3))
    owner = {fold(stop): station for station, stop in ids}
    if any(owner.get(fold(code), station) != station for station, code in codes):
        # With only the clashing codes left out, a file of codes would be half misread.
        feed.note("stop_code is not kept, as some codes are the stop_id of another station")
        codes = []
    taken = {fold(name): station for station, name in enumerate(names)}
    found: list[list[str]] = [[] for _ in names]
    for kind, given in (("stop_id", ids), ("stop_code", codes), ("", titles)):
        holders: dict[str, set[int]] = defaultdict(set)
        for station, text in given:
            holders[fold(text)].add(station)
        unfit = []
        for station, text in given:
            key = fold(text)
            if len(holders[key]) > 1 or taken.get(key, station) != station or not _fits(text):
                unfit.append(text)
            elif key not in taken:
                taken[key] = station
                found[station].append(text)
        if unfit and kind:
            feed.note(
                f"demand cannot name a station by these values of {kind}, which stand for two "
                f"stations or hold a '|': {some(list(dict.fromkeys(unfit)))}"
            )
    return found


def _fits(text: str) -> bool:
    return "|" not in text and text.isprintable() and len(text) <= limits.NAME_LENGTH
