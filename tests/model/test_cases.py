"""Settings, networks and case folders; `check` and `example`."""

import dataclasses
import datetime as dt
import pickle
import sys

import numpy as np
import pytest

import trainplan
from builders import EXAMPLES, demand_of, load, make_case, refusal, write_case
from trainplan.base import limits
from trainplan.cli import main
from trainplan.io.case_files import case_files, case_from_files
from trainplan.io.tabular.tables import Blob

ONE = [("S1", "A", "B", "8:00", 1)]


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["trainplan", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, "".join(capsys.readouterr())

    return run


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new, 1))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rules": {"headway": 3}}, "rules.headway is not a setting (did you mean 'headway_min'?)"),
        ({"rules": {"routes": []}}, "it belongs above the first heading"),
        ({"day": {"headway_min": 3}}, "it belongs under [rules]"),
        ({"rules": {"headway_min": -1}}, "rules.headway_min should be greater than or equal to 0"),
        ({"rules": {"headway_min": 1e9}}, "rules.headway_min should be less than"),
        ({"rules": {"max_gap_min": float("nan")}}, "rules.max_gap_min should be a finite number"),
        ({"rules": {"headway_min": True}}, "cannot be true or false"),
        ({"rules": {"peaks": ["8-10"]}}, "rules.peaks has '8-10', which is not a span"),
        ({"rules": {"peaks": ["23:00-01:00"]}}, "must end after it begins"),
        ({"day": {"start": "6 o'clock"}}, "day.start should be a time"),
        ({"day": {"end": "01:00"}}, "write 01:00 as 25:00"),
        ({"day": {"end": "99:00"}}, "day.end should be a time"),
        ({"day": {"wish_step_min": 25}}, "does not divide its period_min (60)"),
        ({"day": {"rollover": "07:00"}}, "after its start"),
        ({"trains": {}}, "trains should have at least 1 item"),
        ({"trains": {"a": {"seats": 10**40}}}, "trains.a.seats should be less than"),
        ({"trains": {"a": {"seats": 1.5}}}, "trains.a.seats should be a whole number, not 1.5"),
        ({"objective": {"operator_weight": 30}}, "less than or equal to 1, not 30"),
        ({"crowding": {"a": 1, "b": 2}}, "crowding.from_load is missing"),
        ({"columns": {"orign": "Von"}}, "did you mean 'origin'?"),
        ({"reading": {"encoding": "hex"}}, "should be a code page"),
        ({"routes": [["A"]]}, "routes should have at least 2 items"),
        ({"routes": [["A", "Cc"]]}, "route 1: 'Cc' is not a known station (did you mean 'C'?)"),
        ({"routes": [["A", "C"], ["A", "C", "B"]]}, "route 2 passes 'B' twice"),
        ({"routes": [["A", "A"]]}, "route 1 passes 'A' twice"),
        (
            {"routes": [["A", "B"]]},
            "does not join two terminals; trains cannot start or end at 'B'",
        ),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    assert message in refusal(make_case, **settings)


@pytest.mark.parametrize(
    ("sections", "stations", "message"),
    [
        ([], None, "there are no sections"),
        ([("A", "B", 0)], None, "sections, row 2: km '0' is less than 0.001"),
        ([("A", "B", None)], None, "km is missing"),
        ([("A", "B", 1, -1)], None, "run_min '-1' is negative"),
        ([("A", "B", 1), ("B", "B", 1)], None, "row 3: the section joins 'B' to itself"),
        ([("A", "B", 1), ("B", "A", 2)], None, "row 3: row 2 gives other values"),
        ([("A", "B", 2000)], None, "must take from 1 s to 24 hours"),
        (
            [("A", "B", 1400), *((b, c, 1400) for b, c in zip("BCDEFGH", "CDEFGHI", strict=True))],
            None,
            "168 hours",
        ),
        ([("A", "B", 1)], {"Bb": {"lat": 1}}, "stations, row 2: station 'Bb' is not a known"),
        ([("A", "B", 1)], {"B": {"lat": 91}}, "lat '91' is more than"),
        ([("A", "B", 1)], {"B": {"terminal": 2}}, "terminal '2' is not 0 or 1"),
        ([(n, n + 1, 1) for n in range(2000)], None, "2,001 stations; the limit is 2,000"),
    ],
    ids=range(12),
)
def test_a_bad_network_is_refused(sections, stations, message):
    assert message in refusal(make_case, ONE, sections, stations)


