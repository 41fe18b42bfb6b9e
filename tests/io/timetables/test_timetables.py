"""Timetables as railways publish them: by columns, with running days, and with reused numbers."""

import datetime as dt
import re
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pytest

import trainplan
from builders import make_case, make_plan, refusal, workbook
from trainplan.base.clock import format_clock
from trainplan.io.tabular.tables import Blob
from trainplan.io.values.weekdays import weekdays_of

JUNCTION = [("A", "B", 10), ("B", "C", 20), ("B", "D", 15), ("C", "E", 5)]


def read(content, case=None, **reading):
    content = content.replace(" / ", "\n").encode() if isinstance(content, str) else content
    return trainplan.read_plan(Blob("plan.csv", content), case or make_case(reading=reading))


def stops(plan):
    return {
        train.name: " ".join(
            c.station + "-".join(dict.fromkeys(format_clock(t, seconds=False) for t in c[1:3]))
            for c in train.calls
            if c.stop
        )
        for train in plan.trains
    }


BOTH = {"101": "A07:10 B07:25-07:27 C07:50", "103": "A08:10 C08:40"}


@pytest.mark.parametrize(
    "text",
    [
        "station,101,103 / A,07:10,08:10 / B,07:25,| / B,07:27, / C,07:50,08:40",
        "Summer / ,,101,103 / A,dep,07:10,08:10 / B,arr,07:25,- / ,dep,07:27,- / C,arr,07:50,08:40",
        "km,Train,101,103 / 0,A,0710,0810 / 10,B arr,0725, / 10,B (dep),0727, / 30,C,0750,0840",
        ",km,101,103 / A,0,07.10,08.10 / B,10.25,07.25, / B,,07.27, / C,30.50,07.50,08.40",
        "station,101,103 / A,07:10,08:10 / B,07:25/07:27,(08:20) / C,07:50,08:40",
        ",101,,103, / station,arr,dep,arr,dep / A,,7:10,,8:10 / B,7:25,7:27,, / C,7:50,,8:40,",
        "train,A,B,C / 101,07:10,07:25-07:27,07:50 / 103,08:10,,08:40",
        "station,101 / A,07:10 / B,07:25 07:27 / C,07:50 /  / station,103 / A,08:10 / C,08:40",
        "station,101,station,103 / A,07:10,A,08:10 / B,07:25 07:27,B, / C,07:50,C,08:40",
    ],
)
def test_timetables_by_columns(text):
    plan = read(text)
    assert stops(plan) == BOTH
    assert plan.warnings == ()


def test_a_column_that_is_read_upwards_is_named():
    plan = read("station,101,103 / C,07:50,08:40 / B,07:27, / B,07:25, / A,07:10,08:10")
    assert stops(plan) == BOTH
    assert plan.warnings == ("plan.csv: trains read upwards: '101', '103'",)


def test_times_that_would_mislead():
    assert "half of the day" in refusal(read, "train,station,time,x / 1,A,7:10,PM / 1,C,7:40,PM")
    rows = (f"{d},{s},2025-04-{d} {t}" for d in (14, 15) for s, t in (("A", "7:10"), ("C", "7:40")))
    assert (
        "row 4 and 1 more: a plan is one day's"
        in read("train,station,time / " + " / ".join(rows)).warnings[0]
    )


def test_running_days_after_a_number():
    text = "station,1 Mo-Fr,3 (Sa) / A,07:10,08:10 / C,07:40,08:40"
    assert stops(read(text, running_day="Sat")) == {"3 (Sa)": "A08:10 C08:40"}


def test_a_grid_names_what_it_cannot_read():
    grid = "station,101 / A,07:10 / {} / C,07:50"
    assert "row 3: station 'Bee' is not a known" in refusal(read, grid.format("Bee,07:25"))
    assert "row 3: the time of train '101' at 'B'" in refusal(read, grid.format("B,07:2x"))
    plan = read(grid.format("Platform,2"))
    assert stops(plan) == {"101": "A07:10 C07:50"}
    assert plan.warnings == ("plan.csv: not used: 'Platform'",)


def test_a_number_in_two_columns_is_one_train_only_if_they_meet():
    plan = read("station,1,1,1 / A,07:10,,09:10 / B,07:25,07:27, / C,,07:50,09:40")
    assert stops(plan) == {"1": BOTH["101"], "1 (2)": "A09:10 C09:40"}
    assert "'1 (2)'" in plan.warnings[0]


def exported(tmp_path, case, plan):
    trainplan.export_xlsx(case, plan, tmp_path / "plan.xlsx")
    return (tmp_path / "plan.xlsx").read_bytes()


def junction():
    demand = [("D1", a, b, "08:00", 5) for a, b in ("AE", "AD", "DE")]
    routes = [list(route) for route in ("AE", "AD", "DE")]
    return make_case(
        demand, JUNCTION, routes=routes, trains={"slow": {}, "fast": {"speed_kmh": 170}}
    )


@pytest.mark.parametrize("seed", range(3))
def test_an_exported_workbook_reads_back(tmp_path, seed):
    random, case = np.random.default_rng(seed), junction()
    ways = ["ABCE", "AE", "ABD", "AD", "DE", "DBCE", "BC", "ABDBC"]
    trains = [
        (
            format_clock(int(random.integers(0, 26 * 3600))),
            way[:: random.choice([1, -1])],
            str(random.choice(["slow", "fast"])),
        )
        for way in ways
    ]
    plan = make_plan(case, *trains)
    again = read(exported(tmp_path, case, plan), case)

    def calls(plan):
        return {
            t.name: (t.type, [c if c.stop else c.station for c in t.calls]) for t in plan.trains
        }

    assert calls(again) == calls(plan)
    assert [note for note in again.warnings if "turns back" not in note] == []


