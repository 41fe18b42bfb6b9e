"""The fleet study in words and plots: cost against the number of trainsets."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import polars as pl

from trainplan.model.settings import Settings
from trainplan.report import style
from trainplan.report.elements import Exhibit, Picker
from trainplan.report.study_columns import columns_of, money
from trainplan.report.style import BLUE, LIGHT_BLUE, RED, amount_axis, hover
from trainplan.report.values import by_pick, rows
from trainplan.report.words import count, listing, number
from trainplan.studies.measures import Row

_WITHOUT_SETS = "controllable_cost_without_sets"
_SAVING_COLUMNS = ("type", "trainsets", "saving_per_set", "break_even_trainset_cost")
_FACTS = ("trainsets_used", "trains")
_MOST_TICKS = 10  # counts of trainsets that a phone's axis can name


def fleet_findings(table: pl.DataFrame, settings: Settings) -> Iterator[str]:
    """For each type: what does not suffice, what is cheapest, and what one more set is worth."""
    for frame in table.partition_by("type"):
        name, sound = frame["type"][0], frame.filter("sound").rows(named=True)
        noun = "trainset" if len(settings.trains) == 1 else f"{name} trainset"
        if failed := [number(n) for n in frame.filter(~pl.col("sound"))["trainsets"]]:
            yield (
                f"With {listing(failed)} {noun}{'' if failed == ['1'] else 's'} the search found "
                "no plan that keeps the rules and seats everyone."
            )
        if not sound:
            continue
        kind = settings.trains[name]
        best = min(sound, key=lambda row: (row["controllable_cost"], row["trainsets"]))
        price = f"At {kind.trainset_cost:,.10g} a set" if kind.trainset_cost else "With free sets"
        most = ", the most that were tried" * (best["trainsets_used"] == frame["trainsets"][-1])
        yield (
            f"{price}, the cheapest plan has {count(best['trainsets_used'], noun)}{most}, and a "
            f"mean controllable cost of {money(best, 'controllable_cost')} a day."
        )
        start = next((row for row in sound if row["trainsets"] == kind.trainsets), best)
        at = sound.index(start)
        steps = sound[max(at - 1, 0) : at + 2]
        if worth := [_worth(*pair) for pair in pairwise(steps)]:
            yield " ".join(worth)
        if any(b > a for a, b in pairwise(frame["saving_per_set"].drop_nulls())):
            yield (
                f"Some {noun} saves more than the one before it. That can be real, or the search's "
                "noise: another seed or a larger budget will tell."
            )


def _worth(fewer: Row, more: Row) -> str:
    step = f"Going from {count(fewer['trainsets'], 'set')} to {number(more['trainsets'])} saves"
    if not more["saving_per_set"]:
        return f"{step} nothing that the search could find."
    each = " for each set" * (more["trainsets"] - fewer["trainsets"] > 1)
    text = f"{step} {money(more, 'saving_per_set')} a day{each}"
    if more["break_even_trainset_cost"] is None:
        return f"{text}."
    return f"{text}, which pays if a set costs under {money(more, 'break_even_trainset_cost')}."


def fleet_plots(table: pl.DataFrame) -> list[Exhibit]:
    """Cost, and the saving by each further set."""
    frames = table.partition_by("type")
    picker = Picker("train_type", [frame["type"][0] for frame in frames])
    xaxis = by_pick(map(_sets_axis, frames))
    yaxis = style.axis("Controllable cost (money a day)", separatethousands=True)
    floor = style.axis(overlaying="y", range=[0, 1], visible=False)
    costs = Exhibit(
        "fleet",
        "Cost by the number of trainsets",
        "The mean cost of the plan that makes the best use of at most that many sets. The axis "
        "does not start at zero.",
        columns_of(table),
        [by_pick(traces) for traces in zip(*map(_costs, frames), strict=True)],
        style.layout(360, xaxis=xaxis, yaxis=yaxis, yaxis2=floor),
        half=True,
        picker=picker,
    )
    if table["saving_per_set"].is_null().all():
        return [costs]
    savings = Exhibit(
        "fleet-savings",
        "What one more set is worth",
        "The fall in mean total cost from the number before, for each set added and before paying "
        "for it. Only the operator's weight of a set's price counts in that cost.",
        [c for c in columns_of(table) if c.name in _SAVING_COLUMNS],
        [by_pick(map(_savings, frames))],
        style.layout(360, xaxis=xaxis, yaxis=amount_axis("Saving (money a day)"), showlegend=False),
        half=True,
        picker=picker,
    )
    return [costs, savings]


def _sets_axis(frame: pl.DataFrame) -> dict[str, Any]:
    counts = frame["trainsets"].to_list()
    room = 0.6 * min(frame["trainsets"].diff().drop_nulls(), default=1)
    ticks = counts[:: -(-len(counts) // _MOST_TICKS)]
    span = [counts[0] - room, counts[-1] + room]
    return style.axis("Trainsets allowed", tickvals=ticks, range=span, showgrid=False)


def _costs(frame: pl.DataFrame) -> list[dict[str, Any]]:
    sound, failed = frame.filter("sound"), frame.filter(~pl.col("sound"))["trainsets"].to_list()
    x, facts = sound["trainsets"].to_list(), rows(*(sound[c].to_list() for c in _FACTS))
    text = hover("%{x} allowed, %{@0} used<br>%{@1} trains<br>%{y:,.0f}", facts) | style.POINTS
    priced, free = sound["controllable_cost"].to_list(), sound[_WITHOUT_SETS].to_list()
    without = style.line("without the sets' cost", x, free, LIGHT_BLUE, **text)
    cross = {"symbol": "x", "size": 10, "color": RED}
    none = hover("%{x} allowed: no sound plan found") | {"yaxis": "y2"}
    # A failing plan's cost is mostly the penalty for the unserved, so it is marked and not drawn.
    crosses = style.dots("no sound plan", failed, [0.96] * len(failed), cross, **none)
    return [
        style.line("cost", x, priced, BLUE, **text),
        without if free != priced else style.NOTHING,
        crosses if failed else style.NOTHING,
    ]


def _savings(frame: pl.DataFrame) -> dict[str, Any]:
    known = frame.drop_nulls("saving_per_set").rows(named=True)
    labels = [money(row, "saving_per_set") for row in known]
    x, y = ([row[column] for row in known] for column in ("trainsets", "saving_per_set"))
    text = hover("up to %{x} sets: %{text} each") | {"text": labels, "textposition": "outside"}
    return style.bars("saving", x, y, BLUE, cliponaxis=False, **text)
