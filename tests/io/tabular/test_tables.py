"""Files as people save them give the same demand as a clean one."""

import datetime as dt
import gzip
import zipfile
from itertools import pairwise

import numpy as np
import pandas as pd
import polars as pl
import pytest

import trainplan
from builders import columns, demand_of, load, refusal, workbook, write_case
from trainplan.base import limits
from trainplan.io.tabular import text
from trainplan.io.tabular.tables import Blob, Layout, read_table

HEADER = ("day", "origin", "destination", "time", "passengers")
ROWS = [
    ("S1", "A", "C", "07:00", 12),
    ("S1", "B", "C", "08:00", 1500),
    ("S2", "C", "A", "17:00", 3),
]
RIGHT = {row[:4]: row[4] for row in ROWS}
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in [HEADER, *ROWS])


SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "gzip": gzip.compress(CLEAN.encode()),
    "semicolons": CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Demand, by hour\nFrom,1 May,To,2 May\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n  \n"),
    "letter case": CLEAN.replace("A", "a").replace("day,origin", "DAY,Origin"),
    "spaces": CLEAN.replace(",", " ,\u00a0"),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.split()),
    "loose quotes": "".join('"' + line.replace(",", '" , "') + '" \n' for line in CLEAN.split()),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "another column": "".join(f'"a\nb",{line}\n' for line in CLEAN.split()),
    "a stray quote": "".join(f'{line},5" nail\n' for line in CLEAN.split()),
    "header twice": CLEAN.replace("S2", ",".join(HEADER) + "\nS2"),
    "total and footnote": CLEAN + "Total,,,,1515\n\nSource: counts\n",
    "synonyms": CLEAN.replace(",".join(HEADER), "Scenario,From Station,To,Hour,Pax"),
    "Chinese headers": CLEAN.replace(
        ",".join(HEADER), "情景,出发站,到达站,时段,客流量（人）"
    ).encode("gbk"),
    "workbook": workbook(Sheet1=[["Demand"], [], *([None, *row] for row in [HEADER, *ROWS])]),
    "workbook with notes": workbook(Notes=[["Counted in May"]], Data=[HEADER, *ROWS]),
    "workbook of a case": workbook(old=[HEADER, ROWS[0]], Demand=[HEADER, *ROWS]),
    "a sheet a day": workbook(
        **{day: [HEADER[1:], *(row[1:] for row in ROWS if row[0] == day)] for day in ("S1", "S2")}
    ),
    "polars": pl.DataFrame(columns(HEADER, ROWS)),
    "lazy categories": pl.LazyFrame(columns(HEADER, ROWS)).cast({"origin": pl.Categorical}),
    "pandas": pd.DataFrame(ROWS, columns=HEADER),
    "pandas types": pd.DataFrame(ROWS, columns=HEADER).astype(
        {"day": "category", "passengers": "Int64"}
    ),
    "pandas groups": pd.DataFrame(ROWS, columns=HEADER)
    .groupby(list(HEADER[:4]))["passengers"]
    .sum(),
    "arrays": {name: np.array(cells) for name, cells in columns(HEADER, ROWS).items()},
    "records": [dict(zip(HEADER, row, strict=True)) for row in ROWS],
}


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_demand(form):
    assert demand_of(load(SAVED[form])) == RIGHT


@pytest.mark.parametrize("form", [name for name, saved in SAVED.items() if isinstance(saved, str)])
def test_where_a_block_ends_makes_no_difference(form, monkeypatch):
    header, _, body = SAVED[form].partition("passengers" if "passengers" in SAVED[form] else "Pax")
    end = min(at for at in (body.find("\n"), body.find("\r")) if at >= 0)
    rows = body[end:].partition("Total")[0]
    for size in (199, 200, 211):
        monkeypatch.setattr(text, "BLOCK_BYTES", size)
        found = demand_of(load(header + _ + body[:end] + rows * 20))
        assert found == {key: 20 * people for key, people in RIGHT.items()}


