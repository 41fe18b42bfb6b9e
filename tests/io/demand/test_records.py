"""Tickets, service days and matrices become demand with every passenger accounted for."""

import datetime as dt
from collections import Counter

import numpy as np
import pandas as pd
import polars as pl
import pytest

from builders import demand_of, load, make_case, refusal, workbook
from trainplan.io.demand._binning import add_up

MOMENTS = [dt.datetime(2025, 4, 13, *time) for time in ((7, 5), (7, 59, 59), (3, 0))]
MOMENTS.append(dt.datetime(2025, 4, 14, 2, 59))
TICKETS = {
    ("2025-04-13", "A", "C", hour): n for hour, n in (("07:00", 2), ("03:00", 1), ("26:00", 1))
}
TRIP = {"origin": ["A"] * 4, "destination": ["C"] * 4}


def tickets(header, form):
    return f"from,to,{header}\n" + "".join(f"A,C,{moment:{form}}\n" for moment in MOMENTS)


@pytest.mark.parametrize(
    "source",
    [
        tickets("timestamp", "%Y-%m-%d %H:%M:%S"),
        tickets("entry time", "%Y-%m-%dT%H:%M:%S.%f+08:00"),
        tickets("Date/Time", "%m/%d/%Y %I:%M %p"),
        tickets("date", "%d %b %Y %H:%M"),
        tickets("进站时间", "%Y%m%d%H%M%S"),
        tickets("date,time", "%d/%m/%Y,%H:%M"),
        tickets("Date,Hour", "%Y%m%d,%H"),
        tickets("date,time", "%Y-%m-%d 00:00:00,1900-01-01 %H:%M:%S"),
        tickets("date,time", "%Y-%m-%d,%Y-%m-%d %H:%M"),
        tickets("day,date,time", "%a,%Y-%m-%d,%H:%M"),
        tickets("service date,time", "2025-04-13,%Y-%m-%d %H:%M"),
        TRIP | {"time": [(m - dt.datetime(1899, 12, 30)) / dt.timedelta(1) for m in MOMENTS]},
        TRIP | {"time": MOMENTS},
        pl.DataFrame(TRIP | {"time": MOMENTS}),
        pl.DataFrame(
            TRIP | {"date": [m.date() for m in MOMENTS], "time": [m.time() for m in MOMENTS]}
        ),
        pd.DataFrame(TRIP | {"time": pd.to_datetime(MOMENTS).tz_localize("Asia/Shanghai")}),
        workbook(a=[("from", "to", "time"), *(("A", "C", moment) for moment in MOMENTS)]),
    ],
    ids=lambda source: source[8:50] if isinstance(source, str) else type(source).__name__,
)
def test_one_row_a_ticket_with_the_night_on_the_day_before(source):
    case = load(source)
    assert demand_of(case) == TICKETS
    assert "each of 4 rows is one passenger" in " ".join(case.warnings)


@pytest.mark.parametrize(
    "form", ["%F %T", "%FT%T%.3f", "%-m/%-d/%Y %-I:%M:%S %p", "%a %e %b %Y %T"]
)
def test_many_tickets_in_many_blocks(form, monkeypatch):
    monkeypatch.setattr("trainplan.io.tabular.text.BLOCK_BYTES", 60_000)
    monkeypatch.setattr("trainplan.io.tabular.table_builder._WORTH_THREADS", 1000)
    offsets = np.random.default_rng(1).integers(0, 3 * 86_400_000, 5000).tolist()
    moments = [dt.datetime(2025, 4, 12, 3) + dt.timedelta(milliseconds=ms) for ms in offsets]
    frame = pl.DataFrame({"from": "A", "to": "C", "time": moments})
    right = Counter(
        (f"2025-04-{12 + ms // 86_400_000}", "A", "C", f"{3 + ms // 3_600_000 % 24:02}:00")
        for ms in offsets
    )
    assert demand_of(load(frame.write_csv(datetime_format=form))) == right


def test_the_rollover_is_a_setting_and_never_after_the_start():
    source = TRIP | {"time": MOMENTS}
    assert load(source, day={"rollover": "00:00"}).days == ("2025-04-13", "2025-04-14")
    assert load(source, day={"rollover": "04:00"}).days == ("2025-04-12", "2025-04-13")
    assert load(source, day={"start": "02:00"}).days == ("2025-04-13", "2025-04-14")
    assert "previous service day (1 passenger)" in " ".join(load(source).warnings)