def test_a_network_as_a_planner_types_it():
    sections = Blob("s.csv", b"From;To;Distance (km);run_mins\nA;B;1,5;2\nb;C;2;3\nC;B;2;3\n")
    case = load("from,to,time,pax\na,c,7,1\n", sections, routes=[["c", "a"]])
    assert case.stations == ("A", "B", "C")
    assert case._model.network.km.tolist() == [1.5, 2]
    assert case._model.routes == [(2, 1, 0)]
    assert "columns not used: 'run_mins' (did you mean 'run_min'?)" in case.warnings[1]


def test_defaults_leave_rules_off():
    case = make_case(stations={"B": {"terminal": None, "passing": None, "always_stop": "yes"}})
    network = case._model.network
    flags = network.terminal.tolist(), network.passing.tolist(), network.always_stop.tolist()
    assert flags == ([1, 0, 1], [1, 1, 1], [0, 1, 0])
    assert np.isinf(case._model.trains_per_period).all()
    assert (case._model.settings.rules.headway_min, len(case._model.gaps.origin)) == (0, 0)


def test_demand_too_large_to_spread_is_refused_unless_days_are_chosen(tmp_path, monkeypatch):
    case = make_case(
        [(day, "A", "B", hour, 1) for day in "xyz" for hour in (7, 8)], day={"wish_step_min": 1}
    )
    write_case(tmp_path, case)
    monkeypatch.setattr(limits, "GROUP_DAYS", 359)
    assert "120 pairs and wished times on 3 days pass" in refusal(trainplan.read_case, tmp_path)
    assert trainplan.read_case(tmp_path, days=["Z", "x"]).days == ("z", "x")
    assert "has no day 'w'" in refusal(trainplan.read_case, tmp_path, days=["w"])


def test_a_case_reads_back_from_its_files_exactly():
    a, b, c = "007", 'Gare, "Nord"', 'gare, "nord"'
    demand = [
        ("z", a, b, "00:05", 1 / 3),
        ("2025-04-03", c, a, "47:00", 1e-7),
        ("z", b, c, "3:00", 1.234),
    ]
    case = make_case(
        demand,
        [(a, b, 0.1 + 0.2, 1.5, None), (b, c, 1234.567, None, 4)],
        {b: {"terminal": 1, "dwell_min": 0, "passing": 0, "lat": -1.234, "lon": 179.5}},
        name='x\\"\n\x7f北',
        routes=[[a, c]],
        day={"start": dt.time(6, 10, 30), "period_min": 45, "wish_step_min": 5},
        trains={"8 car": {}, "a.b": {"speed_kmh": 99.9}},
        rules={"peaks": ["8:00-9:00"], "peak_max_gap_min": 20},
        crowding={"a": 1e-7, "b": 2, "from_load": 0.5},
    ).select(["2025-04-03", "z"])
    assert case._model.demand.period.min() == -9
    for again in (case_from_files(case_files(case)), pickle.loads(pickle.dumps(case))):
        assert (again.days, demand_of(again)) == (case.days, demand_of(case))
        assert again._model.settings == case._model.settings
        np.testing.assert_equal(*(dataclasses.asdict(x._model.network) for x in (again, case)))
        assert case_files(again) == case_files(case)


@pytest.mark.parametrize("name", ["shi-ji", "shi-ji-runnable"])
def test_an_example_is_written_and_checks(tmp_path, command, name):
    assert command("example", name, tmp_path)[0] == 0
    assert "SYNTHETIC" in (tmp_path / "case.toml").read_text()
    code, shown = command("check", tmp_path)
    assert code == 0
    assert "11 stations" in shown and "5 days, 462,827 passengers" in shown
    edit(tmp_path / "case.toml", "946", "500")
    code, shown = command("example", name, tmp_path)
    assert code == 2 and "will not be overwritten" in shown
    assert "seats = 500" in (tmp_path / "case.toml").read_text()


def test_more_days_and_an_unknown_example(tmp_path, command):
    case = trainplan.read_case(EXAMPLES / "shi-ji", demand=EXAMPLES / "shi-ji" / "more-days.csv")
    assert case.days == ("S6", "S7", "S8", "S9", "S10")
    assert "did you mean 'shi-ji'?" in command("example", "shiji", tmp_path)[1]


