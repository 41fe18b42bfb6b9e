"""The answer in plain words, with which a plan's report opens."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from trainplan.evaluation.advice import change_advice
from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.shortfall_words import verdict
from trainplan.report import regret
from trainplan.report.elements import Summary, Tile
from trainplan.report.fleet import Fleets
from trainplan.report.regret import ESTIMATED, of_days
from trainplan.report.shortfall import proofs
from trainplan.report.sources import warnings_of
from trainplan.report.words import count, listing, number, share
from trainplan.solver.result import ResultRecord


def summarise(
    evaluation: EvaluationRecord, result: ResultRecord | None, fleets: Fleets, more: Iterable[str]
) -> Summary:
    """`more` are the sentences on the plan's cycle and connections."""
    money, trains = regret.decimals(evaluation), len(evaluation.plan.trains)
    mark = regret.bound_mark(evaluation)
    total = of_days(evaluation, "total_cost").mean()
    controllable = of_days(evaluation, "controllable_cost").mean()
    operator = number(evaluation.operator_cost, money)
    tiles = [
        Tile("trains", number(trains), "trains a day"),
        Tile("trainsets", number(fleets.count), "trainsets"),
        Tile("operator_cost", operator, "operator cost a day"),
        Tile("total_cost", mark + number(total, money), "mean total cost a day"),
    ]
    findings = [
        f"The plan runs {count(trains, 'train')} a day for "
        f"{count(of_days(evaluation, 'passengers').mean(), 'passenger')} on average, and costs the "
        f"operator {operator} a day. With the passengers' time and fares, the total cost averages "
        f"{mark}{number(total, money)} a day, of which {mark}{number(controllable, money)} is "
        "controllable."
    ]
    left_out = {"passenger_cost"} | (
        set() if of_days(evaluation, "unserved").any() else {"unserved"}
    )
    table = [column for column in regret.day_table(evaluation) if column.name not in left_out]
    if result is None:
        tiles.append(
            Tile("controllable_cost", mark + number(controllable, money), "mean controllable cost")
        )
    else:
        # The days' best costs may be bounded too, so the regret can lie on either side.
        worst, mark = worst_day(evaluation, result), mark and ESTIMATED
        tiles.append(Tile("max_regret", mark + number(result.max_regret, money), "worst regret"))
        caveated = " ".join([_regret(result, worst, mark), *caveats_of(result._run)])
        findings += [caveated, *_saving(result), *_unseen(result)]
        table += regret.regret_columns(result)
    if fleets.every:
        findings.append(fleets.sentences())
    findings += more
    if advice := change_advice(evaluation):
        findings.append(" ".join(advice))
    alerts = [*failures(evaluation), *proofs(evaluation)]
    if not alerts:
        findings.append("Everyone has a seat on every day planned for, and every rule is kept.")
    if result is not None and result._run.get("interrupted"):
        alerts.append(
            "The search was interrupted. This is the best plan that it had found by then."
        )
    unseen = [] if result is None or result.holdout is None else [result.holdout]
    footnotes = [
        regret.bound_note(evaluation, *unseen).strip(),
        cost_terms(evaluation),
        *warnings_of(evaluation.case),
        "" if result is None else provenance(result._run),
    ]
    kind = "Train plan" if result is not None else "Evaluation of a train plan"
    notes = list(filter(None, footnotes))
    return Summary(kind, evaluation.case.name or kind, tiles, alerts, findings, table, notes)


def worst_day(evaluation: EvaluationRecord, result: ResultRecord | None) -> str:
    """The day with most regret; for a plan that has none, the dearest day."""
    costs = {day: costs.controllable_cost for day, costs in evaluation.days.items()}
    scores = costs if result is None else result.regret
    return max(scores, key=scores.__getitem__)


