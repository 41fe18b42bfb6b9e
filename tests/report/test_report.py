import html
import random
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trainplan
from builders import make_case, make_plan, plan_of_rows
from report_cases import cells, fork_evaluation, line_case, line_plan, line_result, trace
from trainplan import InputError, Plan
from trainplan.base.clock import parse_clock
from trainplan.model.plan import Call, Train
from trainplan.report.frame import _spread
from trainplan.report.positions import station_positions
from trainplan.report.style import label


@pytest.fixture(scope="module")
def report():
    return line_result().report()


def report_on(case, plan):
    return trainplan.evaluate(case, plan).report()


def test_the_summary_gives_the_answer_in_words(report):
    # Tuesday: G = 130 + 132 and H = 60 × 30, all of it the nonstop ride, so Z = 1031.
    text = str(report)
    assert "2 trains a day for 110 passengers" in text
    assert "operator 262.00 a day" in text
    assert "worst day is Tue, when it costs 40.00 more" in text
    assert "3.88% of the day's total cost and 30.5% of its controllable cost" in text
    assert "100.00 at best (the plan for Mon) and 300.00 at worst" in text
    assert "saves 60.00 (60.0%)" in text
    assert "2 trainsets" in text and "Only one direction was planned" in text
    assert "every rule is kept" in text and "≈" not in text


def test_a_plan_that_is_worse_than_one_days_plan_claims_no_saving():
    result = line_result()
    cross = {"Mon": {"Mon": result.best_cost["Mon"], "Tue": result.best_cost["Tue"] + 15}}
    text = str(replace(result, _cross=cross).report())
    assert "25.00 above the best" in text and "saves" not in text


def test_a_plan_that_is_a_days_best_is_not_measured_against_itself():
    result = line_result()
    best = {**result.best_cost, "Mon": result.evaluation.days["Mon"].total_cost}
    text = str(replace(result, best_cost=best).report())
    assert "itself the best plan known for Mon" in text and "saves 250.00" in text


def test_unserved_passengers_and_broken_rules_come_first():
    case = line_case(rules={"headway_min": 3})
    report = report_on(case, make_plan(case, ("08:30", "AC"), ("08:31", "AC")))
    unserved, rules, *_ = str(report).splitlines()
    assert "30 passengers on Mon" in unserved and "2 headway" in rules
    assert report.table("broken-rules")["time"].to_list() == ["08:31:00", "08:41:00"]
    marks = trace(report.figure("diagram"), "rule broken")
    assert (marks.y, [time[-8:] for time in marks.x]) == ((5, 20), ["08:31:00", "08:41:00"])


def test_estimates_and_bounds_are_marked():
    rough = line_result(exact=False).report()
    assert "saves ≈60.00" in str(rough)
    assert [row[-1] for row in rough.figure("cross").data[0].text] == ["40", "≈100", "≈300"]
    assert rough.table("cross")["assignment"].to_list() == ["exact"] * 2 + ["fast"] * 4

    evaluation = line_result().evaluation
    assert "≤" not in evaluation._repr_html_()
    days = {**evaluation.days, "Mon": replace(evaluation.days["Mon"], error_bound=12.5)}
    bounded = replace(evaluation, days=days)
    assert "total cost averages ≤" in str(bounded.report())
    assert "at most 12.50 below" in bounded._repr_html_()
    assert bounded.report().table("costs")["error_bound"].to_list() == [12.5, 0]


def test_the_tables_hold_the_numbers_worked_out_on_paper(report):
    table = report.table
    assert cells(table("diagram"), "passengers_on_leaving") == [
        (n,) for n in (100, 100, 0, 40, 50, 0)
    ]
    assert cells(table("periods"), "period", "trains", "passengers") == [("08:00:00", 2, 160)]
    assert cells(table("shift"), "mean_shift_min") == [((40 * 10 + 20 * 22) / 160,)]
    stations = cells(table("stations"), "station", "stops", "boardings", "alightings")
    assert stations == [("A", 2, 140, 0), ("B", 1, 20, 10), ("C", 2, 0, 150)]
    loads = table("sections"), "seats", "passengers", "load_factor_pct"
    assert cells(*loads) == [(200, 140, 70), (200, 150, 75)]
    assert cells(*loads, day="Tue") == [(200, 60, 30)] * 2
    assert table("stop-patterns")["stations"].to_list() == ["A · C", "A · B · C"]
    assert table("regret")["regret"].to_list() == [10, 40]
    assert table("cross")["regret"].to_list() == [10, 40, 0, 100, 300, 0]
    assert table("convergence")["maximum_regret"].to_list() == [70, 40]


