import pytest

import trainplan
from builders import make_plan
from report_cases import line_case, line_plan, line_result
from trainplan.cli import main
from trainplan.io.case_files import case_files


@pytest.fixture
def run(monkeypatch):
    def command(*arguments):
        monkeypatch.setattr("sys.argv", ["trainplan", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code

    return command


def test_a_comparison_says_who_gains_and_who_loses():
    # B's stopping train leaves at 08:16, not 08:40: it is 14 minutes off at A, and 2 at B.
    case = line_case()
    report = trainplan.compare(case, line_plan(case), line_plan(case, "08:16"))
    pairs = report.table("pairs")
    assert pairs.select("from", "to", "a_trains").rows() == [
        ("B", "C", 1),
        ("A", "B", 1),
        ("A", "C", 2),
    ]
    minutes_a_day = [20 * 20 / 2, -10 * 4 / 2, -30 * 4 / 2]
    assert (60 * pairs["saved_hours"]).to_list() == pytest.approx(minutes_a_day)
    assert report.table("gains")["from"].to_list() == ["B"]
    assert report.table("losses")["to"].to_list() == ["C", "B"]
    assert report.table("costs")["cost_change"].to_list() == pytest.approx([-120, 0])
    assert "B costs 60.00 a day less than A" in str(report)
    assert "cheaper on 1 of 2 days" in str(report) and "1 of them has the same" in str(report)


def test_the_pairs_add_up_to_the_change_in_passenger_cost_with_people_unserved():
    case = line_case()
    plans = make_plan(case, ("08:30", "AC")), line_plan(case)
    a, b = (trainplan.evaluate(case, plan).days.values() for plan in plans)
    saved = sum(old.passenger_cost - new.passenger_cost for old, new in zip(a, b, strict=True)) / 2
    report = trainplan.compare(case, *plans)
    assert 60 * report.table("pairs")["saved_hours"].sum() == pytest.approx(saved)
    assert str(report).startswith("Plan A leaves people unserved: 60 passengers on Mon")
    assert report.table("stations")["change"].to_list() == [1, 1, 1]
    assert report.table("services").rows() == [("A", "C", "standard", 1, 2, 1)]


def test_the_compare_command_writes_a_page_and_spares_its_inputs(tmp_path, run, capsys):
    case, a, b = line_case(), tmp_path / "today.csv", tmp_path / "new.csv"
    for name, content in case_files(case).items():
        (tmp_path / name).write_bytes(content)
    line_plan(case).write(a)
    line_plan(case, "08:16").write(b)
    done = run("compare", tmp_path, a, b, "--out", tmp_path / "change.html")
    assert done == 0 and "B costs 60.00 a day less" in capsys.readouterr().out
    assert "A: today.csv → B: new.csv" in (tmp_path / "change.html").read_text("utf-8")
    before = b.read_bytes()
    refused = run("compare", tmp_path, a, b, "--out", b)
    assert (refused, b.read_bytes()) == (2, before)


def test_the_report_command_rebuilds_the_same_page_and_spares_the_result(tmp_path, run):
    line_result().write(tmp_path)
    page, plan = tmp_path / "report.html", tmp_path / "plan.csv"
    written, before = page.read_bytes(), plan.read_bytes()
    page.unlink()
    assert run("report", tmp_path) == 0
    assert page.read_bytes() == written
    assert run("report", tmp_path, "--turnaround-min", 25) == 0
    assert "with 25 minutes to turn round" in page.read_text("utf-8")
    assert (run("report", tmp_path, "--out", plan), plan.read_bytes()) == (2, before)
