import json
import os
import signal
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations, pairwise
from multiprocessing import get_context

import numpy as np
import pytest
from typer.testing import CliRunner

import trainplan
from builders import EXAMPLES, columns, make_case, make_plan
from trainplan import PaperOptions, _core
from trainplan.cli import app
from trainplan.solver.decomposition import split_into_parts
from trainplan.solver.packed import from_plan
from trainplan.solver.paper.method import Candidate, PaperTask
from trainplan.solver.paper.options import parse_options

SHORT = PaperOptions(start_temperature=100, end_temperature=1, iterations_per_temperature=4)
TWO_DAYS = [
    (day, origin, destination, f"{hour}:00", people + 40 * hour % 70)
    for day, people in (("Mon", 30), ("Tue", 90))
    for origin, destination in ("AB", "AC", "BC")
    for hour in (7, 8, 9)
]


def solve(case, **options):
    return trainplan.solve(case, method="paper", **{"paper": SHORT, **options})


def candidates(*rows):
    return columns(("origin", "destination", "time", "trains", "type"), rows)


def overflow(case, *trains):
    """The first day's controllable cost and unserved under the assignment of section 5.1."""
    parts = split_into_parts(case._model, for_paper=True)
    [packed], _ = from_plan(case._model, parts, make_plan(case, *trains))
    scored = _core.paper_score(parts[0].core, packed, [0])
    return scored["costs"][0], scored["unserved"][0]


@pytest.mark.parametrize(
    ("total", "operator", "passengers"),
    [
        (8_490_938, 1_511_300, 11_482_211),
        (8_578_625, 1_532_900, 11_598_221),
        (8_138_830, 1_443_500, 11_008_257),
        (8_311_165, 1_532_900, 11_216_135),
        (8_399_025, 1_533_000, 11_341_607),
        (8_635_289, 1_532_900, 11_679_170),
        (8_358_884, 1_584_050, 11_262_384),
        (8_532_729, 1_532_900, 11_532_656),
        (8_280_392, 1_543_700, 11_167_545),
        (8_320_424, 1_532_900, 11_229_363),
    ],
)
def test_the_totals_of_table_4_follow_from_its_two_costs(total, operator, passengers):
    """One train that costs G, with one passenger whose 30 minutes on it cost H."""
    case = make_case(
        [("D", "A", "C", "08:00", 1)],
        trains={"standard": {"fixed_cost": operator, "cost_per_min": 0}},
        passengers={"value_of_time_per_hour": 2 * passengers},
        objective={"operator_weight": 0.3},
    )
    day = trainplan.evaluate(case, make_plan(case, ("08:30", "AC"))).days["D"]
    assert day.passenger_cost == pytest.approx(passengers)
    assert day.total_cost == pytest.approx(total, abs=0.501)  # the table rounds to whole yuan


@pytest.mark.parametrize(
    ("kind", "values", "others", "odds"),
    [
        ("delete", [0.9, 0.5, 0.8, 0.2], [], [0, 4 / 12, 1 / 12, 7 / 12]),
        ("cancel", [10, 40, 25, 35], [], [30 / 50, 0, 15 / 50, 5 / 50]),
        ("add", [10, 40, 25, 35], [], [0, 30 / 70, 15 / 70, 25 / 70]),
        ("move", [1, 0, 5, 0], [2, 0, 1, 1], [0.3, 0, 0.6, 0.1]),
        ("delete", [0.5, 0.5], [], [0.5, 0.5]),
        ("add", [7], [], [1]),
    ],
)
def test_each_roulette_draws_with_the_stated_probabilities(kind, values, others, odds):
    draws = 400_000
    counts = np.array(_core.paper_spin(kind, values, others, draws=draws, seed=1))
    assert counts / draws == pytest.approx(odds, abs=0.004)
    assert not counts[np.array(odds) == 0].any()


def test_the_excess_of_the_cheapest_train_moves_to_the_next_cheapest():
    case = make_case([("D", "A", "C", "08:00", 230)])
    trains = ("08:30", "AC"), ("08:20", "AC"), ("08:55", "AC")
    assert overflow(case, *trains) == pytest.approx((0.5 * 390 + 0.5 * (100 * 10 + 30 * 25), 0))
    assert overflow(case, *trains[:2])[1] == pytest.approx(30)


def test_those_who_chose_a_train_keep_their_seats_against_the_excess_of_another():
    """The 50 left by the 08:30 find the 09:30 full, and wait three hours."""
    case = make_case([("D", "A", "C", "08:00", 150), ("D", "A", "C", "09:00", 100)])
    cost, _ = overflow(case, ("08:30", "AC"), ("09:30", "AC"), ("11:30", "AC"))
    assert cost == pytest.approx(0.5 * 390 + 0.5 * 50 * 180)


