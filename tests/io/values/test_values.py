"""Numbers, times and dates as people write them; the ambiguous ones settled or refused."""

import datetime as dt

import pytest

from builders import refusal
from trainplan.base.clock import format_clock
from trainplan.io.tabular.tables import Blob, Layout, read_table
from trainplan.model.settings import Reading


def table(name, cells, separator=",", **reading):
    text = "".join(f'id{separator}"{cell}"\n' for cell in [name, *cells])
    found = read_table(Blob("a.csv", text.encode()), Layout("a", ("id", name)))
    found.reading = Reading(**reading)
    return found


def numbers(name, cells, separator, high=1e7, **reading):
    return table(name, cells, separator, **reading).numbers(name, high=high).tolist()


@pytest.mark.parametrize(
    ("name", "separator", "cells", "right"),
    [
        ("km", ",", ["1.234", "5", "1e2", "+.5", "１２"], [1.234, 5, 100, 0.5, 12]),
        ("km", "\t", ["1.234", "5"], [1.234, 5]),
        ("km", ";", ["12,5", "1,234"], [12.5, 1.234]),
        ("km", ";", ["0,500", "1,234"], [0.5, 1.234]),
        ("km", ";", ["12.5", "1.234"], [12.5, 1.234]),
        ("km", ";", ["1.234,5", "2.000"], [1234.5, 2000]),
        ("km", ",", ["1,234.5", "2,000"], [1234.5, 2000]),
        ("km", ",", ["1,234,567", "2,000", "1,23,456"], [1234567, 2000, 123456]),
        ("km", ";", ["1 234,5", "2\u202f000", "3'000"], [1234.5, 2000, 3000]),
        ("passengers", ",", ["1,234", "56"], [1234, 56]),
        ("passengers", ",", ["1.234", "56"], [1.234, 56]),
        ("passengers", ";", ["1.234", "2.500", "56"], [1234, 2500, 56]),
        ("passengers", ";", ["1.234", 1, 2, 30, 40, 900], [1234, 1, 2, 30, 40, 900]),
    ],
)
def test_numbers(name, separator, cells, right):
    assert numbers(name, cells, separator) == right


def test_a_reading_out_of_range_is_not_the_one_meant():
    assert numbers("lat", ["38,010"], ";", high=90) == [38.01]


@pytest.mark.parametrize(
    ("name", "separator", "cells"),
    [
        ("passengers", ",", ["1,234"]),
        ("passengers", ",", ["1,234", "1500"]),
        ("passengers", ";", ["1,234", "56"]),
        ("passengers", ";", ["1.234", "56"]),
        ("km", ",", ["1,234", "56"]),
    ],
)
def test_a_number_that_nothing_settles_is_refused_until_a_setting_does(name, separator, cells):
    message = refusal(numbers, name, cells, separator)
    assert f"row 2: {name} {cells[0]!r} is ambiguous: it may be 1.234 or 1234" in message
    found = {mark: numbers(name, cells, separator, decimal=mark)[0] for mark in ".,"}
    assert found == {mark: 1.234 if mark == cells[0][1] else 1234 for mark in ".,"}


@pytest.mark.parametrize("cell", ["nan", "1_000", "12 34", "1,2,3", "2²", "5 km", "0x10", "1,5"])
def test_what_is_no_number(cell):
    assert f"row 3: km {cell!r}" in refusal(numbers, "km", ["2.5", cell], ",")


def times(*cells):
    return [format_clock(time).removesuffix(":00") for time in table("t", cells).times("t")]


@pytest.mark.parametrize(
    ("cells", "right"),
    [
        (["7", "07", "7.0", "0", "25"], "07:00 07:00 07:00 00:00 25:00"),
        (["7:00", "07:05:30", "25:10", "7:00:00.000"], "07:00 07:05:30 25:10 07:00"),
        (["07:00-08:00", "7 – 8", "23:00~0:00", "0700-0800"], "07:00 07:00 23:00 07:00"),
        (["7:00 AM", "7:30pm", "12:15 a.m.", "12 PM"], "07:00 19:30 00:15 12:00"),
        (["1-2 PM", "11-12 PM", "11 PM - 12 AM", "12-1 AM"], "13:00 11:00 23:00 00:00"),
        (["7h30", "7点", "下午3:30", "７：１５", "7.30 Uhr"], "07:30 07:00 15:30 07:15 07:30"),
        (["00:20+1", "07:00:00+08:00", "07:00:00-08:00:00"], "24:20 07:00 07:00"),
        (["0.3125", "0.3333", "0.291666667", "1.0416667", "1"], "07:30 08:00 07:00 25:00 24:00"),
        (["0730", "0015"], "07:30 00:15"),
        (["730", "1815", "5"], "07:30 18:15 00:05"),
        (["7.5", "7.75", "8"], "07:30 07:45 08:00"),
        (["07.30", "18.15"], "07:30 18:15"),
    ],
)
def test_times(cells, right):
    assert times(*cells) == right.split()


@pytest.mark.parametrize("cell", ["7.30", "420", "25200"])
def test_an_ambiguous_time_is_refused(cell):
    assert "is ambiguous" in refusal(times, cell)


@pytest.mark.parametrize("cell", ["7:60", "13:00 AM", "-7", "noon", "7:5", "1-2-3", "2025-04-03"])
def test_what_is_no_time(cell):
    assert f"row 2: t {cell!r} is not a time" in refusal(times, cell)


def dates(*cells, **reading):
    return [dt.date.fromordinal(day).isoformat() for day in table("d", cells, **reading).dates("d")]


@pytest.mark.parametrize(
    "cells",
    [
        ["2025-04-03", "2025/4/3", "20250403", "2025年4月3日", "45750", "03.04.2025"],
        ["3 Apr 2025", "03-Apr-25", "April 3rd, 2025", "Thu, 3 April 2025"],
        ["03/04/2025", "13/04/2025"],
        ["04/03/2025", "4/13/2025"],
        ["3/4/25", "13/4/25"],
    ],
)
def test_dates(cells):
    found = dates(*cells)
    assert found == ["2025-04-13" if "13" in cell else "2025-04-03" for cell in cells]


def test_a_date_that_nothing_settles_is_refused_until_a_setting_does():
    message = refusal(dates, "03/04/2025", "04/04/2025")
    assert "row 2: d '03/04/2025' is ambiguous: it may be 2025-03-04 or 2025-04-03" in message
    assert dates("03/04/2025", date_order="mdy") == ["2025-03-04"]
    assert dates("13/04/2025", date_order="mdy") == ["2025-04-13"]
    assert "is ambiguous" in refusal(dates, "25/04/03", "25/04/04")
    assert "another order than '13/04/2025'" in refusal(dates, "13/04/2025", "04/14/2025")
    assert "is not a date" in refusal(dates, "2025-02-30")
