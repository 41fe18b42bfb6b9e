import datetime as dt
import random
from collections import Counter
from itertools import combinations, permutations

import pytest
from typer.testing import CliRunner

import trainplan
from builders import columns, make_case
from trainplan import InputError
from trainplan.cli import app
from trainplan.io.case_files import case_files

CASE = make_case()
PAIR_TOTALS = ("origin", "destination", "passengers")


def history(*rows):
    return columns(("date", "origin", "destination", "departure", "passengers"), rows)


def april(*totals):
    """One total for each day from Monday 7 April 2025."""
    return history(*((f"2025-04-{7 + n:02}", "A", "C", "08:10", t) for n, t in enumerate(totals)))


def numbers(made):
    return [int(day[-2:]) for day in made.days]


TWO_DAYS = history(
    ("2025-04-07", "A", "C", "08:10", 10),
    ("2025-04-07", "A", "C", "17:59", 30),
    ("2025-04-08", "A", "C", "08:40", 60),
    ("2025-04-08", "B", "C", "09:00", 100),
)


def test_tickets_are_added_up_by_service_day_and_period():
    stamps = ["2025-04-08 08:10", "2025-04-08 08:59", "2025-04-07 09:00", "2025-04-08 00:20"]
    tickets = {"from": ["A"] * 4, "to": ["C"] * 4, "timestamp": stamps}
    assert trainplan.scenarios(tickets, CASE).to_frame().rows() == [
        ("2025-04-07", "A", "C", "09:00", 1),
        ("2025-04-07", "A", "C", "24:00", 1),
        ("2025-04-08", "A", "C", "08:00", 2),
    ]


@pytest.mark.parametrize(
    ("options", "days"),
    [
        ({"dates": "2025-04-09..2025-04-11, 2025-04-07"}, [7, 9, 10, 11]),
        ({"dates": [dt.date(2025, 4, 8), "2025-04-15.."]}, [8, 15, 16]),
        ({"weekdays": "sat-Mon"}, [7, 12, 13, 14]),
        ({"weekdays": ["Tuesday", "fri"], "dates": "..2025-04-14"}, [8, 11]),
        ({"weekdays": "mon-fri", "exclude": "2025-04-08..2025-04-14"}, [7, 15, 16]),
    ],
)
def test_days_are_chosen_by_date_or_weekday(options, days):
    assert numbers(trainplan.scenarios(april(*[10] * 10), CASE, **options)) == days


def test_dates_without_records_are_pointed_out():
    made = trainplan.scenarios(april(10, 10), CASE, dates="2025-04-07..2025-04-10")
    assert any("no records for 2 of the dates, first 2025-04-09" in w for w in made.warnings)


@pytest.mark.parametrize(("pick", "days"), [(1, [9]), (2, [9, 12]), (3, [9, 10, 12])])
def test_picked_days_are_the_extremes_and_then_a_usual_one(pick, days):
    made = trainplan.scenarios(april(98, 103, 300, 100, 99, 20, 104), CASE, pick=pick)
    assert numbers(made) == days
    assert made.reasons["2025-04-09"] == "the busiest day"


def test_days_of_one_size_are_told_apart_by_where_and_when_people_go():
    kinds = [("A", "C", "08:00")] * 4 + [("C", "A", "08:00")] * 3 + [("A", "C", "18:00")] * 3
    rows = [(f"2025-04-{10 + n}", *kind, 100 + (n == 0) - (n == 1)) for n, kind in enumerate(kinds)]
    made = trainplan.scenarios(history(*rows), CASE, pick=4)
    assert {kinds[day - 10] for day in numbers(made)} == set(kinds)


@pytest.mark.parametrize("seed", range(5))
def test_picked_days_come_close_to_the_best_choice(seed):
    totals = random.Random(seed).sample(range(50, 200), 14)
    picked = trainplan.scenarios(april(*totals), CASE, pick=5).passengers.values()

    def distance(chosen):
        return sum(min(abs(total - own) for own in chosen) for total in totals)

    best = min(distance((min(totals), max(totals), *three)) for three in combinations(totals, 3))
    assert {min(totals), max(totals)} < set(picked)
    assert distance(picked) <= 1.25 * best


def test_an_incomplete_day_is_not_taken_for_the_quietest():
    made = trainplan.scenarios(april(2, 100, 60, 120, 100), CASE, pick=2)
    assert numbers(made) == [9, 10]
    assert any("incomplete and are not picked: 2025-04-07" in text for text in made.warnings)


@pytest.mark.parametrize(
    ("forecast", "options", "expected"),
    [
        (columns(PAIR_TOTALS, [("A", "C", 1000), ("B", "C", 7)]), {}, [100, 300, 600, 7]),
        (columns(PAIR_TOTALS, [("A", "C", 5), ("A", "C", 5)]), {}, [1, 3, 6]),
        (columns(PAIR_TOTALS, [("A", "C", 100)]), {"per_day": True}, [20, 60, 120]),
        (columns(PAIR_TOTALS, [("A", "C", 100)]), {"weekdays": "mon"}, [25, 75]),
        ({"forecast": [20]}, {}, [1, 3, 6, 10]),
        ({"date": ["2025-04-07", "2025-04-08"], "total": [4, 16]}, {}, [1, 3, 6, 10]),
    ],
)
def test_totals_are_spread_as_the_history_is(forecast, options, expected):
    made = trainplan.scenarios(TWO_DAYS, CASE, forecast=forecast, **options)
    assert made.to_frame()["passengers"].to_list() == expected


