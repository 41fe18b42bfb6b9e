"""Colours, axes and labels that the figures share."""

import html
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any
from unicodedata import combining, east_asian_width

import numpy as np

from trainplan.base.arrays import Floats, Ints
from trainplan.report.values import Lazy, by_width, instants

# Blue against orange, with steps in lightness, stays distinct in every kind of colour blindness.
INK, GREY, PALE, GRID = "#1c2733", "#7d8894", "#c9d1d9", "#e7ebef"
LIGHT_BLUE, BLUE, ORANGE, WINE, RED = "#8fc1e3", "#1f6fb2", "#e69f00", "#6d0f3b", "#d55e00"
SERIES = (BLUE, ORANGE, "#009e73", WINE, "#56b4e9", RED, "#cc79a7", GREY)  # after Okabe and Ito
LOAD_BANDS = (("under 50%", LIGHT_BLUE), ("50–75%", BLUE), ("75–99%", ORANGE), ("full", WINE))
_BAND_EDGES = (0.5, 0.75, 0.995)

_LINE_PX = 14.3  # of a tick label
TOP_PX, BOTTOM_PX = 36, 48
_TOP_RIGHT = {"x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
LABEL_COLUMNS = (20, 32, 44)  # letters in a line of a name, at each width of a figure
_HOVER_COLUMNS = 36


def load_band(load_factor: Floats) -> Ints:
    return np.digitize(load_factor, _BAND_EDGES).astype(np.int64)


def colour(series: int) -> str:
    return SERIES[series % len(SERIES)]


def tint(fill: str, strength: float) -> str:
    """A colour such as `#1f6fb2` mixed with white; a `strength` of 1 leaves it as it is."""
    parts = (round(255 - strength * (255 - part)) for part in bytes.fromhex(fill[1:]))
    return f"#{bytes(parts).hex()}"


def literal(text: str) -> str:
    """Plotly reads tags in any text, and TeX between dollar signs where MathJax is loaded."""
    return html.escape(text, quote=False).replace("$", "&#36;")


def label(text: str, columns: int = LABEL_COLUMNS[0]) -> str:
    """A user's text for a figure, whole, in lines of at most `columns` narrow letters."""
    lines, rest = [], " ".join(text.split())
    while (fits := _fitting(rest, columns)) < len(rest):
        cut = max(rest.rfind(" ", 0, fits + 1), rest.rfind("-", 0, fits), rest.rfind("/", 0, fits))
        # Chinese breaks anywhere, and a word that is longer than a line has to.
        cut = fits if cut < 1 or _width(rest[fits]) > 1 else cut + 1
        lines.append(rest[:cut].rstrip())
        rest = rest[cut:].lstrip()
    return "<br>".join(map(literal, [*lines, rest]))


def labels(texts: Iterable[str], columns: int = LABEL_COLUMNS[0]) -> list[str]:
    return [label(text, columns) for text in texts]


def hover_labels(texts: Iterable[str]) -> np.ndarray:
    return np.array([label(text, _HOVER_COLUMNS) for text in texts], object)


def label_heights(wrapped: Sequence[str]) -> Floats:
    """In pixels, with a little space around each."""
    return np.array([_LINE_PX * (text.count("<br>") + 1) + 4 for text in wrapped], np.float64)


def _fitting(text: str, columns: int) -> int:
    """How many of the first letters fit."""
    if text.isascii():
        return columns
    return bisect_right(list(accumulate(map(_width, text))), columns)


def _width(letter: str) -> int:
    return 0 if combining(letter) else 2 if east_asian_width(letter) in "WF" else 1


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


def count_axis(title: str, most: float) -> dict[str, Any]:
    """An axis for whole things, which has no tick at a half."""
    return amount_axis(title, **({"dtick": 1} if most < 6 else {}))


def time_axis(title: str, first: int, last: int, **more: Any) -> dict[str, Any]:
    ticks: dict[str, Any] = {"tickangle": 0, "nticks": by_width([4, 8, 14])}
    span = instants([int(first), int(last)])
    return axis(
        title, type="date", tickformat="%H:%M", hoverformat="%H:%M", range=span, **ticks, **more
    )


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


def layout(height: int | Lazy = 320, **more: Any) -> dict[str, Any]:
    return {
        "height": height,
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 16, "t": TOP_PX, "b": BOTTOM_PX},
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "bgcolor": "rgba(0,0,0,0)",
            **_TOP_RIGHT,
        },
        "showlegend": True,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": GREY, "font": {"color": INK}},
        "dragmode": False,
        **more,
    }


