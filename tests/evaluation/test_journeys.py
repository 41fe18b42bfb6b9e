"""Journeys with changes against cases solved on paper, and against a programme of every journey."""

from itertools import permutations

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import trainplan
from builders import make_case, make_plan, plan_of_rows
from trainplan.evaluation.exact import assignment
from trainplan.evaluation.exact.programme import Programme

# A minute costs 1, a train has 100 seats, and 08:00's passengers wish for 08:30. A to B takes 10
# minutes and B to C 20. A change needs 5 minutes and costs 10 more.
UNSERVED = 30 + 1440


def two_routes(demand=(("D1", "A", "C", "08:00", 10),), at_b=None, **settings):
    stations = {"B": {"terminal": 1} | (at_b or {})}
    return make_case(demand, stations=stations, routes=[["A", "B"], ["B", "C"]], **settings)


def day(case, *trains):
    return trainplan.evaluate(case, make_plan(case, *trains)).days["D1"]


@pytest.mark.parametrize(
    ("at_b", "second", "minutes"),
    [
        (None, "08:45:01", 35 + 1 / 60),
        (None, "08:45:00", 35),
        (None, "08:44:59", 80),
        ({"transfer_min": 0}, "08:40:00", 30),
        ({"transfer_min": 0}, "08:39:59", 80),
        ({"transfer_min": 8}, "08:47:59", 80),
    ],
)
def test_a_connection_is_made_or_missed_by_a_second(at_b, second, minutes):
    costs = day(two_routes(at_b=at_b), ("08:30", "AB"), (second, "BC"), ("09:30", "BC"))
    assert costs.passenger_cost == pytest.approx(10 * (minutes + 10), rel=1e-12)
    assert (costs.changes, costs.unserved) == (10, 0)


def test_those_who_miss_the_last_connection_are_unserved_and_take_no_seat():
    case = two_routes()
    evaluation = trainplan.evaluate(case, make_plan(case, ("08:30", "AB"), ("08:44:59", "BC")))
    costs = evaluation.days["D1"]
    assert (costs.unserved, costs.changes, costs.passenger_cost) == (10, 0, 10 * UNSERVED)
    assert not evaluation._seating["D1"].load.any()


def test_a_full_connecting_train_leaves_behind_those_who_lose_least():
    case = two_routes([("D1", "A", "C", "08:00", 60), ("D1", "B", "C", "08:00", 70)])
    plan = make_plan(case, ("08:30", "AB"), ("08:05", "BC"), ("08:45", "BC"), ("09:15", "BC"))
    evaluation = trainplan.evaluate(case, plan)
    # Thirty who start at B leave 25 minutes early instead of 15 late. Those from A would lose 30.
    assert evaluation.days["D1"].passenger_cost == pytest.approx(60 * 45 + 40 * 35 + 30 * 45)
    assert evaluation.loads_frame("D1")["seat_value"].max() == pytest.approx(10)


def test_those_who_do_not_fit_in_the_connecting_train_wait_for_the_next():
    case = two_routes([("D1", "A", "C", "08:00", 90)], trains={"big": {}, "small": {"seats": 50}})
    costs = day(case, ("08:30", "AB"), ("08:45", "BC", "small"), ("09:15", "BC", "small"))
    assert costs.passenger_cost == pytest.approx(50 * 45 + 40 * 75)
    assert day(case, ("08:30", "AB"), ("08:45", "BC", "small")).unserved == pytest.approx(40)


def test_a_change_after_midnight():
    case = two_routes([("D1", "A", "C", "23:00", 10)], day={"start": "00:00", "end": "26:00"})
    plan = make_plan(case, ("23:55", "AB"), ("00:12", "BC"), ("24:09", "BC"), ("24:20", "BC"))
    evaluation = trainplan.evaluate(case, plan)
    assert evaluation.days["D1"].passenger_cost == pytest.approx(10 * (25 + 45 + 10))
    made = ("B", "T1", "24:05:00", "T4", "24:20:00", 15, 10)
    assert evaluation.connections_frame("D1").rows() == [made]


def test_nobody_changes_where_a_train_passes_or_onto_a_train_without_seats():
    kinds = {"standard": {}, "freight": {"seats": 0, "planned": False}}
    case = make_case(trains=kinds, passengers={"changes": "any"})
    assert day(case, ("08:30", "AB"), ("08:45", "BC", "freight")).unserved == 10
    case = make_case([("D1", "A", "D", "08:00", 10)], STAR, passengers={"changes": "any"})
    assert day(case, ("08:30", "AC"), ("09:00", "BD")).unserved == 10
    assert day(case, ("08:30", "ABC"), ("09:00", "BD")).unserved == 0


@pytest.mark.parametrize(("changes", "minutes"), [("needed", 90 + 30), ("any", 35 + 10)])
def test_the_setting_says_whether_a_pair_on_one_route_may_change(changes, minutes):
    case = make_case(passengers={"changes": changes})
    costs = day(case, ("07:00", "AC"), ("08:30", "AB"), ("08:45", "BC"))
    assert costs.passenger_cost == pytest.approx(10 * minutes)


