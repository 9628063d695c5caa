"""The public names are imported on first use, which must not show."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import mpsched

pytestmark = pytest.mark.once


def test_type_checkers_see_the_names_that_programs_get():
    tree = ast.parse(Path(mpsched.__file__).read_text(encoding="utf-8"))
    [for_checkers] = [node.body for node in tree.body if isinstance(node, ast.If)]
    seen = {f".{line.module}": tuple(alias.name for alias in line.names) for line in for_checkers}
    assert seen == mpsched._NAMES_BY_MODULE
    assert sorted(sum(seen.values(), ())) == sorted(mpsched.__all__)


def test_no_module_takes_the_place_of_a_public_name():
    code = "import mpsched.cli; assert all(callable(getattr(mpsched, n)) for n in mpsched.__all__)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(mpsched.__file__).parents[1], check=True)
