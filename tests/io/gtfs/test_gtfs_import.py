import datetime as dt
import random
import tomllib

import pytest

import trainplan
from feeds import (
    CALENDAR,
    degrees,
    evaluated,
    feed_tables,
    imported,
    rows,
    sections,
    spelled,
    warning,
    with_column,
    write_feed,
)
from trainplan import InputError

LOCAL = "A 8:00, B 8:10-8:12, C 8:22-8:24, D 8:34"
TRIPS = {"local": LOCAL, "back": "D 9:00, A 9:27"}


def names(result):
    return [train.name for train in result.plan.trains]


def test_a_feed_gives_a_case_whose_plan_keeps_the_rules(tmp_path):
    result = imported(tmp_path, feed_tables(TRIPS))
    assert list(map(spelled, result.plan.trains)) == [LOCAL, "D 9:00, (C 9:09), (B 9:18), A 9:27"]
    assert sections(tmp_path) == pytest.approx({"AB": 10, "BC": 10, "CD": 10}, abs=0.002)
    assert sections(tmp_path, "run_min") == {"AB": 9, "BC": 9, "CD": 9}
    stations = rows(tmp_path / "case" / "stations.csv")
    assert [row["station"] for row in stations if row["terminal"] == "1"] == ["A", "D"]
    settings = tomllib.loads((tmp_path / "case" / "case.toml").read_text())
    assert settings["day"] == {
        "start": "08:00",
        "end": "09:00",
        "period_min": 60,
        "wish_step_min": 15,
    }
    assert settings["rules"] == {"headway_min": 3}
    assert settings["trains"]["standard"]["dwell_min"] == 2
    evaluation = evaluated(tmp_path)
    assert evaluation.feasible
    assert evaluation.plan == result.plan


def test_the_cost_of_a_stop_is_pointed_out_where_the_feed_hides_it(tmp_path):
    trips = {"local": "A 8:00, B 8:11, C 8:22, D 8:33", "express": "A 9:00, D 9:27"}
    warnings = imported(tmp_path, feed_tables(trips)).warnings
    assert any("dwell_min is 0" in text and "about 3.0 min" in text for text in warnings)
    assert evaluated(tmp_path).feasible


def test_platforms_are_merged_into_stations(tmp_path):
    stops = [
        ("hub", "Hub", (0, 0), ""),
        ("h1", "Upper level", (0, 0.1), "hub"),
        ("h2", "Lower level", (0, -0.1), "hub"),
        ("h2a", "Front", (0, -0.1), "h2"),
        ("m1", "Mill", (0.02, 10), ""),
        ("m2", "Mill", (-0.02, 10), ""),
        ("p1", "Park Platform 1", (0, 20), ""),
        ("p2", "Park (Platform 2)", (0, 20), ""),
        ("far", "MILL", (0, 30), ""),
    ]
    lines = [f"{key},{name},{degrees(*at)},{parent}" for key, name, at, parent in stops]
    trips = {
        "out": "h1 8:00, m1 8:10, p1 8:20, p2 8:23, far 8:33",
        "back": "far 9:00, p2 9:10, m2 9:20, h2a 9:30",
    }
    header = "stop_id,stop_name,stop_lat,stop_lon,parent_station"
    result = imported(tmp_path, feed_tables(trips, stops=[header, *lines, "unused,,,,"]))
    assert result.stations == ("Hub", "Mill (m1)", "Park", "MILL (far)")
    assert "Park 8:20-8:23" in spelled(result.plan.trains[0])
    assert list(sections(tmp_path).values()) == pytest.approx([10] * 3, abs=0.002)


SEASON = {
    "calendar": [
        CALENDAR,
        "week,1,1,1,1,1,0,0,20250104,20250228",
        "end,0,0,0,0,0,1,1,20250104,20250228",
    ],
    "calendar_dates": [
        "service_id,date,exception_type",
        *("week,20250106,2", "end,20250106,1", "match,20250107,1", "match,20250601,1"),
    ],
}


@pytest.mark.parametrize(
    ("date", "chosen", "trains"),
    [
        (None, "2025-01-08", ["w1", "w2"]),
        ("2025-01-06", "2025-01-06", ["e"]),
        ("20250107", "2025-01-07", ["w1", "w2", "m"]),
        (dt.date(2025, 2, 28), "2025-02-28", ["w1", "w2"]),
        ("2025-06-01", "2025-06-01", ["m"]),
    ],
)
def test_calendars_and_their_exceptions(tmp_path, date, chosen, trains):
    keys = [("w1", "R", "week"), ("w2", "R", "week"), ("e", "R", "end"), ("m", "R", "match")]
    trips = {key: f"A {8 + n}:00, B {8 + n}:10" for n, key in enumerate(keys)}
    result = imported(tmp_path, feed_tables(trips, **SEASON), date=date)
    assert (str(result.date), names(result)) == (chosen, trains)