def failures(evaluation: EvaluationRecord, plan: str = "The plan") -> Iterator[str]:
    """What fails, with a last word on whether the plan can be run all the same."""
    found = []
    short = {day: costs.unserved for day, costs in evaluation.days.items() if costs.unserved}
    if short:
        worst = sorted(short, key=short.__getitem__, reverse=True)
        days = listing([f"{count(short[day], 'passenger')} on {day}" for day in worst])
        found.append(f"{plan} leaves people unserved: {days}. Each counts as 24 hours lost.")
    if evaluation.violations:
        rules = Counter(fault.rule for fault in evaluation.violations)
        kinds = listing([f"{number(times)} {rule}" for rule, times in rules.most_common()])
        found.append(f"{plan} breaks the rules in {count(rules.total(), 'place')}: {kinds}.")
    if found:
        yield from (*found[:-1], f"{found[-1]} {verdict(evaluation, 'It')}")


def cost_terms(evaluation: EvaluationRecord) -> str:
    weight = evaluation.case._model.settings.objective.operator_weight
    return (
        f"Money is in the case's currency. Total cost is {weight:g} × operator cost + "
        f"{1 - weight:g} × passenger cost. Controllable cost leaves out what no plan changes: "
        "fares and the fastest nonstop rides. Shift is the time between a passenger's wished and "
        "actual departure."
    )


def caveats_of(run: Mapping[str, Any]) -> list[str]:
    """What the search itself said against trusting its regret."""
    return [str(sentence) for sentence in run.get("caveats") or ()]


def provenance(run: Mapping[str, Any]) -> str:
    facts = {**run, **run.get("options", {})}
    wanted = ("method", "objective", "seed")
    options = ", ".join(f"{key} {facts[key]}" for key in wanted if facts.get(key) is not None)
    maker = f"trainplan {run.get('version', '')}".strip()
    return f"Found by {maker}{': ' if options else ''}{options}."


def _regret(result: ResultRecord, day: str, mark: str) -> str:
    costs, amount = result.evaluation.days[day], result.max_regret
    if len(result.regret) == 1 and not amount:
        return (
            f"It is made for one day, {day}, and is the best plan known for it: it has no regret."
        )
    if not amount:
        return "No better plan is known for any one day, so it shows no regret."
    return (
        f"Its worst day is {day}, when it costs {mark}"
        f"{number(amount, regret.decimals(result.evaluation))} more than the best plan known for "
        f"that day alone. That regret is {share(amount, costs.total_cost)} of the day's total cost "
        f"and {share(amount, costs.controllable_cost)} of its controllable cost."
    )


def _saving(result: ResultRecord) -> Iterator[str]:
    best = result.best_cost
    own = [d for d in best if not result.regret[d] and result.day_plans[d] == result.plan]
    if own and result.max_regret:
        yield f"It is itself the best plan known for {listing(own)}."
    worst = {
        plan: max(costs[day] - best[day] for day in best)
        for plan, costs in result._cross.items()
        if plan not in own and costs.keys() >= best.keys()
    }
    if len(best) == 1 or not worst:
        return
    money, mark = regret.decimals(result.evaluation), "" if result._cross_exact else ESTIMATED
    choice = min(worst, key=worst.__getitem__)
    saving = round(worst[choice] - result.max_regret, money)
    amount = mark + number(abs(saving), money)
    if saving > 0:
        outcome = f"This plan saves {amount} ({share(saving, worst[choice])}) on the best of them."
    else:
        outcome = f"This plan's is {f'{amount} above' if saving else 'equal to'} the best."
    estimate = f" {mark} marks estimates by the search's fast assignment." if mark else ""
    yield (
        f"Running {'another' if own else 'one'} day's plan on all days would have a worst regret "
        f"of {mark}"
        f"{number(worst[choice], money)} at best (the plan for {choice}) and {mark}"
        f"{number(max(worst.values()), money)} at worst. "
        f"{outcome}{estimate}"
    )


def _unseen(result: ResultRecord) -> Iterator[str]:
    if result.holdout is None:
        return
    unseen, seen = (
        of_days(days, "controllable_cost").sum() / (of_days(days, "passengers").sum() or 1)
        for days in (result.holdout, result.evaluation)
    )
    unserved = of_days(result.holdout, "unserved").sum()
    yield (
        f"On {count(len(result.holdout.days), 'unseen day')} its controllable cost is "
        f"{number(unseen, 2)} a passenger, against {number(seen, 2)} on the days planned for, and "
        f"it leaves {count(unserved, 'passenger') if unserved else 'nobody'} unserved."
    )
