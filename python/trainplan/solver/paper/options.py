"""The settings of the paper's method."""

from dataclasses import dataclass, fields
from typing import Annotated, Any

from pydantic import Field

from trainplan.base.errors import InputError, did_you_mean
from trainplan.solver.options import check_fields
from trainplan.solver.paper.candidates import DEFAULT_LOAD

_Money = Annotated[float, Field(ge=1e-12, le=1e18)]
_Share = Annotated[float, Field(ge=0, le=1)]


@dataclass(frozen=True, kw_only=True)
class PaperOptions:
    """Settings for `solve(method="paper")`.

    The first five are Table 2 of Zhou et al. (2022). The paper gives no values for the rest.
    """

    start_temperature: _Money = 10_000.0
    """The first temperature, in the case's money."""
    end_temperature: _Money = 100.0
    """The search ends below this temperature."""
    cooling: Annotated[float, Field(ge=0.01, le=0.9999)] = 0.9
    """What each drop multiplies the temperature by."""
    iterations_per_temperature: Annotated[int, Field(ge=1, le=10**9)] = 30
    """The iterations between two drops."""
    patience: Annotated[int, Field(ge=1, le=10**15)] = 600
    """The search also ends after this many iterations without a change."""
    candidate_load: Annotated[float, Field(ge=0.01, le=1)] = DEFAULT_LOAD
    """The share of its seats that demand must fill for a train to be a candidate."""
    delete_ratio: _Share = 0.03
    """The most trains that one of the first iterations deletes, as a share of all trains."""
    cancel_stop_ratio: _Share = 0.15
    """The same for the stops that it cancels."""
    add_stop_ratio: _Share = 0.15
    """The same for the stops that it adds."""
    move_ratio: _Share = 0.1
    """The same for the departures that it moves."""
    shrink: _Share = 0.95
    """What each drop in temperature multiplies those four ratios by."""
    add_train_load: _Share = 0.1
    """The load for which a train is added, at an operator weight of 0.3."""
    max_shift_min: Annotated[float, Field(ge=0, le=1440)] = 30.0
    """Passengers who are shifted further than this count towards that load."""
    move_min: Annotated[int, Field(ge=1, le=1440)] = 15
    """The furthest that a departure is moved."""
    together: bool = False
    """Whether each iteration uses all three neighbourhoods, or one at random."""

    def __post_init__(self) -> None:
        check_fields(self, "paper option ")
        if self.end_temperature > self.start_temperature:
            raise InputError("paper option end_temperature must not be above start_temperature")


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
