"""The page itself, in headless Chromium with no network."""

import csv
import json
import shutil

import pytest
from playwright.sync_api import sync_playwright

import trainplan
from builders import EXAMPLES, make_plan
from report_cases import (
    fork_evaluation,
    hub_evaluation,
    line_case,
    line_plan,
    line_result,
    single_track_evaluation,
)

MARKUP = "</script><b>x"
LONG = "北京大兴国际机场综合交通枢纽地下高速铁路客运站", "Frankfurt am Main Flughafen Fernbahnhof"
LAPTOP, PHONE = 1280, 390

# Texts in figures that cross the figure's edge or each other.
COLLISIONS = """() => [...document.querySelectorAll(".plot")].flatMap((plot) => {
  const edge = plot.getBoundingClientRect();
  const texts = [...plot.querySelectorAll("text")]
    .filter((text) => text.textContent.trim() && text.checkVisibility({ visibilityProperty: true }))
    .map((text) => [text.textContent, text.getBoundingClientRect()]);
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1.5
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1.5;
  const outside = (a) => a.left < edge.left - 1 || a.right > edge.right + 1
    || a.top < edge.top - 1 || a.bottom > edge.bottom + 1;
  return texts
    .filter(([, box], at) => outside(box) || texts.slice(0, at).some(([, b]) => meet(box, b)))
    .map(([text]) => `${plot.parentNode.id}: ${text}`);
})"""


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser):
    """Opens a file, and fails the test if the page complains or asks for anything else."""
    context = browser.new_context(offline=True, timezone_id="Asia/Kolkata")
    context.set_default_timeout(120_000)
    faults = []

    def open_page(path, width=LAPTOP):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "request",
            lambda r: r.url.startswith(("file:", "data:", "blob:")) or faults.append(r.url),
        )
        page.goto(path.as_uri())
        return settled(page)

    yield open_page
    context.close()
    assert faults == []


def settled(page):
    page.wait_for_selector("body[data-state=ready]")
    return page


def drawn(page):
    marks = ".plot:has(.js-line, .point, .hm image)"
    return tuple(page.eval_on_selector_all(marks, "plots => plots.map((p) => p.parentNode.id)"))


def plotted(page, name):
    script = "plot => plot.data.map((trace) => [trace.x ?? null, trace.y ?? null])"
    return page.eval_on_selector(f"#{name} .plot", script)


def expected(report, name, **choice):
    return [[list(trace.x), list(trace.y)] for trace in report.figure(name, **choice).data]


