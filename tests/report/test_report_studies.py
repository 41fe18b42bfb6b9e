import pytest

import trainplan
from builders import make_case

DEMAND = [(f"D{n}", "A", "C", f"{8 + n}:00", 60 * n) for n in (1, 2, 3)]


@pytest.fixture(scope="module")
def paper():
    case = make_case(DEMAND)
    return trainplan.study("paper", case, weights=[0.9, 0.1], iterations=400, threads=1)


def test_each_of_the_papers_studies_is_plotted_from_its_table(paper, tmp_path):
    report, tables = paper.report(), paper.tables
    wanted = {"weights", "days", "plans", "cross", "scenarios", "day-convergence", "convergence"}
    assert set(report.figures) == wanted
    assert all(report.figure(name).data and report.table(name).height for name in wanted)
    operator, passengers = report.figure("weights").data
    sweep = tables["weights"].sort("operator_weight")
    assert (operator.x, list(operator.y)) == ((0.1, 0.9), sweep["operator_cost"].to_list())
    assert list(passengers.y) == sweep["passenger_cost"].to_list()
    cells = [regret for row in report.figure("cross").data[0].z for regret in row[:-1]]
    assert cells == tables["cross"]["regret"].to_list()
    assert list(report.figure("scenarios").data[0].y) == tables["scenarios"]["max_regret"].to_list()
    paper.write(tmp_path)
    assert "Costs by operator weight" in (tmp_path / "report.html").read_text("utf-8")


def test_the_plan_with_hindsight_is_drawn_but_cannot_win():
    study = trainplan.study("holdout", make_case(DEMAND), holdout=["D3"], iterations=400, threads=1)
    report, table = study.report(), study.tables["holdout"]
    assert report.figures == ("holdout", "holdout_days")
    assert list(report.figure("holdout").data[0].x) == table["max_regret"].to_list()
    assert table.filter(plan="hindsight")["max_regret"].item() < table["max_regret"][0]
    assert "does best" in str(report) and "hindsight" not in study._repr_html_()
