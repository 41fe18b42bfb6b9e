"""Plan quality at a real size, with fixed seeds and iterations.

Each bound is a little above the dearest of three seeds, and below what the same
search reaches in a tenth of the iterations. A broken move or cooling schedule exceeds it.
"""

import numpy as np
import pytest

import generate
import trainplan


@pytest.mark.parametrize(
    ("make", "bound"),
    [
        (lambda: generate.line(1, days=3, currency=1), 59_950),
        (lambda: generate.network(20, days=2), 433_500),
    ],
    ids=["line", "network"],
)
def test_the_mean_controllable_cost_stays_within_its_bound(make, bound):
    evaluation = trainplan.solve(make(), iterations=100_000, seed=0).evaluation
    assert evaluation.feasible
    assert np.mean([day.controllable_cost for day in evaluation.days.values()]) <= bound
