"""A plan from a table: our own `plan.csv`, or a timetable that lists stops only."""

from typing import Any

from trainplan.case import Case
from trainplan.errors import InputError
from trainplan.io.headers import PLAN
from trainplan.io.tables import read_table
from trainplan.plan import Call, Plan, Train
from trainplan.timing import filled_train, timed_train


def read_plan(source: Any, case: Case, *, retime: bool = False) -> Plan:
    """Read a timetable for `case` from a path, a frame or a mapping of columns."""
    model = case._model
    table, kinds = read_table(source, PLAN, model.settings), list(model.settings.trains)
    with table.gathering():
        names = table.texts("train", required=True)
        kind = table.positions("type", kinds, "train type").tolist()
        at = table.positions("station", case.stations).tolist()
        arrive, leave = table.times("arrival").tolist(), table.times("departure").tolist()
        stop = table.flags("stop", blank=True).tolist()
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name, []).append(row)
    trains = []
    for name, own in rows.items():
        if retime:
            passed = [n for n, row in enumerate(own) if not stop[row]]
            way = [at[row] for row in own]
            trains.append(
                timed_train(model, name, kinds[kind[own[0]]], way, leave[own[0]], passed=passed)
            )
            continue
        times = [time for row in own for time in (arrive[row], leave[row])]
        if times != sorted(times):
            raise InputError(f"{table.name}: the times of train {name!r} run backwards")
        calls = tuple(Call(case.stations[at[r]], arrive[r], leave[r], stop[r]) for r in own)
        trains.append(filled_train(model, Train(name, kinds[kind[own[0]]], calls)))
    return Plan(tuple(trains), (table.path.resolve(),) if table.path else ())