def test_a_through_train_needs_no_change_however_short_its_stop():
    costs = day(two_routes(), ("08:30", "ABC"))
    assert (costs.passenger_cost, costs.changes) == (10 * 32, 0)


def test_nobody_changes_for_nothing_where_changes_are_free():
    free = {"changes": "any", "transfer_min": 0, "transfer_penalty_min": 0}
    case = make_case(passengers=free)
    assert day(case, ("08:42", "BC"), ("08:30", "ABC"), ("08:42", "BC")).changes == 0


def test_a_journey_may_begin_by_going_the_wrong_way():
    case = make_case([("D1", "B", "C", "08:00", 10)], passengers={"changes": "any"})
    rows = [("back", "standard", "B", "08:30", "08:30"), ("back", "standard", "A", "08:40", None)]
    rows += [("fast", "standard", "A", None, "08:45"), ("fast", "standard", "C", "09:15", None)]
    costs = trainplan.evaluate(case, plan_of_rows(case, rows)).days["D1"]
    assert costs.passenger_cost == pytest.approx(10 * (45 + 10))


STAR = [("A", "B", 10), ("B", "C", 20), ("B", "D", 15)]
WAYS = ["ABCD", "XBY", "CZ", "ABC", "BCD"]


def random_network(seed, **settings):
    """A line that one route crosses and another branches off, with too few seats here and there."""
    rng = np.random.default_rng(seed)
    sections = [(*ends, int(rng.integers(5, 25))) for ends in ("AB", "BC", "CD", "XB", "BY", "CZ")]
    demand = [
        ("D1", a, b, "08:00", round(rng.exponential(14) + 0.1, 1))
        for a, b in permutations("ABCDXYZ", 2)
    ]
    case = make_case(
        demand,
        sections,
        {"B": {"terminal": 1, "transfer_min": int(rng.integers(8))}, "C": {"terminal": 1}},
        routes=[["A", "D"], ["X", "Y"], ["C", "Z"]],
        trains={"short": {"seats": 30}, "long": {"seats": 80, "speed_kmh": 90}},
        day={"wish_step_min": 30},
        passengers={
            "changes": ("needed", "any")[seed % 2],
            "transfer_penalty_min": int(rng.choice([0, 3, 10])),
        },
        **settings,
    )
    trains = [
        (
            f"{rng.integers(8, 10)}:{rng.integers(60):02}",
            [way[0], *(station for station in way[1:-1] if rng.random() < 0.8), way[-1]],
            str(rng.choice(["short", "long"])),
        )
        for line in WAYS
        for way in (line, line[::-1])
        for _ in range(rng.integers(1, 3))
    ]
    return case, make_plan(case, *trains)


def calls_of(case, plan):
    """Each call of the plan, its train's name and its train's seats."""
    kinds = case._model.settings.trains
    rows = [(call, t.name, kinds[t.type].seats) for t in plan.trains for call in t.calls]
    return zip(*rows, strict=True)


def every_journey(case, plan):
    """Each list of rides that can be made and that gets off nowhere twice. A ride is two calls."""
    calls, train, _ = calls_of(case, plan)
    stops = [at for at, call in enumerate(calls) if call.stop]
    rides = [(on, off) for on in stops for off in stops if on < off and train[on] == train[off]]
    transfer_s = dict(zip(case.stations, case._model.transfer_s, strict=True))
    journeys = [[ride] for ride in rides]
    for journey in journeys:  # The list grows meanwhile.
        end, seen = calls[journey[-1][1]], {calls[off].station for _, off in journey}
        journeys += [
            [*journey, (on, off)]
            for on, off in rides
            if calls[on].station == end.station
            and calls[on].departure >= end.arrival + transfer_s[end.station]
            and calls[off].station not in seen
        ]
    return journeys


def minutes_of(case, calls, journey, wished):
    leaves, arrives = calls[journey[0][0]].departure, calls[journey[-1][1]].arrival
    penalty = case._model.settings.passengers.transfer_penalty_min * (len(journey) - 1)
    return (abs(leaves - wished) + arrives - leaves) / 60 + penalty


def may_change(case, ends):
    on_a_route = any(set(ends) <= set(way) for way in WAYS)
    return case._model.settings.passengers.changes == "any" or not on_a_route


