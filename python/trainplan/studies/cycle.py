"""What a clock-face timetable costs: several cycles beside a plan with none."""

from collections.abc import Sequence
from contextlib import suppress
from numbers import Real

from trainplan.base.errors import InputError
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.trainsets import chain_trainsets, own_fleets
from trainplan.evaluation.transfers import mean_day
from trainplan.model.case import CaseRecord
from trainplan.solver.result import ResultRecord
from trainplan.studies.bounds import ERROR_BOUND, least
from trainplan.studies.measures import Found, Row, over_days, percent, table
from trainplan.studies.pooling import keeps_rules, pooled_best
from trainplan.studies.runner import Job, Runner
from trainplan.studies.variants import listed, with_cycle

_USUAL_CYCLES_MIN = (30, 60, 120)
_COLUMNS = """cycle_min sound trains trainsets operator_cost total_cost controllable_cost cycle_cost
    cycle_cost_percent_controllable max_regret max_regret_pooled mean_shift_min changes
    mean_wait_min unserved violations"""


def cycle_study(runner: Runner, case: CaseRecord, cycles: Sequence[float | None] | None) -> Found:
    """A plan counts for every cycle whose rule it keeps, so any plan counts for none."""
    cases = _cases(case, cycles)
    results = runner.solve({cycle: Job(each) for cycle, each in cases.items()})
    solves = [*results.values()]
    bests = {cycle: pooled_best(result, solves) for cycle, result in results.items()}
    sound = [bests[cycle] for cycle, result in results.items() if result.evaluation.feasible]
    pooled = {day: least(best[day] for best in sound or bests.values()) for day in case.days}

    rows, plans = [], {}
    for cycle, result in results.items():
        scored = [(over_days(found, bests[cycle]), found) for found in _able(result, solves)]
        row, found = min(scored, key=lambda entry: entry[0]["max_regret"])
        fleets = own_fleets(case._model, chain_trainsets(case._model, found.plan))
        against_all = over_days(found, pooled)
        row |= {
            "cycle_min": cycle,
            "sound": found.feasible,
            "trainsets": sum(fleet.count for fleet in fleets),
            "max_regret_pooled": against_all["max_regret"],
            ERROR_BOUND: max(row[ERROR_BOUND], against_all[ERROR_BOUND]),
        }
        rows.append(row | _changes(found))
        plans[f"cycle-{cycle:g}" if cycle else "cycle-none"] = found.plan
    _add_cycle_costs(rows)
    return Found({"cycle": table(rows, _COLUMNS)}, plans)


def _cases(
    case: CaseRecord, given: Sequence[float | None] | None
) -> dict[float | None, CaseRecord]:
    """The case at each cycle, from the shortest to none."""
    cases: dict[float | None, CaseRecord] = {}
    if given is None:
        for usual in (*_USUAL_CYCLES_MIN, case._model.settings.rules.cycle_min, None):
            with suppress(InputError):  # a usual cycle that does not fit this day is left out
                cases[usual or None] = with_cycle(case, usual or None)
    for cycle in [] if given is None else listed("cycles", given):
        if isinstance(cycle, bool) or not isinstance(cycle, Real | None):
            raise InputError(f"a cycle must be a number of minutes, or None, not {cycle!r}")
        minutes = float(cycle or 0) or None
        cases[minutes] = with_cycle(case, minutes)
    return {cycle: cases[cycle] for cycle in sorted(cases, key=lambda cycle: (not cycle, cycle))}


def _able(result: ResultRecord, solves: Sequence[ResultRecord]) -> list[EvaluationRecord]:
    """The sound plans that keep the cycle of `result`, its own first; failing any, its own."""
    others = (other.evaluation for other in solves if other is not result)
    found = [each for each in others if each.feasible and keeps_rules(result.case, each.plan)]
    return [result.evaluation, *found] if result.evaluation.feasible or not found else found


def _changes(evaluation: EvaluationRecord) -> Row:
    """Changes of train on an average day, and the mean wait over all of them."""
    usual = mean_day(evaluation.transfers.values())
    return {"changes": sum(usual.stations.values()), "mean_wait_min": usual.mean_wait_min}


def _add_cycle_costs(rows: list[Row]) -> None:
    """Each sound cycle's cost above that of a sound plan with none, which is the last row."""
    free = rows[-1]
    if free["cycle_min"] is not None or not free["sound"]:
        return
    for row in rows[:-1]:
        if row["sound"]:
            row["cycle_cost"] = more = row["controllable_cost"] - free["controllable_cost"]
            row["cycle_cost_percent_controllable"] = percent(more, free["controllable_cost"])
            row[ERROR_BOUND] = max(row[ERROR_BOUND], free[ERROR_BOUND])