@pytest.mark.parametrize("name", ["demand.parquet", "Demand.XLSX", "demand.tsv", "demand.csv.gz"])
def test_a_table_is_found_by_its_stem(tmp_path, name):
    write_case(tmp_path)
    (tmp_path / "demand.csv").unlink()
    if name.endswith("parquet"):
        SAVED["polars"].write_parquet(tmp_path / name)
    else:
        form = {"X": "workbook", "v": "utf-16", "z": "gzip"}[name[-1]]
        (tmp_path / name).write_bytes(SAVED[form])
    assert demand_of(trainplan.read_case(tmp_path)) == RIGHT
    (tmp_path / "demand.txt").write_text(CLEAN)
    assert "keep only one" in refusal(trainplan.read_case, tmp_path)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ("石家庄", "济南东")),
        ("gbk", ("A区", "东B")),
        ("gbk", ("亳州南", "鄂州东")),
        ("cp1252", ("München", "Köln Süd")),
        ("cp1252", ("Größe", "Saint-Étienne – Châteaucreux")),
        ("cp1252", ("São João", "Évora")),
        ("utf-16", ("Łódź", "서울")),
    ],
)
def test_names_survive_their_encoding(encoding, names):
    a, b = names
    sections = Blob("sections.csv", f"from,to,km\n{a},{b},5\n".encode(encoding))
    case = load(f"day,from,to,time,passengers\nS1,{a},{b},7,4\n".encode(encoding), sections)
    assert demand_of(case) == {("S1", a, b, "07:00"): 4}


def test_another_code_page_is_told_by_known_names_or_by_a_setting():
    demand = "day,from,to,time,passengers\nS1,Москва,Клин,7,4\n".encode("cp1251")
    assert load(demand, [("Москва", "Клин", 5)]).stations == ("Москва", "Клин")
    sections = Blob("sections.csv", "from,to,km\nМосква,Клин,5\n".encode("cp1251"))
    assert "sections.csv, row 2: the text is not in UTF-8" in refusal(load, demand, sections)
    assert load(demand, sections, reading={"encoding": "cp1251"}).stations == ("Москва", "Клин")


@pytest.mark.parametrize("save", ["text", "workbook", "pandas"])
def test_odd_names_are_kept(save):
    names = ["007", "7", "NA", "null", "nan", "1e3", "Gare, Nord", 'The "Hub"', "=SUM(A1)", "Total"]
    rows = [("S1", a, b, "07:00", 1) for a, b in pairwise(names)]
    frame = pd.DataFrame(rows, columns=HEADER)
    saved = {"text": frame.to_csv(), "workbook": workbook(a=[HEADER, *rows]), "pandas": frame}
    case = load(saved[save], [(a, b, 1) for _, a, b, *_ in rows])
    assert demand_of(case) == {row[:4]: 1 for row in rows}


def test_numbers_as_names_lose_the_point_that_a_frame_gave_them():
    case = load(columns(HEADER, [(1, 1.0, 2.0, 7, 4)]), [(1, 2, 5)])
    assert demand_of(case) == {("1", "1", "2", "07:00"): 4}


def test_excel_times_and_dates():
    day = dt.date(2025, 4, 3)
    times = [dt.time(7), dt.timedelta(hours=25), dt.time(0), 1 / 3, "9:00 AM"]
    case = load(workbook(a=[HEADER, *((day, "A", "B", time, 1) for time in times)]))
    hours = ("07:00", "25:00", "00:00", "08:00", "09:00")
    assert demand_of(case) == {("2025-04-03", "A", "B", hour): 1 for hour in hours}


def test_a_point_in_a_workbook_is_decimal_in_a_number_and_may_not_be_in_text():
    def first(count):
        rows = [("S1", "A", "B", hour, n) for hour, n in enumerate([count, 1, 2, 3, 4, 500], 7)]
        return demand_of(load(workbook(a=[HEADER, *rows])))["S1", "A", "B", "07:00"]

    assert (first(1.234), first("1.234")) == (1.234, 1234)