def test_check_gives_all_problems_at_once(tmp_path, command):
    write_case(tmp_path)
    edit(tmp_path / "case.toml", "seats", "seets")
    edit(tmp_path / "sections.csv", "20", "-20")
    edit(tmp_path / "stations.csv", "B,0", "B,maybe")
    edit(tmp_path / "demand.csv", "C,08:00", "Cc,8:61")
    line = (tmp_path / "case.toml").read_text().split("\n").index("seets = 100") + 1
    code, shown = command("check", tmp_path)
    assert code == 2
    for problem in (
        f"case.toml, line {line}: trains.standard.seets is not a setting (did you mean 'seats'?)",
        "sections.csv, row 3: km '-20' is negative",
        "stations.csv, row 3: terminal 'maybe'",
        "demand.csv, row 2: destination 'Cc'",
        "demand.csv, row 2: time '8:61'",
    ):
        assert problem in shown


def test_a_folder_with_something_missing(tmp_path):
    assert "no such folder" in refusal(trainplan.read_case, tmp_path / "nowhere")
    assert "there is no case.toml" in refusal(trainplan.read_case, tmp_path)
    (write_case(tmp_path) / "demand.csv").rename(tmp_path / "demands.csv")
    assert "did you mean 'demands.csv'?" in refusal(trainplan.read_case, tmp_path)
    edit(tmp_path / "case.toml", '"06:00"', "6:00")
    assert "put a time in quotes" in refusal(trainplan.read_case, tmp_path)


def test_check_shows_the_peak_load_where_and_when_it_falls(tmp_path, command):
    demand = [
        ("S1", "A", "C", "8:00", 300),
        ("S2", "A", "C", "8:00", 200),
        ("S2", "B", "C", "9:00", 250),
    ]
    case = make_case(demand, [("A", "B", 60), ("C", "B", 20)], rules={"trains_per_hour": 4})
    code, shown = command("check", write_case(tmp_path, case))
    rows = [line.split() for line in shown.split("Peak section")[1].splitlines() if " > " in line]
    assert rows == [
        ["B", ">", "C", "S2", "09:00", "450", "400", "112%"],
        ["A", ">", "B", "S1", "08:00", "300", "400", "75%"],
    ]
    assert code == 0


ALL_DAY = [("S1", "A", "C", "6:00", 1), ("S1", "A", "C", "22:00", 1)]
RING = [("A", "B", 1), ("B", "C", 1), ("C", "A", 1)]


@pytest.mark.parametrize(
    ("case", "tight", "loose", "message"),
    [
        ({"demand": ALL_DAY}, {"trains_per_hour": 0.5}, {"trains_per_hour": 1}, "no train may run"),
        (
            {"demand": [("S1", "A", "C", "8:00", 1801)]},
            {"trains_per_hour": 1},
            {"trains_per_hour": 2},
            "the 18 trains that the rules allow there in a day seat 1,800",
        ),
        (
            {"demand": ALL_DAY},
            {"max_gap_min": 10, "headway_min": 12},
            {"max_gap_min": 12, "headway_min": 12},
            "gaps of at most 10 min need 95 trains or more",
        ),
        (
            {"demand": ALL_DAY},
            {
                "max_gap_min": 30,
                "peak_max_gap_min": 5,
                "peaks": ["8:00-11:00"],
                "trains_per_hour": 2,
            },
            {"max_gap_min": 30, "trains_per_hour": 2},
            "gaps of at most 5 min",
        ),
        (
            {"demand": [("S1", "B", "C", "6:00", 1)], "stations": {"B": {"dwell_min": 40}}},
            {"max_gap_min": 19},
            {"max_gap_min": 20},
            "by 06:49:00, and none can leave before 06:50:00",
        ),
    ],
)
def test_check_names_a_rule_that_no_plan_could_keep(tmp_path, command, case, tight, loose, message):
    code, shown = command("check", write_case(tmp_path, make_case(**case, rules=tight)))
    assert code == 1 and message in shown
    assert command("check", write_case(tmp_path, make_case(**case, rules=loose)))[0] == 0


def test_check_names_passengers_whom_no_route_serves(tmp_path, command):
    code, shown = command("check", write_case(tmp_path, make_case(sections=RING)))
    assert code == 1 and "serves the 10 passengers a day from A to C" in shown
