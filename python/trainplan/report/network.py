"""The map of a network by load."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from trainplan.evaluation.calls import Calls, ratio, totals
from trainplan.model.routes import Route
from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.positions import station_positions
from trainplan.report.style import BACKDROP, INK, dots, hover, line
from trainplan.report.values import by_day, by_route, rows, strokes, take


def network_map(calls: Calls, routes: Sequence[Route]) -> list[Exhibit]:
    """Nothing for a single line, whose section figures say more."""
    network, count = calls.model.network, len(calls.stations)
    degree = np.bincount(network.ends.ravel(), minlength=count)
    if degree.max() <= 2 and (degree == 1).sum() == 2:
        return []
    sections = len(network.ends)
    origin, destination = np.vstack([network.ends, network.ends[:, ::-1]]).T
    track_of = np.zeros(count * count, np.int64)
    track_of[origin * count + destination] = np.arange(2 * sections)
    leaving = np.flatnonzero(~calls.last)
    track = track_of[calls.onward[leaving]]
    trains = np.bincount(track, minlength=2 * sections)
    seats = np.bincount(track, calls.seats[leaving], 2 * sections)
    carried = totals(track, calls.load[:, leaving], 2 * sections)
    factor = ratio(carried, seats)
    fuller = np.fmax(factor[:, :sections], factor[:, sections:])
    bands = by_day(np.where(np.isnan(fuller), -1, style.load_band(fuller)))

    points, geographic = station_positions(network)
    x, y = points.real, points.imag
    ends_x, ends_y = x[network.ends.T], y[network.ends.T]
    traces = []
    if routes:
        chosen = by_route(map(np.array, routes))
        halo = take(x, chosen), take(y, chosen)
        traces.append(line("chosen route", *halo, "#dde2e7", 15, **style.SILENT))
    for band, (name, colour) in enumerate([("no trains", style.GREY), *style.LOAD_BANDS], -1):
        along = [strokes(start, end, bands, band) for start, end in (ends_x, ends_y)]
        traces.append(
            line(name, along[0], along[1], colour, 1 if band < 0 else 3 + band, **style.SILENT)
        )
    names, percent = style.hover_labels(calls.stations), by_day(100 * factor)
    ways = [
        take(values, np.arange(sections) + back)
        for back in (0, sections)
        for values in (take(names, origin), trains, by_day(100 * np.nan_to_num(factor)))
    ]
    text = "from <b>%{@0}</b><br>%{@1} trains, %{@2:.0f}% full<br>"
    text += "from <b>%{@3}</b><br>%{@4} trains, %{@5:.0f}% full"
    middles = ends_x.mean(axis=0), ends_y.mean(axis=0)
    traces.append(line("", *middles, INK, 0, showlegend=False, **hover(text, rows(*ways))))
    major = network.terminal | (degree > 2)
    marker = {"size": np.where(major, 9, 4), "color": "white", "line": {"color": INK, "width": 1}}
    marker["opacity"] = 1
    traces.append(dots("", x, y, marker, showlegend=False, **hover("%{@0}", rows(names))))
    named = np.flatnonzero(major)[np.argsort(-degree[major], kind="stable")]
    words = {
        "mode": "markers+text",
        "text": style.labels(calls.stations[n] for n in named),
        **BACKDROP,
    }
    sides = ["top right" if x[n] <= (x.min() + x.max()) / 2 else "top left" for n in named]
    font = {"size": 11, "shadow": "1px 1px 2px white, -1px -1px 2px white, 0 0 3px white"}
    traces.append(
        dots(
            "",
            x[named],
            y[named],
            {"size": 9, "opacity": 0},
            textposition=sides,
            textfont=font,
            **words,
        )
    )

    hidden: dict[str, Any] = {"visible": geographic, "fixedrange": False, "zeroline": False}
    layout = style.layout(
        int(np.clip(200 + 900 * np.ptp(y) / max(np.ptp(x), 1e-9), 320, 700)),
        xaxis=style.axis("East (km)", **hidden),
        yaxis=style.axis("North (km)", scaleanchor="x", **hidden),
        dragmode="zoom",
    )
    layout["legend"]["title"] = {"text": "Seats taken:"}
    table = [
        Column("from", take(calls.stations, origin)),
        Column("to", take(calls.stations, destination)),
        Column("trains", trains, 0),
        Column("seats", seats, 0),
        Column("passengers", by_day(carried), 0),
        Column("load_factor_pct", percent, 1),
    ]
    note = "The share of the chosen day's seats taken on each section, in its fuller direction."
    if not geographic:
        note += " The layout is schematic, as the stations lack coordinates."
    return [Exhibit("map", "Network map", note, table, traces, layout)]
