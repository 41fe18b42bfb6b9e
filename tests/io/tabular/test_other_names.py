"""A station may be given by any of its other names, in every table."""

import pytest

import trainplan
from builders import LINE, columns, demand_of, make_case, make_settings, plan_of_rows, refusal
from trainplan.io.tabular.tables import Blob

CODES = {"A": {"other_names": "8001|AX"}, "B": {"other_names": "0042"}, "C": {"other_names": "CX"}}


@pytest.mark.parametrize(
    "demand",
    [
        "day,from,to,time,pax\nMon,8001,cx,7:00,5\nMon,AX,C,7:00,4\n",
        "Mon 07:00\nfrom\\to,8001,0042,CX\n8001,0,0,9\n0042,0,0,0\n",
    ],
)
def test_demand_by_other_names(demand):
    case = trainplan.Case(
        settings=make_settings(),
        sections=columns(("from", "to", "km"), LINE),
        stations={"station": list(CODES), "aliases": [c["other_names"] for c in CODES.values()]},
        demand=Blob("demand.csv", demand.encode()),
    )
    assert demand_of(case) == {("Mon", "A", "C", "07:00"): 9}


def test_plans_routes_and_closures_by_other_names():
    case = make_case(
        stations=CODES, routes=[[8001, "CX"]], closures=[("0042", "CX", "9:00", "10:00")]
    )
    plan = plan_of_rows(case, [("1", "", "AX", "", "8:00"), ("1", "", "CX", "8:30", "")])
    assert [call.station for call in plan.trains[0].calls] == ["A", "B", "C"]
    assert case._model.settings.routes == (("A", "C"),)
    assert case._model.closures == ((1, 9 * 3600, 10 * 3600),)


def test_an_own_name_comes_before_another_stations_code():
    case = make_case([("Mon", "b", "C", "7:00", 1)], stations={"A": {"other_names": "b"}})
    assert list(demand_of(case)) == [("Mon", "A", "C", "07:00")]
    case = make_case([("Mon", "B", "C", "7:00", 1)], stations={"A": {"other_names": "b"}})
    assert list(demand_of(case)) == [("Mon", "B", "C", "07:00")]


def test_a_code_that_lost_its_zeros_is_pointed_out():
    message = refusal(make_case, [("Mon", "A", "42", "7:00", 1)], stations=CODES)
    assert "did you mean '0042'?" in message
