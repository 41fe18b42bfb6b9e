"""Which trips are one train, which are no train, and where passengers change."""

import pytest

import trainplan
from builders import demand_of
from feeds import (
    LINE,
    degrees,
    evaluated,
    feed_tables,
    imported,
    rows,
    sections,
    spelled,
    warning,
    with_column,
)

PIECES = {"one": "A 8:00, B 8:10", "two": "B 8:11, C 8:21"}
WHOLE, APART = ["A 8:00, B 8:10-8:11, C 8:21"], list(PIECES.values())
FORK = LINE | {"X": (10, 30)}
CROSS = {"A": (-4, 0), "H": (0, 0), "B": (4, 0), "C": (0.1, -4), "K": (0.1, 0), "D": (0.1, 4)}
LINES = {"red": "A 8:00, H 8:05, B 8:10", "blue": "C 8:03, K 8:08, D 8:13"}


def trains(folder, tables):
    return list(map(spelled, imported(folder, tables).plan.trains))


@pytest.mark.parametrize(
    ("trips", "block", "kind", "expected"),
    [
        (PIECES, "b", None, WHOLE),
        (PIECES, "", 4, WHOLE),
        (PIECES, "b", 5, APART),
        (PIECES, "", None, APART),
        (PIECES | {"two": "B 8:11, A 8:21"}, "b", None, ["A 8:00, B 8:10", "B 8:11, A 8:21"]),
        (PIECES | {"two": "B 9:11, C 9:21"}, "b", None, ["A 8:00, B 8:10", "B 9:11, C 9:21"]),
    ],
    ids=["block", "in seat", "block overruled", "unrelated", "turning back", "laying over"],
)
def test_a_through_train_is_one_train(tmp_path, trips, block, kind, expected):
    links = kind and ["from_trip_id,to_trip_id,transfer_type", f"one,two,{kind}"]
    tables = feed_tables(trips, transfers=links)
    tables["trips"] = with_column(tables["trips"], "block_id", [block, block])
    assert trains(tmp_path, tables) == expected


def test_coupled_portions_are_one_train_while_they_run_together(tmp_path):
    rear = "A 8:00, B 8:10-8:11, C 8:20-8:26, X 8:38"
    trips = {"front": "A 8:00, B 8:10-8:11, C 8:20-8:23, D 8:35", "rear": rear}
    result = imported(tmp_path, feed_tables(trips, FORK))
    assert list(map(spelled, result.plan.trains)) == [rear, "C 8:23, D 8:35"]
    assert warning(result, "one train").endswith("'rear + front'")
    evaluation = evaluated(tmp_path, "A", "D")
    assert not evaluation.violations and evaluation.days["Mon"].unserved == 0


def test_trains_side_by_side_for_a_few_minutes_stay_two(tmp_path):
    trips = {"1": "A 8:00, B 8:04, C 8:14, D 8:24", "2": "A 8:00, B 8:04, C 8:16, X 8:30"}
    result = imported(tmp_path, feed_tables(trips, FORK))
    assert list(map(spelled, result.plan.trains)) == list(trips.values())
    assert "'1 and 2'" in warning(result, "headway_min")


@pytest.mark.parametrize(("seconds", "changes"), [(180, True), (240, False)])
def test_stations_that_a_transfer_joins_are_one_interchange(tmp_path, seconds, changes):
    walks = ["from_stop_id,to_stop_id,transfer_type,min_transfer_time", f"H,K,2,{seconds}"]
    imported(tmp_path, feed_tables(LINES, CROSS, transfers=walks))
    stations = {row["station"]: row for row in rows(tmp_path / "case" / "stations.csv")}
    assert float(stations["H / K"]["transfer_min"]) == seconds / 60
    assert evaluated(tmp_path, "A", "D").days["Mon"].unserved == (0 if changes else 10)


@pytest.mark.parametrize("walk", ["H,K,3", "A,K,2"], ids=["forbidden", "too far"])
def test_networks_that_nothing_joins_are_pointed_out(tmp_path, walk):
    walks = ["from_stop_id,to_stop_id,transfer_type", walk]
    result = imported(tmp_path, feed_tables(LINES, CROSS, transfers=walks))
    assert len(result.stations) == 6
    assert warning(result, "2 networks").endswith("'A', 'C'")


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("trip_route_type", ["", "3"]),
        ("route_type", ["2", "714"]),
        ("trip_headsign", ["Bushey", "Rail replacement to C"]),
        ("trip_short_name", ["Busan 1", "SEV 12"]),
    ],
)
def test_a_bus_that_replaces_a_train_is_no_track(tmp_path, column, cells):
    tables = feed_tables({"train": WHOLE[0], "bus": "A 22:00, X 22:25, C 22:50"}, FORK)
    tables["trips"] = with_column(tables["trips"], column, cells)
    assert warning(imported(tmp_path, tables), "buses").endswith("'bus'")
    assert sorted(sections(tmp_path)) == ["AB", "BC"]


def test_demand_may_name_stations_by_the_feeds_ids_and_codes(tmp_path):
    stops = [
        "stop_id,stop_name,stop_lat,stop_lon,stop_code,parent_station",
        f"ASH,Ash Town,{degrees(0, 0)},901,",
        f"A,Platform 1,{degrees(0, 0)},,ASH",
        f"B,Beech,{degrees(0, 10)},77,",
        f"C,Cherry,{degrees(0, 20)},77,",
    ]
    result = imported(tmp_path, feed_tables({"T": WHOLE[0]}, stops=stops))
    assert warning(result, "stop_code").endswith("'77'")
    (tmp_path / "case" / "demand.csv").write_text(
        "day,origin,destination,time,passengers\nD,ASH,C,8:00,1\nD,901,C,8:00,2\nD,A,B,8:00,4\n"
    )
    case = trainplan.read_case(tmp_path / "case")
    assert demand_of(case) == {
        ("D", "Ash Town", "Cherry", "08:00"): 3,
        ("D", "Ash Town", "Beech", "08:00"): 4,
    }
    assert case._model.settings.passengers.changes == "any"
