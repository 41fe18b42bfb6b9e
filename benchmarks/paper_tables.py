"""The tables of docs/paper.md: the paper's method on shi-ji, beside the published figures.

    python benchmarks/paper_tables.py [--study DIR] [--write]

The figures follow from the seed alone, except those against the best known costs in best/shi-ji.
"""

import argparse
import re
from pathlib import Path

import polars as pl

import trainplan
from best_known import BEST, BestKnown

CASE = Path(trainplan.__file__).parent / "examples" / "shi-ji"
PAGE = Path(__file__).parents[1] / "docs" / "paper.md"

# Zhou et al. (2022). Table 4: the day plan's trains and total, then the robust plan's total.
TABLE_4 = [
    (74, 8_490_938, 8_578_625),
    (71, 8_138_830, 8_311_165),
    (75, 8_399_025, 8_635_289),
    (77, 8_358_884, 8_532_729),
    (80, 8_280_392, 8_320_424),
]
# Table 5: trains, regret, total and stops of the days' own plans, the robust one and each day's.
TABLE_5 = [
    (76, 0, 8_334_000, 6.0),
    (80, 142_000, 8_476_000, 5.0),
    (74, 368_000, 8_702_000, 6.2),
    (71, 155_400, 8_489_000, 5.9),
    (75, 270_100, 8_604_000, 6.2),
    (77, 437_400, 8_771_000, 6.5),
    (80, 148_000, 8_482_000, 5.3),
]
# Table 6: trains, maximum regret and its percentage, for 5 to 10 days.
TABLE_6 = [
    (80, 236_264, 2.81),
    (78, 184_691, 2.26),
    (83, 257_655, 3.07),
    (78, 288_660, 3.53),
    (84, 263_131, 3.14),
    (79, 300_879, 3.66),
]


def markdown(title, header, rows):
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return title, "".join(f"| {' | '.join(line)} |\n" for line in lines)


def both(ours, published, form=",.0f"):
    return f"{ours:{form}} ({published:{form}})"


def beside_the_paper(tables):
    days = tables["days"].rows(named=True)
    yield markdown(
        "Table 4",
        [
            "Day",
            "Own plan's trains",
            "Own plan's cost",
            "Robust plan's cost",
            "Regret",
            "% of cost",
        ],
        [
            [
                own["day"],
                both(own["trains"], trains),
                both(own["total_cost"], best),
                both(robust["total_cost"], total),
                both(robust["regret"], total - best),
                both(robust["regret_percent"], 100 * (total / best - 1), ".2f"),
            ]
            for own, robust, (trains, best, total) in zip(
                days[::2], days[1::2], TABLE_4, strict=True
            )
        ],
    )
    yield markdown(
        "Table 5",
        ["Plan", "Trains", "Mean regret", "Mean cost", "Stops a train"],
        [
            [
                row["day"] or {"own": "Each day's own", "robust": "Robust"}[row["plan"]],
                both(row["trains"], trains),
                both(row["mean_regret"], regret),
                both(row["total_cost"], total),
                both(row["stops_per_train"], stops, ".1f"),
            ]
            for row, (trains, regret, total, stops) in zip(
                tables["plans"].rows(named=True), TABLE_5, strict=True
            )
        ],
    )
    yield markdown(
        "Table 6",
        ["Days", "Trains", "Maximum regret", "% of cost"],
        [
            [
                str(row["days"]),
                both(row["trains"], trains),
                both(row["max_regret"], regret),
                both(row["max_regret_percent"], percent, ".2f"),
            ]
            for row, (trains, regret, percent) in zip(
                tables["scenarios"].rows(named=True), TABLE_6, strict=True
            )
        ],
    )
    weights = tables["weights"].select(
        "operator_weight", "trains", "operator_cost", "passenger_cost"
    )
    yield markdown(
        "Figure 6",
        ["Weight", "Trains", "Operator cost", "Passenger cost"],
        [[f"{weight:.1f}", *(f"{n:,.0f}" for n in rest)] for weight, *rest in weights.rows()],
    )


def against_the_best_known(days, plan):
    best, rows = BestKnown(BEST / "shi-ji").costs["days"], []
    own = dict(days.filter(plan="own").select("day", "total_cost").rows())
    for day, costs in plan.days.items():
        above = costs.controllable_cost - best[day]
        rows.append(
            [
                day,
                f"{costs.total_cost - own[day]:,.0f}",
                f"{above:,.0f}",
                f"{100 * above / (costs.total_cost - above):.2f}",
                f"{100 * above / best[day]:.1f}",
            ]
        )
    header = ["Day", "Against its own day plan", "Against the best known"]
    yield markdown("Regret", [*header, "% of total cost", "% of controllable cost"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--study", type=Path, help="use this output of `trainplan study paper`")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/paper.md")
    arguments, case = parser.parse_args(), trainplan.read_case(CASE)
    if folder := arguments.study:
        tables = {path.stem: pl.read_csv(path) for path in folder.glob("*.csv")}
        robust = trainplan.read_plan(folder / "plans" / "robust.csv", case)
    else:
        more = trainplan.read_case(CASE, demand=CASE / "more-days.csv")
        study = trainplan.study("paper", case, more_days=more, method="paper")
        tables, robust = study.tables, study.plans["robust"]
    evaluation = trainplan.evaluate(case, robust)
    assert evaluation.feasible
    made = [
        *beside_the_paper(tables),
        *against_the_best_known(tables["days"], evaluation),
    ]
    page = PAGE.read_text("utf-8")
    for title, table in made:
        print(f"{title}\n\n{table}")
        page = re.sub(rf"(<!-- {title} -->\n)(\|.*\n)*", rf"\g<1>{table}", page)
    if arguments.write:
        PAGE.write_text(page, "utf-8")


if __name__ == "__main__":
    main()
