"""Where trainsets are limited or priced, as many trains end at each station as start there."""

from collections.abc import Iterator

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock
from trainplan.evaluation.trainsets import chain_trainsets


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each type and station that ends the day with other sets than it began."""
    kinds = plan.model.settings.trains
    if not any(kind.balanced for kind in kinds.values()):
        return
    for fleet in chain_trainsets(plan.model, plan.table.plan):
        kind = kinds[fleet.type]
        given = [key for key in ("trainsets", "trainset_cost") if getattr(kind, key) is not None]
        setting = " and ".join(f"trains.{fleet.type}.{key}" for key in given)
        trains = [train for working in fleet.workings for train in working]
        for station, more in fleet.surplus.items() if given else ():
            ends = [(train.calls[-1 if more > 0 else 0], train.name) for train in trains]
            # No one train is at fault, so the day's last ones are named.
            last = sorted((end.arrival, n) for end, n in ends if end.station == station)[
                -abs(more) :
            ]
            names, time = tuple(name for _, name in last), int(last[-1][0])
            verb, other = ("end", "start") if more > 0 else ("start", "end")
            count = f"{abs(more):,} more {fleet.type} train" + ("s " if abs(more) > 1 else " ")
            if abs(more) == 1:
                verb, other = f"{verb}s", f"{other}s"
            yield Violation(
                "balance",
                f"{count}{verb} at {station} than {other} there, so the plan cannot run again "
                f"the next day; the last is {names[-1]} at {clock(time)}",
                f"{setting} (leave {'both' if len(given) > 1 else 'it'} out)",
                names,
                (station,),
                time,
            )
