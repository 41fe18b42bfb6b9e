"""The report on one plan, solved or evaluated."""

from functools import cache
from itertools import chain

from trainplan.evaluation.calls import Calls
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.route_view import RouteView, routes_in_use
from trainplan.evaluation.series import find_series
from trainplan.report import regret, supply
from trainplan.report.connections import connections_at
from trainplan.report.convergence import convergence_of
from trainplan.report.diagram import diagram
from trainplan.report.dial import station_clocks
from trainplan.report.elements import Chapter, Exhibit
from trainplan.report.fleet import Fleets
from trainplan.report.near_misses import MissRanking
from trainplan.report.network import network_map
from trainplan.report.pattern import cycle_sentences, pattern, series_tables
from trainplan.report.report import Report
from trainplan.report.seats import short_seats
from trainplan.report.shortfall import most_unserved, shortfall
from trainplan.report.summary import summarise, worst_day
from trainplan.report.timetable import broken_rules, stop_patterns, timetable
from trainplan.report.transfers import Interchanges
from trainplan.report.workings import days_of_work
from trainplan.solver.result import ResultRecord


def plan_report(
    source: EvaluationRecord | ResultRecord, turnaround_min: float | None = None
) -> Report:
    result = source if isinstance(source, ResultRecord) else None
    evaluation = source.evaluation if isinstance(source, ResultRecord) else source
    calls = Calls(evaluation)
    fleets = Fleets(calls.model, evaluation.plan, turnaround_min)
    face = find_series(calls.model, evaluation.plan)
    interchanges = Interchanges(calls)
    misses = MissRanking(interchanges)
    routes = routes_in_use(calls)
    ways = list(routes.values())
    along = cache(lambda way: RouteView(calls, way))

    def view(route: int) -> RouteView:
        return along(ways[route])

    def trains(route: int) -> list[Exhibit]:
        lines = diagram(view(route), along(ways[route][::-1]))
        return [
            lines,
            *pattern(view(route), face),
            stop_patterns(view(route)),
            timetable(view(route)),
        ]

    def cycle(_: int) -> list[Exhibit]:
        return station_clocks(calls, face, interchanges.mean) + series_tables(calls, face)

    def connections(_: int) -> list[Exhibit]:
        return interchanges.by_station() + misses.exhibits() + connections_at(interchanges)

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
            *convergence_of(result),
        ]

    chapters = [
        Chapter("Rules", lambda _: broken_rules(evaluation)),
        Chapter("Shortfall", lambda _: shortfall(evaluation)),
        Chapter("Network", lambda _: network_map(calls, ways)),
        Chapter("Trains", trains, by_route=True),
        Chapter("Cycle", cycle),
        Chapter("Connections", connections),
        Chapter("Demand", demand, by_route=True),
        Chapter("Costs", costs),
        Chapter("Seats", lambda _: short_seats(calls)),
        Chapter("Trainsets", lambda _: fleets.exhibits() + days_of_work(fleets)),
    ]
    more = chain(
        cycle_sentences(calls.model.settings.rules, face),
        interchanges.sentences(),
        misses.sentences(),
    )
    return Report._of(
        summarise(evaluation, result, fleets, more),
        chapters,
        (*evaluation.case._sources, *evaluation.plan._sources),
        days=calls.days,
        day=calls.days.index(most_unserved(evaluation) or worst_day(evaluation, result)),
        routes=tuple(routes),
    )
