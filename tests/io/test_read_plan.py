"""Timetables: our own, and today's with stops only. At 60 km/h, A-B takes 10 min and B-C 20."""

import pytest

import trainplan
from builders import make_case, make_plan, plan_of_rows, refusal
from trainplan.base.clock import format_clock
from trainplan.io.tabular.tables import Blob


def read(text, case=None, **options):
    return trainplan.read_plan(Blob("plan.csv", text.encode()), case or make_case(), **options)


def shown(plan):
    """Each call as station, arrival and departure; a passed station in lower case."""
    return [
        f"{c.station if c.stop else c.station.lower()} "
        + "-".join(dict.fromkeys(format_clock(t).removesuffix(":00") for t in c[1:3]))
        for train in plan.trains
        for c in train.calls
    ]


STOPS = "train,station,arrival,departure\n"


@pytest.mark.parametrize("departure", ["00:10", "06:00:01", "23:50", "25:30", "99:55"])
def test_a_written_plan_reads_back_exactly(tmp_path, departure):
    case = make_case(trains={"standard": {}, "007, fast": {"speed_kmh": 170}}, day={"end": "26:00"})
    rows = [("x", "007, fast", s, departure, departure, s != "B") for s in "ABC"]
    rows += [('y "1"', "standard", s, departure, departure, True) for s in "CBA"]
    plan = plan_of_rows(case, rows, retime=True)
    assert format_clock(plan.trains[0].calls[0].departure).startswith(departure)
    plan.write(tmp_path / "plan.csv")
    again = trainplan.read_plan(tmp_path / "plan.csv", case)
    assert again == plan == trainplan.read_plan(plan.to_frame(), case)
    assert "is an input" in refusal(again.write, tmp_path / "plan.csv")


def test_an_empty_plan_loads():
    assert read("train,type,station,arrival,departure,stop\n").trains == ()
    assert trainplan.read_plan(make_plan(make_case()).to_frame(), make_case()).trains == ()


def test_passed_stations_are_filled_in_by_run_time():
    assert shown(read(STOPS + "1,A,,8:00\n1,C,8:45,\n")) == ["A 08:00", "b 08:15", "C 08:45"]
    assert shown(read(STOPS + "1,C,--,8:00\n1,A,8:30,8:40\n")) == ["C 08:00", "b 08:20", "A 08:30"]
    untimed = "train,station,arrival,departure,stop\n1,A,,8:00,1\n1,B,,,0\n1,C,8:45,,1\n"
    assert shown(read(untimed)) == ["A 08:00", "b 08:15", "C 08:45"]


def test_a_listed_route_is_followed_before_the_shortest_way():
    ring = [("A", "B", 10), ("B", "C", 20), ("A", "D", 20), ("D", "C", 20)]
    ends = {"A": {"terminal": 1}, "C": {"terminal": 1}}
    rows = STOPS + "1,C,,8:00\n1,A,9:00,\n"
    assert shown(read(rows, make_case(sections=ring, stations=ends)))[1] == "b 08:40"
    case = make_case(sections=ring, stations=ends, routes=[["A", "D", "C"]])
    assert shown(read(rows, case))[1] == "d 08:30"


def test_other_headers_and_row_orders():
    rows = "Trip;Stop;Seq;Dep\n9;c;2;8:30 PM\n8;A;1;7:00 AM\n9;a;1;8:00 PM\n8;B;2;7:10 AM\n"
    assert shown(read(rows)) == ["A 20:00", "b 20:10", "C 20:30", "A 07:00", "B 07:10"]


@pytest.mark.parametrize(
    "times",
    [
        ("23:45", "23:59", "00:01", "00:21"),
        ("23:45", "23:59", "24:01", "24:21"),
        ("2025-04-30 23:45", "2025-04-30 23:59", "2025-05-01 00:01", "2025-05-01 00:21"),
    ],
)
def test_a_train_runs_on_past_midnight(times):
    rows = STOPS + "1,A,,{}\n1,B,{},{}\n1,C,{},\n".format(*times)
    assert shown(read(rows)) == ["A 23:45", "B 23:59-24:01", "C 24:21"]


def test_a_night_train_of_a_day_that_runs_late():
    case = make_case(day={"end": "25:00"})
    assert shown(read(STOPS + "1,A,,0:15\n1,B,0:25,\n", case)) == ["A 24:15", "B 24:25"]


def test_backwards_times_name_the_train_and_retiming_replaces_them():
    rows = STOPS + "D14,A,,18:20\nD14,B,18:35,18:37\nD14,C,18:27,\n"
    assert refusal(read, rows).startswith(
        "plan.csv, row 4: train 'D14' runs backwards in time: it reaches 'C' at 18:27:00, "
        "before it leaves 'B' at 18:37:00"
    )
    assert shown(read(rows, retime=True)) == ["A 18:20", "B 18:30-18:32", "C 18:52"]


def test_retiming_takes_the_dwell_of_the_station_and_the_run_time_of_the_section():
    case = make_case(
        sections=[("A", "B", 10, 12.5), ("B", "C", 20, 5)], stations={"B": {"dwell_min": 0.5}}
    )
    rows = STOPS + "1,A,,8:00\n1,B,,\n1,C,,\n2,A,,9:00\n2,C,,\n"
    right = ["A 08:00", "B 08:12:30-08:13", "C 08:33", "A 09:00", "b 09:12:30", "C 09:32:30"]
    assert shown(read(rows, case, retime=True)) == right


def test_a_plan_that_only_breaks_rules_loads():
    rows = "train,station,arrival,departure,stop\n1,B,4:00,4:00,0\n1,C,4:00,4:00,1\n"
    assert shown(read(rows)) == ["b 04:00", "C 04:00"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,long,A,,8:00\n1,long,Cee,9:00,", "row 3: station 'Cee' is not a known station"),
        (
            "1,lang,A,,8:00\n1,,B,9:00,",
            "type 'lang' is not a known train type (did you mean 'long'?)",
        ),
        ("1,long,A,,8:00\n1,short,B,9:00,", "row 3: train '1' changes type"),
        ("1,,A,,8:00\n1,,B,9:00,", "train '1' has no type"),
        ("1,long,A,,8:00", "train '1' calls at only one station"),
        ("1,long,A,,8:00\n1,long,A,9:00,", "lists 'A' twice"),
        ("1,long,A,,8:00\n1,long,D,9:00,", "row 3: train '1' has no track from 'A' to 'D'"),
        ("1,long,A,,8:00\n1,long,B,,", "has no time at 'B'"),
        ("1,long,A,,8:00\n1,long,B,8:20,8:15", "runs backwards"),
        ("1,long,A,,18:00\n1,long,B,6:20,", "runs backwards"),
        ("1,long,A,,8:00\n,long,B,8:20,", "row 3: train is missing"),
    ],
)
def test_an_impossible_plan_is_refused(rows, message):
    case = make_case(
        [("S1", "A", "B", "8:00", 1)],
        [("A", "B", 10), ("C", "D", 5)],
        trains={"long": {}, "short": {}},
    )
    assert message in refusal(read, "train,type,station,arrival,departure\n" + rows, case)
