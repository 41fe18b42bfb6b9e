"""Demand in the shapes that railways publish: each is read rightly, refused or pointed out."""

import datetime as dt
import pickle
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pytest
import xlsxwriter

import trainplan
from builders import demand_of, load, make_case, refusal, workbook, write_case
from trainplan.cli.overview import print_overview
from trainplan.io.case_files import case_files, case_from_files
from trainplan.io.tabular.tables import Blob

COUNTS = "day,origin,destination,time,passengers / "


def read(text, **settings):
    return load(text.replace(" / ", "\n") if isinstance(text, str) else text, **settings)


def cells(case):
    return {" ".join(key): people for key, people in demand_of(case).items()}


def said(case):
    return "\n".join(case.warnings)


@pytest.mark.parametrize(
    "top",
    [
        "Exit\\Entry,A,C",
        "To/From,A,C",
        "Off/On,A,C",
        "Ziel \\ Quelle,A,C",
        "出站\\进站,A,C",
        "Alighting station,A,C",
        "Origin →,A,C",
        ",Entry stations, / ,A,C",
        "Rows: destination / ,A,C",
    ],
)
def test_labels_turn_a_matrix(top):
    case = read(f"Mon 07:00 / {top} / A,0,5 / C,900,0")
    assert cells(case) == {"Mon A C 07:00": 900, "Mon C A 07:00": 5}
    assert case.warnings == ()


def test_a_matrix_without_labels_says_what_was_assumed():
    text = "Mon 07:00 / ,A,C / A,0,5 / C,900,0"
    assert cells(read(text))["Mon A C 07:00"] == 5
    assert "rows are taken as origins" in said(read(text))
    turned = read(text, reading={"matrix_rows": "destination"})
    assert (cells(turned)["Mon A C 07:00"], turned.warnings) == (900, ())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Mon 07:00 / Entry\\Exit,B,C / A,50,900 /  / Tue 08:00 / Entry\\Exit,B,C / A,,700",
            {"Mon A B 07:00": 50, "Mon A C 07:00": 900, "Tue A C 08:00": 700},
        ),
        (
            "Mon 07:00 / from\\to,B,C,Entries / A,5,9,14 / B,,2,2 / Exits,5,11,16",
            {"Mon A B 07:00": 5, "Mon A C 07:00": 9, "Mon B C 07:00": 2},
        ),
        (
            "year,month,day,from,to,hour,pax / 2025,4,3,A,C,7,200 / 2025,5,3,A,C,7,400",
            {"2025-04-03 A C 07:00": 200, "2025-05-03 A C 07:00": 400},
        ),
        (
            "scenario,day,from,to,time,pax / Low,Mon,A,C,7,200 / High,Mon,A,C,7,400",
            {"Low Mon A C 07:00": 200, "High Mon A C 07:00": 400},
        ),
        (
            "day,from,to,time,half,pax / Mon,A,C,7:00,PM,400 / Mon,A,C,12:00,AM,3",
            {"Mon A C 19:00": 400, "Mon A C 00:00": 3},
        ),
        (
            COUNTS + "Mon,A,C,7,200 / Tue,A,C,7,400 / Total,A,C,7,600",
            {"Mon A C 07:00": 200, "Tue A C 07:00": 400},
        ),
        (
            COUNTS + "Mon,A,C,7,200 / Tue,A,C,7,400 / All days,A,C,7,600",
            {"Mon A C 07:00": 200, "Tue A C 07:00": 400},
        ),
        (
            "day,from,to,time,card,pax / Mon,A,C,7,Adult,9 / Mon,A,C,7,Child,1 / Mon,A,C,7,All,10",
            {"Mon A C 07:00": 10},
        ),
        (COUNTS + "Mon,A,C,07:00-10:00,900", {f"Mon A C 0{h}:00": 300 for h in (7, 8, 9)}),
        (COUNTS + "Mon,A,C,07:30-08:30,200", {"Mon A C 07:00": 100, "Mon A C 08:00": 100}),
        (COUNTS + "Mon,A,C,07:00-07:59,200", {"Mon A C 07:00": 200}),
        (
            "day,from,to,start time,end time,pax / Mon,A,C,07:00,09:00,200",
            {"Mon A C 07:00": 100, "Mon A C 08:00": 100},
        ),
        (COUNTS + "Mon,A,C,7,2 / Mon.,A,C,7,4", {"Mon A C 07:00": 6}),
        ("day,time,origin,B,C,remark / Mon,7,A,,9,checked", {"Mon A C 07:00": 9}),
    ],
    ids=range(14),
)
def test_right_values(text, expected):
    assert cells(read(text)) == expected


