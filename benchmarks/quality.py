"""Plan quality against search time, scored against fixed best known costs.

python benchmarks/quality.py [CASE ...] [--seconds 1 3 10 30] [--seeds 10] [--plot FILE.png]
"""

import argparse
import json
import shutil
from pathlib import Path
from time import perf_counter

import polars as pl

import trainplan
from best_known import BEST, EXAMPLES, day_costs, read_best, record


def run(folder: Path, args: argparse.Namespace) -> pl.DataFrame:
    """One row for each run, with its excesses in per cent of the mean best controllable cost."""
    case, runs = trainplan.read_case(folder), []
    budgets = [("anneal", seconds) for seconds in args.seconds] + [("paper", None)] * args.paper
    for method, seconds in budgets:
        for seed in range(1, args.seeds + 1):
            began = perf_counter()
            result = trainplan.solve(case, seconds=seconds, seed=seed, method=method)
            runs.append((method, seconds or perf_counter() - began, seed, result))
            if args.record:
                record(result, args.best / folder.name)
            if args.keep:
                result.write(args.keep / f"{folder.name}-{method}-{seconds or 0:g}-{seed}")
    best = read_best(case, args.best / folder.name)
    percent, rows = sum(best.values()) / len(best) / 100, []
    for method, seconds, seed, result in runs:
        costs = {day: own.controllable_cost for day, own in result.evaluation.days.items()}
        row = {"case": folder.name, "method": method, "seconds": seconds, "seed": seed}
        row["regret"] = max(costs[day] - best[day] for day in best) / percent
        row["day_gap"] = max(
            100 * (cost / best[day] - 1) for day, cost in day_costs(result).items()
        )
        row["worst_day"] = max(costs.values()) / percent
        rows.append(row | {"feasible": result.evaluation.feasible})
    return pl.DataFrame(rows, schema_overrides={"seconds": pl.Float64})


def summarise(runs: pl.DataFrame) -> pl.DataFrame:
    budget = pl.when(pl.col("method") == "anneal").then("seconds").alias("budget")
    return (
        runs.group_by("case", "method", budget, maintain_order=True)
        .agg(
            pl.col("seconds").median(),
            regret=pl.col("regret").median(),
            worst_regret=pl.col("regret").max(),
            day_gap=pl.col("day_gap").median(),
            worst_day_gap=pl.col("day_gap").max(),
            spread=pl.col("worst_day").max() - pl.col("worst_day").min(),
            infeasible=(~pl.col("feasible")).sum(),
        )
        .drop("budget")
    )


def plot(table: pl.DataFrame, path: Path) -> None:
    import plotly.graph_objects as go
    from playwright.sync_api import sync_playwright

    figure, searched = go.Figure(), table.filter(method="anneal")
    for case, colour in zip(
        searched["case"].unique(maintain_order=True),
        ["#0072B2", "#D55E00", "#009E73"],
        strict=False,
    ):
        own = searched.filter(case=case)
        for column, label, dash in (
            ("regret", "median", "solid"),
            ("worst_regret", "worst", "dot"),
        ):
            line = {"color": colour, "dash": dash}
            figure.add_scatter(
                x=own["seconds"], y=own[column], name=f"{case}, {label} seed", line=line
            )
    ticks = searched["seconds"].unique().to_list()
    figure.update_xaxes(title="Search time (s)", type="log", tickvals=ticks)
    figure.update_yaxes(
        title="Maximum regret against the best known<br>(% of controllable cost)",
        rangemode="tozero",
    )
    figure.update_layout(template="plotly_white", width=760, height=380, margin={"t": 20, "b": 50})
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_content(figure.to_html(config={"staticPlot": True}))
        page.locator(".plotly-graph-div").screenshot(path=path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    usual = [EXAMPLES / "shi-ji", EXAMPLES / "shi-ji-runnable"]
    parser.add_argument("cases", nargs="*", type=Path, default=usual)
    parser.add_argument("--seconds", nargs="+", type=float, default=[1, 3, 10, 30])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--no-paper", dest="paper", action="store_false", help="skip that method")
    parser.add_argument("--best", type=Path, default=BEST, help="the folder of best known plans")
    parser.add_argument("--record", action="store_true", help="first keep any better day plans")
    parser.add_argument("--keep", type=Path, help="a folder for every run's result")
    parser.add_argument("--plot", type=Path)
    args = parser.parse_args()
    runs = pl.concat([run(folder, args) for folder in args.cases])
    if args.keep:
        (args.keep / "runs.json").write_text(json.dumps(runs.to_dicts()))
    table = summarise(runs)
    with pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=200, float_precision=2):
        print(table)
    if args.plot:
        plot(table, args.plot)
    if not runs["feasible"].all():
        raise SystemExit("some plans break a rule or leave someone unserved")


if __name__ == "__main__":
    main()
