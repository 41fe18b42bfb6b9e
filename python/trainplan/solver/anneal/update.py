"""Taking in what a round's tasks found."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

from trainplan import _core
from trainplan.solver.anneal.rounds import Job, Setup
from trainplan.solver.anneal.tasks import Outcome
from trainplan.solver.anneal.zones import combine
from trainplan.solver.scored import Rank, Scored, score, together
from trainplan.solver.state import ALL_DAYS, Chain, Milestone, State

_MEAN = _core.Objective()


def update(setup: Setup, state: State, results: Sequence[tuple[Job, Outcome]]) -> None:
    by_chain = defaultdict(list)
    for job, outcome in results:
        by_chain[job.chain].append((job, outcome))
        state.iterations[max(job.chain.day, ALL_DAYS)] += outcome.iterations
        for kind, counts in outcome.moves.items():
            state.moves.setdefault(kind, Counter()).update(counts)
    met = {chain: _advance(state, chain, own) for chain, own in by_chain.items()}
    if trials := [chain for chain in met if chain.day < ALL_DAYS]:
        for chain in trials:
            state.best[chain] = min(state.best[chain], *met[chain], key=partial(_rank, _MEAN))
        met = {Chain(ALL_DAYS, 0): [found for chain in trials for found in met[chain]]}
    if Chain(ALL_DAYS, 0) in met:
        _keep_best(setup.objective(state), state, met)
    for day in sorted({chain.day for chain in met}):
        costs = together(state.best_plans(day)).costs.tolist()
        state.history.append(Milestone(day, state.spent, state.iterations[day], costs))


def _advance(state: State, chain: Chain, results: Sequence[tuple[Job, Outcome]]) -> list[Scored]:
    """Move the chain on, and give the plans that it met."""
    task = results[0][0].task
    ranked = sorted(results, key=lambda own: _rank(task.objective, own[1].last))
    winners = list({job.zone: outcome for job, outcome in reversed(ranked)}.values())
    current = winners[0].last
    if len(winners) > 1:
        combined = combine(task.part, task.plan, [outcome.last.plan for outcome in winners])
        current = score(task.part, combined, task.days)
    else:
        state.add_parents(chain, *(outcome.last.plan for _, outcome in ranked[:0:-1]))
    state.current[chain] = current
    # Trials are too short to learn much alone, so they share one memory.
    state.memory[chain._replace(day=max(chain.day, ALL_DAYS))] = winners[0].memory

    met = [current, *(outcome.best for _, outcome in results)]
    for found in met:
        if chain.day <= ALL_DAYS:
            state.offer_to_all(chain.part, found)
        else:
            state.offer(chain.part, chain.day, found)
    for _, outcome in results:
        for day, record in outcome.records.items():
            state.offer(chain.part, day, record.on(day))
    return met


def _rank(objective: _core.Objective, found: Scored) -> Rank:
    return found.rank(objective.value(found.costs))


def _keep_best(objective: _core.Objective, state: State, met: Mapping[Chain, list[Scored]]) -> None:
    """Take the round's plans for all parts together if that is better, and then part by part."""

    def rank(plans: Sequence[Scored]) -> Rank:
        return _rank(objective, together(plans))

    newest = [min(*met[chain], state.best[chain], key=Scored.rank) for chain in met]
    kept = min([state.best[chain] for chain in met], newest, key=rank)
    for at, plans in enumerate(met.values()):
        kept = min(kept, *([*kept[:at], found, *kept[at + 1 :]] for found in plans), key=rank)
    state.best |= dict(zip(met, kept, strict=True))
