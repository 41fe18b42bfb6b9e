"""Saving a search between rounds, so that it can go on after a kill."""

import io
import json
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, fields
from hashlib import sha256
from pathlib import Path
from time import monotonic
from typing import Any
from zipfile import BadZipFile

import numpy as np

from trainplan.base.atomic import refuse_inputs, write_bytes
from trainplan.base.errors import InputError
from trainplan.model.case import CaseRecord
from trainplan.model.model import Model
from trainplan.solver import migration
from trainplan.solver.decomposition import Part
from trainplan.solver.options import Options
from trainplan.solver.scored import Scored
from trainplan.solver.state import Chain, Milestone, State

FORMAT = 2
_EVERY_S = 5
_NUMBERS = ("seconds", "workers", "rounds", "progress", "spent")
_DAMAGE = (OSError, ValueError, LookupError, TypeError, EOFError, BadZipFile, zlib.error)


class Checkpoint:
    """A NumPy archive without pickles: a JSON header, and arrays named for their chain."""

    def __init__(
        self, path: Path, case: CaseRecord, options: Options, inputs: tuple[Path, ...]
    ) -> None:
        refuse_inputs(path, inputs)
        self.path, self.model, self.options = path, case._model, options
        self.case, self.saved_at = fingerprint(self.model), monotonic()
        self._unwritten: dict[str, Any] = {}

    def save(self, parts: Sequence[Part], state: State) -> None:
        """Take the state between two rounds. It is written only now and then, or by `flush`."""
        header = {
            "format": FORMAT,
            "case": self.case,
            "options": asdict(self.options),
            "services": [part.services for part in parts],
            "iterations": list(state.iterations.items()),
            **{name: getattr(state, name) for name in (*_NUMBERS, "history", "moves")},
        }
        arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
        arrays |= {f"memory {day} {part}": own for (day, part), own in state.memory.items()}
        for (day, part), plans in state.parents.items():
            arrays |= {f"parents {day} {part} {number}": plan for number, plan in enumerate(plans)}
        for kind in ("current", "best"):
            for (day, part), found in getattr(state, kind).items():
                arrays |= {f"{kind} {day} {part} {n}": own for n, own in found._asdict().items()}
        self._unwritten = arrays if state.rounds else {}
        if monotonic() - self.saved_at >= _EVERY_S:
            self.flush()

    def flush(self) -> None:
        """Write the state that was taken last, unless that has been done."""
        if self._unwritten:
            buffer = io.BytesIO()
            np.savez(buffer, **self._unwritten)
            write_bytes(self.path, buffer.getvalue())
            self._unwritten, self.saved_at = {}, monotonic()

    def load(self, parts: Sequence[Part]) -> State:
        """Also takes over the budget of the saved search, where none was given."""
        if not self.path.is_file():
            raise InputError(f"{self.path}: there is no checkpoint to resume from")
        try:
            with np.load(self.path) as archive:
                header, arrays = json.loads(archive["header"].tobytes()), dict(archive)
            if header["format"] == 1:
                header, arrays = migration.from_format_1(self.model, self.case, header, arrays)
            self._check(header)
            services = [tuple(map(tuple, own)) for own in header["services"]]
            state = _state(header, arrays)
            if header.get("stale") or services != [part.services for part in parts]:
                migration.fit_to_parts(state, services, parts)
            return state
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"{self.path}: this is not a checkpoint, or it is damaged") from error

    def _check(self, header: dict[str, Any]) -> None:
        if header["format"] != FORMAT:
            raise InputError(f"{self.path}: a later release of trainplan wrote this checkpoint")
        if header["case"] != self.case:
            raise InputError(
                f"{self.path}: the case has changed since this checkpoint was saved; "
                "restore the case, or solve afresh without resuming"
            )
        saved, asked = header["options"], asdict(self.options)
        if asked["seconds"] is None and asked["iterations"] is None:
            asked |= {"seconds": saved["seconds"], "iterations": saved["iterations"]}
        if differing := [name for name in saved if asked[name] != saved[name]]:
            had = ", ".join(f"{key} {saved[key]}" for key in differing if saved[key] is not None)
            had = had or "the default time"
            raise InputError(f"{self.path}: the saved search had {had}; resume with the same")
        self.options = Options(**saved)


def _state(header: dict[str, Any], arrays: dict[str, Any]) -> State:
    state = State(**{name: header[name] for name in _NUMBERS})
    state.iterations = Counter(dict(header["iterations"]))
    state.moves = {kind: Counter(counts) for kind, counts in header["moves"].items()}
    state.history = [Milestone(*own) for own in header["history"]]
    for name in list(arrays)[1:]:
        kind, day, part, *rest = name.split()
        chain = Chain(int(day), int(part))
        if kind == "memory":
            state.memory[chain] = arrays[name]
        elif kind == "parents":
            state.add_parents(chain, arrays[name])
        elif rest == ["plan"]:
            values = (arrays[f"{kind} {day} {part} {own}"][()] for own in Scored._fields)
            getattr(state, kind)[chain] = Scored(*values)
    return state


def fingerprint(model: Model) -> str:
    """What is left at its default does not count, so a release that adds to a case keeps this."""
    settings = model.settings.model_dump(
        mode="json", exclude={"name", "columns"}, exclude_defaults=True
    )
    digest = sha256(json.dumps([settings, list(model.settings.trains)], sort_keys=True).encode())
    records: tuple[Any, ...] = model.demand, model.network
    values = {own.name: getattr(record, own.name) for record in records for own in fields(record)}
    for name, value in sorted(values.items()):
        if isinstance(value, np.ndarray):
            if not (np.isnan(value) if value.dtype.kind == "f" else value == 0).all():
                digest.update(name.encode() + value.tobytes())
        elif isinstance(value, tuple) and value:
            digest.update(json.dumps([name, value]).encode())
    if model.fixed or model.closures:
        digest.update(json.dumps([model.fixed, model.closures], default=int).encode())
    return digest.hexdigest()
