"""Colours, axes and labels that the figures share."""

import html
from collections.abc import Iterable, Sequence
from typing import Any
from unicodedata import combining, east_asian_width

import numpy as np

from trainplan.arrays import Floats, Ints
from trainplan.report.values import instants

# Blue against orange, with steps in lightness, stays distinct in every kind of colour blindness.
INK, GREY, PALE, GRID = "#1c2733", "#7d8894", "#c9d1d9", "#e7ebef"
LIGHT_BLUE, BLUE, ORANGE, WINE, RED = "#8fc1e3", "#1f6fb2", "#e69f00", "#6d0f3b", "#d55e00"
SERIES = (BLUE, ORANGE, "#009e73", WINE, "#56b4e9", RED, "#cc79a7", GREY)  # after Okabe and Ito
LOAD_BANDS = (("under 50%", LIGHT_BLUE), ("50–75%", BLUE), ("75–99%", ORANGE), ("full", WINE))
_BAND_EDGES = (0.5, 0.75, 0.995)

LINE_PX = 14  # of a tick label
TOP_PX, BOTTOM_PX = 36, 48
_TOP_RIGHT = {"x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
_LABEL_COLUMNS, _HOVER_COLUMNS = 20, 36


def load_band(load_factor: Floats) -> Ints:
    return np.digitize(load_factor, _BAND_EDGES).astype(np.int64)


def colour(series: int) -> str:
    return SERIES[series % len(SERIES)]


def literal(text: str) -> str:
    """Plotly reads tags in any text, and TeX between dollar signs where MathJax is loaded."""
    return html.escape(text, quote=False).replace("$", "&#36;")


def label(text: str, columns: int = _LABEL_COLUMNS) -> str:
    """A user's text for a figure, whole, in lines of at most `columns` narrow letters."""
    lines, line = [], ""
    for letter in " ".join(text.split()):
        if line and _columns(line + letter) > columns:
            cut = max(line.rfind(mark) for mark in " -/") + 1
            if letter == " " or not cut or (_columns(letter) > 1 and cut < len(line) / 2):
                cut = len(line)
            lines.append(line[:cut].rstrip())
            line = line[cut:]
        line = (line + letter).lstrip()
    return "<br>".join(map(literal, [*lines, line]))


def labels(texts: Iterable[str]) -> list[str]:
    return [label(text) for text in texts]


def hover_labels(texts: Iterable[str]) -> np.ndarray:
    return np.array([label(text, _HOVER_COLUMNS) for text in texts], object)


def line_count(wrapped: str) -> int:
    return wrapped.count("<br>") + 1


def _columns(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "font": {"size": 12}, "standoff": 8},
        "tickfont": {"size": 11},
        "ticks": "",
        "ticklabelstandoff": 5,
        "automargin": True,
        "fixedrange": True,
        "gridcolor": GRID,
        "zerolinecolor": PALE,
        **more,
    }


def amount_axis(title: str, **more: Any) -> dict[str, Any]:
    return axis(title, **{"rangemode": "tozero", "separatethousands": True, **more})


def time_axis(title: str, first: int, last: int, **more: Any) -> dict[str, Any]:
    span = instants([int(first), int(last)])
    return axis(title, type="date", tickformat="%H:%M", hoverformat="%H:%M", range=span, **more)


def named_axis(title: str, names: Sequence[str], **more: Any) -> dict[str, Any]:
    """Names at 0, 1, 2 and so on. As categories, plotly would take some for numbers or dates."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(names)}
    return axis(title, **{**ticks, "showgrid": False, "zeroline": False, **more})


def day_axis(days: Sequence[str], title: str = "Day", *, every: bool = False) -> dict[str, Any]:
    """Days across the page. A long run of them has only some named, unless `every`."""
    step = 1 if every else -(-len(days) // 14)
    names = [label(day, 12) for day in days[::step]]
    ticks = {"tickvals": list(range(0, len(days), step)), "autotickangles": [0, -90]}
    return named_axis(title, names, range=[-0.5, len(days) - 0.5], **ticks)


def layout(height: int = 320, **more: Any) -> dict[str, Any]:
    return {
        "height": height,
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 16, "t": TOP_PX, "b": BOTTOM_PX},
        "legend": {"orientation": "h", "traceorder": "normal", **_TOP_RIGHT},
        "showlegend": True,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": GREY, "font": {"color": INK}},
        "dragmode": False,
        **more,
    }


def row_layout(names: Sequence[str], xaxis: dict[str, Any], **more: Any) -> dict[str, Any]:
    """A row for each of the wrapped `names`, from the top down, tall enough for the longest."""
    row_px = 12 + LINE_PX * max(map(line_count, names), default=1)
    yaxis = named_axis("", names, range=[len(names) - 0.5, -0.5])
    height = TOP_PX + BOTTOM_PX + 24 + row_px * max(len(names), 2)
    return layout(height, xaxis=xaxis, yaxis=yaxis, **more)


def bars(name: str, x: Any, y: Any, fill: Any, **more: Any) -> dict[str, Any]:
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": fill}, **more}


def row_bars(name: str, lengths: Any, places: Any, fill: Any, **more: Any) -> dict[str, Any]:
    return bars(name, lengths, places, fill, orientation="h", **more)


def line(name: str, x: Any, y: Any, stroke: Any, width: float = 2, **more: Any) -> dict[str, Any]:
    pen = {"color": stroke, "width": width, **more.pop("pen", {})}
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": pen, **more}


def dots(name: str, x: Any, y: Any, marker: dict[str, Any], **more: Any) -> dict[str, Any]:
    trace = {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y}
    return {**trace, "marker": marker, **more}


def heat_map(values: Floats, unit: str, **more: Any) -> dict[str, Any]:
    """Rows from the top down, light for little and dark for much."""
    bar = {"title": {"text": unit}, "thickness": 10, "outlinewidth": 0, "tickfont": {"size": 11}}
    shades = [[0, "#f4f9fd"], [0.5, LIGHT_BLUE], [1, "#0b3d70"]]
    cells = {
        "type": "heatmap",
        "z": values,
        "zmin": 0,
        "xgap": 2,
        "ygap": 2,
        "textfont": {"size": 11},
    }
    return {**cells, "colorscale": shades, "colorbar": bar, "hoverongaps": False, **more}


def hover(template: str, data: Any = None) -> dict[str, Any]:
    """Hover text, in which `@0` is the first of a point's `data`. Keep users' text in the data."""
    for place in reversed(range(10)):
        template = template.replace(f"@{place}", f"customdata[{place}]")
    return {"hovertemplate": f"{template}<extra></extra>", "customdata": data}


SILENT: dict[str, Any] = {"hoverinfo": "skip"}
BACKDROP = {**SILENT, "showlegend": False}
