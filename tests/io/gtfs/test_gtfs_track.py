"""Which sections a feed's trips imply, and how long they are."""

import random
import tomllib
from itertools import pairwise

import pytest

from feeds import (
    LINE,
    degrees,
    evaluated,
    feed_tables,
    imported,
    sections,
    spelled,
    warning,
    with_column,
)

FORK = LINE | {"X": (1, 15), "Y": (4, 30)}
RING = {"A": (0, 0), "B": (0, 5), "C": (5, 5), "D": (5, 0)}
BEND = {"A": (0, 0), "B": (0, 10), "C": (8, 10), "D": (8, 0)}


@pytest.mark.parametrize(
    ("places", "trips", "expected"),
    [
        (LINE, ["A 8:00, B 8:10, C 8:20, D 8:30", "D 9:00, A 9:25"], "AB BC CD"),
        (LINE, ["A 8:00, B 8:10", "B 9:00, C 9:10, D 9:20", "A 9:00, D 9:25"], "AB BC CD"),
        (LINE, ["A 8:00, B 8:10, D 8:30", "A 9:00, C 9:20, D 9:30"], "AB BC CD"),
        (FORK, ["A 8:00, B 8:10, C 8:20", "A 9:00, B 9:10, X 9:15, Y 9:30"], "AB BC BX XY"),
        (FORK, ["A 8:00, B 8:10, C 8:20", "B 8:00, X 8:05", "A 9:00, X 9:14"], "AB BC BX"),
        (BEND, ["A 8:00, B 8:10, C 8:20, D 8:30", "A 9:00, D 9:24"], "AB BC CD"),
        (BEND, ["A 8:00, B 8:10, C 8:20, D 8:30", "A 9:00, D 9:08"], "AB AD BC CD"),
        (RING, ["A 8:00, B 8:05, C 8:10, D 8:15, A 8:20"], "AB AD BC CD"),
    ],
    ids=[
        "express",
        "express over two locals",
        "stops by turns",
        "close branches",
        "express past a junction",
        "express round a bend",
        "cut-off",
        "ring",
    ],
)
def test_sections(tmp_path, places, trips, expected):
    imported(tmp_path, feed_tables({f"T{n}": trip for n, trip in enumerate(trips)}, places))
    assert sorted(sections(tmp_path)) == expected.split()
    assert not [fault for fault in evaluated(tmp_path).violations if fault.rule == "timing"]


@pytest.mark.parametrize("seed", range(12))
def test_any_stop_patterns_on_a_winding_line_give_that_line(tmp_path, seed):
    chance, names = random.Random(seed), "ABCDEFGHIJKL"
    places = {name: (chance.uniform(-3, 3), 6 * n) for n, name in enumerate(names)}
    patterns = [
        range(12),
        *(sorted(chance.sample(range(12), chance.randint(2, 8))) for _ in "123456"),
    ]
    trips = {
        f"T{number}": ", ".join(f"{names[n]} {8 + number}:{4 * n:02}" for n in pattern)
        for number, pattern in enumerate(patterns)
    }
    imported(tmp_path, feed_tables(trips, places))
    assert sorted(sections(tmp_path)) == list(map("".join, pairwise(names)))


def test_a_network_keeps_trains_to_the_ways_that_they_take(tmp_path):
    trips = {"1": "A 8:00, B 8:10, C 8:20", "2": "Y 9:00, X 9:15, B 9:20", "3": "A 7:00, B 7:10"}
    imported(tmp_path, feed_tables(trips, FORK))
    routes = tomllib.loads((tmp_path / "case" / "case.toml").read_text())["routes"]
    assert sorted(min(route, route[::-1]) for route in routes) == [list("ABC"), list("BXY")]


def test_a_station_served_on_other_dates_is_passed(tmp_path):
    tables = feed_tables({"T": "A 8:00, C 8:20", ("S", "R", "sun"): "A 8:00, B 8:10, C 8:20"})
    tables["calendar"].append("sun,0,0,0,0,0,0,1,20250106,20251231")
    assert list(map(spelled, imported(tmp_path, tables).plan.trains)) == [
        "A 8:00, (B 8:10), C 8:20"
    ]


@pytest.mark.parametrize("km_a_unit", [1, 0.001, 1.609344, 0.0003048])
def test_distances_in_any_unit(tmp_path, km_a_unit):
    tables = feed_tables({"T": "A 8:00, B 8:10, C 8:20"})
    along = [km / km_a_unit for km in (100, 111, 123)]
    tables["stop_times"] = with_column(tables["stop_times"], "shape_dist_traveled", along)
    assert not any("straight" in text for text in imported(tmp_path, tables).warnings)
    assert sections(tmp_path) == {"AB": 11, "BC": 12}


def shapes(**lines):
    points = [f"{k},{degrees(*at)},{n}" for k, line in lines.items() for n, at in enumerate(line)]
    return ["shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence", *points]


def test_shapes_give_lengths_and_tell_a_line_of_its_own_from_an_express(tmp_path):
    old, new = [(0, -3), (0, 0), (0, 10), (0, 20)], [(0, 0), (7.5, 10), (0, 20)]
    trips = {
        ("local", "R", "daily", "old"): "A 8:00, B 8:10, C 8:20",
        ("fast", "R", "daily", "new"): "A 9:00, C 9:15",
    }
    imported(tmp_path, feed_tables(trips, shapes=shapes(old=old, new=new)))
    assert sections(tmp_path) == pytest.approx({"AB": 10, "BC": 10, "AC": 25}, abs=0.03)


