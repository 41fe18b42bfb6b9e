"""What an evaluation says about changes of train: counts, frames, near misses and advice."""

import pytest

import trainplan
from builders import make_case, make_plan, refusal
from trainplan.cli.tables import notes
from trainplan.evaluation.advice import change_advice

# A minute costs 1, a train has 100 seats, and 08:00's passengers wish for 08:30. A change needs 5
# minutes and costs 10 more.
SECTIONS = [("A", "B", 10), ("B", "C", 20), ("C", "D", 10)]
TERMINALS = {"B": {"terminal": 1}, "C": {"terminal": 1}}
DEMAND = [
    ("D1", "A", "C", "08:00", 30),
    ("D1", "A", "D", "08:00", 10),
    ("D1", "D", "A", "08:00", 4),
]


def three_routes(*trains, demand=DEMAND):
    case = make_case(demand, SECTIONS, TERMINALS, routes=[["A", "B"], ["B", "C"], ["C", "D"]])
    return trainplan.evaluate(case, make_plan(case, *trains))


@pytest.fixture(scope="module")
def evaluation():
    """T2 leaves B two minutes too soon for those who come on T1."""
    return three_routes(("08:20", "AB"), ("08:33", "BC"), ("08:50", "BC"), ("09:20", "CD"))


def test_changes_are_counted_with_their_places_and_waits(evaluation):
    assert evaluation.days["D1"].changes == 50
    assert evaluation.to_dict()["transfers"]["D1"] == {
        "passengers": 40,
        "stations": {"B": 40, "C": 10},
        "mean_wait_min": 18,
        "wait_min": {"B": 20, "C": 10},
    }
    said = " ".join(notes(evaluation))
    assert "at B (40), C (10)" in said and "18.0 min" in said


def test_the_journeys_frame_holds_everyone(evaluation):
    assert evaluation.journeys_frame("D1").rows() == [
        (
            "A",
            "C",
            "08:30:00",
            30,
            True,
            "08:20:00",
            "09:10:00",
            10,
            50,
            1,
            20,
            ["T1", "T3"],
            ["B"],
        ),
        (
            "A",
            "D",
            "08:30:00",
            10,
            True,
            "08:20:00",
            "09:30:00",
            10,
            70,
            2,
            30,
            ["T1", "T3", "T4"],
            ["B", "C"],
        ),
        ("D", "A", "08:30:00", 4, False, *[None] * 8),
    ]


def test_the_loads_frame_counts_those_who_change(evaluation):
    frame = evaluation.loads_frame("D1")
    assert frame["train"].to_list() == ["T1", "T1", "T2", "T2", "T3", "T3", "T4", "T4"]
    assert frame["boardings"].to_list() == frame["load"].to_list() == [40, 0, 0, 0, 40, 0, 10, 0]
    assert frame["alightings"].to_list() == [0, 40, 0, 0, 0, 40, 0, 10]
    assert set(frame["seats"]) == {100}


def test_the_connections_frame_joins_those_who_make_the_same_change(evaluation):
    assert evaluation.connections_frame("D1").rows() == [
        ("B", "T1", "08:30:00", "T3", "08:50:00", 20, 40),
        ("C", "T3", "09:10:00", "T4", "09:20:00", 10, 10),
    ]


def test_a_near_miss_says_by_how_much_it_fails_and_what_it_costs(evaluation):
    missed = ("B", "T1", "08:30:00", "T2", "08:33:00", 2, 40, 17, 40 * 17)
    assert evaluation.near_misses_frame("D1").rows() == [pytest.approx(missed)]


@pytest.mark.parametrize(
    ("other", "short_min"),
    [
        (("08:34:59", "BC"), [1 / 60]),
        (("08:25:00", "BC"), [10]),
        (("08:24:59", "BC"), []),
        (("08:35:00", "BC"), []),  # It is caught.
        (("08:33:00", "BA"), []),  # It goes another way.
        (("08:33:00", "BD"), []),  # It does not stop at C.
    ],
)
def test_only_a_useful_train_that_has_just_left_is_a_near_miss(other, short_min):
    found = three_routes(("08:20", "AB"), ("08:50", "BC"), other, demand=DEMAND[:1])
    assert found.near_misses_frame("D1")["short_min"].to_list() == pytest.approx(short_min)


@pytest.mark.parametrize("trains", [[], [("08:30", "ABC")]])
def test_frames_keep_their_columns_when_nobody_changes(evaluation, trains):
    plain = three_routes(*trains)
    for name in ("journeys_frame", "loads_frame", "connections_frame", "near_misses_frame"):
        assert getattr(plain, name)("D1").schema == getattr(evaluation, name)("D1").schema
    assert plain.connections_frame("D1").is_empty() and plain.near_misses_frame("D1").is_empty()


def test_an_unknown_day_is_refused(evaluation):
    assert "no day 'D2'" in refusal(evaluation.journeys_frame, "D2")
    assert "no day 0" in refusal(evaluation.loads_frame, 0)


CONNECTING = [("08:30", "AB"), ("08:45", "BC")]


def advice(*trains, demand=(("D1", "A", "C", "08:00", 10),), **settings):
    case = make_case(demand, **settings)
    return " ".join(change_advice(trainplan.evaluate(case, make_plan(case, *trains))))


def test_the_advice_names_the_setting_where_a_change_would_serve():
    said = advice(*CONNECTING)
    assert "10 passengers are left unserved (all from A to C)" in said
    assert 'passengers.changes = "any"' in said
    assert "10 passengers are an hour or more from" in advice(("14:00", "AC"), *CONNECTING)
    crowd = [("D1", "A", "C", "08:00", 130)]
    assert "30 passengers are left unserved" in advice(("08:30", "AC"), *CONNECTING, demand=crowd)


def test_there_is_no_advice_where_a_change_would_not_help():
    assert not advice(*CONNECTING, passengers={"changes": "any"})
    assert not advice(("08:30", "AB"), ("08:44", "BC"))
    assert not advice(("09:15", "AC"), *CONNECTING)
    full = [("D1", "A", "C", "08:00", 10), ("D1", "B", "C", "08:00", 100)]
    assert not advice(*CONNECTING, demand=full)
