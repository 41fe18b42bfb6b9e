"""Whatever the input, the readers give a sound result or an `InputError`."""

import gzip
from contextlib import suppress
from io import BytesIO

import numpy as np
import polars as pl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import trainplan
from builders import EXAMPLES, demand_of, load, make_case, make_settings, workbook
from trainplan.io.case_files import case_files, case_from_files
from trainplan.io.demand.titles import read_title
from trainplan.io.tabular.tables import Blob
from trainplan.io.values.dates import date_parser
from trainplan.io.values.numbers import NumberStyle, number_parser
from trainplan.io.values.times import span_parser
from trainplan.model.settings import Settings

quick = settings(
    max_examples=40, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
PIECES = [*'0123456789.,:-/ +eT"\n\r\t;ABC\0²٣站', "", "PM", "00", "25", "2025", "nan", "1e999"]
PIECES += ["Total", "07:00", "2025-04-03", "45750.3", "day", "time", "from", "to", "9" * 30]
CELLS = st.lists(st.sampled_from(PIECES), max_size=6).map("".join) | st.text(max_size=6)
DEMANDS = [
    "day,origin,destination,time,passengers\nS1,A,C,07:00,12\nS2,B,C,8,1500\n",
    "date;from;to;hour;pax\n13/04/2025;A;C;1;1.234,5\n03/04/2025;B;C;8;2\n",
    "day,from,to,date,timestamp\n"
    "S1,A,C,2025-04-03,2025-04-03 01:00\nS1,B,C,2025-04-03,2025-04-03 07:00\n",
    "date,from,to\n2025-04-03 01:00,A,C\n2025-04-03 07:00,B,C\n",
    "S1 07:00\n,A,B,C\nA,,5,6\nB,0,-,7\n08:00\n,A,C\nA,0,9\n",
    "day,from,to,07:00,08:00\nS1,A,B,5,\nS1,A,C,6,9\n",
]
PLAN = "train,type,station,arrival,departure,stop\n1,standard,A,,23:50,1\n1,,B,,,0\n1,,C,0:25,,1\n"
CASE = make_case(stations={"B": {"dwell_min": 1, "lat": 5}})


@st.composite
def spoiled(draw, texts):
    """One of `texts`, with a few cells replaced or a few characters changed."""
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 3))):
        begin = end = draw(st.integers(0, len(text)))
        if draw(st.booleans()):
            begin = max(text.rfind(mark, 0, begin) for mark in ",;\n=") + 1
            end = min((text + mark).find(mark, end) for mark in ",;\n")
        text = text[:begin] + draw(CELLS) + text[end + draw(st.sampled_from([0, 0, 0, 1, 9])) :]
    return text


def assert_sound(case):
    demand = case._model.demand
    assert np.isfinite(demand.passengers).all() and (demand.passengers > 0).all()
    assert (demand.origin != demand.destination).all() and demand.totals.all()
    assert abs(case._model.groups.wished).max() < 2**31
    again = case_from_files(case_files(case))
    assert (again.stations, demand_of(again)) == (case.stations, demand_of(case))


@settings(quick, max_examples=200)
@given(st.lists(CELLS, min_size=1, max_size=3), st.sampled_from(["", ",", ";"]))
def test_cells(cells, separator):
    numbers = number_parser(cells, NumberStyle(separator, None, 1e7, True), lambda note: None)
    read_title(" ".join(cells), bare=True)
    for read in (numbers, lambda cell: span_parser(cells)(cell)[0], date_parser(cells, None)):
        for cell in cells:
            try:
                assert np.isfinite(read(cell))
            except ValueError as error:
                assert str(error).startswith(("is ", "has ", "does "))


@quick
@given(st.lists(st.integers(0, 10**8), min_size=1, max_size=5), st.sampled_from([".,", ",.", " ,"]))
def test_numbers_in_any_style_read_back(cents, marks):
    cells = [f"{n / 100:,.2f}".translate(str.maketrans(",.", marks)) for n in cents]
    read = number_parser(cells, NumberStyle(";", None, 1e7, True), lambda note: None)
    assert [read(cell) for cell in cells] == [n / 100 for n in cents]


@settings(quick, max_examples=100)
@given(spoiled(DEMANDS), st.sampled_from(["utf-8", "utf-8", "utf-16", "gbk", "cp1252"]))
def test_demand(text, encoding):
    try:
        case = load(text.encode(encoding, "replace"))
    except trainplan.InputError:
        return
    assert_sound(case)


@quick
@given(spoiled([PLAN, PLAN.replace("23:50", "2025-04-03 23:50")]), st.booleans())
def test_plans(text, retime):
    try:
        plan = trainplan.read_plan(Blob("plan.csv", text.encode()), CASE, retime=retime)
    except trainplan.InputError:
        return
    for train in plan.trains:
        times = [0, *(time for call in train.calls for time in call[1:3])]
        assert times == sorted(times)
    assert trainplan.read_plan(plan.to_frame(), CASE) == plan


@pytest.mark.parametrize("name", ["case.toml", "sections.csv", "stations.csv"])
@quick
@given(data=st.data())
def test_the_other_files_of_a_case(name, data):
    files = case_files(CASE) | {"case.toml": (EXAMPLES / "shi-ji" / "case.toml").read_bytes()}
    lines = [line.partition("#")[0].strip() for line in files[name].decode().split("\n")]
    files[name] = data.draw(spoiled(["\n".join(filter(None, lines))])).encode()
    try:
        case = case_from_files(files)
    except trainplan.InputError:
        return
    assert_sound(case)


ANYTHING = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | CELLS
    | st.times()
    | st.binary(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(CELLS | st.integers(), inner, max_size=2)
    ),
    max_leaves=3,
)


@quick
@given(st.sampled_from(list(Settings.model_fields)), ANYTHING)
def test_any_value_as_a_setting(key, value):
    tables = {name: Blob(name, case_files(CASE)[f"{name}.csv"]) for name in ("sections", "demand")}
    try:
        case = trainplan.Case(settings=make_settings() | {key: value}, **tables)
    except trainplan.InputError:
        return
    assert_sound(case)


@quick
@given(st.integers(0, 4), ANYTHING | st.datetimes() | st.dates() | st.timedeltas(), st.booleans())
def test_any_value_in_a_frame(position, value, typed):
    columns = {"date": ["2025-04-03"], "from": ["A"], "to": ["C"], "time": [7], "pax": [1]}
    columns[list(columns)[position]] = [value]
    if typed:
        with suppress(Exception):
            columns = pl.DataFrame(columns)
    try:
        case = load(columns)
    except trainplan.InputError:
        return
    assert_sound(case)


def packed():
    rows = [line.split(",") for line in DEMANDS[0].split()]
    parquet = BytesIO()
    pl.DataFrame(rows[1:], rows[0], orient="row").write_parquet(parquet)
    return [gzip.compress(DEMANDS[0].encode(), mtime=0), workbook(a=rows), parquet.getvalue()]


@quick
@given(st.sampled_from(packed()), st.integers(0, 10**6), st.binary(max_size=4))
def test_damaged_files(content, at, junk):
    at %= len(content)
    try:
        case = load(content[:at] + junk + content[at + len(junk) :] if junk else content[:at])
    except trainplan.InputError:
        return
    assert_sound(case)
