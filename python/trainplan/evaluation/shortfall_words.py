"""What the terminal and the report both say of a failing plan."""

from collections.abc import Iterator, Sequence

from trainplan.evaluation.records import EvaluationRecord
from trainplan.evaluation.rules import can_run
from trainplan.evaluation.shortfall import Cause, Shortfall, limits_on_seats
from trainplan.model.network import Network

_CAUSES = {
    Cause.FULL: "the trains are full",
    Cause.NO_TRAIN: "no train stops at both",
    Cause.NO_CONNECTION: "no trains connect the two",
    Cause.TOO_FAR_OFF: "there is no train within 24 hours",
}
_ADVICE = {
    Cause.NO_TRAIN: (
        "For a direct train add stops or trains; if none may run there, extend routes or mark a "
        "terminal in stations.csv."
    ),
    Cause.NO_CONNECTION: (
        "For a connection add or move trains, or lower transfer_min; if none may run there, extend "
        "routes or mark a terminal in stations.csv."
    ),
    Cause.TOO_FAR_OFF: (
        "Correct those times in the demand, or run trains nearer to them; day.end limits that."
    ),
}


def verdict(evaluation: EvaluationRecord, plan: str = "The plan") -> str:
    """Whether a failing plan can be run and, if so, what it lacks."""
    if not can_run(evaluation.violations):
        return f"{plan} cannot be run under the rules of the case."
    faults = ["has gaps that are too long"] * bool(evaluation.violations)
    days = evaluation.days.values()
    if unserved := sum(day.unserved for day in days):
        share = 100 * unserved / sum(day.passengers for day in days)
        shown = f"{share:.1f}%" if share >= 0.05 else "under 0.1%"
        faults.insert(0, f"leaves {shown} of the passengers unserved")
    return f"{plan} can be run, but {' and '.join(faults)}."


def reason(one: Shortfall, network: Network) -> str:
    """Why those passengers are unserved, as a clause."""
    why = _CAUSES[one.cause]
    if one.cause is Cause.FULL and one.fullest is not None:
        a, b = (network.stations[end] for end in network.track_ends[one.fullest])
        why += f", most of all from {a} to {b}" * ((a, b) != (one.origin, one.destination))
    return why


def remedies(evaluation: EvaluationRecord, found: Sequence[Shortfall]) -> Iterator[str]:
    """A sentence for each cause among `found`, with the settings to change."""
    if full := [one for one in found if one.cause is Cause.FULL]:
        limits = ", or ".join(limits_on_seats(evaluation, full))
        yield f"For more seats run more trains; if no more fit, {limits}."
    causes = {one.cause for one in found}
    yield from (advice for cause, advice in _ADVICE.items() if cause in causes)
