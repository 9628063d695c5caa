"""Start-up stays quick because a command imports only what it needs, and none of it too late."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from mpsched.cli import COMMANDS, load_command
from mpsched.solvers.choice import SINGLE_SOLVERS, names_of
from mpsched.solvers.single.algorithms import METHODS

# Runs a command, and lists the modules that it has loaded when its search begins and at its end.
SPY = """
import json, sys
from mpsched.cli import main

def note_search(frame, event, argument):
    if frame.f_code.co_name == "__init__" and frame.f_code.co_filename.endswith("search.py"):
        moments.append(list(sys.modules))
        sys.setprofile(None)

moments = []
sys.setprofile(note_search)
main(sys.argv[1:], standalone_mode=False)
print(json.dumps([*moments, list(sys.modules)]))
"""


def loaded_by(*words):
    command, root = [sys.executable, "-c", SPY, *map(str, words)], Path(__file__).parents[2]
    lines = subprocess.check_output(command, cwd=root, text=True).splitlines()
    return [{name.removeprefix("mpsched.") for name in each} for each in json.loads(lines[-1])]


def among(modules, *beginnings):
    return {name for name in modules if name.startswith(beginnings)}


@pytest.mark.once
@pytest.mark.parametrize("option", ["--version", "--help"])
def test_the_programs_own_options_load_no_command(option):
    (modules,) = loaded_by(option)
    assert not among(modules, "numpy", "multiprocessing", "solvers", "files", "engine", "api")
    assert not modules & {f"cli.{name}" for name in COMMANDS}


@pytest.mark.once
def test_a_commands_help_loads_no_solver():
    (modules,) = loaded_by("shop", "--help")
    assert among(modules, "numpy", "solvers.") == {"solvers.choice", "solvers.run"}


@pytest.mark.once
def test_single_loads_no_other_solver_reader_or_writer():
    modules = loaded_by("single", "examples/inst.csv")[-1]
    others = among(modules, "solvers.") - among(modules, "solvers.single")
    assert others == {"solvers.choice", "solvers.run"}
    assert not among(modules, "files.shops", "files.instances.flow", "files.grids.workbook")
    assert not among(modules, "files.schedules", "files.write.schedule", "checker", "batch")
    assert not among(modules, "report.page", "report.gantt", "generate", "psutil")


@pytest.mark.parametrize("command, instance", [("shop", "factory"), ("flowshop", "shop.csv")])
def test_solvers_and_writers_are_loaded_before_the_search(tmp_path, command, instance):
    outputs = "-o", tmp_path / "plan.csv", "--gantt", tmp_path / "plan.html", "--json", "--schedule"
    before, after = loaded_by(command, f"examples/{instance}", "--work-limit", 0.05, *outputs)
    late = after - before
    assert not among(late, "files", "report", "plans", "solvers.general", "solvers.jobshop")
    assert not {"solvers.any_shop", "solvers.sequence.algorithms"} & late


def test_each_name_in_the_tables_has_its_code():
    assert [load_command(name).name for name in COMMANDS] == list(COMMANDS)
    assert names_of(SINGLE_SOLVERS) == tuple(METHODS)
