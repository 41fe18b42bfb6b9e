"""Write the plans that fixed seeds give into a folder, so that two builds can be compared.

Usage: python .ci/plans.py FOLDER
"""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path += [str(ROOT / "tests"), str(ROOT / "benchmarks")]

import generate  # noqa: E402
import trainplan  # noqa: E402
from builders import EXAMPLES  # noqa: E402
from random_cases import OPERATING_RULES, operated_case, random_case  # noqa: E402

# One draw that differs sends a search another way, so short searches are enough.
ITERATIONS = {"anneal": 10_000, "paper": 300}


def main(folder: Path) -> None:
    examples = [path.parent for path in sorted(EXAMPLES.glob("*/case.toml"))]
    cases = {path.name: trainplan.read_case(path) for path in examples}
    cases |= {f"random-{seed}": random_case(seed) for seed in range(3)}
    cases["every-rule"] = operated_case(1, *OPERATING_RULES)
    cases["network"] = generate.network(20, days=2)
    runs = [*((name, "anneal") for name in cases), ("shi-ji", "paper")]
    folder.mkdir(parents=True)
    for name, method in runs:
        result = trainplan.solve(cases[name], method=method, iterations=ITERATIONS[method], seed=1)
        for number, plan in enumerate((result.plan, *result.day_plans.values())):
            plan.to_frame().write_csv(folder / f"{name}-{method}-{number}.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