def test_a_solved_example_opens_with_its_numbers_and_figures(visit, tmp_path):
    case = trainplan.read_case(EXAMPLES / "shi-ji-runnable", days=["S1", "S2"])
    result = trainplan.solve(case, iterations=3000, seed=1, threads=1)
    result.write(tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (tmp_path / "report.html").stat().st_size < 8_000_000
    page = visit(tmp_path / "report.html")

    for key in ("trains", "operator_cost", "max_regret"):
        assert page.inner_text(f"[data-number={key}]") == f"{summary[key]:,.0f}"
    days = summary["days"]
    mean = sum(day["total_cost"] for day in days.values()) / 2
    assert page.inner_text("[data-number=total_cost]") == f"{mean:,.0f}"
    for row, day in zip(page.locator("header tbody tr").all(), days.values(), strict=True):
        wanted = [f"{day[key]:,.0f}" for key in ("total_cost", "controllable_cost", "regret")]
        assert row.locator("td").all_inner_texts()[-5:-2] == wanted
    assert drawn(page) == result.report().figures
    assert page.evaluate(COLLISIONS) == []


def test_the_day_selector_changes_figures_and_tables(visit, tmp_path):
    report = line_result().report()
    report.write(tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    page.click("#sections summary")
    for day, passengers in (("Tue", "60"), ("Mon", "140")):
        page.select_option("#day", day)
        settled(page)
        for name in ("diagram", "periods", "stations", "sections"):
            assert plotted(page, name) == expected(report, name, day=day)
        assert page.inner_text("#sections td:nth-child(4)") == passengers
    assert page.locator("#timetable .timetable tbody td").all_inner_texts() == [
        *("08:30", "08:40"),
        *("|", "08:50\n08:52"),
        *("09:00", "09:12"),
    ]


def test_the_route_selector_reaches_compressed_routes(visit, tmp_path, monkeypatch):
    monkeypatch.setattr("trainplan.report.markup._PLAIN_BYTES", 0)
    report = fork_evaluation(hub=MARKUP).report()
    report.write(tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    assert drawn(page) == report.figures
    page.select_option("#route", f"{MARKUP} → N")
    assert plotted(settled(page), "diagram") == expected(report, "diagram", route=2)
    assert MARKUP in page.text_content("#map .plot")
    assert MARKUP in page.text_content("#transfers .plot")


def test_markup_in_names_stays_text_and_long_names_fit_a_phone(visit, tmp_path):
    case = line_case(
        LONG[0],
        MARKUP,
        LONG[1],
        days=("=1+1", MARKUP),
        name=MARKUP,
        trains={MARKUP: {}},
        rules={"headway_min": 15},
    )
    line_result(case).report().write(tmp_path / "report.html")
    page = visit(tmp_path / "report.html", PHONE)
    assert page.evaluate(COLLISIONS) == []
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE
    assert page.title() == page.inner_text("h1") == MARKUP
    page.evaluate("document.querySelectorAll('details').forEach((d) => (d.open = true))")
    for name in ("diagram", "stop-patterns", "stations", "sections", "load-factors", "workings"):
        page.wait_for_selector(f"#{name} td")
        assert MARKUP in page.text_content(f"#{name} .plot")
        assert MARKUP in page.text_content(f"#{name} .rows")
    assert MARKUP in page.inner_text("#broken-rules") and MARKUP in page.inner_text(".timetable")
    page.evaluate("""() => {
      const plot = document.querySelector("#diagram .plot");
      const curveNumber = plot.data.findIndex((trace) => trace.name === "stop");
      Plotly.Fx.hover(plot, [{ curveNumber, pointNumber: 3 }]);
    }""")
    assert page.text_content("#diagram .hovertext").count(MARKUP) == 2  # the type and the station
    assert page.locator("b:text-matches('^x')").count() == 0

    with page.expect_download() as download:
        page.click("#regret .download")
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [(row["day"], row["regret"]) for row in rows] == [("'=1+1", "10"), (MARKUP, "40")]


def test_a_comparison_draws_on_a_phone(visit, tmp_path):
    case = line_case(LONG[0], MARKUP, LONG[1])
    report = trainplan.compare(case, line_plan(case), line_plan(case, "08:16"), names=[MARKUP, "b"])
    report.write(tmp_path / "report.html")
    page = visit(tmp_path / "report.html", PHONE)
    assert drawn(page) == report.figures
    assert page.evaluate(COLLISIONS) == []
    assert page.inner_text("header").count(MARKUP) == 2


def test_a_study_draws_on_a_phone(visit, tmp_path):
    case = line_case(days=(MARKUP, LONG[0]))
    study = trainplan.study("paper", case, weights=[0.1, 0.9], iterations=400, threads=1)
    study.write(tmp_path)
    page = visit(tmp_path / "report.html", PHONE)
    assert drawn(page) == study.report().figures
    assert page.evaluate(COLLISIONS) == []
    assert MARKUP in page.text_content("#cross .plot")


def test_the_printed_timetable_has_every_train_on_sheets_that_fit(visit, tmp_path):
    case = line_case()
    plan = make_plan(case, *((f"{7 + n // 2}:{n % 2 * 3}0", "ABC") for n in range(30)))
    trainplan.evaluate(case, plan).report().write(tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    sheets = [sheet.locator("thead small").count() for sheet in page.locator(".sheets table").all()]
    assert sheets == [14, 14, 2]
    assert page.is_visible(".sheets") and not page.is_visible(".timetable")


def test_the_diagram_follows_its_choice_of_directions(visit, tmp_path):
    report = single_track_evaluation().report()
    report.write(tmp_path / "report.html")
    page = visit(tmp_path / "report.html", PHONE)
    assert page.evaluate(COLLISIONS) == []
    assert plotted(page, "diagram") == expected(report, "diagram", directions="both")
    page.select_option("#diagram select", "one")
    assert plotted(settled(page), "diagram") == expected(report, "diagram", directions="one")


def test_a_clock_face_plan_prints_its_pattern_and_keeps_names_as_text(visit, tmp_path):
    report = hub_evaluation(hub=MARKUP, branch="44").report()
    report.write(tmp_path / "report.html")
    page = visit(tmp_path / "report.html", PHONE)
    assert drawn(page) == report.figures
    assert page.evaluate(COLLISIONS) == []
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE
    assert page.locator("#pattern .timetable td").all_inner_texts() == [
        *("30", "40\n42", "52"),
        *("08:30", "11:30", "60 min", "4"),
    ]
    assert plotted(page, "connections") == expected(report, "connections")
    page.select_option("#clock select", "N")
    assert settled(page).locator("#clock td").all_inner_texts()[:4] == [
        *("54", "S2", "arrives from", MARKUP)
    ]
    for name in ("clock", "transfers", "near-misses"):
        assert MARKUP in page.text_content(f"#{name} .plot")
    assert page.locator("b:text-matches('^x')").count() == 0

    page.evaluate("window.print = () => dispatchEvent(new Event('beforeprint'))")
    page.click("#pattern .print")
    page.emulate_media(media="print")
    assert page.is_visible("#pattern .sheets tfoot") and not page.is_visible("#timetable")