def test_stations_may_be_called_like_headers():
    rows = [("S1", "Origin", "N1", "07:00", 1), ("S1", "N1", "Destination", "07:00", 2)] * 2
    case = load(columns(HEADER, rows), [("Origin", "N1", 1), ("N1", "Destination", 1)])
    assert demand_of(case) == {row[:4]: 2 * row[4] for row in rows}


def test_a_mapping_names_the_other_headers():
    demand = CLEAN.replace("origin", "Quelle").replace("passengers", "Menge")
    assert 'set origin = "its header" under [columns]' in refusal(load, demand)
    assert demand_of(load(demand, columns={"origin": "quelle", "Menge": "passengers"})) == RIGHT
    nested = {"demand": {"origin": "Quelle", "passengers": "Menge"}}
    assert demand_of(load(demand, columns=nested)) == RIGHT
    assert demand_of(load(CLEAN, columns=nested)) == RIGHT


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        (CLEAN.replace("1500", "1,500"), "demand.csv, row 3: more cells than the header"),
        (CLEAN.replace("1500", "1,500").replace("\n", ",\n"), "row 3: more cells than the header"),
        (CLEAN.replace("S2", '"S2'), "row 4: a quote is not closed"),
        ("Title\n\n" + CLEAN.replace("1500", "-1"), "row 5: passengers '-1' is negative"),
        (CLEAN.replace("1500", ""), "row 3: passengers is missing"),
        (CLEAN.replace("1500", "inf"), "row 3: passengers 'inf' is not a finite number"),
        (CLEAN.replace("1500", "1e999"), "'1e999' is not a finite number"),
        (CLEAN.replace("1500", "1e9"), "is more than the limit"),
        (CLEAN + "S2,A", "row 5: destination is missing"),
        (CLEAN.replace("origin", "orign"), "did you mean 'orign'?"),
        (CLEAN.replace("time", "when"), "no column 'time'"),
        (CLEAN.replace("day,", "origin,"), "could each be 'origin'"),
        (CLEAN.split()[0], "no rows under the header"),
        ("", "demand.csv: is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "demand.csv"),
        (SAVED["gzip"][:-9], "cannot be read"),
        (SAVED["workbook"][:-30], "cannot be read as a workbook"),
        (b"PAR1 and nothing more", "cannot be read as Parquet"),
        (CLEAN.replace("S1", "é").encode().replace(b"S2", b"\xe9"), "row 4: the text is not UTF-8"),
        (
            workbook(a=[[], HEADER, (*ROWS[0][:4], ZeroDivisionError)]),
            "row 3: passengers is in cell E3",
        ),
        (workbook(a=[HEADER, *ROWS], b=[HEADER, *ROWS]), "sheet 'b': has the same days"),
        (pl.DataFrame(columns(HEADER, [(*ROWS[0][:4], np.nan)])), "row 2: passengers is missing"),
        ({"origin": ["A"], "destination": []}, "the columns differ in length"),
        (7, "expected a path, a data frame or a mapping"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_bad_tables_are_refused_with_row_and_cause(demand, message):
    assert message in refusal(load, demand)


def test_a_text_past_the_limits_is_refused_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr(text, "_parse", None)
    layout = Layout("stops", ("id",), max_rows=1000)
    many = Blob("a.gz", gzip.compress(b"id\n" + b"1\n" * 100_000))
    assert "more rows than the limit of 1,000" in refusal(read_table, many, layout)
    long = Blob("a.gz", gzip.compress(b"x" * 2 * limits.LINE_BYTES))
    assert "a line is longer than the limit" in refusal(read_table, long, layout)
    assert "2,000 rows; the limit is" in refusal(read_table, {"id": range(2000)}, layout)


def test_a_stray_cell_far_out_in_a_sheet_is_refused():
    rows = [HEADER, *ROWS, *[[]] * 100_000, [*[None] * 16_000, "x"]]
    assert "spans more cells than the limit" in refusal(load, workbook(a=rows))


def test_a_zip_archive_is_no_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "demand.zip", "w") as archive:
        archive.writestr("demand.csv", CLEAN)
    assert "unpack the table first" in refusal(load, tmp_path / "demand.zip")