@pytest.mark.parametrize("seed", range(5))
def test_ranges_spread_as_their_minutes_would(seed):
    random, expected = np.random.default_rng(seed), {}
    rows = []
    for begin, length in 5 * random.integers((72, 1), (200, 60), (8, 2)):
        end = begin + length
        rows.append(f"Mon,A,C,{begin // 60}:{begin % 60:02}-{end // 60}:{end % 60:02},{length}")
        for minute in range(begin, end):
            key = f"Mon A C {minute // 60:02}:00"
            expected[key] = expected.get(key, 0) + 1
    assert cells(read(COUNTS + " / ".join(rows))) == pytest.approx(expected)


@pytest.mark.parametrize("header", ["NUM", "Taps", "Reisende", "Y"])
def test_an_unknown_count_is_named(header):
    text = f"date,hour,entry,exit,{header} / 2025-03-03,7,A,C,120 / 2025-03-03,8,A,B,80"
    assert f"{header!r} may be one" in refusal(read, text)
    assert sum(cells(read(text, columns={"passengers": header})).values()) == 200


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("day,from,to,time,pax,weather / M,A,C,7,2,wet / M,A,C,7,4,dry", "differ in 'weather'"),
        ("day,from,to,time,pax,note / M,A,C,7,200, / M,A,C,8,1,250", "row 3: pax is read as 1"),
        (COUNTS + "M,A,C,7,1 / M,A,C,10,1 / M,A,C,13,1", "are 180 min apart"),
        (COUNTS + "M,A,C,7:30,1 / M,A,C,8:30,1", "lie off the periods"),
        (COUNTS + "M,A,C,7,20 / M,A,C,7,20", "row 3: the same as an earlier row"),
        (COUNTS + "M,A,C,7-8,2 / M,A,C,8-9,3 / M,A,C,7-9,5", "its time overlaps"),
        (COUNTS + "M,A,C,7,2 / T,A,C,7,4 / Average,A,C,7,3", "'Average' is read as a day"),
        ("Trips in thousands / " + COUNTS + "M,A,C,7,2", "read as single passengers"),
    ],
)
def test_what_could_change_the_result_is_pointed_out(text, warning):
    assert warning in said(read(text))


def test_any_column_can_split_the_days():
    text = "day,from,to,time,pax,weather / M,A,C,7,2,wet / M,A,C,7,4,dry"
    case = read(text, reading={"split_by": "weather"})
    assert cells(case) == {"wet M A C 07:00": 2, "dry M A C 07:00": 4}


def test_a_file_with_no_header_keeps_its_first_row():
    text = "2025-03-03,7,A,C,120 / 2025-03-03,8,A,B,80"
    assert "each column's position" in refusal(read, text)
    positions = {"date": 1, "time": 2, "origin": 3, "destination": 4, "passengers": 5}
    assert sum(cells(read(text, columns=positions)).values()) == 200


@pytest.mark.parametrize(
    ("text", "reading", "expected"),
    [
        (
            "day,from,to,pax / Mon,A,C,1200",
            {"profile": {"07:00-09:00": 2, "17:00-18:00": 1}},
            {"Mon A C 07:00": 400, "Mon A C 08:00": 400, "Mon A C 17:00": 400},
        ),
        (
            "Exit stations,Entry stations->,,2025-03-03 / ,A,C,Exits / A,0,5,5 / C,900,0,900",
            {"profile": {"07:00-08:00": 1}},
            {"2025-03-03 A C 07:00": 900, "2025-03-03 C A 07:00": 5},
        ),
        (
            COUNTS + "Mon,A,C,7,120 / Mon,A,Z,7,30",
            {"unknown_stations": "skip"},
            {"Mon A C 07:00": 120},
        ),
        (  # The ride takes half an hour.
            "day,exit hour,from,to,pax / Mon,8,A,C,120",
            {"times": "arrival"},
            {"Mon A C 07:00": 60, "Mon A C 08:00": 60},
        ),
    ],
)
def test_a_refusal_names_the_setting_that_settles_it(text, reading, expected):
    assert f"{next(iter(reading))} = " in refusal(read, text)
    case = read(text, reading=reading)
    assert cells(case) == cells(case_from_files(case_files(case))) == expected


