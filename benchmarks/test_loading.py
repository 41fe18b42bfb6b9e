"""The Cython loop that bins trip records, beside the NumPy ways of doing it."""

import numpy as np
import pytest

from trainplan.io.demand._binning import add_up

ROWS, DAYS, TIMES, PERIODS = 1_000_000, 7, 86_400, 48
GRID = {"rollover": 3 * 3600, "grid_start": 0, "period": 3600, "periods": PERIODS}


def records(stations):
    random = np.random.default_rng(1)
    sizes = DAYS, stations, stations, TIMES, 4
    tables = {
        "day_of": np.arange(DAYS)[:, None] + np.array([1, 0]),
        "shift_of": np.tile([0, 86_400], (DAYS, 1)),
        "origin_of": random.permutation(stations),
        "destination_of": random.permutation(stations),
        "time_of": random.permutation(TIMES),
        "count_of": np.arange(1.0, 5),
    }
    codes = [random.integers(0, size, ROWS, np.int32) for size in sizes]
    return codes, tables | GRID | {"stations": stations}


def numpy_keys(day, origin, destination, time, count, **given):
    seconds = given["time_of"][time]
    early = (seconds < given["rollover"]).view(np.int8)
    period = (seconds + given["shift_of"][day, early] - given["grid_start"]) // given["period"]
    key = given["day_of"][day, early] * given["stations"] + given["origin_of"][origin]
    key = key * given["stations"] + given["destination_of"][destination]
    return key * given["periods"] + period, given["count_of"][count]


def numpy_sorting(*codes, **given):
    keys, people = numpy_keys(*codes, **given)
    distinct, position = np.unique(keys, return_inverse=True)
    return distinct, np.bincount(position, people)


def numpy_dense(*codes, **given):
    """Needs memory for every day, pair and period, used or not, so the reader cannot rely on it."""
    sums = np.bincount(*numpy_keys(*codes, **given))
    return (used := np.flatnonzero(sums)), sums[used]


@pytest.mark.parametrize("stations", [11, 83, 365])
@pytest.mark.parametrize(
    "way", [add_up, numpy_sorting, numpy_dense], ids=["cython", "numpy-sort", "numpy-dense"]
)
def test_binning(benchmark, way, stations):
    codes, given = records(stations)
    benchmark.group = f"a million records on {stations} stations"
    keys, sums = benchmark(way, *codes, **given)
    other = numpy_sorting if way is add_up else add_up
    np.testing.assert_array_equal(np.array([keys, sums]), np.array(other(*codes, **given)))
    assert sums.sum() == (codes[-1] + 1).sum()
