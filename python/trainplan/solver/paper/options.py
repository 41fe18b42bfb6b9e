"""The settings of the paper's method."""

from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from trainplan.base.errors import InputError, did_you_mean
from trainplan.solver.paper.candidates import DEFAULT_LOAD


def _within(default: float, low: float, high: float) -> Any:
    return field(default=default, metadata={"low": low, "high": high})


@dataclass(frozen=True, kw_only=True)
class PaperOptions:
    """Settings for `solve(method="paper")`.

    The first five are Table 2 of Zhou et al. (2022). The paper gives no values for the rest.
    """

    start_temperature: float = _within(10_000.0, 1e-12, 1e18)  # in the case's money
    end_temperature: float = _within(100.0, 1e-12, 1e18)
    cooling: float = _within(0.9, 0.01, 0.9999)
    iterations_per_temperature: int = _within(30, 1, 10**9)
    patience: int = _within(600, 1, 10**15)  # iterations without a change before it stops

    candidate_load: float = _within(DEFAULT_LOAD, 0.01, 1)
    # The most that one iteration changes, at first, as shares of the number of trains.
    delete_ratio: float = _within(0.03, 0, 1)
    cancel_stop_ratio: float = _within(0.15, 0, 1)
    add_stop_ratio: float = _within(0.15, 0, 1)
    move_ratio: float = _within(0.1, 0, 1)
    shrink: float = _within(0.95, 0, 1)  # what each drop in temperature multiplies them by
    add_train_load: float = _within(0.1, 0, 1)  # to add a train, at an operator weight of 0.3
    max_shift_min: float = _within(30.0, 0, 1440)  # passengers shifted further count towards it
    move_min: int = _within(15, 1, 1440)  # the furthest that a departure is moved
    together: bool = False  # all three neighbourhoods in each iteration, not one at random

    def __post_init__(self) -> None:
        problems = []
        for option in fields(self):
            name, value = option.name, getattr(self, option.name)
            if option.type is bool:
                if not isinstance(value, bool):
                    problems.append(f"{name} must be true or false, not {value!r}")
                continue
            low, high, whole = option.metadata["low"], option.metadata["high"], option.type is int
            number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
            if number and low <= value <= high:
                object.__setattr__(self, name, int(value) if whole else float(value))
            else:
                kind = "a whole number" if whole else "a number"
                problems.append(f"{name} must be {kind} from {low:g} to {high:g}, not {value!r}")
        if not problems and self.end_temperature > self.start_temperature:
            problems.append("end_temperature must not be above start_temperature")
        if problems:
            raise InputError(*(f"paper option {problem}" for problem in problems))


def parse_options(settings: list[str] | None) -> PaperOptions | None:
    """Options from the command line's `KEY=VALUE` texts; None if there are none."""
    known = [option.name for option in fields(PaperOptions)]
    given: dict[str, Any] = {}
    for setting in settings or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        key = key.replace("-", "_")
        if key not in known:
            hint = did_you_mean(key, known) or f"; the options are {', '.join(known)}"
            raise InputError(f"--paper: there is no option {key!r}{hint}")
        if not equals:
            raise InputError(f"--paper: give {key} a value, as {key}=VALUE")
        given[key] = _value(text)
    return PaperOptions(**given) if given else None


def _value(text: str) -> object:
    for read in (int, float):
        try:
            return read(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.casefold(), text)
