"""A table or a column of a shop needs its declaration, and nothing else, to be read."""

import inspect
import re
from pathlib import Path

import pytest
from reading import general, refusal, routes

import mpsched
from mpsched.files.shops import build, find_tables, recognise
from mpsched.files.shops.schemas import ShopSchema
from mpsched.files.shops.shop_tables import TABLES
from mpsched.files.tables.fields import Field, Holds

STEPS = "job,machine,duration (h)\nA,Saw,2\n"
OVENS = ShopSchema(
    name="ovens",
    called="ovens kilns",
    header="oven,preheat",
    without="no oven is heated",
    in_parts=True,
    fields=(
        Field("oven", Holds.LABELS, required=True, synonyms="oven kiln"),
        Field("preheat", Holds.LENGTHS, required=True, synonyms="preheat"),
    ),
)


@pytest.mark.parametrize("kind", TABLES, ids=lambda kind: kind.name)
def test_each_table_is_a_keyword_and_in_the_manual(kind):
    assert kind.name in inspect.signature(mpsched.Shop).parameters
    assert re.search(rf"^ +{kind.name}$", mpsched.Shop.__doc__, re.MULTILINE)
    manual = (Path(__file__).parents[2] / "docs" / "shops.md").read_text(encoding="utf-8")
    assert f"\n| `{kind.name}` |" in manual
    assert len(kind.places(kind.header.split(","))) == len(kind.header.split(","))
    assert all(field.help for field in kind.fields)


def test_products_as_a_keyword():
    problem = mpsched.Shop(
        {"product": ["A", "B", "C"], "machine": ["Saw"] * 3, "duration": [1] * 3},
        products={"product": ["A", "B", "C"], "family": ["Red", "Red", "Blue"]},
        setups=[{"from": "*", "to": "*", "time": 10}],
    )
    assert mpsched.solve(problem).value == 13


@pytest.fixture
def preheats(monkeypatch):
    """Declares the ovens, and collects their times as the shop's builder gets them."""
    for module in (find_tables, recognise):
        monkeypatch.setattr(module, "TABLES", (*TABLES, OVENS))
    found = []

    class Spy(build.TimeReader):
        def __init__(self, options, columns):
            super().__init__(options, columns)
            found.extend(self[each.cells].values[0] for each in columns[1:])

    monkeypatch.setattr(build, "TimeReader", Spy)
    return found


def test_a_new_table_is_known_by_name_or_headings_and_shares_the_unit(preheats):
    problem = general(
        operations_csv=STEPS,
        kilns_csv="oven,preheat (min)\nBig,30\n",
        Sheet2_csv="Kiln,Preheat (h)\nSmall,1\n",
    )
    assert (preheats, routes(problem)) == ([30, 60], {"A": "Saw 120"})


def test_a_new_table_is_named_in_messages(preheats):
    [warning] = general(operations_csv=STEPS, ovens_csv="oven,preheat\n").warnings
    assert "the ovens table has no rows, so no oven is heated" in warning
    message = refusal(general, None, operations_csv=STEPS, ovens_csv="a,b\nBig,30\n")
    assert "the ovens table needs a header such as oven,preheat" in message


@pytest.mark.parametrize(
    "table",
    [
        "job,step,M1,M2,setup\nA,1,4,6,1\nA,2,,3,2\n",
        "job,step,machine 1,time 1,machine 2,time 2,setup\nA,1,M1,4,M2,6,1\nA,2,M2,3,,,2\n",
    ],
)
def test_a_row_of_alternatives_may_have_the_times_of_its_step(table):
    assert routes(general(table)) == {"A": "M1 5|M2 7 > M2 5"}
