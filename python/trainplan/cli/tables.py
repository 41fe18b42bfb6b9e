"""An evaluation in the terminal: its table, and what fails. Users' names are never markup."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from trainplan.cli.common import printable
from trainplan.evaluation.advice import change_advice
from trainplan.evaluation.records import Violation
from trainplan.evaluation.series import find_series
from trainplan.evaluation.shortfall import shortfalls
from trainplan.evaluation.shortfall_words import reason, remedies, verdict
from trainplan.evaluation.transfers import mean_day

if TYPE_CHECKING:
    from trainplan.api.evaluation import Evaluation

_SHOWN = 5  # examples of each kind of failure
_MOST_OFF_CYCLE = 100  # trains that are named; --json has them all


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
    for line in _operation(evaluation):
        say(console, line)
    print_table(console, costs_table(evaluation, extra))
    for line in (*notes(evaluation), *what_fails(evaluation)):
        say(console, line)
    if evaluation.feasible:
        say(console, "Every rule is kept and everyone has a seat.")


def _operation(evaluation: "Evaluation") -> Iterator[str]:
    """The trainsets, where they are limited or priced, and the series, where there is a cycle."""
    model = evaluation.case._model
    kinds = {name: kind for name, kind in model.settings.trains.items() if kind.balanced}
    if kinds:
        used = evaluation.trainsets
        fleets = (
            f"{used[name]:,} {name}" + (f" (limit {kind.trainsets:,})" if kind.trainsets else "")
            for name, kind in kinds.items()
        )
        yield f"Trainsets: {', '.join(fleets)}"
    if model.settings.rules.cycle_s:
        found = find_series(model, evaluation.plan)
        names = [train.name for train in found.off_cycle]
        line = f"{len(found.series):,} series every {model.settings.rules.cycle_min:g} min"
        if names:
            line += f"; {counted(len(names), 'train')} in no series: "
            line += ", ".join(names[:_MOST_OFF_CYCLE]) + ", ..." * (len(names) > _MOST_OFF_CYCLE)
        yield line


def print_table(console: Console, table: Table) -> None:
    # A narrow terminal may wrap the lines, but must not cut digits off a number.
    table.width = console.measure(table, options=console.options.update_width(10_000)).maximum
    console.print(table, crop=False)


def print_failures(evaluation: "Evaluation") -> None:
    """What fails, on standard error, for when standard output is meant for a program."""
    console = Console(stderr=True)
    for line in (*change_advice(evaluation), *what_fails(evaluation)):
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
    """What a reader of the table must know: costs that are bounds, and changes of train."""
    for name, day in evaluation.days.items():
        if day.error_bound:
            yield (
                f"~ On day {name} the assignment stopped before the optimum, whose total cost is "
                f"proven to be within {amount(day.error_bound)} of this."
            )
    changes = mean_day(evaluation.transfers.values())
    if changes.stations:
        busiest = sorted(changes.stations, key=lambda station: -changes.stations[station])
        where = ", ".join(f"{at} ({_people(changes.stations[at])})" for at in busiest[:_SHOWN])
        rest = len(busiest) - _SHOWN
        where += f" and {counted(rest, 'more station')}" if rest > 0 else ""
        yield f"On an average day passengers change trains at {where}."
        if changes.mean_wait_min is not None:
            yield f"They wait {changes.mean_wait_min:.1f} min on average for the next train."
    yield from change_advice(evaluation)


def what_fails(evaluation: "Evaluation") -> list[str]:
    """Lines that say what fails, where, and which setting to relax. None for a feasible plan."""
    if evaluation.feasible:
        return []
    kinds: defaultdict[tuple[str, str], list[Violation]] = defaultdict(list)
    for violation in evaluation.violations:
        kinds[violation.rule, violation.setting].append(violation)
    lines = [verdict(evaluation)]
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
    found, rest = shortfalls(evaluation, worst, _SHOWN)
    network = evaluation.case._model.network
    for one in found:
        who = f"{_people(one.passengers)} from {one.origin} to {one.destination}"
        yield f"  {who}, wishing to leave {one.when}: {reason(one, network)}"
    if rest:
        yield f"  and those of {counted(rest, 'more pair')}"
    yield from (f"  {advice}" for advice in remedies(evaluation, found))


def say(console: Console, line: str) -> None:
    console.print(Text(printable(line)), soft_wrap=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def amount(money: float) -> str:
    return f"{money:z,.0f}" if abs(money) >= 1000 or not money else f"{money:z,.2f}"


def _people(count: float) -> str:
    return f"{count:.2g}" if 0 < count < 1 else f"{count:,.0f}"
