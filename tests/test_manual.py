import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def without_times(summary):
    lines = (line for line in summary.splitlines() if not line.startswith("time"))
    return [re.sub(r" +\d+\.\d\d$", "", line) for line in lines]


def test_the_readme_commands_run_and_print_what_it_shows(cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    commands = re.findall(r"python -m mpsched (.*)", "".join(blocks(PAGES[0], "sh")))
    runs = [cli(*shlex.split(command), cwd=tmp_path) for command in commands]
    assert [run.returncode for run in runs] == [0, 0, 0, 0]
    assert without_times(runs[0].stdout) == without_times(blocks(PAGES[0], "text")[0])
    assert (tmp_path / "plan.svg").exists()


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_hold(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    [example] = blocks(ROOT / page, "python")
    assert "assert" in example
    exec(example, {})


def test_every_link_leads_to_a_file():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
