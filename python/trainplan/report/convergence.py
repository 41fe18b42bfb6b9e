"""How the searches converged (Zhou et al., Figures 7 and 8)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from trainplan.report import style
from trainplan.report.elements import Column, Exhibit
from trainplan.report.style import amount_axis, hover
from trainplan.report.values import rows
from trainplan.report.words import money_decimals
from trainplan.solver.result import ResultRecord, Step

_MOVING = (
    "The search's plan against the best costs known at that moment, by its fast assignment. The "
    "line rises where a better plan for some day was found. This result is from an earlier "
    "release, and lacks what is needed to draw it against the final best costs."
)


def convergence_of(result: ResultRecord) -> list[Exhibit]:
    """The searches behind a result, which an earlier release may have stored."""
    facts = {**result._run, **result._run.get("options", {})}
    # The annealer began to count its moves when it began to measure against the final best costs.
    moving_best = facts.get("method") != "paper" and "moves" not in facts
    return convergence(result._history, moving_best=moving_best)


def convergence(history: Iterable[Step], *, moving_best: bool = False) -> list[Exhibit]:
    """`moving_best` says that each regret is against the best costs known at its own step."""
    days: dict[str | None, list[Step]] = defaultdict(list)
    for step in history:
        if np.isfinite(step.value):
            days[step.day].append(step)
    robust: dict[str | None, list[Step]] = {None: days.pop(None)} if None in days else {}
    found = []
    if days:
        words = "day-convergence", "Search for each day's plan", _note(days, "")
        found.append(_progress(*words, "Controllable cost", days))
    if robust:
        note = _MOVING if moving_best else _note(robust, ", against each day's final best cost")
        words = "convergence", "Search for the robust plan", note
        found.append(_progress(*words, "Maximum regret", robust))
    return found


def _note(steps: Mapping[str | None, list[Step]], against: str) -> str:
    if any(b.value > a.value for own in steps.values() for a, b in pairwise(own)):
        return (
            f"The plan that the search held{against}, by its fast assignment. The line can rise, "
            "as keeping the rules and seating everyone come before cost."
        )
    return f"The best plan so far{against}, by the search's fast assignment."


def _progress(
    name: str, title: str, note: str, value: str, steps: Mapping[str | None, list[Step]]
) -> Exhibit:
    every = [step for own in steps.values() for step in own]
    money = money_decimals(max(step.value for step in every))
    traces = []
    for series, (day, own) in enumerate(steps.items()):
        iterations, values = [step.iterations for step in own], [step.value for step in own]
        text = f"%{{@0}}<br>%{{y:,.{money}f}} after %{{x:,}} moves, %{{@1:.1f}} s"
        called = style.label("robust plan" if day is None else day)
        look = {"mode": "lines+markers", "marker": {"size": 3}}
        more = hover(text, rows([called] * len(own), [step.seconds for step in own])) | look
        traces.append(style.line(called, iterations, values, style.colour(series), 1.6, **more))
    low, high = min(step.value for step in every), max(step.value for step in every)
    scale: dict[str, Any] = {"type": "log", "dtick": 1} if 0 < low * 100 < high else {}
    layout = style.layout(
        xaxis=amount_axis("Moves tried"),
        yaxis=style.axis(f"{value} (money{', log scale' if scale else ''})", **scale),
        showlegend=1 < len(steps) <= len(style.SERIES),
    )
    table = [
        *([] if None in steps else [Column("day", [step.day for step in every])]),
        Column("seconds", [step.seconds for step in every], 2),
        Column("iterations", [step.iterations for step in every], 0),
        Column(value.lower().replace(" ", "_"), [step.value for step in every], money),
    ]
    return Exhibit(name, title, note, table, traces, layout, half=True)
