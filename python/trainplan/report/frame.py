"""The axes of a time-distance diagram, with the stations' names beside them."""

from typing import Any

import numpy as np

from trainplan.base.arrays import Floats
from trainplan.evaluation.route_view import RouteView
from trainplan.report import style
from trainplan.report.style import BACKDROP, line
from trainplan.report.values import by_width, instants, strokes

_PX_A_TRAIN = 4.5
_LEADER_PX = 16
ZOOM_HINT = "With a mouse, drag across some hours to enlarge them; double-click to return."


def least_px(view: RouteView) -> int:
    return max(560, int(_PX_A_TRAIN * np.bincount(view.place, minlength=1).max()))


def padded(first: int, last: int) -> tuple[int, int]:
    """The ends of the time axis: the quarter hours that leave some room around the trains."""
    return max((first - 300) // 900 * 900, 0), (last + 1200) // 900 * 900


def frame(view: RouteView, first: int, last: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The stations' lines, and axes true to distance on which no two names collide."""
    first, last = padded(first, last)
    fits = (_fit_names(view, columns) for columns in style.LABEL_COLUMNS)
    height, span, names, beside, leaders = map(by_width, zip(*fits, strict=True))
    pixels = {"xref": "paper", "xsizemode": "pixel", "xanchor": 0}
    common: dict[str, Any] = {"range": span, "showgrid": False, "zeroline": False}
    ticks: dict[str, Any] = {"tickvals": beside, "ticktext": names, "ticklabelstandoff": _LEADER_PX}
    pen = {"color": style.GREY, "width": 1}
    layout = style.layout(
        height,
        xaxis=style.time_axis("Time (hh:mm)", first, last, fixedrange=False),
        yaxis=style.axis("Distance (km)", side="right", **common),
        yaxis2=style.axis(overlaying="y", side="left", **common, **ticks),
        shapes=[{"type": "path", "path": leaders, "line": pen, **pixels}],
        dragmode="zoom",
        hoverdistance=50,  # pixels; only stops and the middles of sections answer
    )
    every = np.zeros(len(view.km), np.int64)
    x = strokes(instants(every + first), instants(every + last), every, 0)
    y = strokes(view.km, view.km, every, 0)
    return line("", x, y, "rgba(28,39,51,0.18)", 1, yaxis="y2", **BACKDROP), layout


def _fit_names(view: RouteView, columns: int) -> tuple[int, list[float], list[str], Floats, str]:
    """The figure's height and range of km, the names, their places, and lines to their stations."""
    names = style.labels(view.names, columns)
    tall = style.label_heights(names)
    height = max(480, 1.35 * tall.sum())
    above, below = tall[0] / 2 + 4, tall[-1] / 2 + 4
    km_a_px = view.km[-1] / (height - above - below)
    beside = _spread(view.km, (tall[:-1] + tall[1:]) / 2 * km_a_px)
    span = [view.km[-1] + below * km_a_px, -above * km_a_px]
    ends = zip(beside, view.km, strict=True)
    leaders = "".join(f"M{2 - _LEADER_PX},{name:.4f}L0,{station:.4f}" for name, station in ends)
    return round(height) + style.TOP_PX + style.BOTTOM_PX, span, names, beside, leaders


def _spread(places: Floats, gaps: Floats) -> Floats:
    """Places close to the given ones, between the same ends, and at least `gaps` apart."""
    packed = np.append(0, np.cumsum(gaps))
    slack = places - packed
    both_ways = np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]
    return np.asarray(packed + np.clip(both_ways / 2, slack[0], slack[-1]))
