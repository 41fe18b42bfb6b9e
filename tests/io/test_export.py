import csv
import errno
import io
import random
import re
from zipfile import ZipFile

import fastexcel
import gtfs_guru
import pytest
from typer.testing import CliRunner

import trainplan
from builders import EXAMPLES, make_case, make_plan, plan_of_rows, write_case
from feeds import feed_tables, write_feed
from trainplan import InputError
from trainplan.cli import app

ODD = ["=SUM(A1)", '北京, "南"', "007"]


def placed(names="ABC"):
    return {name: {"lat": 50 + n / 10, "lon": 8} for n, name in enumerate(names)}


def odd_case():
    a, b, c = ODD
    return make_case([("=1+1", a, c, "08:00", 10)], [(a, b, 12), (b, c, 13)], placed(ODD))


def stops(plan):
    return {train.name: [call for call in train.calls if call.stop] for train in plan.trains}


def table(path, name):
    with ZipFile(path) as archive:
        return list(csv.DictReader(io.StringIO(archive.read(name).decode())))


def assert_valid_and_read_back(case, plan, folder):
    trainplan.export_gtfs(case, plan, folder / "feed.zip")
    assert [notice.code for notice in gtfs_guru.validate(str(folder / "feed.zip")).errors()] == []
    back = trainplan.import_gtfs(folder / "feed.zip", folder / "back").plan
    assert stops(back) == stops(plan)
    return back


@pytest.mark.parametrize("seed", range(5))
def test_a_feed_is_valid_and_gives_back_the_same_stops_times_and_line(tmp_path, seed):
    case, chance = trainplan.read_case(EXAMPLES / "shi-ji-runnable"), random.Random(seed)
    first, *middle, last = case.stations
    ways = [[first, *(s for s in middle if chance.random() < 0.4), last] for _ in range(6)]
    times = ("06:00", "08:07", "12:30", "17:59", "23:00", "24:20")
    plan = make_plan(
        case, *((t, w[:: chance.choice([1, -1])]) for t, w in zip(times, ways, strict=True))
    )
    back = assert_valid_and_read_back(case, plan, tmp_path)
    served = {station for way in ways for station in way}
    for ours, theirs in zip(plan.trains, back.trains, strict=True):
        assert [c.station for c in ours.calls if c.station in served] == [
            c[0] for c in theirs.calls
        ]


def test_names_stay_as_they_are_in_a_feed(tmp_path):
    case = odd_case()
    plan = plan_of_rows(case, [("=早, 1", "standard", s, "8:00", "8:00") for s in ODD], retime=True)
    assert assert_valid_and_read_back(case, plan, tmp_path) == plan
    assert (tmp_path / "back" / "sections.csv").read_text().count(",12.0,12.0") == 1


def test_a_feeds_options(tmp_path):
    case, path = make_case(stations=placed()), tmp_path / "feed.zip"
    options = {"timezone": "Asia/Shanghai", "agency": "Rail Co", "mode": "metro"}
    plan = make_plan(case, ("08:30", "AC"))
    trainplan.export_gtfs(case, plan, path, start_date="2030-01-01", **options)
    [agency], [calendar] = table(path, "agency.txt"), table(path, "calendar.txt")
    assert (agency["agency_name"], agency["agency_timezone"]) == ("Rail Co", "Asia/Shanghai")
    assert (calendar["start_date"], calendar["end_date"]) == ("20300101", "20301231")
    assert table(path, "routes.txt")[0]["route_type"] == "1"
    assert [row["stop_name"] for row in table(path, "stops.txt")] == ["A", "C"]


@pytest.mark.parametrize(
    ("stations", "options", "message"),
    [
        (placed("AB"), {}, "none for 'C'; give them as lat and lon"),
        (placed(), {"timezone": "Asia/Shangai"}, "did you mean 'Asia/Shanghai'"),
        (placed(), {"url": "rail.example"}, "not a full address"),
        (placed(), {"mode": "bus"}, "not one of"),
        (placed(), {"start_date": "2030-01-02", "end_date": "2030-01-01"}, "before it starts"),
    ],
)
def test_a_feed_that_would_be_invalid_is_refused(tmp_path, stations, options, message):
    case = make_case(stations=stations)
    with pytest.raises(InputError, match=message):
        trainplan.export_gtfs(case, make_plan(case, ("08:30", "AC")), tmp_path / "f.zip", **options)
    assert not list(tmp_path.iterdir())


