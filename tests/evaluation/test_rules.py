"""Each rule, just kept and just broken, by day and again past midnight."""

import pytest

from worlds import SECOND, STARTS, World


@pytest.fixture(params=STARTS)
def world(request):
    return World(request.param)


def test_trains_start_within_the_day(world):
    assert not world.broken(world.train(0), world.train(300))
    assert world.broken(world.train(-SECOND)) == [("timing", "day.start")]
    assert world.broken(world.train(300 + SECOND)) == [("timing", "day.end")]


def test_trains_start_and_end_at_terminals_and_stop_there(world):
    a, b, c = world.train(0, stay=0)
    assert not world.broken((a, b), (b, c), stations={"B": {"terminal": 1}})
    assert world.broken((a, b), (b, c)) == [("timing", "terminal in stations.csv")] * 2
    passing = a._replace(stop=False), b._replace(stop=False), c
    assert [str(found) for found in world.check(passing)] == [
        "timing: T1 starts at A without stopping there"
    ]


def test_a_section_takes_its_run_time_or_more(world):
    assert not world.broken(world.train(0), world.train(30, first=15))
    (found,) = world.check(world.train(0, second=20 - SECOND))
    assert found.message == "T1 takes 19 min 59 s from B to C and needs 20 min"
    assert (found.setting, found.stations) == ("trains.standard.speed_kmh", ("B", "C"))
    slow = [("A", "B", 10, 12), ("B", "C", 20, 5)]
    assert not world.broken(world.train(0, first=12), sections=slow)
    assert world.broken(world.train(0), sections=slow) == [("timing", "run_min in sections.csv")]


def test_a_stop_takes_its_dwell_time_or_more_and_passing_none(world):
    assert not world.broken(world.train(0, stay=9), world.train(30, stay=0, stop=False))
    assert world.broken(world.train(0, stay=2 - SECOND)) == [
        ("timing", "trains.standard.dwell_min")
    ]
    assert world.broken(world.train(0, stay=SECOND, stop=False)) == [("timing", "")]
    assert not world.broken(world.train(0, stay=1), stations={"B": {"dwell_min": 1}})
    assert world.broken(world.train(0), stations={"B": {"dwell_min": 3}}) == [
        ("timing", "dwell_min in stations.csv")
    ]


def test_every_train_stops_where_it_must(world):
    stations = {"B": {"always_stop": 1}}
    assert not world.broken(world.train(0), stations=stations)
    assert world.broken(world.train(0, stay=0, stop=False), stations=stations) == [
        ("timing", "always_stop in stations.csv")
    ]


def test_capacity_counts_entries_by_section_direction_and_period(world):
    rules, two = {"trains_per_hour": 2}, (world.train(0), world.train(5))
    assert not world.broken(*two, world.train(60), world.train(7, way="CBA"), rules=rules)
    (found,) = world.check(*two, world.train(60 - SECOND), rules=rules)
    assert (found.rule, found.setting) == ("capacity", "rules.trains_per_hour")
    assert (found.trains, found.stations, found.time) == (
        ("T1", "T2", "T3"),
        ("A", "B"),
        world.zero,
    )


def test_capacity_is_pro_rata_and_a_sections_own_limit_counts(world):
    two, half = (world.train(0), world.train(5)), {"period_min": 30, "wish_step_min": 30}
    assert not world.broken(*two, rules={"trains_per_hour": 4}, day=half)
    assert len(world.broken(*two, rules={"trains_per_hour": 3}, day=half)) == 2
    sections = [("A", "B", 10, None, 2), ("B", "C", 20, None, 1)]
    assert world.broken(*two, rules={"trains_per_hour": 1}, sections=sections) == [
        ("capacity", "trains_per_hour in sections.csv")
    ]


def test_headway_holds_at_both_ends_of_a_section(world):
    rules, first = {"headway_min": 3}, world.train(0)
    assert not world.broken(first, world.train(3), world.train(1, way="CBA"), rules=rules)
    assert not world.broken(first, first)
    (entering,) = world.check(first, world.train(3 - SECOND, first=11), rules=rules)
    assert (entering.rule, entering.trains, entering.stations) == (
        "headway",
        ("T1", "T2"),
        ("A", "B"),
    )
    (leaving,) = world.check(world.train(0, second=20 + SECOND), world.train(3), rules=rules)
    assert leaving.stations == ("B", "C")


def test_trains_overtake_only_in_stations_that_allow_it(world):
    rules, held, fast = (
        {"headway_min": 3},
        world.train(0, stay=6),
        world.train(3, stay=0, stop=False),
    )
    narrow = {"B": {"passing": 0}}
    assert not world.broken(held, fast, rules=rules)
    assert not world.broken(
        held, world.train(3, stay=6), world.train(52, way="CBA"), stations=narrow
    )
    assert not world.broken(world.train(9, stay=20), world.train(0, way="CBA"), stations=narrow)
    (found,) = world.check(held, fast, rules=rules, stations=narrow)
    assert (found.rule, found.trains, found.stations) == ("passing", ("T1", "T2"), ("B",))
    (found,) = world.check(world.train(0, second=40), world.train(5), rules=rules)
    assert found.message == f"T2 overtakes T1 on the way from B to C at {world.clock(17)}"


@pytest.mark.parametrize(
    ("departures", "faults"),
    [
        ((90, 150), []),
        ((90 + SECOND, 150), ["first train"]),
        ((90, 150 - SECOND), ["last train"]),
        ((90, 150 + SECOND), ["no train leaves between"]),
        ((30, 90, 150, 210, 300), []),  # a gap outside the window is free
        ((0, 70, 130, 190), ["no train leaves between"]),
        ((), ["no direct train"]),
    ],
)
def test_gaps_between_the_first_and_last_wished_times(world, departures, faults):
    trains = map(world.train, departures)
    found = world.check(*trains, wishes=(0, 180), rules={"max_gap_min": 60})  # 30 and 210
    assert [(one.rule, one.stations) for one in found] == [("gap", ("A", "C"))] * len(faults)
    assert all(fault in one.message for fault, one in zip(faults, found, strict=True))


def test_the_gap_limit_is_the_one_in_force_when_the_earlier_train_leaves(world):
    peak = f"{world.clock(60)}-{world.clock(120)}"
    case = {
        "wishes": (0, 120),
        "rules": {"max_gap_min": 90, "peak_max_gap_min": 30, "peaks": [peak]},
    }
    assert not world.broken(*map(world.train, (59, 149)), **case)
    assert not world.broken(*map(world.train, (60, 90, 120, 210)), **case)
    assert world.broken(*map(world.train, (60, 91)), **case) == [("gap", "rules.peak_max_gap_min")]


def test_only_trains_that_stop_close_a_gap_and_thin_pairs_are_exempt(world):
    passing, rules = world.train(30, stay=0, stop=False), {"max_gap_min": 60}
    assert world.broken(passing, pair="AB", rules=rules) == [("gap", "rules.max_gap_min")]
    assert world.broken(passing, pair="AB", rules=rules | {"max_gap_from_passengers": 10})
    assert not world.broken(passing, pair="AB", rules=rules | {"max_gap_from_passengers": 11})


def test_the_gap_window_opens_when_a_train_can_be_there(world):
    case = {"pair": "BC", "day": {"period_min": 2, "wish_step_min": 2}, "rules": {"max_gap_min": 5}}
    assert not world.broken(world.train(3), **case)  # wished at 1, reachable at 10, leaves at 15
    assert world.broken(world.train(3 + SECOND), **case) == [("gap", "rules.max_gap_min")]
