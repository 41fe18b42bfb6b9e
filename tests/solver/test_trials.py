"""Beginning from several fleet sizes, and what a short search says of itself."""

import pytest

import trainplan
from builders import make_case, make_plan
from trainplan.solver import checkpoint
from trainplan.solver.anneal import polish
from trainplan.solver.anneal.trials import make_trials
from trainplan.solver.decomposition import split_into_parts

TRYING = "Trying several beginnings"


def shuttle(trainset_cost):
    """Sixty people want to go each way at 06:30, 07:30 and 08:30. A ride takes 50 minutes."""
    demand = [("D1", *pair, f"0{hour}:00", 60) for pair in ("AB", "BA") for hour in (6, 7, 8)]
    trains = {"standard": {"trainset_cost": trainset_cost, "turnaround_min": 10}}
    return make_case(demand, [("A", "B", 50)], trains=trains, day={"end": "12:00"})


@pytest.mark.parametrize(("trainset_cost", "sets"), [(100, 2), (100_000, 1)])
def test_the_fleet_is_as_large_as_pays(trainset_cost, sets):
    """Two sets serve everyone on time. With one, each group waits for a few hours at most."""
    stages = set()
    result = trainplan.solve(
        shuttle(trainset_cost), iterations=100_000, progress=lambda stage, _: stages.add(stage)
    )
    assert TRYING in stages
    assert result.evaluation.feasible
    assert result.evaluation.trainsets == {"standard": sets}
    if sets == 2:
        assert result.evaluation.days["D1"].controllable_cost == pytest.approx((6 * 150 + 200) / 2)


def test_a_mixed_fleet_is_not_held_to_the_sets_of_the_first_plan():
    demand = [("D1", *pair, f"0{hour}:00", 60) for pair in ("AB", "BA") for hour in (6, 7, 8)]
    kind = {"speed_kmh": 60, "fixed_cost": 100, "cost_per_min": 1, "trainset_cost": 100}
    trains = {"standard": kind | {"seats": 100}, "small": kind | {"seats": 60}}
    model = make_case(demand, [("A", "B", 50)], trains=trains)._model
    parts = split_into_parts(model)
    assert len(parts) == 1
    assert make_trials(parts, first_sets=4, effort=1) == {}


def test_a_search_resumed_during_the_trials_ends_where_an_unbroken_one_does(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    case, options = shuttle(3000), {"iterations": 40_000, "checkpoint": tmp_path / "saved.npz"}

    def kill(stage, done):
        if done > 0.2 and stage == TRYING:
            raise SystemExit

    with pytest.raises(SystemExit):
        trainplan.solve(case, progress=kill, **options)
    resumed = trainplan.solve(case, resume=True, **options)
    assert resumed.plan == trainplan.solve(case, iterations=40_000).plan


def test_a_start_plan_off_the_cycle_leads_to_a_plan_on_it():
    demand = [("D1", "A", "C", f"{hour:02}:00", 50) for hour in range(7, 13)]
    case = make_case(demand, rules={"cycle_min": 60})
    start = make_plan(case, *((f"{hour:02}:{3 * hour:02}", "AC") for hour in range(7, 13)))
    plan = trainplan.solve(case, start=start, iterations=30_000).plan
    assert [train.calls[0].departure / 3600 for train in plan.trains] == [
        hour + 0.5 for hour in range(7, 13)
    ]


@pytest.mark.parametrize(("iterations", "warns"), [(200, True), (60_000, False)])
def test_a_search_too_short_for_regret_says_so(iterations, warns):
    case = make_case([(day, "A", "C", "08:00", 10) for day in ("D1", "D2")])
    caveats = trainplan.solve(case, iterations=iterations).to_dict()["caveats"]
    assert any("too short for regret" in text for text in caveats) == warns


def test_a_plan_of_many_trains_is_not_polished(monkeypatch):
    """Polishing has no time limit, and with a seat to a train it would take minutes."""
    monkeypatch.setattr(polish, "_near", lambda *_: pytest.fail("the plan was polished"))
    case = make_case([("D1", "A", "C", "08:00", 100)], trains={"standard": {"seats": 1}})
    assert len(trainplan.solve(case, iterations=200).plan.trains) >= 100
