"""The exact assignment against cases solved on paper, and against the whole linear programme."""

from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import trainplan
from builders import make_case, make_plan, plan_of_rows
from trainplan.evaluation.evaluate import day_costs
from trainplan.evaluation.exact import assignment, subproblems
from trainplan.evaluation.exact.programme import Programme

# In these cases a minute costs 1, a train has 100 seats, and 08:00's passengers wish for 08:30.


def day(case, plan, **options):
    return trainplan.evaluate(case, plan, **options).days["D1"]


def test_costs_follow_the_model():
    case = make_case(passengers={"fare_per_km": 2}, objective={"operator_weight": 0.25})
    evaluation = trainplan.evaluate(case, make_plan(case, ("08:20", "ABC")))
    costs = evaluation.days["D1"]
    assert evaluation.operator_cost == 100 + 32
    assert costs.passenger_cost == pytest.approx(10 * (10 + 32 + 2 * 30))
    assert costs.total_cost == pytest.approx(0.25 * 132 + 0.75 * 1020)
    assert costs.controllable_cost == pytest.approx(0.25 * 132 + 0.75 * 10 * (10 + 2))
    assert (costs.passengers, costs.mean_shift_min, costs.error_bound) == (10, 10, 0)
    assert evaluation.feasible


def test_seats_freed_by_those_who_alight_are_sold_again():
    case = make_case([("D1", "A", "B", "08:00", 100), ("D1", "B", "C", "08:00", 100)])
    evaluation = trainplan.evaluate(case, make_plan(case, ("08:30", "ABC")))
    assert evaluation.days["D1"].unserved == 0
    assert evaluation.days["D1"].passenger_cost == pytest.approx(100 * 10 + 100 * (12 + 20))
    assert evaluation._seating["D1"].load.tolist() == [100, 100, 0]


def test_a_seat_goes_to_whoever_would_lose_most_without_it():
    case = make_case([("D1", "A", "B", "08:00", 80), ("D1", "A", "C", "08:00", 80)])
    evaluation = trainplan.evaluate(case, make_plan(case, ("08:30", "ABC"), ("08:50", "AC")))
    seating = evaluation._seating["D1"]
    assert evaluation.days["D1"].passenger_cost == pytest.approx(80 * 10 + 20 * 32 + 60 * 50)
    assert seating.load.tolist() == pytest.approx([100, 20, 0, 60, 60, 0])
    assert seating.seat_value.tolist() == pytest.approx([50 - 32, 0, 0, 0, 0, 0])


def test_those_without_a_seat_cost_a_day_more_than_the_fastest_ride():
    case = make_case([("D1", "A", "C", "08:00", 130), ("D1", "B", "C", "08:00", 5)])
    evaluation = trainplan.evaluate(case, make_plan(case, ("08:30", "AC")))
    assert evaluation.days["D1"].unserved == pytest.approx(35)
    assert evaluation.days["D1"].passenger_cost == pytest.approx(130 * 30 + 5 * 20 + 35 * 1440)
    assert not evaluation.feasible


def test_a_plan_without_trains_serves_nobody():
    costs = day(make_case(), trainplan.Plan(()))
    assert (costs.unserved, costs.passenger_cost, costs.mean_shift_min) == (10, 14_700, 0)


def test_times_run_past_midnight():
    case = make_case([("D1", "A", "C", "24:10", 10)], day={"end": "26:00"})
    assert day(case, make_plan(case, ("23:30", "AC"), ("25:10", "AC"))).mean_shift_min == 40


def test_a_train_that_turns_back_sells_each_pass_apart():
    case = make_case([("D1", "A", "B", "08:00", 250)])
    calls = [("A", "08:30", "08:30"), ("B", "08:40", "08:45")]
    calls += [("A", "08:55", "09:00"), ("B", "09:10", "09:10")]
    costs = day(case, plan_of_rows(case, [("T1", "standard", *call) for call in calls]))
    assert costs.passenger_cost == pytest.approx(250 * 10 + 100 * 30 + 50 * 1440)


