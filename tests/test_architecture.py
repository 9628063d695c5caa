import ast
import subprocess
import sys
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent / "mpsched"
FLOORS = [
    "model", "kernels", "timing", "engine", "solvers", "start", "conclusion", "solve", "generate",
    "timetable", "files", "report", "batch", "__init__", "cli", "__main__",
]  # fmt: skip


def imported_floors(path):
    folders = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level > len(folders):
            names = [node.module] if node.module else [alias.name for alias in node.names]
            for name in (name.split(".")[0] for name in names):
                yield name if name in FLOORS else "__init__"
        elif isinstance(node, ast.ImportFrom):
            assert node.level or not node.module.startswith("mpsched"), f"{path}: absolute import"


def test_imports_run_down_the_floors():
    for path in PACKAGE.rglob("*.py"):
        floor = FLOORS.index(Path(path.relative_to(PACKAGE).parts[0]).stem)
        upward = [name for name in imported_floors(path) if FLOORS.index(name) > floor]
        assert not upward, f"{path} imports {upward}"


def test_the_checker_shares_no_code_with_the_solvers():
    paths = list((PACKAGE / "report" / "check").glob("*.py"))
    assert {floor for path in paths for floor in imported_floors(path)} == {"model"}


def test_importing_the_package_does_not_load_numpy():
    code = "import sys, mpsched.cli; assert 'numpy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code], cwd=PACKAGE.parent).returncode == 0
