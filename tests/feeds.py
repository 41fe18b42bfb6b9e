"""Small GTFS feeds, written inside the tests that use them."""

import csv
from itertools import count
from math import cos, radians
from zipfile import ZipFile

import trainplan

KM_A_DEGREE = 111.195
LINE = {"A": (0, 0), "B": (0, 10), "C": (0, 20), "D": (0, 30)}  # km east and north
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"


def degrees(east, north):
    return f"{50 + north / KM_A_DEGREE:.6f},{8 + east / KM_A_DEGREE / cos(radians(50)):.6f}"


def feed_tables(trips, places=LINE, **tables):
    """Each trip is like "A 8:00, B 8:10-8:12, C": its stops, with or without times.

    A key such as "T1" names it, and ("T1", route, service, shape) says more.
    """
    listed, calls = [], []
    for key, stops in trips.items():
        given = [key] if isinstance(key, str) else list(key)
        name, route, service, shape = given + ["", "R", "daily", ""][len(given) :]
        listed.append(f"{route},{service},{name},{shape}")
        for sequence, call in zip(count(5, 5), stops.split(", ")):
            stop, _, times = call.partition(" ")
            ends = [f"{time}:00" if time else "" for time in times.split("-")]
            calls.append(f"{name},{ends[0]},{ends[-1]},{stop},{sequence}")
    usual = {
        "stops": ["stop_id,stop_name,stop_lat,stop_lon"]
        + [f"{name},{name},{degrees(*at)}" for name, at in places.items()],
        "routes": ["route_id,route_short_name,route_type", "R,Main,2"],
        "calendar": [CALENDAR, "daily,1,1,1,1,1,1,1,20250106,20251231"],
        "trips": ["route_id,service_id,trip_id,shape_id", *listed],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *calls],
    }
    return {stem: lines for stem, lines in (usual | tables).items() if lines is not None}


def with_column(lines, header, cells):
    return [f"{line},{cell}" for line, cell in zip(lines, [header, *cells], strict=True)]


def write_feed(path, tables, inside=""):
    with ZipFile(path, "w") as archive:
        for stem, lines in tables.items():
            archive.writestr(f"{inside}{stem}.txt", "\n".join(lines) + "\n")
    return path


def imported(folder, tables, **options):
    """What the import returns. The case is in `folder / "case"`."""
    return trainplan.import_gtfs(write_feed(folder / "f.zip", tables), folder / "case", **options)


def warning(result, words):
    """The one warning of an import that holds `words`."""
    [text] = [text for text in result.warnings if words in text]
    return text


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def sections(folder, column="km"):
    """Each section's value, under its stations' names in alphabetical order."""
    found = rows(folder / "case" / "sections.csv")
    return {"".join(sorted((row["from"], row["to"]))): float(row[column] or "nan") for row in found}


def spelled(train):
    """A train as `feed_tables` takes a trip, with passed stations in brackets."""
    calls = []
    for station, arrival, departure, stop in train.calls:
        times = dict.fromkeys(f"{t // 3600}:{t % 3600 / 60:02g}" for t in (arrival, departure))
        calls.append(("{} {}" if stop else "({} {})").format(station, "-".join(times)))
    return ", ".join(calls)


def evaluated(folder, origin="A", destination="B"):
    demand = {"day": ["Mon"], "origin": [origin], "destination": [destination], "time": ["08:00"]}
    case = trainplan.read_case(folder / "case", demand=demand | {"passengers": [10]})
    return trainplan.evaluate(case, trainplan.read_plan(folder / "case" / "plan.csv", case))