@pytest.mark.parametrize(
    ("a", "b", "from_load", "on_first"),
    [
        (10, 1, 0, 75),  # two sections: 20 (x - (100 - x)) / 100 = 10
        (20, 2, 0.5, 50),  # the 51st would add 40 × 0.5² = 10 at once
        (10, 2, 0.5, 100 * 0.5**0.5),  # 20 (x / 100)² = 10, and the other train is not crowded
        (6, 0, 0.6, 60),
        (4, 0, 0.6, 100),
        (50, 3, 1, 100),
    ],
)
def test_crowding_steers_passengers_and_is_not_in_their_cost(a, b, from_load, on_first):
    crowding = {"a": a, "b": b, "from_load": from_load}
    case = make_case([("D1", "A", "C", "08:00", 100)], crowding=crowding)
    evaluation = trainplan.evaluate(case, make_plan(case, ("08:30", "AC"), ("08:40", "AC")))
    assert evaluation._seating["D1"].load[0] == pytest.approx(on_first, abs=1e-3)
    expected = 100 * 30 + 10 * (100 - on_first)
    assert evaluation.days["D1"].passenger_cost == pytest.approx(expected, rel=1e-6)


def random_instance(seed, **settings):
    """Two unconnected lines, used both ways, with too few seats here and there."""
    rng = np.random.default_rng(seed)
    lines = ["ABCDE", "XYZ"]
    sections = [(a, b, int(rng.integers(5, 30))) for line in lines for a, b in pairwise(line)]
    ways = [way for line in lines for way in (line, line[::-1])]
    busy = rng.uniform(15, 45)
    demand = [
        (name, a, b, f"{hour}:00", round(rng.exponential(busy), 1))
        for name in ("D1", "D2")
        for way in ways
        for a, b in combinations(way, 2)
        for hour in (8, 9)
    ]
    types = {"short": {"seats": 40}, "long": {"seats": 90, "speed_kmh": 80}}
    case = make_case(demand, sections, trains=types, day={"wish_step_min": 30}, **settings)
    trains = [
        (
            f"{rng.integers(7, 11)}:{rng.integers(6)}0",
            [way[0], *(station for station in way[1:-1] if rng.random() < 0.7), way[-1]],
            str(rng.choice(list(types))),
        )
        for way in ways
        for _ in range(rng.integers(2, 7))
    ]
    return case, make_plan(case, *trains)


def whole_programme(case, plan, name, pieces=300):
    """Passenger minutes, and those plus crowding, with every ride and section written out."""
    model, crowding = case._model, case._model.settings.crowding
    groups, index = model.groups, model.network.index
    people = groups.passengers[:, case.days.index(name)]
    seats = [model.settings.trains[t.type].seats for t in plan.trains for _ in t.calls]
    columns = []  # minutes, group, and the calls that begin its sections
    for g, (a, b, wish) in enumerate(
        zip(groups.origin, groups.destination, groups.wished, strict=True)
    ):
        columns.append((model.fastest_s[a, b] / 60 + 1440, g, []))
        first = 0
        for train in plan.trains:
            stops = {index[c.station]: (at, c) for at, c in enumerate(train.calls, first) if c.stop}
            if a in stops and b in stops and stops[a][0] < stops[b][0]:
                (on, leave), (off, reach) = stops[a], stops[b]
                seconds = abs(leave.departure - wish) + reach.arrival - leave.departure
                columns.append((seconds / 60, g, list(range(on, off))))
            first += len(train.calls)
    minutes = np.array([column[0] for column in columns])
    belongs, uses = np.zeros((len(people), len(columns))), np.zeros((len(seats), len(columns)))
    for at, (_, g, calls) in enumerate(columns):
        belongs[g, at] = uses[calls, at] = 1
    if crowding is None:
        best = linprog(minutes, uses, seats, belongs, people)
        return best.fun, best.fun
    edges = np.linspace(crowding.from_load, 1, pieces + 1)
    slopes = np.tile(crowding.a * ((edges[1:] + edges[:-1]) / 2) ** crowding.b, len(seats))
    best = linprog(
        np.append(minutes, slopes),
        sparse.hstack([uses, -sparse.kron(sparse.eye(len(seats)), np.ones(pieces))]),
        np.multiply(seats, crowding.from_load),
        sparse.hstack([belongs, sparse.csr_array((len(people), len(slopes)))]),
        people,
        [(0, None)] * len(minutes) + [(0, w) for w in np.outer(seats, np.diff(edges)).ravel()],
    )
    return minutes @ best.x[: len(minutes)], best.fun


