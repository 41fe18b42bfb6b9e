"""Numbers and lists as a sentence would have them."""

from collections.abc import Sequence
from math import isfinite


def number(value: float | None, decimals: int = 0) -> str:
    if value is None or not isfinite(value):
        return "–"
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def money_decimals(typical: float) -> int:
    """Costs carry no currency, so their own size decides whether fractions matter."""
    return 0 if abs(typical) >= 10_000 else 2


def share(part: float, whole: float) -> str:
    percent = 100 * part / whole if whole else 0.0
    return f"{number(percent, 2 if abs(percent) < 10 else 1)}%"


def count(amount: float, noun: str) -> str:
    """Such as `1 train` and `1,200 passengers`. A fraction never rounds to none."""
    text = f"{amount:.2g}" if 0 < amount < 1 else number(amount)
    return f"{text} {noun}{'' if text == '1' else 's'}"


def listing(items: Sequence[str], most: int = 5) -> str:
    shown = [*items[: most - 1], f"{len(items) - most + 1} more"] if len(items) > most else items
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
