"""The best plans known for an instance, which are kept in best/NAME.

best.json gives controllable costs by day. Under "days" is that of each day's best plan, DAY.csv.gz,
on its own day. Under "mean" are those of mean.csv.gz, the plan with the lowest mean cost, and under
"robust" those of robust.csv.gz, the plan with the least maximum regret against "days".
"""

import gzip
import json
from pathlib import Path

import trainplan
from scoring import Costs, max_regret, mean
from trainplan.base.atomic import write_text

BEST = Path(__file__).parent / "best"
_DIGITS = 4  # Stored costs are rounded, so that noise in the last digits is never a record.


class BestKnown:
    """One instance's records. A plan that is offered must be sound, with its exact costs."""

    def __init__(self, folder: Path) -> None:
        self.folder, path = folder, folder / "best.json"
        self.costs: dict[str, dict[str, float]] = {"days": {}, "mean": {}, "robust": {}}
        if path.exists():
            self.costs |= json.loads(path.read_text())

    def complete(self, case: trainplan.Case) -> bool:
        return all(set(costs) == set(case.days) for costs in self.costs.values())

    def plan(self, name: str, case: trainplan.Case) -> trainplan.Plan:
        """The plan for the day `name`, or the "mean" or "robust" one."""
        return trainplan.read_plan(self._path(name), case)

    def offer_for_day(self, plan: trainplan.Plan, day: str, cost: float) -> bool:
        """Keep `plan` if it is the best for `day`, and say whether it is."""
        if round(cost, _DIGITS) >= self.costs["days"].get(day, float("inf")):
            return False
        self.costs["days"][day] = round(cost, _DIGITS)
        self._keep(plan, day)
        return True

    def offer(self, plan: trainplan.Plan, costs: Costs) -> list[str]:
        """Keep a plan for all days wherever it is the best, and name the records that it took."""
        taken = [day for day, cost in costs.items() if self.offer_for_day(plan, day, cost)]
        rounded = {day: round(cost, _DIGITS) for day, cost in costs.items()}
        measures = {"mean": mean, "robust": lambda own: max_regret(own, self.costs["days"])}
        for name, measure in measures.items():
            if not self.costs[name] or measure(rounded) < measure(self.costs[name]):
                self.costs[name] = rounded
                self._keep(plan, name)
                taken.append(name)
        return taken

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.csv.gz"

    def _keep(self, plan: trainplan.Plan, name: str) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        # Without a time stamp, the same plan gives the same file.
        self._path(name).write_bytes(gzip.compress(plan._csv().encode(), mtime=0))
        write_text(self.folder / "best.json", json.dumps(self.costs, indent=1) + "\n")
