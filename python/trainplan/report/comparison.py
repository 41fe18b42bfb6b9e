"""What changes between two plans for one case."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from trainplan.base.errors import InputError
from trainplan.evaluation.calls import Calls
from trainplan.evaluation.evaluate import SECONDS, evaluate
from trainplan.evaluation.route_view import RouteView, routes_in_use
from trainplan.evaluation.trainsets import check_turnaround
from trainplan.evaluation.transfers import Transfers, mean_day
from trainplan.model.case import CaseRecord
from trainplan.model.plan import Plan
from trainplan.report import changes, regret
from trainplan.report.elements import Chapter, Column, Exhibit, Summary, Tile
from trainplan.report.fairness import reservations
from trainplan.report.fleet import Fleets
from trainplan.report.pairs import PairChanges
from trainplan.report.regret import of_days
from trainplan.report.report import Report
from trainplan.report.sources import warnings_of
from trainplan.report.summary import cost_terms, failures
from trainplan.report.timetable import broken_rules
from trainplan.report.words import count, number, share
from trainplan.solver.options import Duration, checked


def compare(
    case: CaseRecord,
    plan_a: Plan,
    plan_b: Plan,
    *,
    names: Sequence[str] | None = None,
    turnaround_min: float | None = None,
    assignment_seconds: float = SECONDS,
) -> Report:
    """What changes from `plan_a` to `plan_b`: costs, trains, stops, and who gains or loses.

    The report calls them A and B; its heading gives their two `names`.
    `assignment_seconds` limits each day's exact assignment.
    """
    if names is not None and not (isinstance(names, list | tuple) and len(names) == 2):
        raise InputError(f"names must be two, one for each plan, not {names!r}")
    check_turnaround(turnaround_min)
    seconds = checked("assignment_seconds", assignment_seconds, Duration)
    a, b = (Calls(evaluate(case, plan, seconds=seconds)) for plan in (plan_a, plan_b))
    routes, pairs = routes_in_use(a, b), PairChanges(a, b)
    ways = list(routes.values())
    views = cache(lambda route: (RouteView(a, ways[route]), RouteView(b, ways[route])))
    figures = (changes.diagrams, changes.trains_by_period, changes.stops_by_station)

    def rules(_: int) -> list[Exhibit]:
        return [
            *broken_rules(a.evaluation, "broken-rules-a", "Rules that A breaks", ""),
            *broken_rules(b.evaluation, "broken-rules-b", "Rules that B breaks", ""),
        ]

    chapters = [
        Chapter("Costs", lambda _: changes.costs(a.evaluation, b.evaluation)),
        Chapter("Passengers", lambda _: pairs.exhibits()),
        Chapter("Trains", lambda r: [draw(*views(r)) for draw in figures], by_route=True),
        Chapter("Services", lambda _: changes.services(plan_a, plan_b)),
        Chapter("Rules", rules),
    ]
    summary = _summarise(a, b, pairs, names, turnaround_min)
    sources = (*case._sources, *plan_a._sources, *plan_b._sources)
    return Report._of(summary, chapters, sources, routes=tuple(routes))


def _summarise(
    a: Calls, b: Calls, pairs: PairChanges, names: Sequence[str] | None, turnaround: float | None
) -> Summary:
    evaluations = a.evaluation, b.evaluation
    fleets = [Fleets(c.model, c.evaluation.plan, turnaround) for c in (a, b)]
    money = regret.decimals(a.evaluation)
    mark = regret.bound_mark(*evaluations) and regret.ESTIMATED

    usual = [mean_day(evaluation.transfers.values()) for evaluation in evaluations]

    def mean(field: str) -> list[float]:
        return [float(of_days(evaluation, field).mean()) for evaluation in evaluations]

    measures: dict[str, tuple[Sequence[float], int]] = {
        "trains": ([len(calls.trains) for calls in (a, b)], 0),
        "trainsets": ([fleet.count for fleet in fleets], 0),
        "intermediate stops": ([(c.stop & ~c.first & ~c.last).sum() for c in (a, b)], 0),
        "operator cost": ([evaluation.operator_cost for evaluation in evaluations], money),
        "passenger cost": (mean("passenger_cost"), money),
        "total cost": (mean("total_cost"), money),
        "controllable cost": (mean("controllable_cost"), money),
        "mean shift (min)": (mean("mean_shift_min"), 1),
        "unserved": (mean("unserved"), 0),
        **_change_measures(usual),
        "broken rules": ([len(evaluation.violations) for evaluation in evaluations], 0),
    }
    tiles = [
        Tile(
            name.replace(" ", "_"),
            f"{sign}{_signed(new - old, places)}",
            f"{name} a day" if "cost" in name else name,
        )
        for name in ("trains", "trainsets", "operator cost", "total cost")
        for (old, new), places in [measures[name]]
        for sign in [mark if name == "total cost" else ""]
    ]
    table = [
        Column("on_an_average_day", [name.capitalize() for name in measures]),
        Column("a", [number(old, places) for (old, _), places in measures.values()], 0),
        Column("b", [number(new, places) for (_, new), places in measures.values()], 0),
        Column("change", [_signed(new - old, n) for (old, new), n in measures.values()], 0),
    ]
    findings = [
        _costs(a, b, money, mark),
        *reservations(a, b, money),
        *_trains(a, b),
        *_changes(usual),
        *pairs.sentences(),
    ]
    alerts = [*failures(a.evaluation, "Plan A"), *failures(b.evaluation, "Plan B")]
    if not alerts:
        findings.append("Both plans seat everyone and keep every rule.")
    caveats = [fleet.caveat() for fleet in fleets]
    footnotes = [
        regret.bound_note(*evaluations).strip(),
        *(f"Trainsets of {plan}: {text}" for plan, text in zip("AB", caveats, strict=True) if text),
        cost_terms(a.evaluation),
        *warnings_of(a.evaluation.case),
    ]
    kind, notes = "Comparison of two train plans", list(filter(None, footnotes))
    title = a.evaluation.case.name or kind
    subtitle = f"A: {names[0]} → B: {names[1]}" if names else "From plan A to plan B"
    return Summary(kind, title, tiles, alerts, findings, table, notes, subtitle)


def _change_measures(usual: Sequence[Transfers]) -> dict[str, tuple[Sequence[float], int]]:
    if not any(day.stations for day in usual):
        return {}
    waits = [np.nan if day.mean_wait_min is None else day.mean_wait_min for day in usual]
    changes = [sum(day.stations.values()) for day in usual]
    return {"changes of train": (changes, 0), "mean wait (min)": (waits, 1)}


def _changes(usual: Sequence[Transfers]) -> Iterator[str]:
    def words(day: Transfers) -> str:
        if not day.stations:
            return "nobody changes trains"
        return (
            f"passengers change trains {count(sum(day.stations.values()), 'time')} a day and wait "
            f"{number(day.mean_wait_min, 1)} minutes on average"
        )

    if any(day.stations for day in usual):
        yield f"With A, {words(usual[0])}; with B, {words(usual[1])}."


def _signed(change: float, decimals: int) -> str:
    return ("+" if round(change, decimals) > 0 else "") + number(change, decimals)


def _costs(a: Calls, b: Calls, money: int, mark: str) -> str:
    total = of_days(a.evaluation, "total_cost")
    change = np.round(of_days(b.evaluation, "total_cost") - total, 6)
    if not change.any():
        return "The two plans cost the same on every day."
    size, controllable = abs(change.mean()), of_days(a.evaluation, "controllable_cost").mean()
    return (
        f"B costs {mark}{number(size, money)} a day {'less' if change.mean() < 0 else 'more'} "
        f"than A on average: {share(size, total.mean())} of A's total cost and "
        f"{share(size, controllable)} of its controllable cost. It is the cheaper on "
        f"{number(int((change < 0).sum()))} of {count(len(change), 'day')}."
    )


def _trains(a: Calls, b: Calls) -> Iterator[str]:
    old, new = (Counter((t.type, tuple(t.calls)) for t in calls.trains) for calls in (a, b))
    same = (old & new).total()
    yield (
        f"B runs {count(new.total(), 'train')} where A runs {number(old.total())}; "
        f"{number(same) if same else 'none'} of them {'has' if same < 2 else 'have'} the same "
        "type, stops and times in both."
    )