def test_each_trainsets_day_is_a_block_that_passengers_do_not_ride_through(tmp_path):
    stations = placed()
    stations["B"] |= {"terminal": 1}
    case = make_case(stations=stations)
    runs = ("08:00", "AB"), ("08:05", "CA"), ("08:22", "BC"), ("09:00", "AC"), ("09:10", "CB")
    plan = make_plan(case, *runs)
    assert_valid_and_read_back(case, plan, tmp_path)
    blocks = {t["trip_id"]: int(t["block_id"]) for t in table(tmp_path / "feed.zip", "trips.txt")}
    assert blocks == {"T1": 1, "T3": 1, "T5": 1, "T2": 2, "T4": 2}
    sets = trainplan.evaluate(case, plan).trainsets_frame()
    assert blocks == dict(zip(sets["train"], sets["trainset"], strict=True))


def with_goods():
    """A case with a goods path, and a through train that comes from beyond A and passes it."""
    fixed = [
        ("G", "goods", "A", "7:00", "7:00", 1),
        ("G", "goods", "C", "7:50", "7:50", 1),
        ("X", "standard", "A", "9:00", "9:00", 0),
        ("X", "standard", "B", "9:15", "9:17", 1),
        ("X", "standard", "C", "9:40", "9:40", 1),
    ]
    trains = {"standard": {}, "goods": {"seats": 0, "planned": False}}
    case = make_case(stations=placed(), fixed=fixed, trains=trains)
    return case, plan_of_rows(case, fixed)


def test_a_feed_has_fixed_trains_but_none_without_seats(tmp_path):
    case, plan = with_goods()
    folder, path = write_case(tmp_path / "case", case), tmp_path / "feed.zip"
    line = ["export", str(folder), str(folder / "fixed.csv"), "--gtfs", str(path)]
    assert "no seats or fewer than two stops: 'G'" in CliRunner().invoke(app, line).output
    calls = [(row["trip_id"], row["departure_time"]) for row in table(path, "stop_times.txt")]
    assert calls == [("X", "09:17:00"), ("X", "09:40:00")]
    with pytest.raises(InputError, match="no trains for passengers"):
        trainplan.export_gtfs(case, trainplan.Plan(plan.trains[:1]), path)


def cells(path, sheet):
    frame = fastexcel.read_excel(path).load_sheet(sheet, header_row=None, dtypes="string")
    return [list(row) for row in frame.to_polars().rows()]


def records(path, sheet):
    return fastexcel.read_excel(path).load_sheet(sheet).to_polars().to_dicts()


def minutes(path, sheet_number):
    """Each numeric cell of a sheet, read as a time."""
    with ZipFile(path) as archive:
        xml = archive.read(f"xl/worksheets/sheet{sheet_number}.xml").decode()
    found = re.findall(r'<c r="([D-Z]\d+)" s="\d+"><v>([^<]+)', xml)
    return {cell: round(float(value) * 1440, 6) for cell, value in found}


def test_a_plan_is_exported_without_demand(tmp_path):
    folder = write_case(tmp_path / "case", make_case(stations=placed(), rules={"headway_min": 3}))
    (folder / "demand.csv").unlink()
    case = trainplan.read_case(folder, demand=False)
    plan = make_plan(case, ("08:30", "ABC"), ("08:31", "ABC"))
    assert_valid_and_read_back(case, plan, tmp_path)
    trainplan.export_xlsx(case, plan, path := tmp_path / "plan.xlsx")
    assert fastexcel.read_excel(path).sheet_names == ["A → C", "Trains", "Broken rules"]
    assert [row["Operator cost"] for row in records(path, "Trains")] == [132, 132]


def test_a_workbook_has_the_timetable_loads_and_costs(tmp_path):
    demand = [("Mon", "A", "C", "08:00", 60), ("Mon", "B", "C", "08:00", 30)]
    case, path = make_case([*demand, ("Tue", "A", "B", "08:00", 5)]), tmp_path / "plan.xlsx"
    trainplan.export_xlsx(
        case, make_plan(case, ("08:30", "ABC"), ("23:50", "AC"), ("09:00", "CA")), path
    )
    names = fastexcel.read_excel(path).sheet_names
    assert names == ["Days", "A → C", "C → A", "Trains", "Loads", "Broken rules"]

    grid = cells(path, "A → C")
    assert grid[1][3:] == ["T1", "T2"]
    assert [f"{row[0]} {row[2]}" for row in grid[3:]] == ["A dep", "B arr", "B dep", "C arr"]
    assert [row[4] for row in grid[4:6]] == ["|", "|"]
    assert minutes(path, 2) == {"D4": 510, "D5": 520, "D6": 522, "D7": 542, "E4": 1430, "E7": 1460}

    train = records(path, "Trains")[0]
    assert (train["Stops"], train["km"], train["Operator cost"]) == (3, 30, 132)
    assert (train["Passengers on Mon"], train["Peak load on Tue"]) == (90, 5)
    assert train["Load factor on Mon"] == pytest.approx((60 * 10 + 90 * 20) / (100 * 30))
    loads = [(r["Train"], r["From"], r["To"], r["On board on Mon"]) for r in records(path, "Loads")]
    assert loads == [
        ("T1", "A", "B", 60),
        ("T1", "B", "C", 90),
        ("T2", "A", "C", 0),
        ("T3", "C", "A", 0),
    ]
    # Sixty ride for 32 minutes; thirty wait 12 and ride for 20.
    assert records(path, "Days")[0]["Total cost"] == pytest.approx((392 + 90 * 32) / 2)


