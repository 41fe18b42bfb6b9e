"""An imported case's case.toml: the template, filled in with what the feed shows."""

import datetime as dt
from collections import Counter
from importlib.resources import files
from itertools import pairwise
from math import ceil
from string import Template

from trainplan.base import limits
from trainplan.base.clock import DAY, format_clock
from trainplan.io.case_files import toml_text
from trainplan.io.gtfs.case_tables import TRANSFER_MIN, Section
from trainplan.io.gtfs.feed import Feed
from trainplan.io.gtfs.hops import pair
from trainplan.io.gtfs.review import HEADWAY_MIN
from trainplan.io.gtfs.timings import Dwells
from trainplan.model.plan import Plan
from trainplan.model.routes import Route

_NEGLIGIBLE_S = 15
_BRAKING_S = 240  # the most that braking and starting cost; a greater loss is a lower speed


def case_toml(
    feed: Feed,
    day: dt.date,
    plan: Plan,
    corridors: list[Route],
    sections: list[Section],
    dwells: Dwells,
    names: list[str],
) -> str:
    """The settings. Any advice on them is noted in `feed` too."""
    first, last = (plan.trains[end].calls[0].departure for end in (0, -1))
    start = min(first // 3600 * 3600, DAY - 3600)
    end = min(max(ceil(last / 3600) * 3600, start + 3600), limits.DAY_END_S)
    fastest = max((s.km / round(s.run_min * 60) * 3600 for s in sections if s.run_min), default=0)
    dwell_s = 60 if dwells.usual_s is None else min(dwells.usual_s, 3600)
    known = "from the feed: the shortest stop at most stations"
    fields = {
        "name": _toml(f"{feed.path.resolve().stem}, {day}".encode(errors="replace").decode()),
        "date": day.isoformat(),
        "start": format_clock(start, seconds=False),
        "end": format_clock(end, seconds=False),
        "routes": _routes(corridors, names),
        "speed": f"{min(ceil(fastest / 10) * 10 or 80, 10_000):<19}",
        "dwell": f"{round(dwell_s / 60, 3):<19g}",
        "dwell_source": "assumed" if dwells.usual_s is None else known,
        "advice": _advice(feed, dwells, dwell_s),
        "transfer": f"{TRANSFER_MIN:<16}",
        "headway": f"{HEADWAY_MIN:<17}",
    }
    template = files("trainplan.io.gtfs").joinpath("case_template.toml").read_text("utf-8")
    return Template(template).substitute(fields)


def _routes(corridors: list[Route], names: list[str]) -> str:
    """Nothing for a plain line. On a network they keep trains to the ways that they take today."""
    sections = {pair(a, b) for way in corridors for a, b in pairwise(way)}
    degrees = list(Counter(station for ends in sections for station in ends).values())
    plain = max(degrees) <= 2 and degrees.count(1) == 2 * (len(degrees) - len(sections)) > 0
    if plain or len(corridors) > limits.ROUTES:
        return ""
    lists = (_toml([names[station] for station in way]) for way in corridors)
    heading = "# From the feed: the corridors that trains may use. Without this they follow demand."
    return f"\n{heading}\nroutes = [\n" + "".join(f"  {route},\n" for route in lists) + "]\n"


def _advice(feed: Feed, dwells: Dwells, dwell_s: int) -> str:
    """Comment lines on a dwell that would flatter new plans."""
    if dwells.lost_s > _BRAKING_S:
        feed.note(
            "most trains are slower than the fastest by more than their stops explain, and new "
            "plans would run every train at the fastest run times. Import one kind of train with "
            "--route, or add a type with a lower speed_kmh to case.toml"
        )
        return ""
    if (cost_s := dwells.stay_s + dwells.lost_s) <= dwell_s + _NEGLIGIBLE_S:
        return ""
    fair = f"{cost_s / 60:.1f}"
    feed.note(
        f"dwell_min is {dwell_s / 60:.3g}, which the published times need, but a stop costs "
        f"these trains about {fair} min. Set that in case.toml before solving, or stops will "
        "look too cheap; then score plan.csv with --retime"
    )
    return (
        f"# With braking and starting, a stop adds about {fair} min to the fastest run times.\n"
        f"# For realistic new plans set dwell_min = {fair}, and score plan.csv with --retime.\n"
    )


def _toml(value: str | list[str]) -> str:
    return toml_text({"key": value}).removeprefix("key = ").removesuffix("\n")