def row_layout(
    names: Sequence[str] | np.ndarray, xaxis: dict[str, Any], *, above_px: int = 0, **more: Any
) -> dict[str, Any]:
    """A row for each name, from the top down, tall enough that no two neighbours touch."""
    wrappings, heights = [labels(names, columns) for columns in LABEL_COLUMNS], []
    for wrapped in wrappings:
        tall = label_heights(wrapped)
        row_px = 6 + max(tall[0], tall[-1], *(tall[:-1] + tall[1:]) / 2)
        heights.append(TOP_PX + above_px + BOTTOM_PX + max(round(row_px * len(tall)), 104))
    yaxis = named_axis(
        "", wrappings[0], ticktext=by_width(wrappings), range=[len(tall) - 0.5, -0.5]
    )
    whole = layout(by_width(heights), xaxis=xaxis, yaxis=yaxis, **more)
    whole["margin"]["t"] += above_px
    return whole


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


def mean_and_chosen(mean: Any, chosen: Any, places: Any, text: dict[str, Any]) -> list[Any]:
    """A ranking's bars for the mean of all days, with a diamond on each for the chosen day."""
    marker = {"size": 9, "symbol": "diamond", "color": INK}
    return [
        row_bars("mean of all days", mean, places, ORANGE, **text),
        dots("chosen day", chosen, places, marker, cliponaxis=False, **text),
    ]


def heat_map(values: Floats, unit: str, **more: Any) -> dict[str, Any]:
    """Rows from the top down, light for little and dark for much."""
    bar = {
        "title": {"text": unit, "side": "right", "font": {"size": 11}},
        "thickness": 10,
        "xpad": 4,
        "ypad": 0,
        "outlinewidth": 0,
        "tickfont": {"size": 11},
    }
    shades = [[0, "#f7fbfe"], [1, "#4a97d0"]]  # light enough for dark figures throughout
    cells = {
        "type": "heatmap",
        "z": values,
        "zmin": 0,
        "xgap": 2,
        "ygap": 2,
        "textfont": {"size": 11, "color": INK},
    }
    return {**cells, "colorscale": shades, "colorbar": bar, "hoverongaps": False, **more}


def hover(template: str, data: Any = None) -> dict[str, Any]:
    """Hover text, in which `@0` is the first of a point's `data`. Keep users' text in the data."""
    for place in reversed(range(10)):
        template = template.replace(f"@{place}", f"customdata[{place}]")
    return {"hovertemplate": f"{template}<extra></extra>", "customdata": data}


_SECOND_AXIS = {"showgrid": False, "zeroline": False, "tickmode": "auto"}
RIGHT_AXIS: dict[str, Any] = {"overlaying": "y", "side": "right", **_SECOND_AXIS}
TOP_AXIS: dict[str, Any] = {"overlaying": "x", "side": "top", **_SECOND_AXIS}
SILENT: dict[str, Any] = {"hoverinfo": "skip"}
POINTS: dict[str, Any] = {"mode": "lines+markers"}
BACKDROP = {**SILENT, "showlegend": False}
UNSEEN = {"mode": "lines", "line": {"width": 0}, "showlegend": False}  # points for hovering alone
NOTHING = {"type": "scatter", "x": [], "y": [], "showlegend": False}  # a trace to leave out
MOST_DOTS = 3000  # a browser draws each marker apart, and more than these slowly