def test_a_seat_is_worth_what_the_next_best_train_costs_more(report):
    # T2 leaves 10 minutes late and takes 2 longer.
    for name in ("short-sections", "short-trains"):
        found = cells(report.table(name), "train", "from", "to", "seat_value", "mean_seat_value")
        assert found == [("T1", "A", "C", pytest.approx(12), pytest.approx(6))]


def test_trains_are_coloured_by_the_chosen_days_load(report):
    def sections(day):
        figure = report.figure("diagram", day=day)
        return [len(trace(figure, band).x) // 3 for band in ("under 50%", "50–75%", "full")]

    assert (sections("Mon"), sections("Tue"), sections(None)) == ([1, 1, 2], [2, 2, 0], [2, 2, 0])


def test_holds_and_overtakes_are_marked_past_midnight():
    case = make_case(day={"end": "24:00"})
    slow = [("A", "23:50", "23:50"), ("B", "24:00", "24:10"), ("C", "24:30", "24:30")]
    fast = [("A", "23:55", "23:55"), ("C", "24:25", "24:25")]
    rows = [(n, "standard", *call) for n, calls in (("S", slow), ("F", fast)) for call in calls]
    report = report_on(case, plan_of_rows(case, rows))
    overtake, hold = (trace(report.figure("diagram"), name) for name in ("overtake", "hold"))
    assert (overtake.x, overtake.y) == (("2000-01-02 00:05:00",), (10,))
    assert list(overtake.customdata[0]) == ["F (standard)", "S (standard)", "B", "24:05:00"]
    assert (hold.y, hold.customdata[0][-1]) == ((10,), 8)


def test_a_network_has_a_map_its_transfers_and_each_direction():
    report = fork_evaluation().report()
    assert report.routes == ("W → E", "E → W", "H → N")
    assert "30 a day (18.8%) change trains, most often at H (30)" in str(report)
    assert "They wait 5.0 minutes" in str(report) and "one direction" not in str(report)
    assert cells(report.table("transfers"), "station", "changes") == [("H", 30)]
    loads = {
        (a, b): load for a, b, load in cells(report.table("map"), "from", "to", "load_factor_pct")
    }
    assert [loads[tuple(way)] for way in ("WH", "HE", "EH", "HN", "NH")] == [80, 50, 80, 30, None]
    assert cells(report.table("stations", route="E → W"), "boardings") == [(80,), (0,), (0,)]
    assert cells(report.table("workings"), "trainset", "train") == [(1, "T1"), (1, "T2"), (2, "T3")]


def test_a_through_train_shows_on_every_route_that_it_uses():
    case = fork_evaluation().case
    report = report_on(case, make_plan(case, ("08:30", "WN")))
    assert report.routes == ("W → E", "H → N")
    assert report.table("timetable", route=0)["station"].to_list() == ["W", "H"]
    assert report.table("timetable", route=1)["station"].to_list() == ["H", "N"]


def test_routes_with_the_same_termini_and_trains_off_every_route_are_named():
    sections = [("A", "B", 10), ("B", "D", 10), ("A", "C", 15), ("C", "D", 15)]
    terminals = {"A": {"terminal": 1}, "D": {"terminal": 1}}
    case = make_case([("D1", "A", "D", "08:00", 5)], sections, terminals)
    report = report_on(case, make_plan(case, ("08:00", "ABD"), ("09:00", "ACD")))
    assert report.routes == ("A → D via B", "A → D via C")


def every_kind_of_report():
    case = line_case()
    yield line_result().report()
    yield fork_evaluation().report()
    yield report_on(case, Plan(()))
    yield report_on(case, make_plan(case, ("08:00", "CA")))  # against all the demand
    yield trainplan.compare(case, Plan(()), line_plan(case))
    yield trainplan.compare(case, line_plan(case), line_plan(case))


def test_every_figure_is_valid_plotly_and_has_a_table(tmp_path):
    for report in every_kind_of_report():
        assert report.figures and set(report.figures) <= set(report.tables)
        assert all(report.figure(name).data for name in report.figures)
        assert all(report.table(name).height for name in report.tables)
        report.write(tmp_path / "report.html")


def test_a_wrong_name_gets_a_suggestion(report):
    with pytest.raises(InputError, match="did you mean 'diagram'"):
        report.figure("diagramm")
    with pytest.raises(InputError, match="no day 'Sun'; it has Mon, Tue"):
        report.figure("diagram", day="Sun")
    with pytest.raises(InputError, match="no route 1"):
        report.table("diagram", route=1)


def test_a_notebook_gets_the_summary_with_names_as_text():
    page = line_result(line_case(days=("Mon", "</script><b>x")))._repr_html_()
    assert "worst day is &lt;/script&gt;&lt;b&gt;x" in page
    assert "<b>" not in page and "<script" not in page


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("ab 北-/<&$\u0301", max_size=60), st.integers(2, 30))
def test_a_label_keeps_every_letter_within_its_width(text, columns):
    lines = label(text, columns).split("<br>")
    assert not set("<$") & set("".join(lines))
    lines = [html.unescape(line) for line in lines]
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert all(len(s) + s.count("北") - s.count("\u0301") <= columns for s in lines)


