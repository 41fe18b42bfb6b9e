"""The run and dwell times that a feed's trips imply."""

import tomllib

import trainplan
from feeds import LINE, evaluated, feed_tables, imported, sections, spelled, warning, with_column

HOURLY = {f"T{h}": f"A {h}:00, B {h}:05-{h}:06, C {h}:11" for h in (7, 8, 9)}


def test_one_mistyped_time_does_not_set_the_run_time(tmp_path):
    trips = HOURLY | {"odd": "A 10:00, B 10:03-10:06, C 10:11"}
    assert warning(imported(tmp_path, feed_tables(trips)), "far quicker").endswith("from A to B'")
    assert sections(tmp_path, "run_min") == {"AB": 5, "BC": 5}
    assert [(fault.rule, fault.trains) for fault in evaluated(tmp_path).violations] == [
        ("timing", ("odd",))
    ]


def test_one_mistyped_stop_does_not_set_the_dwell(tmp_path):
    trips = HOURLY | {"odd": "A 10:00, B 10:06, C 10:11"}
    assert warning(imported(tmp_path, feed_tables(trips)), "far shorter").endswith("at 'B'")
    model = trainplan.read_case(tmp_path / "case", demand=False)._model
    assert model.dwell_s[0, model.network.index["B"]] == 60


def test_one_train_that_is_fast_throughout_does(tmp_path):
    imported(tmp_path, feed_tables(HOURLY | {"fast": "A 10:00, B 10:03-10:04, C 10:07"}))
    assert sections(tmp_path, "run_min") == {"AB": 3, "BC": 3}


def test_an_approximate_time_does_not_set_the_run_time(tmp_path):
    trips = {"out": "A 8:00, B 8:05-8:06, C 8:21", "back": "C 9:00, B 9:10-9:11, A 9:21"}
    tables = feed_tables(trips)
    tables["stop_times"] = with_column(tables["stop_times"], "timepoint", [1, 0, 1, 1, "", 1])
    result = imported(tmp_path, tables)
    assert sections(tmp_path, "run_min") == {"AB": 10, "BC": 10}
    assert spelled(result.plan.trains[0]) == "A 8:00, B 8:10-8:11, C 8:21"
    assert warning(result, "approximate").endswith("'out'")


def test_each_direction_of_a_slope_has_its_own_run_time(tmp_path):
    up = {f"U{h}": f"A {h}:00, B {h}:14" for h in (7, 8)}
    imported(tmp_path, feed_tables(up | {f"D{h}": f"B {h}:30, A {h}:40" for h in (7, 8)}))
    lines = (tmp_path / "case" / "sections.csv").read_text().splitlines()
    assert [(line[:3], float(line.split(",")[3])) for line in lines[1:]] == [
        ("A,B", 14),
        ("B,A", 10),
    ]


def test_a_frequency_starts_at_the_trips_first_row_even_if_nobody_boards_there(tmp_path):
    spans = ["trip_id,start_time,end_time,headway_secs", "T,06:00:00,06:31:00,1800"]
    tables = feed_tables({"T": "A 0:00, B 0:10-0:11, C 0:21"}, frequencies=spans)
    kinds = ["1,1", ",", ","]
    tables["stop_times"] = with_column(tables["stop_times"], "pickup_type,drop_off_type", kinds)
    trains = imported(tmp_path, tables).plan.trains
    assert list(map(spelled, trains)) == ["B 6:11, C 6:21", "B 6:41, C 6:51"]


def test_a_lower_speed_is_not_taken_for_the_cost_of_stops(tmp_path):
    places = {name: (0, 5 * north) for name, (_, north) in LINE.items()}
    trips = {"fast": "A 7:00, D 7:36", "slow": "A 7:10, B 7:40-7:41, C 8:11-8:12, D 8:42"}
    result = imported(tmp_path, feed_tables(trips, places))
    assert "speed_kmh" in warning(result, "slower than the fastest")
    text = (tmp_path / "case" / "case.toml").read_text()
    assert tomllib.loads(text)["trains"]["standard"]["dwell_min"] == 1
    assert "set dwell_min" not in text and not any("dwell_min" in t for t in result.warnings)


def test_trains_with_impossible_times_can_be_left_out(tmp_path):
    tables = feed_tables(HOURLY | {"bad": "A 10:00, B 9:05"})
    result = imported(tmp_path, tables, skip_faulty=True)
    assert [train.name for train in result.plan.trains] == list(HOURLY)
    assert warning(result, "faulty times").endswith("'bad'")