def test_seats_freed_on_the_way_are_sold_again():
    case = make_case([("D", "A", "B", "08:00", 100), ("D", "B", "C", "08:00", 100)])
    assert overflow(case, ("08:30", "ABC")) == pytest.approx((0.5 * 132 + 0.5 * 100 * 12, 0))


def test_crowding_sends_some_to_a_later_train():
    """Beyond half full a passenger minds 20 or more, and the next train is only 10 away."""
    demand, trains = [("D", "A", "C", "08:00", 90)], (("08:30", "AC"), ("08:40", "AC"))
    assert overflow(make_case(demand), *trains)[0] == pytest.approx(130)
    crowded = make_case(demand, crowding={"a": 20, "b": 1, "from_load": 0.5})
    assert overflow(crowded, *trains)[0] == pytest.approx(130 + 0.5 * 40 * 10)


def test_it_finds_the_plan_that_is_plainly_best():
    case = make_case([("D", "A", "C", "08:00", 100)])
    options = PaperOptions(start_temperature=50, end_temperature=1)
    result = solve(case, paper=options, candidates=candidates(("A", "C", "8:00", 3)))
    assert result.plan.trains == make_plan(case, ("08:30", "AC")).trains


def random_case(seed):
    rng = np.random.default_rng(seed)
    names = "ABCDEFG"
    sections = [(names[rng.integers(max(n - 2, 0), n)], names[n], 9 + 3 * n) for n in range(1, 7)]
    demand = [
        (f"D{rng.integers(3)}", *rng.choice(list(names), 2, replace=False), f"{hour}:00", 25)
        for hour in rng.integers(8, 13, 90)
    ]
    return make_case(
        demand,
        sections,
        {"C": {"terminal": 1, "always_stop": 1}, "D": {"passing": 0}},
        trains={"long": {"seats": 150}, "fast": {"speed_kmh": 90, "fixed_cost": 60}},
        day={"wish_step_min": 20},
        rules={
            "headway_min": 3,
            "trains_per_hour": 9,
            "max_gap_min": 90,
            "peak_max_gap_min": 50,
            "peaks": ["09:00-10:30"],
        },
    )


