import multiprocessing
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture
def data_folder():
    """The public benchmark files, which are not part of the project."""
    folder = os.environ.get("MPSCHED_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("MPSCHED_DATA does not name the folder of public instances")
    return Path(folder).resolve()


@pytest.fixture
def trials():
    """How many random cases a test tries: its own few, or MPSCHED_TRIALS for a long run."""
    return lambda few: range(int(os.environ.get("MPSCHED_TRIALS", few)))


@pytest.fixture(params=["numpy", "python"])
def backend(request):
    if request.param == "numpy" and not find_spec("numpy"):
        pytest.skip("numpy is not installed")
    return request.param


@pytest.fixture(params=["fork", "spawn"])
def start_method(request, monkeypatch):
    if request.param not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this platform has no {request.param}")
    monkeypatch.setenv("MPSCHED_START_METHOD", request.param)
    return request.param


@pytest.fixture
def cli():
    """Runs `python -m mpsched` in a real process."""

    def run(*arguments, **settings):
        environment = {**os.environ, "PYTHONPATH": str(ROOT), **settings.pop("env", {})}
        defaults = {"cwd": ROOT, "timeout": 60, "text": True, "env": environment}
        defaults.update(stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        if "input" not in settings:
            defaults["stdin"] = subprocess.DEVNULL
        if settings.get("text", True):
            defaults["encoding"] = "utf-8"
        command = [sys.executable, "-m", "mpsched", *map(str, arguments)]
        return subprocess.run(command, **{**defaults, **settings})

    return run
