"""What a solve was asked to do, checked by pydantic."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Annotated, Any

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from trainplan.base.errors import InputError, did_you_mean

OBJECTIVES = ("regret", "relative", "mean", "worst")
Duration = Annotated[float, Field(gt=0, lt=1e9)]


@dataclass(frozen=True)
class Options:
    """Those that decide the plan. Without `seconds` or `iterations` the case sets the time."""

    seconds: Duration | None = None
    iterations: Annotated[int, Field(ge=1, le=10**15)] | None = None
    seed: Annotated[int, Field(ge=0, le=2**64 - 1)] = 0
    objective: str = "regret"

    def __post_init__(self) -> None:
        if self.seconds is not None and self.iterations is not None:
            raise InputError("give seconds or iterations, not both")
        one_of("objective", self.objective, OBJECTIVES)
        check_fields(self)


def check_fields(record: Any, prefix: str = "") -> None:
    """Hold each field of a frozen dataclass to its annotation, and name all that fail."""
    problems: list[str] = []
    for own in fields(record):
        try:
            value = checked(prefix + own.name, getattr(record, own.name), own.type)
            object.__setattr__(record, own.name, value)
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError(*problems)


def checked(name: str, value: object, annotation: Any) -> Any:
    """`value` as a plain Python value of that type and range. Text and flags are no numbers."""
    adapter = TypeAdapter(annotation)
    try:
        plain = value.item() if isinstance(value, np.generic) else value
        return adapter.validate_python(plain, strict=True)
    except ValidationError:
        schema = adapter.json_schema()
    schema = schema.get("anyOf", [schema])[0]
    wanted = {"boolean": "true or false", "integer": "a whole number"}.get(
        schema["type"], "a number"
    )
    if "minimum" in schema:
        wanted += f" from {schema['minimum']:,} to {schema['maximum']:,}"
    elif "exclusiveMinimum" in schema:
        wanted += f" above {schema['exclusiveMinimum']:g}"
    raise InputError(f"{name} must be {wanted}, not {value!r}")


def whole(name: str, value: object, least: int, most: int) -> int:
    return int(checked(name, value, Annotated[int, Field(ge=least, le=most)]))


def one_of(name: str, value: object, known: Collection[str]) -> str:
    if not isinstance(value, str) or value not in known:
        hint = did_you_mean(str(value), known)
        raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}{hint}")
    return value
