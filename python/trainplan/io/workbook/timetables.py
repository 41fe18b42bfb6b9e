"""The timetable sheets: stations down and trains across, in a form that can be read back."""

from collections import defaultdict
from itertools import accumulate

from trainplan.base.clock import format_clock
from trainplan.evaluation.route_view import route_names
from trainplan.io.workbook import sheets
from trainplan.io.workbook.sheets import CLOCK, MINUTES, TENTHS, TEXT, Book
from trainplan.model.model import Model
from trainplan.model.plan import Plan, Train
from trainplan.model.routes import Route
from trainplan.model.timing import filled_train

_PASSES = "|"
_LEFT = 3  # columns before the first train
_Placed = tuple[int, Train]  # a train, after the position of its first station on the sheet


def write_timetables(book: Book, model: Model, plan: Plan) -> None:
    """A sheet for each route and direction. Each train is on one, so it is edited in one place."""
    placed = _place(model, plan)
    names = route_names(list(placed), model.network.stations)
    room = sheets.MAX_COLUMNS - _LEFT
    for name, (way, trains) in zip(names, placed.items(), strict=True):
        lead_s = [0, *accumulate(model.run_s.min(axis=0)[model.network.tracks_along(way)])]
        trains.sort(key=lambda own: own[1].calls[0].departure - lead_s[own[0]])
        for first in range(0, len(trains), room):
            _sheet(book, model, name, way, trains[first : first + room])


def _place(model: Model, plan: Plan) -> dict[Route, list[_Placed]]:
    """A train goes on the shortest route that holds all of it, or else on a way of its own."""
    by_way: dict[Route, list[Train]] = defaultdict(list)
    for train in plan.trains:
        by_way[tuple(model.network.index[call.station] for call in train.calls)].append(train)
    # Searching text is far faster than searching tuples.
    spelled = {way: _spelled(way) for route in model.routes for way in (route, route[::-1])}
    placed: dict[Route, list[_Placed]] = defaultdict(list)
    for way in sorted(by_way, key=len, reverse=True):
        text = _spelled(way)
        home = min((route for route, own in spelled.items() if text in own), key=len, default=way)
        begin = spelled.setdefault(home, text).index(text)
        placed[home] += [(begin, train) for train in by_way[way]]
    return {way: placed[way] for way in spelled if way in placed}


def _spelled(way: Route) -> str:
    return "".join(map(chr, way))


def _sheet(book: Book, model: Model, name: str, way: Route, placed: list[_Placed]) -> None:
    network, trains = model.network, [train for _, train in placed]
    stations = [network.stations[station] for station in way]
    sheet = book.sheet(" → ".join(end[:14] for end in (stations[0], stations[-1])))
    sheet.set_column(0, 0, sheets.width(stations, least=10))
    sheet.set_column(1, _LEFT - 1, 7)
    sheet.set_column(
        _LEFT, _LEFT + len(trains) - 1, sheets.width((t.name for t in trains), least=11)
    )
    book.put(sheet, 0, 0, name, TEXT, bold=True, font_size=13)
    for column, title in enumerate(("Station", "km", "", *(train.name for train in trains))):
        book.heading(sheet, 1, column, title, "center" if column else "left")
    book.put(sheet, 2, 0, "Type", TEXT, italic=True)
    for column, train in enumerate(trains, _LEFT):
        book.put(sheet, 2, column, train.type, TEXT, italic=True, align="center", shrink=True)

    rows = _rows(model, placed)
    times = (cell for row in rows.values() for cell in row.values() if not isinstance(cell, str))
    style = CLOCK if any(time % 60 for time in times) else MINUTES
    km = [0.0, *accumulate(network.km[network.sections_along(way)])]
    for row, (place, side) in enumerate(sorted(rows), 3):
        book.put(sheet, row, 0, stations[place], TEXT)
        book.put(sheet, row, 1, km[place], TENTHS)
        book.put(sheet, row, 2, side, TEXT, align="center")
        for column, cell in rows[place, side].items():
            book.put(sheet, row, column, cell, style, align="center")
    sheet.freeze_panes(3, _LEFT)
    sheet.repeat_rows(0, 2)
    sheet.repeat_columns(0, _LEFT - 1)


def _rows(model: Model, placed: list[_Placed]) -> dict[tuple[int, str], dict[int, int | str]]:
    """The cells by column, for the arrivals and the departures at each position on the sheet."""
    rows: dict[tuple[int, str], dict[int, int | str]] = defaultdict(dict)
    for column, (begin, train) in enumerate(placed, _LEFT):
        implied, end = _passes_are_implied(model, train), begin + len(train.calls) - 1
        for place, call in enumerate(train.calls, begin):
            for side, time, lacking in (("arr", call.arrival, begin), ("dep", call.departure, end)):
                if place != lacking:
                    passes = _PASSES if implied else f"({format_clock(time)})"
                    rows[place, side][column] = time if call.stop else passes
    return rows


def _passes_are_implied(model: Model, train: Train) -> bool:
    """Whether a reader would find the train's passing times from those of its stops."""
    calls = tuple(c if c.stop else c._replace(arrival=-1, departure=-1) for c in train.calls)
    return calls == train.calls or (
        calls[0].stop
        and calls[-1].stop
        and filled_train(model, train._replace(calls=calls)) == train
    )
