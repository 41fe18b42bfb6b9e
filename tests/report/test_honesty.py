"""What a report keeps to itself, and what it owns up to."""

from dataclasses import replace

import pytest

import trainplan
from builders import make_case, write_case
from report_cases import line_case, line_plan, line_result
from trainplan.solver.result import Step


def test_no_report_names_the_folder_of_its_case(tmp_path):
    folder = tmp_path / "secret project"
    write_case(folder, make_case([("D", "A", "C", "08:00", 5), ("D", "A", "C", "03:00", 5)]))
    case = trainplan.read_case(folder)
    assert any(str(folder) in warning for warning in case.warnings)
    trainplan.solve(case, iterations=200, threads=1).write(tmp_path / "out")
    stored = trainplan.read_result(tmp_path / "out")
    study = trainplan.study("convergence", case, iterations=200, threads=1)
    comparison = trainplan.compare(case, stored.plan, line_plan(case))
    pages = [report._html() for report in (stored.report(), study.report(), comparison)]
    for page in (*pages, (tmp_path / "out" / "report.html").read_text("utf-8")):
        assert "demand.csv" in page and folder.name not in page and tmp_path.name not in page


def test_the_robust_search_of_an_earlier_release_is_not_called_the_best_so_far():
    old = replace(line_result(), _history=(Step(None, 1, 10, 40.0), Step(None, 2, 50, 70.0)))
    assert "best costs known at that moment" in old.report()._html()
    new = line_result()
    page = replace(new, _run={**new._run, "moves": {}}).report()._html()
    assert "The best plan so far, against each day&#39;s final best cost" in page


def test_the_robust_search_never_rises_and_ends_at_the_reported_regret():
    result = trainplan.solve(line_case(), iterations=20_000, seed=1, threads=1)
    line = result.report().figure("convergence").data[0].y
    assert list(line) == sorted(line, reverse=True)
    assert line[-1] == pytest.approx(result.max_regret)


def test_the_searchs_caveats_stand_beside_the_regret():
    result = line_result()
    doubted = replace(result, _run={**result._run, "caveats": ["The budget was short."]})
    assert "of its controllable cost. The budget was short." in str(doubted.report())
