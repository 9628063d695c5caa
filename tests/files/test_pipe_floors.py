"""Reading is a one-way pipe: a stage imports only from those before it."""

import ast
from pathlib import Path

import pytest

import mpsched.files

FILES = Path(mpsched.files.__file__).parent
# A schedule spells its names as the writers do.
FLOORS = {
    "text": 0,
    "values": 1,
    "grids": 2,
    "tables": 3,
    "times": 4,
    "layouts": 5,
    "write": 5,
    "instances": 6,
    "shops": 6,
    "schedules": 6,
}
MODULES = [path for stage in FLOORS for path in sorted((FILES / stage).glob("*.py"))]

pytestmark = pytest.mark.once


def imported(path):
    """The modules under files/ that one imports, as tuples of their folders and name."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level in (1, 2):
            yield (path.parent.name,) * (node.level == 1) + tuple((node.module or "").split("."))


def test_a_stage_imports_only_from_earlier_ones():
    """Nor from one on its own floor, so instances/ and shops/ know nothing of each other."""
    assert {path.parent.name for path in FILES.glob("*/*.py")} == set(FLOORS)
    for path in MODULES:
        own = path.parent.name
        for stage, *_ in imported(path):
            assert stage == own or FLOORS.get(stage, 9) < FLOORS[own], f"{path} imports {stage}"


def test_no_modules_import_each_other():
    waiting = {(path.parent.name, path.stem): set(imported(path)) for path in MODULES}
    while free := [module for module, needs in waiting.items() if not needs & waiting.keys()]:
        for module in free:
            del waiting[module]
    assert not waiting