@pytest.mark.parametrize("day", ["S1", "2025-04-13"])
def test_a_day_names_a_scenario_whose_times_stand(day):
    case = make_case([(day, "A", "C", "01:00", 5), (day, "A", "C", "25:00", 7)])
    assert demand_of(case) == {(day, "A", "C", "01:00"): 5, (day, "A", "C", "25:00"): 7}
    assert (
        "outside the day (06:00-23:00) keeps its wished times (12 passengers)" in case.warnings[0]
    )


def test_a_scenario_keeps_its_name_beside_timestamps():
    case = load(TRIP | {"scenario": ["low"] * 4, "time": MOMENTS})
    assert demand_of(case) == {("low", *key[1:]): people for key, people in TICKETS.items()}


def test_what_is_left_out_is_counted():
    rows = [
        ("S2", "A", "B", "7:59", 2.5),
        ("S2", "A", "B", "7:00", 1),
        ("S2", "B", "B", "7:00", 1200),
    ]
    case = make_case([*rows, ("S0", "A", "B", "7:00", 0), ("S1", "B", "A", "8:00", 1)])
    assert case.days == ("S2", "S1")
    assert demand_of(case) == {("S2", "A", "B", "07:00"): 3.5, ("S1", "B", "A", "08:00"): 1}
    assert case.warnings == (
        "demand: same-station trips are left out (1,200 passengers)",
        "demand: days without passengers are left out: 'S0'",
    )


@pytest.mark.parametrize("header", ["passangers", "Weekday passengers", "Reisende"])
def test_counts_under_an_unknown_header_do_not_pass_for_tickets(header):
    source = f"day,from,to,time,{header}\nS1,A,B,7:00,30\nS1,A,B,8:00,40\n"
    assert f"{header!r} may be one" in refusal(load, source)
    assert sum(demand_of(load(source, columns={"passengers": header})).values()) == 70
    assert sum(demand_of(load(source, columns={"passengers": ""})).values()) == 2


@pytest.mark.parametrize(
    ("header", "days"), [("Fecha", ("2025-04-03", "2025-04-04")), ("dya", "xy")]
)
def test_days_under_an_unknown_header_are_not_added_together(header, days):
    source = f"{header},from,to,time,pax\n" + "".join(f"{day},A,B,7:00,30\n" for day in days)
    assert f"{header!r} may be one" in refusal(load, source)
    assert load(source, columns={"day": header}).days == tuple(days)
    assert demand_of(load(source, columns={"day": ""})) == {("day", "A", "B", "07:00"): 60}


def test_a_fare_or_a_ticket_number_is_no_count():
    source = "ticket_id,day,from,to,time,fare\n1,S1,A,B,7:00,30\n2,S1,A,B,8:00,40\n"
    assert sum(demand_of(load(source)).values()) == 2


def test_periods_numbered_from_one_do_not_pass_for_hours():
    assert "may count periods from 1" in refusal(load, "from,to,period,pax\nA,B,1,5\nA,B,2,5\n")


def test_pairs_without_track_are_named():
    demand = [("S1", "A", "B", "7:00", 1), ("S1", "A", "D", "7:00", 0), ("S1", "D", "B", "7:00", 1)]
    message = refusal(make_case, demand, [("A", "B", 1), ("C", "D", 1)])
    assert message == "demand, row 4: no track leads from 'D' to 'B'"


SEVEN = [["", "A", "B", "C"], ["A", "", 5, 6], ["B", 0, "-", 7], ["C", 8, "", ""]]
EIGHT = [["from\\to", "A", "C"], ["A", 0, 9], ["C", 0, 0]]
CELLS = {("A", "B", "07:00"): 5, ("A", "C", "07:00"): 6, ("B", "C", "07:00"): 7}
CELLS |= {("C", "A", "07:00"): 8, ("A", "C", "08:00"): 9}
FULL = [["S1", "07:00", *row] for row in SEVEN[1:]] + [["S1", "08:00", "A", 0, 0, 9]]


