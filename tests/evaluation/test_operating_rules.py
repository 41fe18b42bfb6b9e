"""Single track, platforms, closures, trainsets and fixed trains: each just kept and just broken."""

import pytest

from trainplan import Train
from worlds import SECOND, STARTS, World

SINGLE = [("A", "B", 10, None, None, 1), ("B", "C", 20, None, None, 1)]
FREIGHT = {"standard": {}, "freight": {"seats": 0, "planned": False}}


@pytest.fixture(params=STARTS)
def world(request):
    return World(request.param)


def test_each_direction_has_its_own_run_time(world):
    uphill = [("A", "B", 10), ("B", "C", 20), ("B", "A", 10, 13)]
    assert not world.broken(world.train(0), world.train(0, first=13, way="CBA"), sections=uphill)
    (found,) = world.check(world.train(0, first=13 - SECOND, way="CBA"), sections=uphill)
    assert (found.setting, found.stations) == ("run_min in sections.csv", ("B", "A"))


def test_a_train_enters_single_track_a_crossing_time_after_an_opposing_one_has_left(world):
    out, case = world.train(0), {"sections": SINGLE, "rules": {"crossing_min": 2}}
    assert not world.broken(out, world.train(1), world.train(35, way="CBA"), **case)
    (close,) = world.check(out, world.train(34 - SECOND, way="CBA"), **case)
    assert (close.rule, close.setting) == ("single_track", "rules.crossing_min")
    assert (close.trains, close.stations) == (("T1", "T2"), ("C", "B"))
    (meeting,) = world.check(out, world.train(20, way="CBA"), **case)
    assert (meeting.setting, meeting.time) == ("tracks in sections.csv", world.zero + 20 * 60)
    assert not world.broken(out, world.train(20, way="CBA"))


def test_a_slow_train_is_met_although_a_later_one_has_left_the_section(world):
    trains = world.train(0, second=60), world.train(5), world.train(50, way="CBA")
    assert [found.trains for found in world.check(*trains, sections=SINGLE)] == [("T1", "T3")]


def test_opposing_trains_cross_only_at_a_loop(world):
    trains, no_loop = (world.train(10), world.train(0, way="CBA")), {"B": {"passing": 0}}
    assert not world.broken(*trains, sections=SINGLE)
    assert not world.broken(*trains, sections=[SINGLE[0], ("B", "C", 20)], stations=no_loop)
    (found,) = world.check(*trains, sections=SINGLE, stations=no_loop)
    assert (found.rule, found.setting) == ("single_track", "passing in stations.csv")
    assert (found.stations, found.time) == (("B",), world.zero + 20 * 60)


def test_platforms_count_both_directions_and_are_free_in_the_second_of_leaving(world):
    one, back = {"B": {"platforms": 1}}, world.train(0, way="CBA")
    assert not world.broken(
        back, world.train(12), world.train(11, stay=0, stop=False), stations=one
    )
    assert not world.broken(back, world.train(11), stations={"B": {"platforms": 2}})
    (found,) = world.check(back, world.train(12 - SECOND), stations=one)
    assert (found.rule, found.trains, found.stations) == ("platforms", ("T1", "T2"), ("B",))
    assert found.time == world.zero + 22 * 60 - 1


def test_a_train_stands_before_its_start_and_after_its_end(world):
    case = {"stations": {"C": {"platforms": 1}}, "trains": {"standard": {"terminal_min": 4}}}
    assert not world.broken(world.train(0), world.train(40, way="CBA"), **case)
    assert world.broken(world.train(0), world.train(40 - SECOND, way="CBA"), **case) == [
        ("platforms", "platforms in stations.csv")
    ]


def test_a_train_without_seats_needs_no_platform(world):
    goods = Train("G", "freight", world.train(0, stay=30))
    case = {"stations": {"B": {"platforms": 1}}, "trains": FREIGHT, "fixed": [goods]}
    assert not world.broken(goods, world.train(5), **case)


def test_no_train_is_on_a_closed_section_in_either_direction(world):
    closures = [("C", "B", world.clock(32), world.clock(72))]
    assert not world.broken(world.train(0), world.train(60), closures=closures)
    for train in (world.train(SECOND), world.train(60 - SECOND), world.train(40, way="CBA")):
        (found,) = world.check(train, closures=closures)
        assert (found.rule, set(found.stations)) == ("closure", {"B", "C"})


def test_a_fleet_is_limited_and_turns_round_in_its_own_time(world):
    fleet = {"standard": {"trainsets": 1, "turnaround_min": 8}}
    assert not world.broken(world.train(0), world.train(40, way="CBA"), trains=fleet)
    (found,) = world.check(world.train(0), world.train(40 - SECOND, way="CBA"), trains=fleet)
    assert (found.rule, found.setting) == ("trainsets", "trains.standard.trainsets")
    assert (found.trains, found.stations) == (("T2",), ("C",))


