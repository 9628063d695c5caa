"""Names show as they are written in any script, but cannot steer what shows them."""

from xml.etree import ElementTree

import pytest

import mpsched

OWN = {
    "no-break space": "WO\xa017",
    "narrow no-break space": "N\u202f4",
    "full-width space": "\u90e8\u54c1\u3000A",
    "non-joiner": "\u0645\u06cc\u200c\u0644\u0647",
    "joiner": "\U0001f469\u200d\U0001f527",
    "direction mark": "\u05d0\u200f1",
    "private use": "A\ue000",
}


def outputs(name, folder):
    steps = {"job": [name, "x"], "machine": [name, "m"], "duration": [50, 1], "due": [1, 1]}
    result = mpsched.solve(mpsched.Shop(steps), algorithm="edd")
    yield str(result)
    for ending in ("html", "txt", "svg"):
        result.save(folder / f"plan.{ending}")
        yield (folder / f"plan.{ending}").read_text(encoding="utf-8")
    ElementTree.parse(folder / "plan.svg")


@pytest.mark.parametrize("kind", OWN)
def test_spaces_and_joiners_are_shown(kind, tmp_path):
    assert all(OWN[kind] in text for text in outputs(OWN[kind], tmp_path))


@pytest.mark.parametrize("code", ["\x1b", "\x9b", "\u202e", "\u2067", "\uffff"], ids=ascii)
def test_codes_that_steer_are_spelled_out(code, tmp_path):
    for text in outputs(f"a{code}b", tmp_path):
        assert code not in text and ascii(f"a{code}b")[1:-1] in text


def test_columns_line_up_beside_a_joiner():
    jobs = mpsched.SingleMachine(processing=[2, 2], due=[1, 3], names=["ab\u200ccd", "efgh"])
    first, second = str(mpsched.solve(jobs)).splitlines()[-2:]
    assert "\u200c" in first + second
    assert len(first.replace("\u200c", "")) == len(second.replace("\u200c", ""))