def test_a_shape_that_closes_a_ring_is_measured_whole(tmp_path):
    trips = {("T", "R", "daily", "o"): "A 8:00, B 8:05, C 8:10, D 8:15, A 8:20"}
    line = [*RING.values(), (2.5, -6), (0, 0)]
    imported(tmp_path, feed_tables(trips, RING, shapes=shapes(o=line)))
    assert sections(tmp_path) == pytest.approx({"AB": 5, "BC": 5, "CD": 5, "AD": 13}, abs=0.03)


def test_a_section_that_takes_no_time_in_the_feed_still_gives_a_case(tmp_path):
    places = LINE | {"X": (0, 10.005)}
    result = imported(tmp_path, feed_tables({"T": "A 8:00, B 8:04, X 8:04"}, places))
    assert any("take no time" in text for text in result.warnings)
    assert [fault.stations for fault in evaluated(tmp_path).violations] == [("B", "X")]


def test_stations_served_in_either_order_keep_all_their_track(tmp_path):
    places = {"A": (107, 0), "B": (0, -17), "C": (-14, 6), "S": (57, -278)}
    trips = [
        "A 7:00, B 7:35, C 7:50",
        "A 8:00, C 8:40, B 8:55",
        "B 9:00, S 10:30",
        "A 9:00, S 10:30",
    ]
    result = imported(tmp_path, feed_tables(dict(zip("1234", trips, strict=True)), places))
    assert sorted(sections(tmp_path)) == ["AB", "AC", "AS", "BC", "BS"]
    assert all(call.stop for train in result.plan.trains for call in train.calls)


def test_a_triangle_junction_keeps_its_three_sides(tmp_path):
    places = {"F": (-5, 0), "W": (-2.5, 0), "N": (0, 0), "S": (0.4, -0.8)}
    places |= {"X": (0.4, 3.3), "Y": (3.6, -3.3)}
    trips = {
        "north": "F 7:00, W 7:03, N 7:07, X 7:11",
        "south": "F 7:10, W 7:13, S 7:18, Y 7:23",
        "across": "X 7:20, N 7:24, S 7:27, Y 7:32",
    }
    imported(tmp_path, feed_tables(trips, places))
    assert sorted(sections(tmp_path)) == ["FW", "NS", "NW", "NX", "SW", "SY"]


def test_a_run_too_quick_for_the_line_beside_it_is_kept_and_pointed_out(tmp_path):
    places = {"A": (0, 0), "B": (20, 50), "C": (0, 100)}
    trips = {"old": "A 8:00, B 8:40, C 9:20", "new": "C 9:00, A 9:25"}
    result = imported(tmp_path, feed_tables(trips, places))
    assert sections(tmp_path, "run_min") == {"AB": 40, "BC": 40, "AC": 25}
    assert warning(result, "cannot tell").endswith("'A - C'")


def test_a_branch_that_may_part_at_a_station_in_line_is_pointed_out(tmp_path):
    trips = {"main": "A 8:00, B 8:10, X 8:20", "branch": "A 9:00, C 9:18"}
    result = imported(tmp_path, feed_tables(trips, LINE | {"X": (8, 16)}))
    assert sorted(sections(tmp_path)) == ["AB", "AC", "BX"]
    assert warning(result, "cannot tell").endswith("'A - C'")


def test_an_express_is_never_above_top_speed_on_a_part_of_its_run(tmp_path):
    places = {"A": (0, 0), "B": (0, 100), "C": (0, 110)}
    trips = {"local": "A 8:00, B 8:25, C 8:50", "express": "A 9:00, C 9:22"}
    imported(tmp_path, feed_tables(trips, places))
    km, minutes = sections(tmp_path), sections(tmp_path, "run_min")
    assert sum(minutes.values()) == pytest.approx(22, abs=0.01)
    assert km.keys() == {"AB", "BC"} and all(km[key] / minutes[key] * 60 <= 350 for key in km)


def test_miles_are_not_taken_for_kilometres_below_the_straight_line(tmp_path):
    tables = feed_tables({"T": "A 8:00, B 8:10, C 8:20"})
    tables["stop_times"] = with_column(tables["stop_times"], "shape_dist_traveled", [0, 9, 18])
    imported(tmp_path, tables)
    assert sections(tmp_path) == {"AB": 14.484, "BC": 14.484}


def test_a_route_stays_valid_where_the_shortest_way_would_meet_a_station_twice(tmp_path):
    places = {"A": (0, 0), "B": (0, 10), "C": (0.5, 10), "D": (0, 20)}
    tables = feed_tables({"out": "A 8:00, B 8:10, C 8:12, D 8:25", "in": "D 9:00, B 9:10"}, places)
    along = [0, 11, 11.6, 25, 0, 11]
    tables["stop_times"] = with_column(tables["stop_times"], "shape_dist_traveled", along)
    assert warning(imported(tmp_path, tables), "will not use").endswith("'C - D'")
    assert sections(tmp_path) == {"AB": 11, "BC": 0.6, "CD": 13.4, "BD": 11}
    assert evaluated(tmp_path).feasible


def test_a_loop_that_is_run_one_way_is_pointed_out(tmp_path):
    trips = {"T": "X 7:55, A 8:00, B 8:05, C 8:10, D 8:15, A 8:20, X 8:25"}
    result = imported(tmp_path, feed_tables(trips, RING | {"X": (-4, -4)}))
    assert warning(result, "one way over 4 of 5").endswith("'A to B', 'B to C', 'C to D', 'D to A'")


def test_a_faulty_shape_is_set_aside(tmp_path):
    tables = feed_tables({("T", "R", "daily", "s"): "A 8:00, B 8:10"}, shapes=shapes(s=[(0, 0)]))
    tables["shapes"].append("s,north,8,1")
    assert any("shapes are not used" in text for text in imported(tmp_path, tables).warnings)
    assert sections(tmp_path) == pytest.approx({"AB": 10}, abs=0.002)
