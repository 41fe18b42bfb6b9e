"""No train is on a section while it is closed."""

from collections.abc import Iterator

from trainplan.evaluation.records import Violation
from trainplan.evaluation.rules.inspection import Inspection, clock


def check(plan: Inspection) -> Iterator[Violation]:
    """One violation for each train and closure that overlap."""
    table, runs = plan.table, plan.runs[plan.free[plan.runs]]
    sections, enters, leaves = table.section[runs], table.departure[runs], table.arrival[runs + 1]
    for section, start, end in plan.model.closures:
        for call in runs[(sections == section) & (enters < end) & (leaves > start)]:
            there = f"{clock(table.departure[call])}-{clock(table.arrival[call + 1])}"
            yield Violation(
                "closure",
                f"{plan.train(call)} runs {plan.section(call)} in {there}, and the section is "
                f"closed in {clock(start)}-{clock(end)}",
                "start or end in closures.csv",
                (plan.train(call),),
                (plan.station(call), plan.station(call + 1)),
                max(int(table.departure[call]), start),
            )
