"""The manual's reference pages cover the whole interface."""

import re

import pytest
from pydantic import BaseModel

import trainplan
from builders import EXAMPLES
from trainplan.model import settings
from tutorials import ROOT

TABLES = [
    kind
    for kind in vars(settings).values()
    if isinstance(kind, type) and issubclass(kind, BaseModel) and kind.model_fields
]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_reference_lists_each_public_name_once():
    listed = re.findall(r"^::: trainplan\.(\w+)$", page("reference.md"), re.MULTILINE)
    assert sorted(listed) == sorted(trainplan.__all__)


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.__name__)
def test_every_setting_is_described(table):
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", page("cases.md"), re.MULTILINE))
    names = {field.alias or name for name, field in table.model_fields.items()}
    assert names - set(re.findall(r"\w+", first_cells)) == set()


def test_every_example_is_described():
    names = {case.parent.name for case in EXAMPLES.glob("*/case.toml")}
    assert names and [name for name in names if f"| `{name}` |" not in page("cases.md")] == []