@pytest.mark.parametrize("seed", range(8))
def test_plans_on_random_networks_keep_every_rule_and_come_from_the_candidates(seed):
    case = random_case(seed)
    result = solve(case, seed=seed)
    assert result.evaluation.feasible
    offered = {(a, b, int(at[:2])): n for a, b, _, at, n in trainplan.candidates(case).rows()}
    for plan in (result.plan, *result.day_plans.values()):
        assert not trainplan.evaluate(case, plan).violations
        left = dict(offered)
        for _, _, (first, *_, last) in plan.trains:
            left[first.station, last.station, min(first.departure // 3600, 22)] -= 1
        assert min(left.values()) >= 0


def test_short_runs_that_could_fill_the_track_leave_room_for_the_gap_rule():
    names = "ABCDE"
    demand = [
        ("D", a, b, f"{hour}:00", 330 if names.index(b) - names.index(a) == 1 else 5)
        for a, b in combinations(names, 2)
        for hour in range(7, 20)
    ]
    case = make_case(
        demand,
        [(a, b, 7) for a, b in pairwise(names)],
        {name: {"terminal": 1, "always_stop": 1} for name in names},
        day={"wish_step_min": 15},
        rules={"headway_min": 4, "trains_per_hour": 8, "max_gap_min": 20},
    )
    assert not solve(case, iterations=2).evaluation.violations


def test_it_starts_from_the_day_plan_with_the_least_maximum_regret_and_updates_the_days():
    case = make_case([("Mon", "A", "C", "08:00", 100), ("Tue", "A", "C", "10:00", 20)])
    [part] = parts = split_into_parts(case._model)
    times = ("08:30", "AC"), ("10:30", "AC"), ("10:10", "AC")
    monday, tuesday, early = (
        from_plan(case._model, parts, make_plan(case, t))[0][0] for t in times
    )

    def search(starts, iterations):
        offered = [Candidate(0, period, _core.ANY_TYPE, 1) for period in (2, 4)]
        options = PaperOptions(start_temperature=20, end_temperature=1)
        task = PaperTask(part, offered, options, [0, 1], [0, 0], 0, iterations, starts=starts)
        return _core.paper_search(part.core, task, _core.Stop())

    found = search([tuesday, monday], 0)
    assert found["start"]["plan"].tolist() == monday.tolist()
    assert found["history"][0]["regret"] == pytest.approx(0.5 * 20 * 120)
    # Tuesday's plan costs 65 + 200; the robust search meets one with both trains on time, for 130.
    found = search([early, monday], 10**6)
    assert found["day_bests"][1]["costs"][1] <= 130 + 1e-6
    assert found["history"][-1]["regret"] <= 65 + 1e-6  # the cost of the other day's train


def test_it_stops_by_the_schedule_of_table_2():
    """10,000 × 0.9^n stays above 100 for 44 temperatures."""
    case = make_case(TWO_DAYS)
    assert solve(case, paper=None).to_dict()["iterations"]["robust"] == 44 * 30
    frozen = {"delete_ratio": 0, "cancel_stop_ratio": 0, "add_stop_ratio": 0, "move_ratio": 0}
    counts = solve(case, paper=PaperOptions(**frozen)).to_dict()["iterations"]
    assert counts["robust"] == 600
    assert solve(case, iterations=30).to_dict()["iterations"]["total"] == 30


def test_a_seed_gives_the_same_plan_on_any_workers():
    case = random_case(0)
    plan = solve(case, seed=5, threads=1).plan
    assert solve(case, seed=5, threads=3).plan == plan
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert solve(case, seed=5, executor=pool).plan == plan
    assert solve(case, seed=6).plan != plan


def test_ctrl_c_ends_an_endless_schedule_with_a_sound_plan():
    def interrupt(stage, _):
        if stage == "Each day's own plan":
            os.kill(os.getpid(), signal.SIGINT)

    endless = PaperOptions(iterations_per_temperature=10**9, patience=10**15)
    result = solve(make_case(TWO_DAYS), paper=endless, progress=interrupt)
    assert result.interrupted
    assert result.evaluation.feasible


def test_too_few_supplied_candidates_leave_people_unserved_and_keep_their_type():
    case = make_case([("D", "A", "C", "08:00", 80)], trains={"long": {}, "short": {"seats": 50}})
    rows = ("A", "C", "9:00", 1, "short"), ("C", "A", "9:00", 2)
    with pytest.warns(UserWarning, match="2 of the candidate trains would serve no pair"):
        result = solve(case, candidates=candidates(*rows))
    assert [train.type for train in result.plan.trains] == ["short"]
    assert result.evaluation.days["D"].unserved == pytest.approx(30)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "papr"}, "did you mean 'paper'"),
        ({"paper": SHORT}, "only to the method 'paper'"),
        ({"candidates": "file.csv"}, "only to the method 'paper'"),
        ({"method": "paper", "paper": {"cooling": 0.5}}, "must be a PaperOptions"),
        ({"method": "paper", "resume": True}, "resume does not apply"),
    ],
)
def test_arguments_that_do_not_go_together_are_refused(options, message):
    with pytest.raises(trainplan.InputError, match=message):
        trainplan.solve(make_case(), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cooling=1", "cooling must be a number from"),
        ("cooling=nan", "cooling must be a number from"),
        ("patience=1.5", "patience must be a whole number"),
        ("together=2", "must be true or false"),
        ("end_temperature=1e6", "must not be above"),
        ("coling=0.5", "did you mean 'cooling'"),
        ("cooling", "give cooling a value"),
    ],
)
def test_a_bad_option_is_named(text, message):
    with pytest.raises(trainplan.InputError, match=message):
        parse_options([text])


def test_the_command_takes_back_the_candidates_that_it_wrote(tmp_path):
    case, table, out = str(EXAMPLES / "shi-ji"), str(tmp_path / "own.csv"), tmp_path / "out"
    run = CliRunner().invoke
    assert run(app, ["candidates", case, "--out", table, "--days", "S1,S2"]).exit_code == 0
    method = ["--method", "paper", "--paper", "cooling=0.3", "--paper", "together=true"]
    done = run(
        app, ["solve", case, "--out", str(out), "--days", "S1,S2", "--candidates", table, *method]
    )
    assert done.exit_code == 0, done.output
    summary = json.loads((out / "summary.json").read_text())
    assert summary["candidates"]["supplied"]
    assert summary["iterations"]["robust"] == 4 * 30
    options = PaperOptions(cooling=0.3, together=True)
    derived = solve(trainplan.read_case(case, days=["S1", "S2"]), paper=options)
    assert (out / "plan.csv").read_text() == derived.plan._csv()