def test_a_feed_may_list_its_dates_one_by_one(tmp_path):
    dates = ["service_id,date,exception_type", "daily,20250301,1"]
    result = imported(tmp_path, feed_tables(TRIPS, calendar=None, calendar_dates=dates))
    assert result.date == dt.date(2025, 3, 1)


def test_frequencies_and_times_past_midnight(tmp_path):
    spans = ["T,23:00:00,23:40:00,1200", "T,23:40:00,24:30:00,1800"]
    trips = {"T": "A 0:00, B 0:25", "wraps": "B 23:55, A 0:20"}
    tables = feed_tables(trips, frequencies=["trip_id,start_time,end_time,headway_secs", *spans])
    assert {train.name: spelled(train) for train in imported(tmp_path, tables).plan.trains} == {
        "T 23:00": "A 23:00, B 23:25",
        "T 23:20": "A 23:20, B 23:45",
        "T 23:40": "A 23:40, B 24:05",
        "wraps": "B 23:55, A 24:20",
        "T 24:10": "A 24:10, B 24:35",
    }
    assert not evaluated(tmp_path).violations


def test_missing_times_are_filled_in_and_rows_may_come_in_any_order(tmp_path):
    tables = feed_tables({"T": "A 8:00, B, D 8:30"})
    tables["stop_times"][1:] = tables["stop_times"][:0:-1]
    assert spelled(imported(tmp_path, tables).plan.trains[0]) == "A 8:00, B 8:10, D 8:30"


def test_a_call_that_nobody_can_use_is_no_stop(tmp_path):
    tables = feed_tables({"T": "A 8:00, B 8:10, C 8:20, D 8:30, E 8:40"})
    tables["stops"].append(f"E,E,{degrees(0, 40)}")
    kinds = ["1,1", "0,1", "1,1", "1,3", ","]
    tables["stop_times"] = with_column(tables["stop_times"], "pickup_type,drop_off_type", kinds)
    result = imported(tmp_path, tables)
    assert spelled(result.plan.trains[0]) == "B 8:10, (C 8:20), D 8:30, E 8:40"
    assert warning(result, "only to set down").endswith("at 'D'")


def test_a_missing_parent_and_a_guessed_encoding_are_pointed_out(tmp_path):
    tables = feed_tables(TRIPS)
    tables["stops"] = with_column(tables["stops"], "parent_station", ["", "gone", "", ""])
    (tmp_path / "feed").mkdir()
    for stem, lines in tables.items():
        text = "\n".join(lines).replace("B,B,", "B,Béziers,")
        (tmp_path / "feed" / f"{stem}.txt").write_text(text, "cp1252")
    result = trainplan.import_gtfs(tmp_path / "feed", tmp_path / "case")
    assert result.stations == ("A", "Béziers", "C", "D")
    assert warning(result, "parent stations").endswith("'gone'")
    assert "1252" in warning(result, "stops.txt: ")


def test_public_train_numbers_are_names_where_they_are_distinct(tmp_path):
    tables = feed_tables({f"t{n}": f"A {n}:00, B {n}:10" for n in (6, 7, 8, 9)})
    tables["trips"] = with_column(tables["trips"], "trip_short_name", ["007", "S1", "S1", ""])
    assert names(imported(tmp_path, tables)) == ["007", "t7", "t8", "t9"]


@pytest.mark.parametrize(
    ("routes", "trains"),
    [(None, ["r", "s"]), (["main"], ["r"]), ("S", ["s"]), (["Coach", "R"], ["r", "b"])],
)
def test_railways_are_taken_unless_routes_are_named(tmp_path, routes, trains):
    trips = {"r": "A 8:00, B 8:10", ("s", "S"): "B 9:00, C 9:10", ("b", "X"): "C 10:00, D 10:30"}
    listed = ["route_id,route_short_name,route_type", "R,Main,2", "S,S1,109", "X,Coach,3"]
    result = imported(tmp_path, feed_tables(trips, routes=listed), routes=routes)
    assert names(result) == trains
    assert any("not railways: 'Coach'" in text for text in result.warnings) == (routes is None)


def test_faults_in_unwanted_trips_stop_nothing(tmp_path):
    trips = {"r": LOCAL, ("b", "X"): "nowhere 8:99, A 8:00", ("old", "R", "no"): "A 9:00, B 8:00"}
    tables = feed_tables(trips | {"stub": "A 7:00"})
    tables["routes"].append("X,Coach,3")
    result = imported(tmp_path, tables)
    assert names(result) == ["r"]
    assert all(any(name in text for text in result.warnings) for name in ("'old'", "'stub'"))