def test_a_future_day_takes_after_its_weekday():
    rows = [("2026-04-06", "A", "C", 8), ("2026-04-06", "B", "C", 5)]
    made = trainplan.scenarios(TWO_DAYS, CASE, forecast=columns(("day", *PAIR_TOTALS), rows))
    assert made.to_frame().rows() == [
        ("2026-04-06", "A", "C", "08:00", 2),
        ("2026-04-06", "A", "C", "17:00", 6),
        ("2026-04-06", "B", "C", "09:00", 5),
    ]


def test_new_pairs_borrow_their_times_and_nothing_goes_unmentioned():
    forecast = columns(PAIR_TOTALS, [("A", "B", 10), ("C", "A", 20), ("B", "B", 3)])
    made = trainplan.scenarios(TWO_DAYS, CASE, forecast=forecast)
    frame = made.to_frame()
    assert frame.filter(origin="A")["passengers"].to_list() == [1, 3, 6]
    assert frame.filter(origin="C")["passengers"].to_list() == [1, 3, 6, 10]
    for part in ("2 totals (30 passengers) have no history", "200 past", "3 passengers who end"):
        assert any(part in text for text in made.warnings)


@pytest.mark.parametrize("seed", range(10))
def test_every_total_is_kept_and_no_cell_is_out_by_a_passenger(seed):
    chance, pairs = random.Random(seed), list(permutations("ABC", 2))
    past = {
        (f"2025-04-{day}", *pair, f"{hour}:00"): chance.randint(1, 90)
        for day in (10, 11, 12)
        for pair in pairs
        for hour in chance.sample(range(10, 20), 4)
    }
    totals = {pair: chance.choice([1, 2, 0.25, 10.5, 997, 12_345_678]) for pair in pairs}
    forecast = columns(PAIR_TOTALS, [(*pair, total) for pair, total in totals.items()])
    made = trainplan.scenarios(
        history(*((*k, n) for k, n in past.items())), CASE, forecast=forecast
    )
    got = Counter({row[:4]: row[4] for row in made.to_frame().rows()})
    assert got.keys() <= past.keys()
    for pair, total in totals.items():
        own = {cell: count for cell, count in past.items() if cell[1:3] == pair}
        assert sum(got[cell] for cell in own) == total
        assert all(abs(got[c] - total * n / sum(own.values())) < 1 for c, n in own.items())
        assert total % 1 or not any(got[cell] % 1 for cell in own)


def test_thin_pairs_do_not_all_land_on_one_day():
    names = "ABCDEFGHIJK"
    case, pairs = (
        make_case(sections=[("A", name, 5) for name in names[1:]]),
        [*permutations(names, 2)],
    )
    rows = [
        (day, *pair, "08:00", n) for pair in pairs for day, n in (("20250407", 3), ("20250408", 2))
    ]
    forecast = columns(PAIR_TOTALS, [(*pair, 1) for pair in pairs])
    made = trainplan.scenarios(history(*rows), case, forecast=forecast)
    assert list(made.passengers.values()) == pytest.approx([66, 44], abs=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dates": "2025-05-01"}, "no day '2025-05-01'; it covers 2025-04-07..2025-04-08"),
        ({"dates": "2025-04-08..2025-04-07"}, "no day in"),
        ({"dates": "2025-04-07..2025-04-31"}, "not a date"),
        ({"weekdays": "sun"}, "no day of the history is left"),
        ({"weekdays": "t"}, "weekdays: 't'"),
        ({"pick": 3}, "cannot pick 3 of 2"),
        ({"pick": 0}, "at least 1"),
        ({"per_day": True}, "no --forecast"),
        ({"forecast": columns(PAIR_TOTALS, [("A", "C", -1)])}, "is negative"),
        ({"forecast": columns(PAIR_TOTALS, [("A", "Z", 1)])}, "'Z' is not a known station"),
        ({"forecast": columns(PAIR_TOTALS, [("A", "C", 0)])}, "no passengers"),
        ({"forecast": {"origin": ["A"], "passengers": [1]}}, "both an origin and a destination"),
        ({"forecast": {"passengers": [1, 2]}}, "several totals"),
        ({"forecast": {"day": ["Sun"], "passengers": [1]}}, "nor one of the same weekday"),
        ({"forecast": {"passengers": [10**9]}}, "limit"),
    ],
)
def test_bad_choices_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        trainplan.scenarios(TWO_DAYS, CASE, **options)


def test_the_command_gives_a_case_its_first_demand(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in case_files(CASE).items():
        if name != "demand.csv":
            (tmp_path / name).write_bytes(content)
    (tmp_path / "sales.csv").write_text("Date;From;To;Departure\n13.04.2025;A;C;8:10\n")
    (tmp_path / "totals.csv").write_text("origin,destination,passengers\nA,C,250\n")

    def run(out):
        line = f"scenarios sales.csv --case . --forecast totals.csv --out {out}"
        return CliRunner().invoke(app, line.split(), catch_exceptions=False).output

    assert "Wrote 250 passengers on 1 day" in run("demand.csv")
    assert trainplan.read_case(".").days == ("2025-04-13",)
    for name in ("sales.csv", "totals.csv", "sections.csv", "demand.csv"):
        with pytest.raises(InputError, match="is an input"):
            run(name)