def test_an_edit_of_a_workbook_counts(tmp_path):
    case, file = junction(), BytesIO()
    book = ZipFile(BytesIO(exported(tmp_path, case, make_plan(case, ("08:00", "ABD")))))
    with ZipFile(file, "w") as edited:
        for name in book.namelist():
            xml = book.read(name).decode()
            if ">Station<" in xml:
                xml = re.sub(r"<v>0\.33333\d+</v>", f"<v>{475 / 1440}</v>", xml)
            edited.writestr(name, xml)
    plan = read(file.getvalue(), case)
    assert stops(plan) == {"T1": "A07:55 B08:10-08:12 D08:27"}
    assert "They differ in the trains 'T1'" in plan.warnings[0]


def test_a_train_on_two_sheets_is_joined_if_they_agree():
    def book(start):
        main = [("Station", "T1"), ("A", start), ("B", "08:10/08:12")]
        branch = [("Station", "T1"), ("A", "08:00"), ("B", "08:10/08:12"), ("D", "08:27")]
        return workbook(main=main, branch=branch)

    assert stops(read(book("08:00"), make_case(sections=JUNCTION))) == {
        "T1": "A08:00 B08:10-08:12 D08:27"
    }
    assert "train 'T1' does not agree" in refusal(read, book("07:55"), make_case(sections=JUNCTION))


@pytest.mark.parametrize(
    "source",
    [
        "train,days,station,time / 1,Mo-Fr,A,07:10 / 1,,C,07:40 / 1,Sa,A,08:10 / 1,,C,08:40",
        "train,runs on,station,time / 1,1111100,A,07:10 / 1,,C,07:40 / 1,67,A,08:10 / 1,,C,08:40",
        "train,Mo,Sa,station,time / 1,1,0,A,07:10 / 1,1,0,C,07:40 / 1,0,1,A,08:10 / 1,0,1,C,08:40",
        "train,valid,station,time / 1,Mo-Fr,A,07:10 / 1,,C,07:40 / 1,Sa,A,08:10 / 1,,C,08:40",
        "train,1,1 / days,weekdays,Sat & Sun / A,07:10,08:10 / C,07:40,08:40",
        "Mondays to Fridays / ,1 / A,07:10 / C,07:40 / Saturdays / ,1 / A,08:10 / C,08:40",
        workbook(
            Weekdays=[("", 1), ("A", dt.time(7, 10)), ("C", dt.time(7, 40))],
            Saturday=[("", 1), ("A", dt.time(8, 10)), ("C", dt.time(8, 40))],
        ),
    ],
    ids=range(7),
)
def test_running_days_need_a_choice(source):
    assert "running_day =" in refusal(read, source)
    assert stops(read(source, running_day="Monday")) == {"1": "A07:10 C07:40"}
    saturday = read(source, running_day="2025-04-12")
    assert stops(saturday) == {"1": "A08:10 C08:40"}
    assert "are left out" in saturday.warnings[-1]
    assert "no train runs on 'Xmas'" in refusal(read, source, running_day="Xmas")


def test_a_train_keeps_its_day_over_midnight():
    plan = read("train,day,station,time / 1,1,A,23:50 / 1,2,B,00:05 / 1,2,C,00:30")
    assert stops(plan) == {"1": "A23:50 B24:05 C24:30"}


@pytest.mark.parametrize(
    ("text", "days"),
    [("Fr-Mo", {4, 5, 6, 0}), ("1-5", {0, 1, 2, 3, 4}), ("1.3....", {0, 2}), ("SO", None)],
)
def test_weekdays(text, days):
    assert weekdays_of(text) == days


@pytest.mark.parametrize(
    ("rows", "second"),
    [
        ("1,A,,07:10 / 1,B,07:20, / 1,A,,07:40 / 1,C,08:10,", "A07:40 C08:10"),
        ("1,A,,07:10 / 1,B,,07:20 / 1,A,,09:10 / 1,B,,09:20", "A09:10 B09:20"),
        ("1,A,,07:10 / 1,B,07:20, / 1,C,,17:00 / 1,B,17:20,", "C17:00 B17:20"),
        ("1,A,,07:10 / 1,B,07:20, / 1,A,,06:10 / 1,B,06:20,", "A06:10 B06:20"),
    ],
)
def test_a_reused_number_makes_two_trains(rows, second):
    plan = read("train,station,arrival,departure / " + rows)
    assert stops(plan) == {"1": "A07:10 B07:20", "1 (2)": second}
    assert "row 4: the number '1' is used again" in plan.warnings[0]


def test_a_train_that_may_really_turn_back_is_kept_and_named():
    plan = read("train,station,time,gate / 1,A,07:10,x / 1,B,07:20,x / 1,A,07:35,x")
    assert stops(plan) == {"1": "A07:10 B07:20 A07:35"}
    assert "turns back from 'B' to 'A'" in plan.warnings[0]
    assert "columns not used: 'gate'" in plan.warnings[1]