def whole_programme(case, plan, pieces=300):
    """Passenger minutes, and those plus crowding, with every journey and section written out."""
    model, (calls, _, seats) = case._model, calls_of(case, plan)
    groups, crowding, by_ends = model.groups, model.settings.crowding, {}
    for journey in every_journey(case, plan):
        ends = calls[journey[0][0]].station, calls[journey[-1][1]].station
        if len(journey) == 1 or may_change(case, ends):
            by_ends.setdefault(ends, []).append(journey)
    columns = []
    for group, (a, b) in enumerate(zip(groups.origin, groups.destination, strict=True)):
        columns.append((model.fastest_s[a, b] / 60 + 1440, group, []))
        for journey in by_ends.get((case.stations[a], case.stations[b]), []):
            columns.append((minutes_of(case, calls, journey, groups.wished[group]), group, journey))
    minutes = np.array([column[0] for column in columns])
    belongs, uses = (np.zeros((len(rows), len(columns))) for rows in (groups.wished, calls))
    for at, (_, group, journey) in enumerate(columns):
        belongs[group, at] = 1
        for on, off in journey:
            uses[on:off, at] += 1
    if crowding is None:
        best = linprog(minutes, uses, seats, belongs, groups.passengers[:, 0])
        return best.fun, best.fun
    edges = np.linspace(crowding.from_load, 1, pieces + 1)
    slopes = np.tile(crowding.a * ((edges[1:] + edges[:-1]) / 2) ** crowding.b, len(seats))
    best = linprog(
        np.append(minutes, slopes),
        sparse.hstack([uses, -sparse.kron(sparse.eye(len(seats)), np.ones(pieces))]),
        np.multiply(seats, crowding.from_load),
        sparse.hstack([belongs, sparse.csr_array((belongs.shape[0], len(slopes)))]),
        groups.passengers[:, 0],
        [(0, None)] * len(minutes) + [(0, w) for w in np.outer(seats, np.diff(edges)).ravel()],
    )
    return minutes @ best.x[: len(minutes)], best.fun


def check_seating(evaluation):
    """Everyone makes a real journey of their own pair, within the seats, at the stated cost."""
    case, seating, costs = evaluation.case, evaluation._seating["D1"], evaluation.days["D1"]
    model, groups, (calls, train, seats) = (
        case._model,
        case._model.groups,
        calls_of(case, evaluation.plan),
    )
    journeys = [[] for _ in seating.group]
    for flow, on, off in zip(*seating.rides(), strict=True):
        assert on < off and train[on] == train[off] and calls[on].stop and calls[off].stop
        if journeys[flow]:
            before = calls[journeys[flow][-1][1]]
            ready = before.arrival + model.transfer_s[case.stations.index(before.station)]
            assert calls[on].station == before.station and calls[on].departure >= ready
        journeys[flow].append((on, off))
    load, minutes, changes = np.zeros(len(calls)), 0, 0
    for group, journey, people in zip(seating.group, journeys, seating.passengers, strict=True):
        pair = groups.origin[group], groups.destination[group]
        if not journey:
            minutes += people * (model.fastest_s[pair] / 60 + 1440)
            continue
        ends = [calls[journey[0][0]].station, calls[journey[-1][1]].station]
        assert ends == [case.stations[end] for end in pair]
        assert len(journey) == 1 or may_change(case, ends)
        minutes += people * minutes_of(case, calls, journey, groups.wished[group])
        changes += people * (len(journey) - 1)
        for on, off in journey:
            load[on:off] += people
    placed = np.bincount(seating.group, seating.passengers)
    assert placed == pytest.approx(groups.passengers[:, 0], abs=1e-6)
    assert seating.load == pytest.approx(load, abs=1e-5)
    assert (load <= np.add(seats, 1e-6)).all()
    assert (costs.passenger_cost, costs.changes) == pytest.approx((minutes, changes))


@pytest.mark.parametrize("seed", range(18))
def test_the_cost_is_that_of_a_programme_over_every_journey(seed, monkeypatch):
    monkeypatch.setattr(assignment, "_ROUNDS", seed % 3 * 50)  # The start must not matter.
    case, plan = random_network(seed)
    evaluation = trainplan.evaluate(case, plan)
    costs = evaluation.days["D1"]
    assert costs.changes > 0 and evaluation._seating["D1"].seat_value.any()
    assert costs.passenger_cost == pytest.approx(whole_programme(case, plan)[0], rel=1e-9)
    assert costs.error_bound == 0
    check_seating(evaluation)


@pytest.mark.parametrize("seed", range(4))
def test_crowded_journeys_match_a_finely_cut_programme(seed):
    a, b, from_load = 8, (0.5, 1, 2, 4)[seed], (0.5, 0, 0.7, 0.3)[seed]
    case, plan = random_network(seed, crowding={"a": a, "b": b, "from_load": from_load})
    evaluation = trainplan.evaluate(case, plan)
    seats = np.array([*calls_of(case, plan)][2])
    share = np.maximum(evaluation._seating["D1"].load / seats, from_load)
    crowding = a * seats @ (share ** (b + 1) - from_load ** (b + 1)) / (b + 1)
    minutes, with_crowding = whole_programme(case, plan)
    assert evaluation.days["D1"].passenger_cost + crowding == pytest.approx(with_crowding, rel=1e-7)
    assert evaluation.days["D1"].passenger_cost == pytest.approx(minutes, rel=1e-4)
    check_seating(evaluation)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("stopped", ["at once", "in the programme"])
def test_unfinished_journeys_are_real_and_their_bound_holds(seed, stopped, monkeypatch):
    crowding = {"crowding": {"a": 8, "b": 2, "from_load": 0.5}} if seed % 4 > 1 else {}
    case, plan = random_network(seed, **crowding)
    best = trainplan.evaluate(case, plan).days["D1"]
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
    check_seating(rough)
