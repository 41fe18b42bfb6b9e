"""A type's trains need no more trainsets than its `trainsets`."""

from collections.abc import Iterator

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock
from trainplan.evaluation.trainsets import chain_trainsets


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each type with too few sets, at the first train that finds none."""
    kinds = plan.model.settings.trains
    if all(kind.trainsets is None for kind in kinds.values()):
        return
    for fleet in chain_trainsets(plan.model, plan.table.plan):
        limit = kinds[fleet.type].trainsets
        if limit is None or fleet.count <= limit:
            continue
        # Sets that start no train are still out on the work of earlier days.
        at_hand = max(limit - (fleet.count - len(fleet.workings)), 0)
        name, _, (first, *_) = fleet.workings[at_hand][0]
        yield Violation(
            "trainsets",
            f"the {fleet.type} trains need {fleet.count:,} trainsets and the limit is {limit:,}; "
            f"none is ready for {name} at {first.station} at {clock(first.departure)}",
            f"trains.{fleet.type}.trainsets",
            (name,),
            (first.station,),
            int(first.departure),
        )