def check_seating(evaluation, name):
    """Everyone is on a ride of their own pair, within the seats, at the stated cost."""
    case, seating = evaluation.case, evaluation._seating[name]
    model, groups = case._model, case._model.groups
    calls = [call for train in evaluation.plan.trains for call in train.calls]
    seats = [model.settings.trains[t.type].seats for t in evaluation.plan.trains for _ in t.calls]
    placed, load, seconds = Counter(), np.zeros(len(calls)), 0
    for g, on, off, people in zip(
        seating.group, seating.board, seating.alight, seating.passengers, strict=True
    ):
        pair = groups.origin[g], groups.destination[g]
        placed[g] += people
        if on < 0:
            seconds += people * (model.fastest_s[pair] + 86_400)
            continue
        assert [calls[on].station, calls[off].station] == [case.stations[end] for end in pair]
        leave = calls[on].departure
        seconds += people * (abs(leave - groups.wished[g]) + calls[off].arrival - leave)
        load[on:off] += people
    wanted = groups.passengers[:, case.days.index(name)]
    assert [placed[g] for g in range(len(wanted))] == pytest.approx(wanted, abs=1e-6)
    assert seating.load == pytest.approx(load, abs=1e-5)
    assert (load <= np.add(seats, 1e-6)).all()
    assert evaluation.days[name].passenger_cost == pytest.approx(seconds / 60)


@pytest.mark.parametrize("seed", range(24))
def test_the_cost_is_the_whole_programmes(seed, monkeypatch):
    monkeypatch.setattr(subproblems, "_SMALL", 1 if seed % 2 else 20)
    monkeypatch.setattr(assignment, "_ROUNDS", seed % 3 * 50)  # the start must not matter
    case, plan = random_instance(seed)
    evaluation = trainplan.evaluate(case, plan)
    assert any(seating.seat_value.any() for seating in evaluation._seating.values())
    for name, costs in evaluation.days.items():
        assert costs.passenger_cost == pytest.approx(whole_programme(case, plan, name)[0], rel=1e-9)
        assert costs.error_bound == 0
        assert costs.unserved == 0 or costs.unserved > 1e-3
        check_seating(evaluation, name)


@pytest.mark.parametrize("seed", range(4))
def test_crowded_assignments_match_a_finely_cut_programme(seed):
    a, b, from_load = 8, (0.5, 1, 2, 4)[seed], (0.5, 0, 0.7, 0.3)[seed]
    case, plan = random_instance(seed, crowding={"a": a, "b": b, "from_load": from_load})
    evaluation = trainplan.evaluate(case, plan)
    seats = np.array([{"short": 40, "long": 90}[t.type] for t in plan.trains for _ in t.calls])
    share = np.maximum(evaluation._seating["D1"].load / seats, from_load)
    crowding = a * seats @ (share ** (b + 1) - from_load ** (b + 1)) / (b + 1)
    minutes, with_crowding = whole_programme(case, plan, "D1")
    assert evaluation.days["D1"].passenger_cost + crowding == pytest.approx(with_crowding, rel=1e-6)
    assert evaluation.days["D1"].passenger_cost == pytest.approx(minutes, rel=1e-3)
    check_seating(evaluation, "D1")


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("stopped", ["at once", "in the programme"])
def test_an_unfinished_assignment_is_feasible_and_its_bound_holds(seed, stopped, monkeypatch):
    crowding = {"crowding": {"a": 8, "b": 2, "from_load": 0.5}} if seed % 2 else {}
    case, plan = random_instance(seed, **crowding)
    best = day(case, plan)
    solve, allowed = Programme.solve, iter(range(seed // 4))
    monkeypatch.setattr(assignment, "_ROUNDS", 10)
    monkeypatch.setattr(
        Programme, "solve", lambda *args: None if next(allowed, None) is None else solve(*args)
    )
    rough = trainplan.evaluate(case, plan, seconds=0 if stopped == "at once" else 60, threads=1)
    costs = rough.days["D1"]
    assert costs.error_bound > 0
    assert abs(costs.total_cost - best.total_cost) <= costs.error_bound + 1e-6
    assert crowding or costs.total_cost >= best.total_cost - 1e-6
    check_seating(rough, "D1")


def test_results_do_not_depend_on_threads_or_on_the_other_days():
    case, plan = random_instance(3)
    together = trainplan.evaluate(case, plan, threads=2).days
    assert trainplan.evaluate(case, plan, threads=1).days == together
    assert day_costs(case, plan, ["D2"]) == {"D2": together["D2"]}
