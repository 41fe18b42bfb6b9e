"""Settings from `case.toml` or a mapping, with errors that name the key and its line."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from trainplan.base import limits
from trainplan.base.errors import InputError, Problems, did_you_mean
from trainplan.io.tabular import encodings
from trainplan.io.tabular.sources import Blob, path_of
from trainplan.model import settings as tables
from trainplan.model.reading import Reading
from trainplan.model.settings import Settings

_TABLES: dict[str, type[BaseModel]] = {
    "": Settings,
    "day": tables.Day,
    "trains": tables.TrainType,
    "passengers": tables.Passengers,
    "rules": tables.Rules,
    "objective": tables.Objective,
    "crowding": tables.Crowding,
    "reading": Reading,
}
_CAUSES = {
    "missing": "is missing",
    "model_type": "should be a table, under a heading in square brackets",
    "dict_type": "should be a table, under a heading in square brackets",
    "tuple_type": "should be a list, in square brackets",
    "string_type": "should be text, in quotes",
    "bool_parsing": "should be true or false",
    "bool_type": "should be true or false",
    "float_parsing": "should be a number",
    "float_type": "should be a number",
    "int_parsing": "should be a whole number",
    "int_type": "should be a whole number",
    "int_from_float": "should be a whole number",
}


_STAND_IN = {
    "trains": {
        "any": {"seats": 1, "speed_kmh": 100, "fixed_cost": 0, "cost_per_min": 0, "dwell_min": 0}
    },
    "passengers": {"value_of_time_per_hour": 1},
}


def read_settings(source: Any, problems: Problems) -> tuple[Settings, str]:
    """The settings, and the name that messages give them.

    After `problems`, stand-ins replace the bad parts, so that the tables can still be checked.
    """
    name, text, values = problems.attempt(lambda: _values(source)) or ("settings", "", _STAND_IN)
    try:
        return Settings.model_validate(values), name
    except ValidationError as error:
        faults = error.errors()
    # A list with a bad entry is also "too short", which says nothing more.
    inner = {fault["loc"][:depth] for fault in faults for depth in range(len(fault["loc"]))}
    shown = [fault for fault in faults if fault["type"] != "too_short" or fault["loc"] not in inner]
    problems.add(*(_message(name, text, fault) for fault in shown[:50]))
    bad = {fault["loc"][0] for fault in faults if fault["loc"]}
    sound = {key: values[key] for key in Settings.model_fields if key in values and key not in bad}
    try:
        return Settings.model_validate(_STAND_IN | sound), name
    except ValidationError:
        return Settings.model_validate(_STAND_IN), name


def _values(source: Any) -> tuple[str, str, Mapping[str, Any]]:
    """The source's name, its text if it has one, and what it holds."""
    name, text = "settings", ""
    values = source.model_dump() if isinstance(source, Settings) else source
    if path := path_of(source):
        try:
            if not path.is_file():
                raise InputError(f"{path}: no such file")
            with path.open("rb") as file:
                source = Blob(str(path), file.read(limits.SETTINGS_BYTES + 1))
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if isinstance(source, Blob):
        name, text = source.name, _decode(source)
        try:
            values = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{name}: not valid TOML: {error}{_toml_hint(text, error)}") from error
    if not isinstance(values, Mapping):
        raise InputError(f"{name}: expected a mapping or a path, not {type(values).__name__}")
    return name, text, values


def _decode(source: Blob) -> str:
    name, content = source.name, source.content
    if len(content) > limits.SETTINGS_BYTES:
        raise InputError(f"{name}: over the limit of {limits.SETTINGS_BYTES >> 20} MB")
    try:
        wide = encodings.wide_encoding(content[:4096])
        utf8 = encodings.decoded(content, "utf-8") is not None
        text = content.decode(wide or ("utf-8" if utf8 else encodings.code_page(content, ())))
    except ValueError as error:
        raise InputError(f"{name}: its encoding is unclear; save it as UTF-8") from error
    return re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))


def _toml_hint(text: str, error: Exception) -> str:
    at = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(at[1]) - 1] if at else ""
    if re.search(r"= *\d+:\d\d", line):
        return '; put a time in quotes, as in "06:00"'
    if re.search(r"= *[\d.]+,\d", line):
        return "; write numbers with a decimal point and no thousands separator"
    return '; use straight quotes (")' if re.search("[“”‘’]", line) else ""


def _message(name: str, text: str, fault: Mapping[str, Any]) -> str:
    keys = [str(key) for key in fault["loc"] if key != "[key]"]
    named = [key for key in fault["loc"] if isinstance(key, str) and key != "[key]"]
    if fault["type"] == "extra_forbidden":
        cause = f"is not a setting{_hint(keys)}"
    elif fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    elif fault["type"] == "model_type" and len(keys) == 2 and keys[0] == "trains":
        cause = "belongs under the name of a type of train, such as [trains.standard]"
    else:
        cause = _CAUSES.get(fault["type"]) or re.sub(r"^\w+ | after validation", "", fault["msg"])
        if fault["type"] != "missing" and isinstance(fault["input"], str | float | int):
            huge = isinstance(fault["input"], int) and abs(fault["input"]) > 10**30
            cause += "" if huge else f", not {repr(fault['input'])[:40]}"
    dotted = ".".join(key if key.isprintable() else repr(key) for key in named)
    return f"{name}{_line(text, named)}: {dotted} {cause}".replace(":  ", ": ")


def _hint(keys: list[str]) -> str:
    for table, model in _TABLES.items():
        if keys[-1] in model.model_fields:
            heading = "[trains.NAME]" if table == "trains" else f"[{table}]"
            return f" here; it belongs {f'under {heading}' if table else 'above the first heading'}"
    own = _TABLES.get(keys[0] if len(keys) > 1 else "", Settings).model_fields
    return did_you_mean(keys[-1], own) or f" (there are {', '.join(own)})"


def _line(text: str, keys: list[str]) -> str:
    """Where the key, or else its table, is written in the usual way."""
    table: list[str] = []
    found = ""
    for number, line in enumerate(text.split("\n"), 1):
        if heading := re.match(r"\s*\[([^][,]+)\]\s*(#|$)", line):
            table = [part.strip("\"' ") for part in heading[1].split(".")]
            if table in (keys, keys[:-1]):
                found = f", line {number}"
        elif "=" in line and [*table, line.partition("=")[0].strip("\"' \t")] == keys:
            return f", line {number}"
    return found
