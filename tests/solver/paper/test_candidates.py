import numpy as np
import polars as pl
import pytest

import trainplan
from builders import EXAMPLES, columns, make_case
from trainplan.io.candidate_table import read_candidates
from trainplan.solver.paper.candidates import Slot, day_candidates, merge_days

FIVE = [("A", "B", 1), ("B", "C", 1), ("C", "D", 1), ("D", "E", 1)]
RING = [("A", "B", 10), ("B", "D", 10), ("A", "C", 12), ("C", "D", 12)]
TERMINAL = {"terminal": 1}


def counts(case, **options):
    frame = trainplan.candidates(case, **options)
    return {row[:-1]: row[-1] for row in frame.drop("via").rows()}


def supply(case, rows, names=("origin", "destination", "time", "trains", "via", "type")):
    return read_candidates(columns(names, rows), case._model)[0]


def test_three_five_and_four_merge_to_five_and_routes_of_one_day_are_kept():
    """The paper's Figure 3, from demand."""
    demand = [
        ("1", "A", "E", "08:00", 300),
        ("2", "A", "E", "08:00", 500),
        ("3", "A", "E", "08:00", 400),
        ("1", "A", "B", "08:00", 100),
        ("3", "B", "D", "08:00", 200),
    ]
    case = make_case(demand, FIVE, {"B": TERMINAL, "D": TERMINAL})
    by_day = counts(case, load=1, by_day=True)
    assert [by_day[day, "A", "E", "08:00"] for day in "123"] == [3, 5, 4]
    assert counts(case, load=1) == {
        ("A", "E", "08:00"): 5,
        ("A", "B", "08:00"): 1,
        ("B", "D", "08:00"): 2,
    }


def test_days_merge_period_by_period():
    early, late = Slot((0, 1), 0), Slot((0, 1), 1)
    assert merge_days([{early: 3, late: 1}, {early: 2, late: 4}]) == {early: 3, late: 4}


@pytest.mark.parametrize(
    ("passengers", "load", "trains"),
    [(1, 0.5, 1), (149, 0.5, 2), (150, 0.5, 3), (101, 0.9, 2), (300, 0.6, 5), (300, 1, 3)],
)
def test_as_many_trains_as_reach_the_load_and_no_fewer_than_seat_everyone(passengers, load, trains):
    case = make_case([("D", "A", "C", "08:00", passengers)])
    assert counts(case, load=load) == {("A", "C", "08:00"): trains}


def test_the_busiest_section_counts_and_not_the_sum():
    case = make_case([("D", "A", "B", "08:00", 200), ("D", "B", "C", "08:00", 200)])
    assert counts(case, load=1) == {("A", "C", "08:00"): 2}


def test_the_period_is_that_of_leaving_the_first_station():
    case = make_case([("D", "B", "C", "09:00", 10)], [("A", "B", 100), ("B", "C", 10)])
    assert counts(case) == {("A", "C", "07:00"): 1}


def test_too_few_for_a_short_run_ride_the_longer_one():
    demand = [("D", "A", "B", "08:00", 30), ("D", "A", "C", "08:00", 80)]
    case = make_case(demand, stations={"B": TERMINAL})
    assert counts(case, load=0.5) == {("A", "C", "08:00"): 2}
    assert counts(case, load=0.3) == {("A", "B", "08:00"): 1, ("A", "C", "08:00"): 2}


def test_the_gap_rule_has_candidates_in_hours_without_demand():
    demand = [("D", "A", "C", "08:00", 1), ("D", "A", "C", "10:00", 1)]
    case = make_case(demand, rules={"max_gap_min": 25})
    assert counts(case) == {("A", "C", f"{hour:02}:00"): 3 for hour in (8, 9, 10)}


def test_two_ways_between_the_same_terminals_are_told_apart():
    demand = [("D", "A", "B", "08:00", 10), ("D", "A", "C", "08:00", 200)]
    routes = [["A", "B", "D"], ["A", "C", "D"]]
    case = make_case(demand, RING, {"A": TERMINAL, "D": TERMINAL}, routes=routes)
    frame = trainplan.candidates(case, load=1)
    assert dict(frame.select("via", "trains").rows()) == {None: 1, "C": 2}
    assert read_candidates(frame, case._model)[0] == day_candidates(case._model, 1)[0]


@pytest.mark.parametrize("seed", range(10))
def test_on_a_random_tree_each_day_has_seats_on_every_section_and_the_table_reads_back(seed):
    rng = np.random.default_rng(seed)
    names = "ABCDEFGH"
    sections = [
        (names[rng.integers(at)], names[at], int(rng.integers(5, 60))) for at in range(1, 8)
    ]
    demand = [
        (f"D{rng.integers(3)}", *rng.choice(list(names), 2, replace=False), f"{hour}:00", 90)
        for hour in rng.integers(6, 23, 60)
    ]
    case = make_case(demand, sections, dict.fromkeys(names[::3], TERMINAL))
    model = case._model
    days = day_candidates(model)
    for number, found in enumerate(days):
        spare = np.zeros((8, 8))
        for slot, trains in found.items():
            spare[slot.run[:-1], slot.run[1:]] += 100 * trains
        groups = model.ride_groups
        for a, b, people in zip(groups.origin, groups.destination, groups.passengers, strict=True):
            way = model.network.path(a, b)
            spare[way[:-1], way[1:]] -= people[number]
        assert spare.min() >= 0
    for by_day in (False, True):
        table = trainplan.candidates(case, by_day=by_day)
        assert read_candidates(table, model)[0] == merge_days(days)


def test_the_bundled_case_has_about_as_many_as_the_paper():
    frame = trainplan.candidates(trainplan.read_case(EXAMPLES / "shi-ji"))
    assert frame["trains"].sum() == pytest.approx(110, abs=5)
    assert frame.select(pl.struct("origin", "destination").n_unique()).item() == 1


def test_supplied_rows_of_one_period_add_up_and_may_fix_the_type():
    case = make_case(trains={"long": {}, "short": {"seats": 50}})
    rows = [("A", "C", "8:00", 1), ("a", "c", "8:40", 2), ("C", "A", "23:00", 1, None, "short")]
    assert supply(case, rows) == {Slot((0, 1, 2), 2): 3, Slot((2, 1, 0), 16, 1): 1}
    assert supply(case, [("A", "C", "8:00")] * 2) == {Slot((0, 1, 2), 2): 2}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("A", "B", "8:00", 1), "row 2: 'B' is not a terminal"),
        (("A", "A", "8:00", 1), "row 2: no route runs from 'A' to 'A'"),
        (("A", "X", "8:00", 1), "row 2: destination 'X' is not a known station"),
        (("A", "C", "5:00", 1), "row 2: 05:00:00 is outside the day"),
        (("A", "C", "8:00", 1.5), "row 2: 1.5 trains is not a whole number"),
        (("A", "C", "8:00", -1), "row 2: trains '-1' is negative"),
        (("A", "C", "8:00", 0), "0 trains"),
        (("A", "C", "8:00", 1, "B > A"), "row 2: no route runs from 'A' to 'C' by 'B > A'"),
        (("A", "C", "8:00", 1, None, "fast"), "row 2: type 'fast' is not a known train type"),
    ],
)
def test_a_bad_row_is_named(row, message):
    with pytest.raises(trainplan.InputError, match=message):
        supply(make_case(), [row])


@pytest.mark.parametrize("load", [0, -1, 1.5, float("nan"), "0.5"])
def test_a_load_that_is_no_share_is_refused(load):
    with pytest.raises(trainplan.InputError, match="load must be"):
        trainplan.candidates(make_case(), load=load)
