"""Taking in what a round's tasks found."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from trainplan.solver.aim import Aim
from trainplan.solver.anneal.dealing import Dealt, Search
from trainplan.solver.anneal.zones import combine
from trainplan.solver.result import Step
from trainplan.solver.state import ALL_DAYS, Chain, State
from trainplan.solver.tasks import Done, Found, Task, score


def pool(search: Search, state: State, results: Sequence[tuple[Dealt, Done]]) -> None:
    by_chain = defaultdict(list)
    for dealt, done in results:
        by_chain[dealt.chain].append((dealt, done))
    met = {chain: _advance(state, chain, own) for chain, own in by_chain.items()}
    if Chain(ALL_DAYS, 0) in met:
        _keep_best(search.aim(state), state, met)
    state.history += _steps(search, state, sorted({chain.day for chain in met}))


def _advance(state: State, chain: Chain, results: Sequence[tuple[Dealt, Done]]) -> list[Found]:
    """Move the chain on, and give the plans that it met."""
    state.iterations[chain.day] += sum(done.iterations for _, done in results)
    ranked = sorted(results, key=lambda result: _rank(result[0].task, result[1].last))
    winners = list({dealt.zone: done for dealt, done in reversed(ranked)}.values())
    task, latest = results[0][0].task, winners[0].last
    if len(winners) > 1:
        together = combine(task.part, task.plan, [done.last.plan for done in winners])
        latest = score(task.part, together, task.days)
    state.latest[chain], state.memory[chain] = latest, winners[0].memory

    if len(winners) == 1:
        state.set_aside(chain, *(done.last.plan for _, done in ranked[:0:-1]))

    met = [latest, *(done.best for _, done in results)]
    for found in met:
        if chain.day == ALL_DAYS:
            state.offer_to_all(chain.part, found)
        else:
            state.offer(chain.part, chain.day, found)
    for _, done in results:
        for day, record in enumerate(done.records):
            if record is not None:
                state.offer(chain.part, day, record.on(day))
    return met


def _rank(task: Task, found: Found) -> tuple[float, float]:
    if not task.offsets:
        return found.failure, float(found.costs.mean())
    return found.failure, float((task.scales * (found.costs - task.offsets)).max())


def _keep_best(aim: Aim, state: State, met: Mapping[Chain, list[Found]]) -> None:
    """Take the round's plans for all parts together if that is better, and then part by part."""

    def rank(plans: Sequence[Found]) -> tuple[float, float]:
        costs = np.sum([found.costs for found in plans], axis=0)
        return sum(found.failure for found in plans), aim.value(costs)

    newest = [min(*met[chain], state.best[chain], key=lambda found: found.failure) for chain in met]
    kept = min([state.best[chain] for chain in met], newest, key=rank)
    for at, plans in enumerate(met.values()):
        kept = min(kept, *([*kept[:at], found, *kept[at + 1 :]] for found in plans), key=rank)
    state.best |= dict(zip(met, kept, strict=True))


def _steps(search: Search, state: State, days: Sequence[int]) -> Iterator[Step]:
    names, best = search.model.demand.days, state.best_costs(len(search.days))
    for day in days:
        spent = state.spent, state.iterations[day]
        if day != ALL_DAYS or len(names) == 1:
            yield Step(names[day], *spent, float(best[day]))
        elif Chain(0, 0) in state.latest:  # regret means nothing until the days have had their turn
            plans = [state.best[Chain(day, part)] for part in range(len(search.parts))]
            costs = np.sum([found.costs for found in plans], axis=0)
            yield Step(None, *spent, float((costs - best).max()))
