"""Saving a search between rounds, so that it can go on after a kill."""

import io
import json
import zlib
from collections import Counter
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from time import monotonic
from typing import Any
from zipfile import BadZipFile

import numpy as np

from trainplan.base.atomic import refuse_inputs, write_bytes
from trainplan.base.errors import InputError
from trainplan.model.case import CaseRecord
from trainplan.solver.options import Options
from trainplan.solver.result import Step
from trainplan.solver.state import Chain, State
from trainplan.solver.tasks import Found

FORMAT = 1
_EVERY_S = 5
_PLANS = ("latest", "best")


class Checkpoint:
    """A NumPy archive without pickles: a JSON header, and arrays named for their chain."""

    def __init__(
        self, path: Path, case: CaseRecord, options: Options, inputs: tuple[Path, ...]
    ) -> None:
        refuse_inputs(path, inputs)
        self.path, self.case, self.options = path, _fingerprint(case), options
        self.saved_at = monotonic()

    def save(self, state: State, *, now: bool = False) -> None:
        if not now and monotonic() - self.saved_at < _EVERY_S:
            return
        header = {
            "format": FORMAT,
            "case": self.case,
            "options": asdict(self.options),
            **{
                name: getattr(state, name)
                for name in ("seconds", "workers", "rounds", "spent", "history")
            },
            "iterations": list(state.iterations.items()),
        }
        arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
        for (day, part), memory in state.memory.items():
            arrays[f"memory {day} {part}"] = memory
        for (day, part), plans in state.spare.items():
            arrays |= {f"spare {day} {part} {number}": plan for number, plan in enumerate(plans)}
        for kind in _PLANS:
            for (day, part), found in getattr(state, kind).items():
                arrays[f"{kind} {day} {part}"] = found.plan
                arrays[f"of-{kind} {day} {part}"] = np.r_[found.faults, found.costs, found.unserved]
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        write_bytes(self.path, buffer.getvalue())
        self.saved_at = monotonic()

    def load(self) -> State:
        """Also takes over the budget of the saved search, where none was given."""
        if not self.path.is_file():
            raise InputError(f"{self.path}: there is no checkpoint to resume from")
        try:
            with np.load(self.path) as arrays:
                header = json.loads(arrays["header"].tobytes())
                self._check(header)
                return _state(header, arrays)
        except InputError:
            raise
        except (
            OSError,
            ValueError,
            KeyError,
            TypeError,
            EOFError,
            BadZipFile,
            zlib.error,
        ) as error:
            raise InputError(f"{self.path}: this is not a checkpoint, or it is damaged") from error

    def _check(self, header: dict[str, Any]) -> None:
        if header["format"] != FORMAT:
            raise InputError(f"{self.path}: another release of trainplan wrote this checkpoint")
        if header["case"] != self.case:
            raise InputError(
                f"{self.path}: the case has changed since this checkpoint was saved; "
                "restore the case, or solve afresh without resuming"
            )
        saved, asked = header["options"], asdict(self.options)
        if asked["seconds"] is None and asked["iterations"] is None:
            asked |= {"seconds": saved["seconds"], "iterations": saved["iterations"]}
        if differing := [name for name in asked if asked[name] != saved[name]]:
            had = ", ".join(
                f"{name} {saved[name]}" for name in differing if saved[name] is not None
            )
            raise InputError(
                f"{self.path}: the saved search had {had or 'the default time'}; "
                "resume with the same"
            )
        self.options = Options(**saved)


def _state(header: dict[str, Any], arrays: Any) -> State:
    state = State(
        header["seconds"], header["workers"], rounds=header["rounds"], spent=header["spent"]
    )
    state.iterations = Counter(dict(header["iterations"]))
    state.history = [Step(*step) for step in header["history"]]
    for name in arrays.files:
        kind, *numbers = name.split()
        if kind == "memory":
            state.memory[Chain(*map(int, numbers))] = arrays[name]
        elif kind == "spare":
            state.set_aside(Chain(*map(int, numbers[:2])), arrays[name])
        elif kind in _PLANS:
            values = arrays[f"of-{name}"]
            costs, unserved = np.split(values[1:], 2)
            found = Found(arrays[name], costs, int(values[0]), unserved)
            getattr(state, kind)[Chain(*map(int, numbers))] = found
    return state


def _fingerprint(case: CaseRecord) -> str:
    model = case._model
    digest = sha256(model.settings.model_dump_json(exclude={"name", "columns"}).encode())
    for value in (
        *vars(model.demand).values(),
        *(getattr(model.network, f) for f in model.network.__dataclass_fields__),
    ):
        digest.update(
            value.tobytes() if isinstance(value, np.ndarray) else json.dumps(value).encode()
        )
    return digest.hexdigest()
