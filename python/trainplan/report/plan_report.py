"""The report on one plan, solved or evaluated."""

from functools import cache

from trainplan.evaluation.calls import Calls
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.route_view import RouteView, routes_in_use
from trainplan.evaluation.trainsets import chain_trainsets
from trainplan.report import regret, supply
from trainplan.report.diagram import diagram
from trainplan.report.elements import Chapter, Exhibit
from trainplan.report.fleet import trainsets
from trainplan.report.network import network_map, transfers
from trainplan.report.report import Report
from trainplan.report.seats import short_seats
from trainplan.report.summary import summarise, worst_day
from trainplan.report.timetable import broken_rules, stop_patterns, timetable
from trainplan.solver.result import ResultRecord


def plan_report(
    source: EvaluationRecord | ResultRecord, turnaround_min: float | None = None
) -> Report:
    result = source if isinstance(source, ResultRecord) else None
    evaluation = source.evaluation if isinstance(source, ResultRecord) else source
    calls = Calls(evaluation)
    fleets = chain_trainsets(calls.model, evaluation.plan, turnaround_min)
    routes = routes_in_use(calls)
    ways = list(routes.values())
    view = cache(lambda route: RouteView(calls, ways[route]))

    def trains(route: int) -> list[Exhibit]:
        return [draw(view(route)) for draw in (diagram, stop_patterns, timetable)]

    def demand(route: int) -> list[Exhibit]:
        figures = (supply.trains_by_period, supply.shift_by_period, supply.stops_by_station)
        return [*(draw(view(route)) for draw in figures), *supply.loads_by_section(view(route))]

    def costs(_: int) -> list[Exhibit]:
        if result is None:
            return [regret.costs_by_day(evaluation)]
        return [
            regret.regret_by_day(result),
            regret.costs_by_day(evaluation),
            *regret.cross_of(result),
            *([regret.unseen_days(evaluation, result.holdout)] if result.holdout else []),
            *regret.convergence(result._history),
        ]

    chapters = [
        Chapter("Rules", lambda _: broken_rules(evaluation)),
        Chapter("Network", lambda _: network_map(calls, ways) + transfers(calls)),
        Chapter("Trains", trains, by_route=True),
        Chapter("Demand", demand, by_route=True),
        Chapter("Costs", costs),
        Chapter("Seats", lambda _: short_seats(calls)),
        Chapter("Trainsets", lambda _: trainsets(evaluation, fleets)),
    ]
    return Report._of(
        summarise(evaluation, result, fleets),
        chapters,
        (*evaluation.case._sources, *evaluation.plan._sources),
        days=calls.days,
        day=calls.days.index(worst_day(evaluation, result)),
        routes=tuple(routes),
    )