def test_warnings_count_the_chosen_days_alone():
    text = COUNTS + "Mon,A,C,7,9 / Mon,A,Z,7,30 / Tue,A,C,7,9 / Tue,A,Z,7,5 / Tue,A,C,2,4"
    case = pickle.loads(pickle.dumps(read(text, reading={"unknown_stations": "skip"})))
    assert "(35 passengers)" in said(case) and "outside the day" in said(case)
    assert case.select(["Mon"]).warnings == (
        "demand.csv: trips to or from the unknown stations 'Z' are left out (30 passengers)",
    )


def test_spreadsheet_times_are_rounded_to_the_second():
    short = dt.time(6, 59, 59, 998_000)
    book = workbook(a=[("day", "from", "to", "time", "pax"), ("Mon", "A", "C", short, 7)])
    assert cells(read(book)) == {"Mon A C 07:00": 7}


def ods(last_cell):
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = [
        "".join(f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in row)
        for row in (("day", "from", "to", "time", "pax"), ("Mon", "A", "C"))
    ]
    rows[1] += '<table:table-cell office:value-type="time" office:time-value="PT07H10M00S"/>'
    body = "".join(
        f"<table:table-row>{r}</table:table-row>" for r in (rows[0], rows[1] + last_cell)
    )
    with ZipFile(file := BytesIO(), "w") as archive:
        table = f'<table:table table:name="a">{body}</table:table>'
        archive.writestr("content.xml", f"<office:body {' '.join(spaces)}>{table}</office:body>")
    return file.getvalue()


def test_opendocument_times_and_errors():
    count = '<table:table-cell office:value-type="float" office:value="12"/>'
    assert cells(read(ods(count))) == {"Mon A C 07:00": 12}
    error = '<table:table-cell table:formula="of:=1/0"><text:p>#DIV/0!</text:p></table:table-cell>'
    assert "cell E2, which shows an error" in refusal(read, ods(error))


def test_a_formula_with_no_stored_value_is_refused():
    with xlsxwriter.Workbook(file := BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ("day", "time", "origin", "B", "C"))
        sheet.write_row(1, 0, ("Mon", "07:00", "A", 5, "=D2*2"))
    assert "cell E2, a formula with no stored value" in refusal(read, file.getvalue())


def test_a_web_page_is_named_as_one():
    assert "a web page" in refusal(read, "<html><table><tr><td>origin</td></tr></table></html>")


@pytest.mark.parametrize(
    ("header", "value"),
    [("run_min", "00:06:30"), ("run time (m:ss)", "6:30"), ("run_min", "6m30s")],
)
def test_run_times_as_durations(header, value):
    sections = Blob("sections.csv", f"from,to,km,{header}\nA,C,5,{value}\n".encode())
    assert read(COUNTS + "M,A,C,7,1", sections=sections)._model.network.run_min.tolist() == [6.5]


def test_a_short_run_time_is_ambiguous():
    sections = Blob("sections.csv", b"from,to,km,run_min\nA,C,5,1:30\n")
    assert "'1:30' is ambiguous" in refusal(read, COUNTS + "M,A,C,7,1", sections=sections)


def test_check_shows_columns_hours_and_pairs(tmp_path, capsys):
    folder = write_case(tmp_path, make_case())
    rows = "Mon,C,A,7,90,x\nMon,A,C,17,10,x\nTue,C,A,8,30,x\n"
    (folder / "demand.csv").write_text("day,Entry,Exit,Hour,Trips,Gate\n" + rows)
    print_overview(trainplan.read_case(folder))
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert (
        f"{folder / 'demand.csv'}: day, origin from 'Entry', destination from 'Exit', time from "
        "'Hour', passengers from 'Trips'; not used: 'Gate'"
    ) in lines
    assert {"07:00 90 0", "08:00 0 30", "17:00 10 0", "C > A 120 07:00 10"} <= set(lines)
