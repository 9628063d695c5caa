"""Set up virtual environments in this clone, and run the checks. Needs only Python and pip.

python3 tools/check.py                    lint, types, tests, and tests with click alone
python3 tools/check.py --matrix [OLD NEW] tests on the oldest and on the newest versions
python3 tools/check.py --wine ZIP         tests on an embeddable Python for Windows, under Wine
"""

from __future__ import annotations

import argparse
import os
import re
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
MATRIX = {"3.9": OLDEST, "3.14": NEWEST}
LACKS_OPTIONAL = "import importlib.util as u; assert not any(map(u.find_spec, ['numpy', 'psutil']))"
# numpy is held at a version that runs under Wine 8.
FOR_WINDOWS = ["click", "colorama", "numpy==2.1.3", "openpyxl", "psutil", "pytest"]
# What depends on the system: processes, streams and files.
ON_WINDOWS = [
    "tests/test_windows.py",
    "tests/batch/test_resumed_batches.py",
    "tests/cli/test_csv_writing.py",
    "tests/cli/test_outputs_kept_aside.py",
    "tests/files/test_sources.py",
    "tests/release/test_released_files.py",
    "tests/release/test_released_seeds.py",
    "tests/release/test_released_shop_files.py",
    "tests/report/test_saving.py",
]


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


def wine_checks(archive: Path) -> list[str]:
    wine = shutil.which("wine") or sys.exit("wine was not found")
    folder = ROOT / ".venv-wine"
    print(f"== {folder.name}: installing", flush=True)
    python = windows_python(archive, folder / "python")
    os.environ.update(WINEPREFIX=str(folder / "prefix"), WINEDEBUG="-all")
    # Under Wine, Python starts only if its streams are pipes.
    with subprocess.Popen(
        [wine, python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *ON_WINDOWS],
        cwd=ROOT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as tests:
        output = tests.communicate()[0]
    sys.stdout.buffer.write(output)
    # A process that Wine aborts can end with status 0.
    finished = re.search(rb"\d+ passed.* in [\d.]+s", output)
    return [] if finished and not tests.returncode else [f"pytest in {folder.name}"]


def windows_python(archive: Path, folder: Path) -> Path:
    """Unpack the Python into `folder`, and give it the packages."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.unpack_archive(archive, folder, "zip")
    # This file would make Python ignore PYTHONPATH. Its name gives the version.
    paths = next(folder.rglob("python3*._pth"), None) or sys.exit(f"{archive} holds no Python")
    paths.unlink()
    packages = paths.parent / "Lib/site-packages"
    install = ["-m", "pip", "install", "--quiet", "--no-compile", "--target", str(packages)]
    wheels = ["--platform", "win_amd64", "--python-version", paths.stem.removeprefix("python")]
    if not _succeeds(sys.executable, *install, *wheels, "--only-binary", ":all:", *FOR_WINDOWS):
        sys.exit("pip could not fetch the packages for Windows")
    # Wine 8 can serve neither of these, and Python has a way round each.
    paths.with_name("_wmi.pyd").unlink(missing_ok=True)
    (packages / "wine.pth").write_text("import _winapi; vars(_winapi).pop('CopyFile2', None)\n")
    return paths.with_name("python.exe")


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
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument(
        "--wine", type=Path, metavar="ZIP", help="test under Wine, on this embeddable Python"
    )
    instead.add_argument(
        "--matrix",
        nargs="*",
        metavar="PYTHON",
        help=f"test on Python {' and '.join(MATRIX)}, which are looked for unless given",
    )
    arguments = parser.parse_args()
    interpreters = arguments.matrix
    if arguments.wine and not arguments.wine.is_file():
        parser.error(f"{arguments.wine} is not a file")
    if interpreters and len(interpreters) != len(MATRIX):
        parser.error(f"--matrix takes {len(MATRIX)} interpreters, or none")
    # The tests start hundreds of processes, and each would compile numpy and mpsched again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if arguments.wine:
        failed = wine_checks(arguments.wine)
    elif interpreters is None:
        failed = regular_checks()
    else:
        failed = matrix_checks(interpreters or list(map(find_python, MATRIX)))
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")
    print("all checks passed")


if __name__ == "__main__":
    main()