def text(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("day", "source"),
    [
        ("S1", text(["day", "time", "origin", "A", "B", "C"], *FULL)),
        ("S1", pd.DataFrame(FULL, columns=["day", "time", "origin", "A", "B", "C"])),
        ("S1", text(["Day", "Hour", "", "A", "B", "C"], FULL[0], ["", "", *SEVEN[2]], *FULL[2:])),
        ("S1", text(["S1 07:00"], *SEVEN, [], ["S1", "08:00-09:00"], *EIGHT)),
        ("S1", text(["day", "S1"], ["hour", 7], *SEVEN, ["hour", 8], *EIGHT)),
        ("day", text(["07:00", *SEVEN[0][1:]], *SEVEN[1:], ["8 AM", *EIGHT[0][1:]], *EIGHT[1:])),
        ("day", text(["Trips by hour"], ["7:00"], *SEVEN, ["8:00"], ["to\\from", "A"], ["C", 9])),
        ("2025-04-13", text(["13/04/2025"], ["7:00"], *SEVEN, ["8:00"], *EIGHT)),
        ("day", workbook(**{"07-08": SEVEN, "08-09": EIGHT})),
        ("S1", workbook(**{"S1 0700": SEVEN, "S1 0800": EIGHT})),
        ("day", workbook(Sheet1=[[dt.time(7)], *SEVEN, [], [dt.time(8)], *EIGHT])),
        ("day", text(["7:00"], *SEVEN, ["8:00"], ["", "C", "Total"], ["A", 9, 9], ["Total", 9, 9])),
        ("day", "from,to,07:00,08:00,Total\nA,B,5,,5\nA,C,6,9,15\nB,C,7,0,7\nC,A,8,,8\n"),
    ],
    ids=range(13),
)
def test_a_matrix_for_each_period(day, source):
    assert demand_of(load(source)) == {(day, *key): people for key, people in CELLS.items()}


def test_matrices_on_a_sheet_for_each_day():
    rows = [["Passengers"], ["07:00"], *SEVEN, ["08:00"], *EIGHT]
    right = {(day, *key): people for key, people in CELLS.items() for day in ("Mon", "Tue")}
    assert demand_of(load(workbook(Mon=rows, Tue=rows))) == right


def test_a_matrix_of_numbered_stations():
    source = text(["7:00"], ["", 1, 2], [1, 0, 2], [2, 1, 0], ["8:00"], ["", 1, 2], [1, 0, 1])
    found = demand_of(load(source, [(1, 2, 5)]))
    assert found == {
        ("day", "1", "2", "07:00"): 2,
        ("day", "2", "1", "07:00"): 1,
        ("day", "1", "2", "08:00"): 1,
    }


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (text(*SEVEN), "row 1: the matrix has no period"),
        (text(["7:00"], *SEVEN, *EIGHT), "row 6: a second matrix for day 7:00"),
        (text(["7:00"], *SEVEN, ["Cc", 1, 2, 3]), "row 6 (and 2 more): origin 'Cc' is not a known"),
        (text(["7:00"], *SEVEN, ["Cc", "many", "", ""]), "row 6"),
        (text(["7:00"], ["", "A", "B", "Cc"], *SEVEN[1:]), "destination 'Cc' is not a known"),
        (text(["7:00"], *SEVEN[:3], ["C", -8]), "row 5: passengers '-8' is negative"),
        (text(["7:00"], *SEVEN[:3], ["C", 8, 0, 0, 4]), "row 5"),
        (
            text(["7:00"], *SEVEN, ["8:00"], *SEVEN[1:]),
            "row 7: the matrix has this station in row 3",
        ),
    ],
    ids=range(8),
)
def test_bad_matrices(source, message):
    assert message in refusal(load, source)


def bin_at_random(rows, seed, spoil=None):
    random = np.random.default_rng(seed)
    codes = [random.integers(0, size, rows, np.int32) for size in (3, 30, 30, 500, 4)]
    if spoil is not None:
        codes[spoil][-1] = 500
    tables = {
        "day_of": np.array([[1, 0], [2, 1], [3, 2]]),
        "shift_of": np.array([[0, 86_400]] * 3),
        "origin_of": random.permutation(30),
        "destination_of": random.permutation(30),
        "time_of": random.integers(0, 86_400, 500),
        "count_of": np.array([0, 1, 2.5, 40]),
    }
    sizes = {"rollover": 10_800, "grid_start": -600, "period": 3600, "stations": 30, "periods": 50}
    return codes, tables, add_up(*codes, **tables, **sizes)


@pytest.mark.parametrize("rows", [0, 1, 500, 20_000])
def test_the_compiled_loop_adds_up_as_a_dictionary_does(rows):
    codes, tables, (keys, sums) = bin_at_random(rows, rows)
    right = Counter()
    for date, a, b, time, count in zip(*codes, strict=True):
        day, time = divmod((date + 1) * 86_400 + tables["time_of"][time] - 10_800, 86_400)
        cell = day, tables["origin_of"][a], tables["destination_of"][b], (time + 11_400) // 3600
        right[np.ravel_multi_index(cell, (4, 30, 30, 50))] += tables["count_of"][count]
    assert list(zip(keys, sums, strict=True)) == sorted(right.items())


@pytest.mark.parametrize("column", range(5))
def test_the_compiled_loop_reads_nothing_outside_its_tables(column):
    with pytest.raises(ValueError, match="a code lies outside its table"):
        bin_at_random(10, 1, spoil=column)
