"""A solve in the terminal: what rules out every plan, and then the result."""

from pathlib import Path

from rich.console import Console

from trainplan.api.case import Case
from trainplan.api.result import Result
from trainplan.cli.tables import amount, costs_table, print_evaluation, print_table, say
from trainplan.evaluation.case_check import check


def print_obstacles(case: Case) -> None:
    """The proof, if `check` has one, that the search cannot succeed."""
    if obstacles := check(case).obstacles:
        console = Console()
        say(console, "No plan can keep the rules and seat everyone:")
        for obstacle in obstacles:
            say(console, f"  {obstacle}")
        say(console, "Searching all the same, for the plan that comes nearest.")


def print_result(result: Result, folder: Path) -> None:
    console, regret = Console(), result.regret
    print_evaluation(result.evaluation, extra={"Regret": regret}, console=console)
    worst = max(regret, key=lambda day: regret[day])
    costs = result.evaluation.days[worst]
    if len(regret) > 1 and costs.controllable_cost > 0:
        say(
            console,
            f"Regret is the cost above a plan made for that day alone. The most is "
            f"{amount(regret[worst])}, on day {worst}: {regret[worst] / costs.total_cost:.2%} of "
            f"its total cost, {regret[worst] / costs.controllable_cost:.2%} of controllable cost.",
        )
    if result.holdout is not None:
        say(console, "On days that the search never saw:")
        print_table(console, costs_table(result.holdout))
    for caveat in result._run.get("caveats", ()):
        say(console, caveat)
    say(console, f"Wrote {folder / 'plan.csv'}; open {folder / 'report.html'} to look at it.")
