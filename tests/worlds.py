"""A line of three stations on which a rule can be tried at any time of day."""

import trainplan
from builders import make_case
from trainplan.base.clock import format_clock, parse_clock
from trainplan.model.plan import Call, Plan, Train

SECOND = 1 / 60
STARTS = ["08:00", "23:55"]  # By day, and again across midnight.


class World:
    """A-B takes 10 minutes, B-C 20, a stop 2. Times are minutes into the day."""

    def __init__(self, start):
        self.zero = parse_clock(start)

    def clock(self, minutes):
        return format_clock(self.zero + minutes * 60, seconds=False)

    def train(self, leave, *, stay=2, stop=True, first=10, second=20, way="ABC"):
        if way == "CBA":
            first, second = second, first
        times = [leave, leave + first, leave + first + stay, leave + first + stay + second]
        a, b, c, d = (self.zero + round(time * 60) for time in times)
        return Call(way[0], a, a, True), Call("B", b, c, stop), Call(way[2], d, d, True)

    def plan(self, *trains):
        """Each is a `Train`, or the calls of a standard one that is named by its position."""
        return Plan(
            tuple(
                train if isinstance(train, Train) else Train(f"T{number}", "standard", train)
                for number, train in enumerate(trains, 1)
            )
        )

    def case(self, *, wishes=(0,), pair="AC", passengers=10, fixed=(), **changes):
        demand = [("D1", *pair, self.clock(minutes), passengers) for minutes in wishes]
        day = {"start": self.clock(0), "end": self.clock(300)} | changes.pop("day", {})
        return make_case(demand, day=day, fixed=Plan(tuple(fixed)) if fixed else None, **changes)

    def evaluate(self, *trains, **changes):
        return trainplan.evaluate(self.case(**changes), self.plan(*trains), threads=1)

    def check(self, *trains, **changes):
        return self.evaluate(*trains, **changes).violations

    def broken(self, *trains, **changes):
        return [(found.rule, found.setting) for found in self.check(*trains, **changes)]
