"""What a plan costs its operator (equations 2 to 4, and the trainsets)."""

from trainplan.evaluation.trainsets import count_trainsets
from trainplan.model.plan import Plan
from trainplan.model.railway import Railway


def operator_cost(railway: Railway, plan: Plan) -> float:
    """The cost of running every train, fixed ones too, and of the trainsets that they need."""
    kinds = railway.settings.trains
    cost = sum(
        kinds[train.type].cost(int(train.calls[-1].arrival - train.calls[0].departure))
        for train in plan.trains
    )
    if any(kind.trainset_cost for kind in kinds.values()):
        needed = count_trainsets(railway, plan)
        cost += sum((kind.trainset_cost or 0) * needed[name] for name, kind in kinds.items())
    return float(cost)
