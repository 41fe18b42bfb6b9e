"""The one error that bad input raises, and that of a lost cluster."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` names the file, the row and the cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems
        """One message for each fault."""

    def __str__(self) -> str:
        return "\n".join(self.problems)


class ClusterError(ConnectionError):
    """The machines that a search ran on were lost, or turned out to be unfit for it."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing if no known name is close."""
    folded = {option.casefold(): option for option in known}
    close = get_close_matches(name.casefold(), folded, n=1)
    return f" (did you mean {folded[close[0]]!r}?)" if close else ""


class Problems:
    """Gathers input errors, so that all are reported at once. `with problems:` catches one."""

    def __init__(self) -> None:
        self._found: list[str] = []

    def __bool__(self) -> bool:
        return bool(self._found)

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if isinstance(error, InputError):
            self.add(*error.problems)
        return isinstance(error, InputError)

    def add(self, *problems: str) -> None:
        self._found += problems

    def attempt(self, step: Callable[[], T]) -> T | None:
        """What `step` returns, or None if its input is bad."""
        with self:
            return step()
        return None

    def check(self) -> None:
        if self._found:
            raise InputError(*dict.fromkeys(self._found))
