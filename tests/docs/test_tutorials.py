"""Each tutorial, followed from its own page in an empty folder, with short searches."""

import zipfile

import polars as pl
import pytest

import trainplan
from tutorials import TUTORIALS, follow

ITERATIONS = 60_000  # Enough for every plan of the tutorials to keep its rules.


def test_planning_a_line(tmp_path):
    follow(TUTORIALS / "line.md", tmp_path, ITERATIONS)
    free, hourly = (trainplan.read_result(tmp_path / name) for name in ("plan", "hourly"))
    assert free.evaluation.trainsets["railcar"] <= 4
    assert hourly.evaluation.series_frame()["repeats"].min() >= 12
    assert pl.read_csv(tmp_path / "fleet" / "fleet.csv").height == 3
    assert (tmp_path / "timetable.xlsx").exists()


def test_improving_todays_timetable(tmp_path):
    follow(TUTORIALS / "feed.md", tmp_path, ITERATIONS)
    result = trainplan.read_result(tmp_path / "better")
    today = trainplan.read_plan(tmp_path / "coast" / "plan.csv", result.case)
    before = trainplan.evaluate(result.case, today)
    assert before.trainsets == {"standard": 6}
    for day, costs in result.evaluation.days.items():
        assert costs.total_cost < before.days[day].total_cost
    with zipfile.ZipFile(tmp_path / "new-feed.zip") as feed:
        trips = pl.read_csv(feed.read("trips.txt"))
    assert trips.height == len(result.plan.trains)
    assert trips["block_id"].n_unique() <= 6


def test_comparing_a_method_of_ones_own(tmp_path):
    notebook = follow(TUTORIALS / "python.md", tmp_path, ITERATIONS)
    rows = notebook["table"].rows_by_key("plan", named=True, unique=True)
    assert rows["regular"]["feasible"] and rows["mine"]["feasible"]
    assert rows["mine"]["cost"] < rows["regular"]["cost"]
    assert (tmp_path / "mine-against-trainplan.html").exists()


@pytest.mark.parametrize(
    "blocks",
    [
        "```sh\ntrainplan check nowhere\n```",
        "```sh\necho 3 trains\n```\n\n```text\n3 sets\n```",
        "```python\n1 / 0\n```",
        "Save `a.toml`:\n```toml\nx = 1\n```\n\nIn `a.toml`:\n```diff\n-y = 1\n```",
        "```bash\ntrue\n```",
    ],
    ids=["command", "output", "cell", "edit", "unknown block"],
)
def test_a_page_that_is_wrong_fails(tmp_path, blocks):
    page = tmp_path / "page.md"
    page.write_text(blocks)
    with pytest.raises((AssertionError, ZeroDivisionError, ValueError)):
        follow(page, tmp_path)