@pytest.mark.parametrize("seed", range(10))
def test_names_beside_the_diagram_keep_apart_and_within_it(seed):
    draw = np.random.default_rng(seed)
    km, gaps = np.cumsum(draw.exponential(1, 12) ** 3), draw.uniform(1, 3, 11)
    gaps *= 0.8 * np.ptp(km) / gaps.sum()
    places = _spread(km, gaps)
    assert (np.diff(places) >= gaps - 1e-9).all()
    assert km[0] - 1e-9 <= places[0] and places[-1] <= km[-1] + 1e-9


def test_a_schematic_map_keeps_branches_and_unconnected_lines_apart():
    sections = [("H", end, 10) for end in "ABCDE"] + [("X", "Y", 10)]
    network = make_case([("D1", "A", "C", "08:00", 1)], sections)._model.network
    points, geographic = station_positions(network)
    apart = abs(points[:, None] - points)
    assert not geographic and apart[~np.eye(len(points), dtype=bool)].min() > 3
    assert apart[*network.ends.T] == pytest.approx(10, rel=0.25)


def test_a_station_without_coordinates_goes_between_its_neighbours():
    stations = {"A": {"lat": 0, "lon": 0}, "C": {"lat": 0, "lon": 0.3}}
    (a, b, c), geographic = station_positions(make_case(stations=stations)._model.network)
    assert geographic and c - a == pytest.approx(0.3 * 111.2)
    assert (b - a) / (c - a) == pytest.approx(1 / 3, abs=0.02)


@pytest.mark.parametrize("seed", range(8))
def test_any_plan_on_any_network_shows_every_train_on_every_section(seed, tmp_path):
    """Rings, trains that reverse or pass a station twice, and demand before the day's start."""
    draw = random.Random(seed)
    names = "ABCDEF"[: draw.randint(3, 6)]
    track = {(draw.choice(names[:n]), names[n]) for n in range(1, len(names))} | {("A", names[-1])}
    pairs = (draw.sample(names, 2) for _ in range(8))
    demand = [(draw.choice("XY"), a, b, f"{draw.randint(0, 25)}:10", 70) for a, b in pairs]
    sections = [(a, b, draw.choice([0.1, 5, 40])) for a, b in sorted(track)]
    terminals = {name: {"terminal": 1} for name in names[:2]}
    case = make_case(demand, sections, terminals, day={"start": "06:30"}, rules={"max_gap_min": 60})
    rows = []
    for train in range(draw.randint(1, 8)):
        here, hour = draw.choice(names), draw.randint(5, 24)
        for minute in range(0, 10 * draw.randint(2, 6), 10):
            rows.append((f"T{train}", "standard", here, *[f"{hour}:{minute:02}"] * 2))
            here = draw.choice([a if b == here else b for a, b in sorted(track) if here in (a, b)])
    plan = Plan(
        tuple(
            Train(name, "standard", tuple(Call(r[2], *map(parse_clock, r[3:]), True) for r in own))
            for name, own in groupby(rows, key=lambda row: row[0])
        )
    )
    report = report_on(case, plan)
    report.write(tmp_path / "report.html")
    trainplan.compare(case, plan, Plan(plan.trains[1:])).write(tmp_path / "change.html")
    runs = Counter((a.station, b.station) for t in plan.trains for a, b in pairwise(t.calls))
    shown = {
        (a, b): seats / 100
        for route in report.routes
        for a, b, seats in report.table("sections", route=route)["from", "to", "seats"].rows()
        if seats
    }
    assert shown == runs
