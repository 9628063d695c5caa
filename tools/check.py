"""Set up virtual environments in this clone, and run the checks. Needs only Python and pip.

python3 tools/check.py                    lint, types, tests, and tests with click alone
python3 tools/check.py --matrix [OLD NEW] tests on the oldest and on the newest versions
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RUNNER = ["pytest", "pytest-xdist"]
PYTEST = ["pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
EVERYTHING = ["--editable", ".[test]"]
# The lower limits that setup.cfg declares.
OLDEST = ["click==8.1.*", "numpy==1.21.*", "psutil==5.8.*"]
NEWEST = ["--upgrade", "click", "numpy", "psutil"]
MATRIX = {"3.9": OLDEST, "3.13": NEWEST}
LACKS_OPTIONAL = "import importlib.util as u; assert not any(map(u.find_spec, ['numpy', 'psutil']))"


class Environment:
    """A virtual environment, made on first use and kept for the next run."""

    def __init__(self, name: str, base: str, requirements: list[str]) -> None:
        self.name = name
        self.python = ROOT / name / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        print(f"== {name}: installing", flush=True)
        made = _succeeds(self.python, "-c", "import pip", quiet=True) or _succeeds(
            base, "-m", "venv", "--clear", name
        )
        install = ["-m", "pip", "install", "--quiet", "--no-compile", *requirements]
        if not (made and _succeeds(self.python, *install)):
            sys.exit(f"could not set up {name}")

    def failures(self, *steps: list[str]) -> list[str]:
        """Run every step as a module, and name those that fail."""
        failed = []
        for step in steps:
            print(f"== {self.name}: {step[0]}", flush=True)
            if not _succeeds(self.python, "-m", *step):
                failed.append(f"{step[0]} in {self.name}")
        return failed


def regular_checks() -> list[str]:
    full = Environment(".venv", sys.executable, EVERYTHING)
    failed = full.failures(["ruff", "check", "."], ["mypy"], PYTEST)
    bare = Environment(".venv-bare", sys.executable, ["click", *RUNNER])
    if not _succeeds(bare.python, "-c", LACKS_OPTIONAL, quiet=True):
        sys.exit(f"{bare.name} can import numpy or psutil; delete it, and unset PYTHONPATH")
    return failed + bare.failures([*PYTEST, "-m", "not once"])


def matrix_checks(interpreters: list[str]) -> list[str]:
    failed = []
    for base, (version, packages) in zip(interpreters, MATRIX.items()):
        environment = Environment(f".venv-{version}", base, [*packages, *EVERYTHING])
        _succeeds(environment.python, "-m", "mpsched", "doctor")
        failed += environment.failures(PYTEST)
    return failed


def find_python(version: str) -> str:
    """That version on the PATH, or among pyenv's."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    installed = sorted(pyenv.glob(f"versions/{version}.*/bin/python"), reverse=True)
    for candidate in [shutil.which(f"python{version}"), *installed]:
        # pyenv puts a shim on the PATH even for a version that is not selected.
        if candidate and _succeeds(candidate, "--version", quiet=True):
            return str(candidate)
    sys.exit(f"Python {version} was not found; give both interpreters after --matrix")


def _succeeds(*command: str | Path, quiet: bool = False) -> bool:
    try:
        run = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=quiet)
    except OSError:
        return False
    return run.returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description="Set up and run the project's checks.")
    parser.add_argument(
        "--matrix",
        nargs="*",
        metavar="PYTHON",
        help=f"test on Python {' and '.join(MATRIX)}, which are looked for unless given",
    )
    interpreters = parser.parse_args().matrix
    if interpreters and len(interpreters) != len(MATRIX):
        parser.error(f"--matrix takes {len(MATRIX)} interpreters, or none")
    # The tests start hundreds of processes, and each would compile numpy and mpsched again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if interpreters is None:
        failed = regular_checks()
    else:
        failed = matrix_checks(interpreters or list(map(find_python, MATRIX)))
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")
    print("all checks passed")


if __name__ == "__main__":
    main()
