"""The compiled loops of the exact assignment, called directly."""

import numpy as np
import pytest

from trainplan._core.pricing import Auction, Market, Travellers
from trainplan.evaluation.exact.subproblems import DirectRides, Pairs, Stops
from trainplan.evaluation.exact.travel import UNSERVED, Flows

# Two trains from station 0 to station 1, and two groups who wish to leave at 0 and at 100.
STOPS = {
    "station": [0, 1, 0, 1],
    "arrival": [10, 15, 80, 85],
    "departure": [10, 15, 80, 85],
    "ready": [10, 15, 80, 85],
    "last": [0, 1, 0, 1],
}
PAIRS = {
    "origin": [0],
    "destination": [1],
    "may_change": [0],
    "unserved_cost": [500],
    "end_group": [2],
    "end_ride": [2],
}
RIDES = {"board": [0, 2], "alight": [1, 3]}


def make_market(wished=(0, 100), penalty=60, **changes):
    records = ((Stops, STOPS), (Pairs, PAIRS), (DirectRides, RIDES))
    made = [kind(**{k: changes.get(k, v) for k, v in own.items()}) for kind, own in records]
    return Market(*made, wished, penalty)


@pytest.mark.parametrize("may_change", [0, 1])
def test_the_cheapest_journey_follows_the_prices(may_change):
    travellers = Travellers(make_market(may_change=[may_change]), [1, 1])
    assert travellers.least([0, 0, 0, 0]).tolist() == [15, 25]
    assert travellers.least([71, 0, 0, 0]).tolist() == [85, 25]
    assert travellers.least([450, 0, 1000, 0]).tolist() == [465, 500]
    group, journey, gain = travellers.better([71, 0, 0, 0], [0, 1], [UNSERVED, UNSERVED])
    assert (group.tolist(), gain.tolist()) == ([0, 1], [415, 475])
    assert [column.tolist() for column in travellers.rides(journey)] == [[0, 1], [2, 2], [3, 3]]
    assert not len(travellers.better([71, 0, 0, 0], group, journey)[0])


@pytest.mark.parametrize(
    "fault",
    [
        {"end_group": [3]},
        {"end_group": [1]},
        {"end_ride": [1]},
        {"end_ride": [3]},
        {"end_ride": []},
        {"origin": [-1]},
        {"destination": [2**32 - 1]},
        {"unserved_cost": [np.nan]},
        {"wished": [100, 0]},
        {"wished": [[0, 100]]},
        {"wished": [0, 2**40]},
        {"arrival": [10, 9, 80, 85]},
        {"ready": [10, 14, 80, 85]},
        {"departure": [10]},
        {"last": [0, 1, 0, 0]},
        {"board": [2, 0], "alight": [3, 1]},
        {"alight": [1, 4]},
        {"alight": [0, 3]},
        {"penalty": -1},
    ],
)
def test_the_core_refuses_a_market_that_does_not_fit(fault):
    with pytest.raises(ValueError):
        make_market(**fault)


@pytest.mark.parametrize("bad", [[1] * 3, [1] * 5, [1, 1, 1, -1], [np.nan] * 4, [np.inf] * 4])
def test_the_core_refuses_amounts_that_do_not_fit(bad):
    travellers, good, flows = Travellers(make_market(), [1, 1]), [1] * 4, Flows([0], [1], [1])
    for call in (
        lambda: Travellers(make_market(), bad[2:]),
        lambda: travellers.least(bad),
        lambda: travellers.better(bad, [0], [1]),
        lambda: travellers.seat(flows, bad, good),
        lambda: travellers.seat(flows, good, bad),
        lambda: Auction(travellers, good, good, bad, 1),
    ):
        with pytest.raises(ValueError):
            call()


@pytest.mark.parametrize(("group", "journey"), [([2], [1]), ([0], [3]), ([0], [-1]), ([0, 1], [1])])
def test_the_core_refuses_groups_and_journeys_that_do_not_exist(group, journey):
    travellers, prices = Travellers(make_market(), [1, 1]), [1] * 4
    for call in (
        lambda: travellers.cost(group, journey),
        lambda: travellers.better(prices, group, journey),
        lambda: travellers.seat(Flows(group, journey, [1]), prices, prices),
        lambda: travellers.rides([3]),
    ):
        with pytest.raises(ValueError):
            call()