def test_a_workbook_has_no_load_factor_without_seats_and_times_for_a_pass_at_an_end(tmp_path):
    trainplan.export_xlsx(*with_goods(), path := tmp_path / "plan.xlsx")
    assert [row["Load factor on D1"] for row in records(path, "Trains")] == [None, 0]
    assert cells(path, "A → C")[3][4] == "(09:00:00)"


def test_each_train_is_whole_on_one_sheet(tmp_path):
    fork = [("A", "B", 10), ("B", "C", 20), ("B", "D", 5)]
    case = make_case(sections=fork, routes=[["A", "C"], ["A", "D"]])
    plan = make_plan(case, ("08:00", "ABC"), ("08:10", "AD"), ("07:00", "BC"), ("09:00", "CBD"))
    trainplan.export_xlsx(case, plan, path := tmp_path / "plan.xlsx")
    names = [name for name in fastexcel.read_excel(path).sheet_names if "→" in name]
    found = {name: cells(path, name)[1][3:] for name in names}
    assert found == {"A → C": ["T3", "T1"], "A → D": ["T2"], "C → D": ["T4"]}


@pytest.mark.parametrize("step", ["worksheet.Worksheet.write_number", "workbook.ZipFile"])
def test_a_workbook_that_cannot_be_written_gives_an_error_and_leaves_nothing(
    tmp_path, monkeypatch, step
):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    case, path = make_case(), tmp_path / "plan.xlsx"
    path.write_text("old")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(f"xlsxwriter.{step}", full)
    with pytest.raises(InputError, match=r"plan\.xlsx: cannot be written: No space left"):
        trainplan.export_xlsx(case, make_plan(case, ("08:30", "AC")), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_names_stay_text_in_a_workbook(tmp_path):
    case, path = odd_case(), tmp_path / "plan.xlsx"
    rows = [("{=1}", "standard", station, "8:30", "8:30") for station in ODD]
    trainplan.export_xlsx(case, plan_of_rows(case, rows, retime=True), path)
    assert list(dict.fromkeys(row[0] for row in cells(path, 1)[3:])) == ODD
    assert (records(path, "Days")[0]["Day"], records(path, "Trains")[0]["Train"]) == (
        "=1+1",
        "{=1}",
    )
    with ZipFile(path) as archive:
        assert not any(re.search(b"<f[ >]", archive.read(name)) for name in archive.namelist())


def test_what_is_too_large_for_one_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr("trainplan.io.workbook.sheets.MAX_ROWS", 3)
    monkeypatch.setattr("trainplan.io.workbook.sheets.MAX_COLUMNS", 5)
    a, b = "[North]/'x" * 5, "South: *?\\"
    case, path = make_case([("D", a, b, "08:00", 1)], [(a, b, 5)]), tmp_path / "plan.xlsx"
    trainplan.export_xlsx(case, make_plan(case, *((f"{h}:00", [a, b]) for h in (7, 8, 9))), path)
    assert [cells(path, sheet)[1][3:] for sheet in (1, 2)] == [["T1", "T2"], ["T3"]]
    assert [row["Train"] for row in records(path, "Trains (2)")] == ["T3"]


def test_a_plan_without_trains_still_makes_a_workbook(tmp_path):
    trainplan.export_xlsx(make_case(), trainplan.Plan(()), tmp_path / "plan.xlsx")
    assert records(tmp_path / "plan.xlsx", "Days")[0]["Unserved"] == 10


def test_the_commands_from_a_feed_to_a_feed_and_a_workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_feed(tmp_path / "in.zip", feed_tables({"T": "A 8:00, B 8:10-8:11, C 8:21"}))

    def run(line):
        return CliRunner().invoke(app, line.split(), catch_exceptions=False).output

    assert "demand.csv" in run("import-gtfs in.zip --out line --date 2025-02-01 --route Main")
    assert "--timezone" in run("export line line/plan.csv --gtfs out.zip")
    assert table("out.zip", "stop_times.txt")[1]["departure_time"] == "08:11:00"
    (tmp_path / "line" / "demand.csv").write_text("day,origin,destination,time\nD,A,C,8:05\n")
    run("export line line/plan.csv --xlsx plan.xlsx")
    assert records("plan.xlsx", "Trains")[0]["Passengers on D"] == pytest.approx(1)
    with pytest.raises(InputError, match="is an input"):
        run("export line line/plan.csv --gtfs new.zip --xlsx line/plan.csv")
    assert not (tmp_path / "new.zip").exists()
