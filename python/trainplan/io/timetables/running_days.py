"""A plan is one day's trains, so a timetable with running days needs a choice among them."""

from collections.abc import Sequence

import numpy as np

from trainplan.base.clock import DAY
from trainplan.base.errors import InputError
from trainplan.base.text import fold
from trainplan.io.tabular.table import Table, some
from trainplan.io.values.weekdays import days_in_name, names_days, weekday_of_date, weekdays_of

OVER_MIDNIGHT_S = 6 * 3600  # the longest step that may start the clock again at 00:00
_EVERY_DAY = frozenset(range(7))
_NOT_RUNNING = {"", "0", "n", "no", "false", "-", "–", "."}


def keep_one_day(table: Table) -> None:
    """Keep the trains of `reading.running_day`. Without it, all must run on the same days."""
    given = _given_days(table)
    if not any(given):
        return
    days, chosen = _by_run(table, given), table.reading.running_day
    kinds = list(dict.fromkeys(days))
    if chosen is None:
        if len({_meaning(kind) for kind in kinds}) > 1:
            example = next((k for k in kinds if _meaning(k) != _EVERY_DAY), kinds[0])
            raise InputError(
                f"{table.name}: the trains run on different days ({_listed(kinds)}), and a plan is "
                f'one day\'s trains. Choose with running_day = "{example}" under [reading] in '
                "case.toml; it takes a day of the week, a value from the table, or a list of them"
            )
        return
    running = [kind for kind in kinds if any(_runs_on(kind, choice) for choice in chosen)]
    if not running:
        raise InputError(
            f"{table.name}: no train runs on {_listed(chosen)} (reading.running_day); the table "
            f"has {_listed(kinds)}"
        )
    if others := [kind for kind in kinds if kind not in running]:
        table.note(
            f"the trains that run on {_listed(running)} are read, and those that run on "
            f"{_listed(others)} are left out (reading.running_day)"
        )
        table.keep(np.isin(days, running))


def _given_days(table: Table) -> list[str]:
    """Each row's running days: from a column, from flags for each weekday, or from its name."""
    flags = [h for h in table.extra if h.isalpha() and len(weekdays_of(h) or ()) in (1, 2, 5)]
    if "running_days" in table:
        table.parse("running_days", str, "")
        return [text.removesuffix(" 00:00:00") for text in table.texts("running_days")]
    if header := next((h for h, c in table.extra.items() if names_days(c.values)), None):
        column = table.use(header, "running days")
        return [column.cell(row) for row in range(len(table))]
    if len(flags) < 2:  # In our own form of a plan, a name is only a name.
        return [] if "stop" in table else [days_in_name(name) for name in table.texts("train")]
    columns = {header: table.use(header, "running days") for header in flags}
    return [
        ",".join(h for h, column in columns.items() if fold(column.cell(row)) not in _NOT_RUNNING)
        or "no day"
        for row in range(len(table))
    ]


def _by_run(table: Table, given: Sequence[str]) -> list[str]:
    """The days of each row's run: a train keeps them over empty cells, and over midnight."""
    with table.gathering():
        times = np.maximum(*(table.times(c, required=False) for c in ("arrival", "departure")))
    latest: dict[str, int] = {}
    days = list(given)
    for row, name in enumerate(table.texts("train")):
        if (before := latest.get(name)) is not None:
            soon = (times[row] - times[before]) % DAY <= OVER_MIDNIGHT_S
            goes_on = times[row] < times[before] or given[row] == given[before]
            if not given[row] or (soon and goes_on):
                days[row] = days[before]
        latest[name] = row
    return days


def _meaning(kind: str) -> frozenset[int] | str:
    return (weekdays_of(kind) or fold(kind)) if kind else _EVERY_DAY


def _runs_on(kind: str, choice: str) -> bool:
    own, wanted = _meaning(kind), weekdays_of(choice) or weekday_of_date(choice)
    if fold(kind) == fold(choice) or own == _EVERY_DAY:
        return True
    return wanted is not None and not isinstance(own, str) and wanted <= own


def _listed(kinds: Sequence[str]) -> str:
    return some([kind or "every day" for kind in kinds])