def test_a_set_that_is_not_back_by_the_next_morning_makes_one_more(world):
    case = {"trains": {"standard": {"trainsets": 1}}, "day": {"end": world.clock(1400)}}
    assert not world.broken(world.train(0), world.train(1398, way="CBA"), **case)
    late = world.evaluate(world.train(0), world.train(1398 + SECOND, way="CBA"), **case)
    assert late.trainsets == {"standard": 2}
    assert [found.rule for found in late.violations] == ["trainsets"]


@pytest.mark.parametrize("key", ["trainsets", "trainset_cost"])
def test_a_limit_or_a_cost_for_trainsets_demands_balance(world, key):
    trains, fleet = (world.train(0), world.train(60, way="CBA")), {"standard": {key: 5}}
    assert not world.broken(*trains, trains=fleet)
    assert not world.broken(*trains, world.train(120))
    found = world.check(*trains, world.train(120), trains=fleet)
    assert [(one.rule, one.stations) for one in found] == [("balance", ("A",)), ("balance", ("C",))]
    assert all(key in one.setting and one.trains == ("T3",) for one in found)


def test_each_trainset_costs_the_operator_once(world):
    trains = world.train(0), world.train(5), world.train(60, way="CBA"), world.train(70, way="CBA")
    evaluation = world.evaluate(*trains, trains={"standard": {"trainset_cost": 1000}})
    assert evaluation.operator_cost == 4 * 132 + 2 * 1000
    assert evaluation.days["D1"].total_cost == pytest.approx(0.5 * 2528 + 0.5 * 10 * (25 + 32))


def test_a_plan_holds_each_fixed_train_to_the_second(world):
    fixed = [Train("F", "standard", world.train(0))]
    assert not world.broken(*fixed, fixed=fixed)
    for train, what in (
        (world.train(0), "is missing"),
        (Train("F", "standard", world.train(0, second=20 + SECOND)), "should have a stop at C"),
    ):
        (found,) = world.check(train, fixed=fixed)
        assert (found.rule, found.trains) == ("fixed", ("F",))
        assert what in found.message


def test_a_fixed_train_may_start_anywhere_at_any_time_and_speed(world):
    _, b, c = world.train(-60, stay=0, second=5)
    odd = Train("F", "standard", (b, c))
    assert not world.broken(odd, fixed=[odd])
    assert {rule for rule, _ in world.broken(odd)} == {"timing"}


def test_only_fixed_trains_have_a_type_that_is_not_planned(world):
    goods = Train("G", "freight", world.train(0))
    assert world.broken(goods, trains=FREIGHT) == [("fixed", "trains.freight.planned")]


@pytest.mark.parametrize(
    ("rule", "case", "other"),
    [
        ("headway", {"rules": {"headway_min": 3}}, {}),
        ("capacity", {"rules": {"trains_per_hour": 1}}, {}),
        ("platforms", {"stations": {"B": {"platforms": 1}}}, {}),
        ("passing", {"stations": {"B": {"passing": 0}}}, {"stay": 0, "stop": False}),
        ("single_track", {"sections": SINGLE}, {"way": "CBA"}),
    ],
)
def test_a_clash_among_fixed_trains_alone_is_a_warning(world, rule, case, other):
    both = Train("F", "standard", world.train(0)), Train("G", "standard", world.train(1, **other))
    alone = world.evaluate(*both, fixed=both, **case)
    assert not alone.violations
    assert any(warning.startswith("fixed trains clash") for warning in alone.case.warnings)
    mixed = world.evaluate(*both, fixed=both[:1], **case)
    assert {found.rule for found in mixed.violations} == {rule}
    assert not mixed.case.warnings


def test_a_fixed_train_in_a_closure_is_a_warning(world):
    train, closures = Train("F", "standard", world.train(0)), [("A", "B", "00:00", "30:00")]
    evaluation = world.evaluate(train, fixed=[train], closures=closures)
    assert not evaluation.violations
    assert "F runs from A to B" in evaluation.case.warnings[0]


def test_a_fixed_train_hides_no_clash_between_another_and_a_planned_one(world):
    fixed = [Train(name, "standard", world.train(at)) for name, at in (("F", 1), ("G", 2))]
    found = world.check(world.train(0), *fixed, fixed=fixed, rules={"headway_min": 3})
    assert {one.trains for one in found} == {("T1", "F"), ("T1", "G")}


def test_only_a_gap_lets_a_plan_be_run(world):
    rules = {"headway_min": 3, "max_gap_min": 10}
    found = world.check(world.train(0), world.train(1), rules=rules)
    assert {one.rule: one.stops_running for one in found} == {"headway": True, "gap": False}
