"""What `import trainplan` offers."""

import ast
import inspect
import math
import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError
from itertools import pairwise

import pytest

import trainplan
from builders import LINE, columns, make_case, make_plan, make_settings, refusal
from trainplan import Call, PeakLoad, Plan, Train


def documented_members(kind):
    """Each public field, property and method, with whether this class or a base documents it."""
    found = {}
    for base in (base for base in kind.__mro__ if base.__module__.startswith("trainplan.")):
        [definition] = ast.parse(inspect.getsource(base)).body
        for member, following in pairwise([*definition.body, None]):
            if isinstance(member, ast.AnnAssign):
                name, has = member.target.id, isinstance(following, ast.Expr)
            elif isinstance(member, ast.FunctionDef):
                name, has = member.name, bool(ast.get_docstring(member))
            else:
                continue
            if not name.startswith("_"):
                found[name] = found.get(name) or has
    return found


@pytest.mark.parametrize("name", trainplan.__all__)
def test_every_public_name_and_field_has_a_docstring(name):
    public = getattr(trainplan, name)
    assert ast.get_docstring(ast.parse(inspect.getsource(public)).body[0])
    if inspect.isclass(public):
        assert [member for member, has in documented_members(public).items() if not has] == []


def test_the_command_line_loads_no_heavy_library():
    code = "import sys, trainplan.cli; print(*{'numpy', 'polars', 'scipy'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


def test_what_comes_back_is_of_the_public_classes(tmp_path):
    case = make_case([(day, "A", "C", "08:00", 10) for day in ("Mon", "Tue")])
    solved = trainplan.solve(case, iterations=500, threads=1, holdout=["Tue"])
    solved.write(tmp_path)
    for result in (solved, trainplan.read_result(tmp_path), pickle.loads(pickle.dumps(solved))):
        assert type(result) is trainplan.Result
        assert type(result.evaluation) is type(result.holdout) is trainplan.Evaluation
        assert type(result.case) is type(result.holdout.case.select(["Tue"])) is trainplan.Case
        assert type(result.evaluation.days["Mon"]) is trainplan.DayCosts


def test_a_plan_can_be_built_from_public_names():
    case = make_case()
    times = {"A": 30_600, "B": 31_200, "C": 32_400}
    calls = tuple(Call(station, time, time, station != "B") for station, time in times.items())
    evaluation = trainplan.evaluate(case, Plan((Train("mine", "standard", calls),)))
    assert evaluation.case is case
    assert evaluation.days["D1"].total_cost == pytest.approx(0.5 * 130 + 0.5 * 300)


def test_check_gives_the_case_as_read_and_its_peaks():
    demand = [("Mon", "A", "C", "08:00", 150), ("Tue", "B", "C", "09:00", 250)]
    found = trainplan.check(make_case(demand, [("A", "B", 10), ("B", "C", 20, None, 2)]))
    assert (found.terminals, found.routes) == (("A", "C"), (("A", "B", "C"),))
    assert (found.sections, found.km, found.pairs) == (2, 30, 2)
    assert (found.passengers, found.changing) == ({"Mon": 150, "Tue": 250}, {"Mon": 0, "Tue": 0})
    assert found.peak_loads == (
        PeakLoad(("B", "C"), "Tue", 9 * 3600, 250, 200),
        PeakLoad(("A", "B"), "Mon", 8 * 3600, 150, math.inf),
    )
    assert found.ready and found.settings["passengers"]["transfer_min"] == 5
    with pytest.raises(FrozenInstanceError):
        found.km = 0


def test_check_names_an_obstacle():
    found = trainplan.check(make_case(rules={"trains_per_hour": 0.5}))
    assert not found.ready
    assert found.obstacles[0].startswith("no train may run from A to B")


def test_whatever_needs_demand_refuses_a_case_without():
    sections = columns(("from", "to", "km"), LINE)
    case = trainplan.Case(settings=make_settings(), sections=sections, demand=False)
    plan = make_plan(case, ("08:30", "AC"))
    for function, *arguments in (
        (trainplan.check, case),
        (trainplan.solve, case),
        (trainplan.candidates, case),
        (trainplan.study, "cross", case),
        (trainplan.evaluate, case, plan),
        (trainplan.compare, case, plan, plan),
    ):
        assert "needs demand" in refusal(function, *arguments)
