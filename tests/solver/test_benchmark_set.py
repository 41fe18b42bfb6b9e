"""The benchmark set: its files, its best known plans, and the scripts that score against them."""

import json
import sys

import pytest

import generate
import score
import side_by_side
import trainplan
from best_known import BEST, BestKnown
from builders import make_case, make_plan
from instances import CHECKSUMS, INSTANCES, NAMES, checksums, folder_of
from scoring import cost_on_day, costs_of, max_regret


def test_the_files_are_those_of_the_checksums():
    found = [line for name in INSTANCES for line in checksums(name)]
    assert sorted(found) == sorted(CHECKSUMS.read_text().splitlines())


@pytest.mark.parametrize("name", NAMES)
def test_the_best_known_costs_are_those_of_the_stored_plans(name):
    case, best = trainplan.read_case(folder_of(name)), BestKnown(BEST / name)
    assert not case.warnings
    assert best.complete(case)
    days = best.costs["days"]
    assert all(best.costs[kind][day] >= days[day] for kind in ("mean", "robust") for day in days)
    # Costing every plan on every day would take minutes, so the larger instances get a sample.
    small = len(case.stations) <= 13
    for day in case.days if small else case.days[:1]:
        assert cost_on_day(case, best.plan(day, case), day) == pytest.approx(days[day], rel=1e-6)
    for kind in ("mean", "robust") if small else ():
        evaluation = trainplan.evaluate(case, best.plan(kind, case))
        assert evaluation.feasible
        assert costs_of(evaluation) == pytest.approx(best.costs[kind], rel=1e-6)


def test_each_record_goes_to_the_plan_that_is_best_by_its_measure(tmp_path):
    case = make_case([("D1", "A", "C", "08:00", 10), ("D2", "A", "C", "08:00", 10)])
    even, lopsided, worse = (make_plan(case, (time, "AC")) for time in ("08:00", "08:10", "08:20"))
    best = BestKnown(tmp_path)
    assert best.offer(even, {"D1": 100, "D2": 100}) == ["D1", "D2", "mean", "robust"]
    assert best.offer_for_day(worse, "D2", 90)
    # Against 89 and 90, its regret is 12 and the even plan's is 11.
    assert best.offer(lopsided, {"D1": 89, "D2": 102}) == ["D1", "mean"]
    assert best.offer(worse, {"D1": 100, "D2": 100}) == []
    again = BestKnown(tmp_path)
    kept = {name: again.plan(name, case) for name in ("D1", "D2", "mean", "robust")}
    assert kept == {"D1": lopsided, "D2": worse, "mean": lopsided, "robust": even}
    assert max_regret(again.costs["robust"], again.costs["days"]) == pytest.approx(1100 / 89.5)


def test_a_plan_is_scored_only_if_it_is_sound(tmp_path, capsys):
    score.main(["line-10", str(BEST / "line-10" / "mean.csv.gz")])
    (row,) = (line for line in capsys.readouterr().out.splitlines() if line.startswith("| Mean"))
    assert row.endswith("| 0.00% |")
    plan = BestKnown(BEST / "line-10").plan("mean", trainplan.read_case(folder_of("line-10")))
    trainplan.Plan(plan.trains[:1]).write(tmp_path / "plan.csv")
    with pytest.raises(SystemExit, match=r"(?s)not sound.*unserved"):
        score.main(["line-10", str(tmp_path / "plan.csv"), "--record", "--best", str(tmp_path)])
    assert not (tmp_path / "line-10").exists()


def test_a_logged_run_is_not_repeated(tmp_path, capsys):
    generate.write(generate.tiny(0), tmp_path / "case")
    log = tmp_path / "results" / "runs.jsonl"
    command = [str(tmp_path / "case"), "--seconds", "0.2", "--threads", "1", "--results", str(log)]
    side_by_side.main([*command, "--other", sys.executable, "--other-only"])
    side_by_side.main([*command, "--other", sys.executable])  # The other build is this one.
    (run,) = map(json.loads, log.read_text().splitlines())
    result = trainplan.read_result(log.parent / run["folder"])
    assert run["costs"] == pytest.approx(costs_of(result.evaluation))
    assert "| `case` | This | 0.2 s |" in capsys.readouterr().out


@pytest.mark.parametrize("kind", ["fleet", "single-track", "junction"])
@pytest.mark.parametrize("seed", [0, 5])
def test_generated_cases_have_no_obstacle_with_or_without_a_cycle(kind, seed, tmp_path):
    made = generate.KINDS[kind](seed=seed, days=2)
    generate.write(generate.with_cycle(made, 60), tmp_path / "case")
    cyclic = trainplan.read_case(tmp_path / "case")
    assert cyclic._model.settings.rules.cycle_min == 60
    assert cyclic._model.fixed == made._model.fixed
    assert trainplan.check(made).ready
    assert trainplan.check(cyclic).ready
