"""The > and / of a tag belong to a machine's name, and part no steps."""

import pytest

import mpsched
from mpsched.files.read import Source

NAMES = ["<b>Oven</b>", "Oven <new> 2", "Oven<br/>2", "<Oven>"]
LAYOUTS = [
    "job,machine,duration\nA,{0},3\nA,Saw,2\nB,{0},1\nB,Saw,4\n",
    "job,step,machine,duration\nA,1,{0},3\nA,2,Saw,2\nB,1,{0},1\nB,2,Saw,4\n",
    "job,route,times\nA,{0} > Saw,3;2\nB,{0} -> Saw,1;4\n",
    "job,route\nA,{0}(3) > Saw(2)\nB,{0}(1) > Saw(4)\n",
]


def read(text):
    return mpsched.read_shop(Source("operations.csv", text.encode()))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", NAMES)
def test_a_tag_is_part_of_a_name(name, layout):
    shop = read(layout.format(name))
    assert list(shop.machine_names) == [name, "Saw"]
    assert [list(machine.time) for machine in shop.view().machines] == [[3, 1], [2, 4]]
    assert not shop.warnings


def test_tagged_names_may_be_a_choice():
    shop = read("job,step,machine,duration\nA,1,<b>Oven</b>;<i>Kiln</i>,3\nA,2,Saw,2\n")
    assert list(shop.machine_names) == ["<b>Oven</b>", "<i>Kiln</i>", "Saw"]


@pytest.mark.parametrize("layout", LAYOUTS[:2])
def test_a_route_with_one_time_is_refused_as_such(layout):
    with pytest.raises(mpsched.InputError, match="line 2: 'Cut>Trim' .* is taken as a route"):
        read(layout.format("Cut>Trim"))
