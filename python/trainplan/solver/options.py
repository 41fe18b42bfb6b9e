"""What a solve was asked to do, checked."""

from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral, Real

from trainplan.base.errors import InputError, did_you_mean

OBJECTIVES = ("regret", "relative", "mean", "worst")


@dataclass(frozen=True)
class Options:
    """Those that decide the plan. Without `seconds` or `iterations` the case sets the time."""

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    objective: str = "regret"

    @classmethod
    def checked(
        cls, seconds: object, iterations: object, seed: object, objective: object
    ) -> "Options":
        if seconds is not None and iterations is not None:
            raise InputError("give seconds or iterations, not both")
        return cls(
            None if seconds is None else duration("seconds", seconds),
            None if iterations is None else whole("iterations", iterations, 1, 10**15),
            whole("seed", seed, 0, 2**64 - 1),
            one_of("objective", objective, OBJECTIVES),
        )


def duration(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < 1e9:
        raise InputError(f"{name} must be a number above 0, not {value!r}")
    return float(value)


def whole(name: str, value: object, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def one_of(name: str, value: object, known: Collection[str]) -> str:
    if not isinstance(value, str) or value not in known:
        hint = did_you_mean(str(value), known)
        raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}{hint}")
    return value
