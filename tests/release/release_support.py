"""The tests in this folder hold every version to what release 0.1.0 (commit dbdc60d) promised.

They use only the public names and the command line, and are never edited to make them pass.
In `stored/`, that commit wrote `written/`, both results files, `plans/` and every expected value.
"""

import csv
import gc
import hashlib
import io
import json
import os
import runpy
import shutil
import signal
import subprocess
import sys
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

import pytest

import mpsched

STORED = Path(__file__).resolve().parent / "stored"
needs_numpy = pytest.mark.skipif(not find_spec("numpy"), reason="numpy is not installed")
both_backends = pytest.mark.parametrize(
    "backend", [pytest.param("numpy", marks=needs_numpy), "python"]
)


class CommandLine:
    """Runs `python -m mpsched` inside this process, in a copy of the stored files."""

    def __init__(self, capture):
        self._capture = capture
        self.errors = ""

    def __call__(self, command, status=0):
        """Standard output of a command whose words hold no spaces."""
        handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
        finders, ended = list(sys.meta_path), 0
        try:
            with mock.patch("sys.argv", ["mpsched", *command.split()]), mock.patch.dict(os.environ):
                runpy.run_module("mpsched", run_name="__main__")
        except SystemExit as ending:
            ended = ending.code or 0
        finally:
            gc.enable()
            sys.meta_path[:] = finders
            for number, handler in handlers.items():
                signal.signal(number, handler)
        output, self.errors = self._capture.readouterr()
        assert ended == status, self.errors
        return output

    def json(self, command, status=0):
        return json.loads(self(f"{command} --json", status), parse_float=Decimal)


@pytest.fixture(name="run")
def command_line(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))
    return CommandLine(capfd)


def python(*arguments, **settings):
    """Standard output of a new interpreter that imports the same mpsched as this one."""
    environment = {**os.environ, "PYTHONPATH": str(Path(mpsched.__file__).parent.parent)}
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, env=environment, text=True, timeout=100, **settings)


def stored_json(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"), parse_float=Decimal)


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def assert_holds(found, /, **expected):
    """Later versions may add keys, so only these are compared."""
    assert {key: found[key] for key in expected} == expected
