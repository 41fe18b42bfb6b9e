"""Which way round a matrix is, from the labels of its rows and columns."""

import re
from collections.abc import Iterator, Mapping, Sequence

from trainplan.base.text import fold
from trainplan.io.tabular.table_builder import is_total
from trainplan.model.headers import DEMAND, fold_header

OTHER_END = {"origin": "destination", "destination": "origin"}
_ENDS = {word: column for word, (column, _) in DEMAND.known.items() if column in OTHER_END}
# Words that label an axis, but could mean something else at the head of a column.
_ENDS |= dict.fromkeys(
    ("entries", "departure", "departing", "entering", "board", "tapin", "einstieg", "quelle"),
    "origin",
)
_ENDS |= dict.fromkeys(
    ("origine", "origen", "départ", "montée", "van", "herkomst", "上车"), "origin"
)
_ENDS |= dict.fromkeys(
    ("arrival", "arriving", "exiting", "alight", "tapout", "ausstieg", "ziel"), "destination"
)
_ENDS |= dict.fromkeys(
    ("destino", "destinazione", "arrivée", "descente", "naar", "bestemming", "下车"), "destination"
)
_ENDS |= dict.fromkeys(("entrée", "entrada", "ingresso", "partenza", "instap"), "origin")
_ENDS |= dict.fromkeys(("sortie", "uscita", "arrivo", "llegada", "uitstap"), "destination")
# Words that are too common to count, unless two of them share a corner as in "Off/On".
_SHORT = dict.fromkeys(("on", "ons", "in", "de", "da", "ab"), "origin")
_SHORT |= dict.fromkeys(("off", "offs", "out", "à", "a", "vers", "an"), "destination")
_CHINESE = "|".join(sorted((w for w in _ENDS if w >= "\u4e00"), key=len, reverse=True))
_TOKEN = re.compile(rf"{_CHINESE}|[行列]|tap[ _-]?(?:in|out)|[^\W_\u4e00-\u9fff]+|[↓⬇▼→➡►>]")
_DOWN = re.compile(r"[↓⬇▼行]|rows?|down|zeilen?")
_ACROSS = re.compile(r"[→➡►>列]|columns?|cols?|across|spalten?")
_FILLER = re.compile(r"(station|stop|name|code|id|gare|bahnhof)s?|index|unnamed|0")


class Axes:
    """Reads labels such as `Exit\\Entry`, `Destination →` and `Rows: origin`."""

    def __init__(self, mapping: Mapping[str, str]) -> None:
        """`mapping` is what the user calls the columns, and may add words for the two ends."""
        own = {fold_header(mapping[end]): end for end in OTHER_END if mapping.get(end)}
        self._ends = _ENDS | own

    def is_label(self, text: str) -> bool:
        """Whether `text` is nothing but a label of the axes, and so names no day."""
        marks = (_DOWN, _ACROSS, _FILLER)
        tokens = self._tokens(text)
        known = (
            t in OTHER_END or is_total(t) or any(m.fullmatch(t) for m in marks) for t in tokens
        )
        return "\\" in text or (bool(tokens) and all(known))

    def rows_by_corner(self, text: str) -> str | None:
        """The end that the rows give, by the cell above them. Of two ends the first is theirs."""
        tokens = self._tokens(text)
        ends = [token for token in tokens if token in OTHER_END]
        if not ends or not (self.is_label(text) or len(set(ends)) == 2):
            return self.rows_by_words(text)
        return _marked(tokens) or ends[0]

    def rows_by_words(self, text: str) -> str | None:
        """The same, by a title that says outright which end is in the rows or the columns."""
        return _marked(self._tokens(text))

    def rows_by_titles(self, titles: Sequence[Sequence[str]], label: int) -> Iterator[str]:
        """What the rows above a header say. `label` is the column with the rows' stations."""
        for row in titles:
            across = [end for cell in row[label + 1 :] if (end := self.one_end(cell))]
            yield from (OTHER_END[end] for end in across)
            for cell in row[: label + 1]:
                # A lone word at the left may be a title, such as "Boardings".
                if (across or "\\" in cell) and (end := self.rows_by_corner(cell)):
                    yield end
            yield from filter(None, map(self.rows_by_words, row))

    def one_end(self, text: str) -> str | None:
        """The end that `text` names, if it is a label for just one."""
        ends = {token for token in self._tokens(text) if token in OTHER_END}
        return ends.pop() if len(ends) == 1 and self.is_label(text) else None

    def _tokens(self, text: str) -> list[str]:
        """The words and arrows, with any word for an end of the trip replaced by that end."""
        parts = re.split(r"[\\/]", fold(text[:300]))
        if len(short := [_SHORT.get(p.strip(), "") for p in parts]) == 2 and {*short} == {
            *OTHER_END
        }:
            return short
        whole = (
            [p]
            if fold_header(p) in self._ends and not p.endswith((">", "→", "↓"))
            else _TOKEN.findall(p)
            for p in parts
        )
        return [self._end(token) or token for tokens in whole for token in tokens]

    def _end(self, token: str) -> str | None:
        word = fold_header(token)
        return self._ends.get(word) or self._ends.get(word.removesuffix("s"))


def _marked(tokens: list[str]) -> str | None:
    """The end that the rows give, where arrows or words such as "rows" go with the ends."""
    ends = [(at, token) for at, token in enumerate(tokens) if token in OTHER_END]
    marks = [
        (at, bool(_DOWN.fullmatch(token)))
        for at, token in enumerate(tokens)
        if _DOWN.fullmatch(token) or _ACROSS.fullmatch(token)
    ]
    if not ends or not marks:
        return None
    at, down = marks[0]
    if len(ends) > len(marks) and not down and not tokens[at].isalpha() and at < ends[-1][0]:
        return None  # the arrow in "From → To" joins the two, and points along no axis
    nearest = min(ends, key=lambda end: abs(end[0] - at))
    _, end = ends[0] if len(ends) == len(marks) else nearest
    return end if down else OTHER_END[end]
