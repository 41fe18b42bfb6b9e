"""What a comparison's difference in cost owes to anything but better planning."""

from collections.abc import Iterator

import numpy as np

from trainplan.base.clock import DAY
from trainplan.evaluation.advice import change_advice
from trainplan.evaluation.calls import Calls
from trainplan.report.regret import of_days
from trainplan.report.words import number, share

_NOTICEABLE = 0.01  # of the running time; rounding a timetable to whole minutes stays below this


def reservations(a: Calls, b: Calls, money: int) -> Iterator[str]:
    """Sentences to read beside the difference, whose amounts have `money` decimals."""
    old, new = a.evaluation, b.evaluation
    saving = float((of_days(old, "total_cost") - of_days(new, "total_cost")).mean())
    if not round(saving, 6):
        return
    (cheap, cheaper), dearer = (("B", new), old) if saving > 0 else (("A", old), new)
    if of_days(dearer, "error_bound").mean() >= abs(saving):
        yield "That difference is within the assignment's error bound, so either may be cheaper."
    if any(fault.stops_running for fault in cheaper.violations):
        yield f"{cheap} is the cheaper, but cannot be run under the case's rules."
    settings = a.model.settings
    each = (1 - settings.objective.operator_weight) * DAY * settings.passengers.money_per_second
    stranded = float((of_days(dearer, "unserved") - of_days(cheaper, "unserved")).mean())
    if round(each * stranded, money) > 0:
        yield (
            f"The penalty of 24 hours for each unserved passenger counts "
            f"{number(each * stranded, money)} a day in {cheap}'s favour. Without it, {cheap} "
            f"costs {number(abs(rest := abs(saving) - each * stranded), money)} "
            f"{'less' if rest >= 0 else 'more'}."
        )
    slack_a, slack_b = _slack(a), _slack(b)
    if abs(slack_a - slack_b) >= _NOTICEABLE:
        yield (
            f"Between stations, A's trains take {_against(slack_a)} and B's {_against(slack_b)}, "
            "so part of the difference is speed and not planning. `--retime` gives A the case's "
            "times."
        )
    for name, evaluation in (("A", old), ("B", new)):
        if advice := change_advice(evaluation):
            yield f"Plan {name}: {' '.join(advice)}"


def _slack(calls: Calls) -> float:
    """How much longer the trains run than the case says they must, as a share; fixed ones apart."""
    table = calls.evaluation._timetable
    free = np.array([not calls.model.is_fixed(train) for train in calls.trains], np.bool_)
    leaving = np.flatnonzero(~calls.last & free[calls.train])
    least = calls.model.run_s[calls.type[leaving], table.track[leaving]].sum()
    taken = (calls.arrival[leaving + 1] - calls.departure[leaving]).sum()
    return float(taken / least - 1) if least else 0.0


def _against(slack: float) -> str:
    if abs(slack) < _NOTICEABLE / 10:
        return "the case's run times"
    return f"{share(abs(slack), 1)} {'more' if slack > 0 else 'less'} than the case's run times"
