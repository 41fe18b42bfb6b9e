"""Names that look like formulas stay text in every CSV, and come back as they were."""

import csv
import io
import zipfile

import polars as pl
import pytest
from typer.testing import CliRunner

import trainplan
from builders import demand_of, make_case, make_plan, write_case
from trainplan import Plan
from trainplan.base.csv_text import csv_frame, csv_rows, frame_csv, rows_csv
from trainplan.cli import app
from trainplan.io.tabular.tables import Blob

NAMES = ["=1+1", "+10%", "-5", "@home", "\tx", "\rx", "'=1+1", "''-", "'s-Hertogenbosch", "a,=b"]


def formulas(text):
    cells = (cell for row in csv.reader(io.StringIO(text, newline="")) for cell in row)
    return [cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))]


def odd_case():
    demand = [("+10%", "=1+1", "@C", "08:00", 10), ("-10%", "@C", "=1+1", "09:00", 10)]
    return make_case(demand, [("=1+1", "'=B", 10), ("'=B", "@C", 20)], trains={"-emu": {}})


@pytest.mark.parametrize("name", NAMES)
def test_rows_and_frames_come_back_whole(name):
    rows = [["name", name], [name, "plain"]]
    frame = pl.DataFrame(rows[1:], rows[0], orient="row")
    for text in rows_csv(rows), frame_csv(frame):
        assert formulas(text) == []
        assert csv_rows(text) == rows
        assert csv_frame(text.encode()).equals(frame)


def test_ordinary_names_and_negative_numbers_are_written_plainly():
    right = "station,lon\nA,-1.5\n"
    assert rows_csv([["station", "lon"], ["A", -1.5]]) == right
    assert frame_csv(pl.DataFrame({"station": ["A"], "lon": [-1.5]})) == right


def test_a_plan_keeps_its_names(tmp_path):
    case = odd_case()
    (train,) = make_plan(case, ("08:00", ["=1+1", "@C"])).trains
    plan = Plan(tuple(train._replace(name=name) for name in NAMES))
    plan.write(tmp_path / "plan.csv")
    assert formulas((tmp_path / "plan.csv").read_bytes().decode()) == []
    assert trainplan.read_plan(tmp_path / "plan.csv", case) == plan


@pytest.mark.parametrize("first", ["=1+1", "'=1+1"], ids=["release 0.1.0", "saved again"])
def test_a_file_without_our_quotes_keeps_its_apostrophes(first):
    text = f"train,station,departure\n'=7,{first},8:00\n'=7,'=B,8:10\n"
    (train,) = trainplan.read_plan(Blob("plan.csv", text.encode()), odd_case()).trains
    assert (train.name, [call.station for call in train.calls]) == ("'=7", ["=1+1", "'=B"])


def test_no_file_of_a_case_or_a_result_holds_a_formula(tmp_path):
    case = odd_case()
    folder = write_case(tmp_path / "case", case)
    result = trainplan.solve(case, iterations=300, threads=1)
    result.write(tmp_path / "result")
    days = trainplan.scenarios(folder / "demand.csv", case)
    days.write(tmp_path / "days.csv")
    CliRunner().invoke(app, ["candidates", str(folder), "--out", str(tmp_path / "trains.csv")])
    assert "'=1+1" in (tmp_path / "trains.csv").read_text()
    with zipfile.ZipFile(tmp_path / "result" / "trainplan-result.zip") as archive:
        archive.extractall(tmp_path / "unpacked")
    assert [cell for path in tmp_path.rglob("*.csv") for cell in formulas(path.read_text())] == []
    again = trainplan.read_result(tmp_path / "result")
    assert again.plan == result.plan
    for read in again.case, trainplan.read_case(folder, demand=days.to_frame()):
        assert demand_of(read) == demand_of(case)