def test_a_feed_in_a_subfolder_or_unzipped(tmp_path):
    tables = feed_tables(TRIPS, frequencies=[""], shapes=["shape_id"])
    expected = imported(tmp_path, tables).plan
    nested = write_feed(tmp_path / "nested.zip", tables, "gtfs/2025/")
    assert trainplan.import_gtfs(nested, tmp_path / "one").plan == expected
    (tmp_path / "plain").mkdir()
    for stem, lines in tables.items():
        (tmp_path / "plain" / f"{stem}.txt").write_text("\r\n".join(lines), "utf-8-sig")
    assert trainplan.import_gtfs(tmp_path / "plain", tmp_path / "two").plan == expected


def test_an_edited_case_is_not_overwritten(tmp_path):
    imported(tmp_path, feed_tables(TRIPS))
    imported(tmp_path, feed_tables(TRIPS))
    (tmp_path / "case" / "case.toml").write_text("mine")
    (tmp_path / "case" / "plan.csv").unlink()
    with pytest.raises(InputError, match=r"case\.toml: exists"):
        imported(tmp_path, feed_tables(TRIPS))
    assert (tmp_path / "case" / "case.toml").read_text() == "mine"
    assert not (tmp_path / "case" / "plan.csv").exists()


OFTEN = ["trip_id,start_time,end_time,headway_secs", "local,0:00:00,40:00:00,1"]
NO_PLACE = ["stop_id,stop_name,stop_lat,stop_lon", *(f"{s},{s},,8" for s in "ABCD")]


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        (feed_tables({"T": "A 8:00, B 7:50"}), {}, "row 2: trip 'T' runs backwards: it is at 'B'"),
        (feed_tables({"T": "A 8:00, B"}), {}, "'T' has no time at its first or last stop"),
        (feed_tables({"T": "A 8:00, Z 8:10"}), {}, "row 3: stop_id 'Z' is not a known stop"),
        (feed_tables({"T": "A 8:00, B 8:61"}), {}, "row 3: arrival_time '8:61:00' is not a time"),
        (feed_tables(TRIPS, stops=NO_PLACE), {}, r"stops\.txt, row 2.*stop_lat is missing"),
        (feed_tables(TRIPS, stops=None), {}, r"stops\.txt is missing"),
        (feed_tables(TRIPS, stop_times=None), {}, "not a GTFS feed"),
        (feed_tables(TRIPS, calendar=None), {}, "neither calendar"),
        (feed_tables(TRIPS, routes=["route_id,route_type", "R,3"]), {}, "no route is a railway"),
        (feed_tables(TRIPS, frequencies=OFTEN), {}, "144,000 trains; the limit"),
        (feed_tables(TRIPS), {"routes": ["Mian"]}, "did you mean 'Main'"),
        (feed_tables(TRIPS), {"date": "2024-05-01"}, "cover 2025-01-06 to 2025-12-31"),
        (feed_tables(TRIPS), {"date": "03/04/2025"}, "not a date such as"),
    ],
)
def test_a_bad_feed_is_refused_with_its_cause(tmp_path, tables, options, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, tables, **options)
    assert not (tmp_path / "case").exists()


def test_a_table_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("trainplan.io.gtfs.feed.FILE_BYTES", 150)
    with pytest.raises(InputError, match=r"stop_times\.txt: .* the limit is"):
        imported(tmp_path, feed_tables(TRIPS))


def test_a_damaged_zip_is_refused(tmp_path):
    whole = write_feed(tmp_path / "f.zip", feed_tables(TRIPS)).read_bytes()
    for content, message in ((whole[:-30], "damaged"), (whole.replace(b"8:34", b"8:35"), "CRC")):
        (tmp_path / "f.zip").write_bytes(content)
        with pytest.raises(InputError, match=message):
            trainplan.import_gtfs(tmp_path / "f.zip", tmp_path / "case")


@pytest.mark.parametrize("seed", range(40))
def test_a_garbled_feed_is_refused_or_gives_a_case_that_evaluates(tmp_path, seed):
    chance = random.Random(seed)
    tables = feed_tables(TRIPS, frequencies=[OFTEN[0], "local,8:00:00,9:00:00,1800"])
    lines = tables[chance.choice(["stop_times", "stop_times", "stops", *tables])]
    cells = lines[row := chance.randrange(1, len(lines))].split(",")
    junk = ["", "0", "-1", "1e99", "nan", "A", "local", "999:00:00", "8:10:00", '"', "=é\t"]
    cells[chance.randrange(len(cells))] = chance.choice(junk)
    lines[row] = ",".join(cells)
    try:
        result = imported(tmp_path, tables)
    except InputError as error:
        assert str(tmp_path / "f.zip") in str(error)
    else:
        first, *_, last = result.plan.trains[0].calls[:2]
        assert evaluated(tmp_path, first.station, last.station).plan == result.plan
