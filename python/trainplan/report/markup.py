"""Turning a report's elements into HTML."""

import gzip
from base64 import b64encode
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from trainplan.base.version import __version__
from trainplan.report.elements import Chapter, Exhibit, Summary
from trainplan.report.values import encode, resolve
from trainplan.report.words import number

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = ("values.js", "tables.js", "timetable.js", "figures.js", "page.js")
_PLAIN_BYTES = 200_000  # larger data is compressed


def summary_html(summary: Summary) -> str:
    """The summary alone, for a notebook."""
    body = _templates().get_template("summary.html").render(summary=summary, rows=_rows(summary))
    return f"<style>{_asset('summary.css')}</style>{body}"


def page_html(
    summary: Summary,
    chapters: Sequence[Chapter],
    days: Sequence[str],
    day: int,
    routes: Sequence[str],
) -> str:
    def packed(by_route: bool, route: int) -> Markup:
        wanted = (chapter for chapter in chapters if chapter.by_route == by_route)
        exhibits = (exhibit for chapter in wanted for exhibit in chapter.exhibits(route))
        return _data(f"data-{route}" if by_route else "data", exhibits)

    return (
        _templates()
        .get_template("page.html")
        .render(
            summary=summary,
            rows=_rows(summary),
            chapters=[(c, c.exhibits(0)) for c in chapters if c.exhibits(0)],
            days=days,
            day=day,
            routes=routes,
            version=__version__,
            data=[packed(False, 0), *(packed(True, route) for route in range(len(routes)))],
            style=Markup(_asset("summary.css") + _asset("page.css")),
            plotly=Markup(_plotly_js()),
            script=Markup("\n".join(map(_asset, _SCRIPTS))),
        )
    )


def _data(name: str, exhibits: Iterable[Exhibit]) -> Markup:
    text = encode({exhibit.name: _contents(exhibit) for exhibit in exhibits})
    if len(text) <= _PLAIN_BYTES:
        # With no "<" left, nothing in the data can end the script element.
        kind, text = "json", text.replace("<", "\\u003c")
    else:
        kind, text = "gzip", b64encode(gzip.compress(text.encode(), 4, mtime=0)).decode()
    return Markup(f'<script type="application/{kind}" id="{name}">{text}</script>')


def _contents(exhibit: Exhibit) -> dict[str, Any]:
    return {
        "figure": {"data": exhibit.traces, "layout": exhibit.layout},
        "table": [{**column._asdict(), "heading": column.heading} for column in exhibit.table],
        "leastWidth": exhibit.least_px,
    }


def _rows(summary: Summary) -> list[tuple[str, ...]]:
    columns = [
        [cell if isinstance(cell, str) else number(cell, column.decimals or 0) for cell in cells]
        for column in summary.table
        for cells in [resolve(column.values)]
    ]
    return list(zip(*columns, strict=True))


@cache
def _templates() -> Environment:
    return Environment(
        loader=FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text("utf-8")


def _plotly_js() -> str:
    """Read from plotly's folder, as importing the package would take longer than all the rest."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("reports need the plotly package", name="plotly")
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_text("utf-8")
