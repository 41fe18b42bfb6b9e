"""An evaluation in the terminal: its table, and what fails. Users' names are never markup."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from trainplan.base.clock import format_clock
from trainplan.cli.common import printable

if TYPE_CHECKING:
    from trainplan.api.evaluation import Evaluation
from trainplan.evaluation.records import Violation

_SHOWN = 5  # examples of each kind of failure


def print_evaluation(
    evaluation: "Evaluation",
    *,
    extra: Mapping[str, Mapping[str, float]] | None = None,
    console: Console | None = None,
) -> None:
    """The table, its notes and what fails. `extra` gives more columns of money: heading, day."""
    console = console or Console()
    trains = counted(len(evaluation.plan.trains), "train")
    say(console, f"{trains}, operator cost {amount(evaluation.operator_cost)} a day")
    print_table(console, costs_table(evaluation, extra))
    for line in (*notes(evaluation), *what_fails(evaluation)):
        say(console, line)
    if evaluation.feasible:
        say(console, "Every rule is kept and everyone has a seat.")


def print_table(console: Console, table: Table) -> None:
    # A narrow terminal may wrap the lines, but must not cut digits off a number.
    table.width = console.measure(table, options=console.options.update_width(10_000)).maximum
    console.print(table, crop=False)


def print_failures(evaluation: "Evaluation") -> None:
    """What fails, on standard error, for when standard output is meant for a program."""
    console = Console(stderr=True)
    for line in what_fails(evaluation):
        say(console, line)


def costs_table(
    evaluation: "Evaluation", extra: Mapping[str, Mapping[str, float]] | None = None
) -> Table:
    days, transfers = evaluation.days, evaluation.transfers

    def cost(field: str) -> list[str]:
        return ["~" * bool(day.error_bound) + amount(getattr(day, field)) for day in days.values()]

    columns = {"Passengers": [_people(day.passengers) for day in days.values()]}
    if any(day.passengers for day in transfers.values()):
        columns["Change\ntrains"] = [_people(day.passengers) for day in transfers.values()]
    if any(day.unserved for day in days.values()):
        columns["Unserved"] = [_people(day.unserved) for day in days.values()]
    columns["Mean shift\n(min)"] = [f"{day.mean_shift_min:.1f}" for day in days.values()]
    columns["Total\ncost"] = cost("total_cost")
    columns["Controllable\ncost"] = cost("controllable_cost")
    for heading, values in (extra or {}).items():
        columns[heading] = [amount(values[day]) if day in values else "" for day in days]
    table = Table("Day", box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 0, 0, 1))
    for heading in columns:
        table.add_column(Text(heading), justify="right")
    for row in zip(days, *columns.values(), strict=True):
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table


def notes(evaluation: "Evaluation") -> Iterator[str]:
    """What a reader of the table must know: costs that are bounds, and transfers."""
    for name, day in evaluation.days.items():
        if day.error_bound:
            yield (
                f"~ On day {name} the assignment stopped before the optimum, whose total cost is "
                f"proven to be within {amount(day.error_bound)} of this."
            )
    changes: defaultdict[str, float] = defaultdict(float)
    for transfers in evaluation.transfers.values():
        for station, passengers in transfers.stations.items():
            changes[station] += passengers / len(evaluation.days)
    if changes:
        busiest = sorted(changes, key=lambda station: -changes[station])
        where = ", ".join(f"{at} ({_people(changes[at])})" for at in busiest[:_SHOWN])
        rest = len(busiest) - _SHOWN
        where += f" and {counted(rest, 'more station')}" if rest > 0 else ""
        yield f"On an average day passengers change trains at {where}."
        yield "Their seats are planned on each ride; their connections are not."


def what_fails(evaluation: "Evaluation") -> list[str]:
    """Lines that say what fails, where, and which setting to relax. None for a feasible plan."""
    kinds: defaultdict[tuple[str, str], list[Violation]] = defaultdict(list)
    for violation in evaluation.violations:
        kinds[violation.rule, violation.setting].append(violation)
    lines = []
    for (rule, setting), found in kinds.items():
        lines.append(f"The {rule} rule is broken {counted(len(found), 'time')}:")
        lines += [f"  {violation.message}" for violation in found[:_SHOWN]]
        if len(found) > _SHOWN:
            lines.append(f"  and {len(found) - _SHOWN:,} more")
        if rule == "gap":
            setting += ", or exempt thin pairs with rules.max_gap_from_passengers"
        lines.append(f"  To allow this, relax {setting}." if setting else "  Correct the plan.")
    return [*lines, *_unserved(evaluation)]


def _unserved(evaluation: "Evaluation") -> Iterator[str]:
    short = {name: day.unserved for name, day in evaluation.days.items() if day.unserved}
    if not short:
        return
    worst = max(short, key=lambda name: short[name])
    yield (
        f"Passengers are left without a seat on {counted(len(short), 'day')}, "
        f"at worst {_people(short[worst])} on day {worst}:"
    )
    groups, names = evaluation.case._model.groups, evaluation.case.stations
    seating = evaluation._seating[worst]
    group, people = seating.group[seating.board < 0], seating.passengers[seating.board < 0]
    starts = groups.pair_starts
    pair = np.searchsorted(starts, group, "right") - 1
    by_pair = np.bincount(pair, people)
    patterns = Counter(
        tuple(call.station for call in train.calls if call.stop) for train in evaluation.plan.trains
    )
    causes = set()
    for at in np.argsort(-by_pair, kind="stable")[: min(_SHOWN, np.count_nonzero(by_pair))]:
        a, b = names[groups.origin[starts[at]]], names[groups.destination[starts[at]]]
        direct = any(a in stops and b in stops[stops.index(a) :] for stops in patterns)
        causes.add(direct)
        wished = groups.wished[group[pair == at]].clip(0)
        ends = (format_clock(int(time), seconds=False) for time in (wished.min(), wished.max()))
        when = "-".join(dict.fromkeys(ends))
        why = "the trains are full" if direct else "no train stops at both"
        yield f"  {_people(by_pair[at])} from {a} to {b}, wishing to leave {when}: {why}"
    if (rest := np.count_nonzero(by_pair) - _SHOWN) > 0:
        yield f"  and those of {counted(int(rest), 'more pair')}"
    if True in causes:
        yield (
            "  For more seats run more trains; if no more fit, raise a type's seats or "
            "rules.trains_per_hour, or lower rules.headway_min."
        )
    if False in causes:
        yield (
            "  For a direct train add stops or trains; if none may run there, extend routes or "
            "mark a terminal in stations.csv."
        )


def say(console: Console, line: str) -> None:
    console.print(Text(printable(line)), soft_wrap=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def amount(money: float) -> str:
    return f"{money:z,.0f}" if abs(money) >= 1000 or not money else f"{money:z,.2f}"


def _people(count: float) -> str:
    return f"{count:.2g}" if 0 < count < 1 else f"{count:,.0f}"
