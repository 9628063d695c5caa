"""Every example in the README and the docs runs, and every link leads somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import mpsched
from mpsched.cli import main

pytestmark = pytest.mark.once

ROOT = Path(__file__).resolve().parent.parent
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]

FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
# A block without a language counts as commands, so that none can go unnoticed.
SHELL = ("sh", "")
PROGRAM = re.compile(r"(?:\S*python3? -m )?mpsched (.*)")
# Any other command that is not mpsched's fails the test.
LEFT_OUT = {
    "needs a cluster": r"^dask |--scheduler ",
    "needs the network; tests/install does the like": r"^(\S*/)?pip | -m venv |pyz\b",
    "runs these tests": r"tools/check\.py",
    "measures time, on public data": r" -m tools\.benchmark ",
}
# Of an option that is given twice, the last counts.
BRIEFLY = ["-t", "0.1", "-p", "1"]
SEARCHES = ("single", "flowshop", "shop", "batch")


def blocks(page, *languages):
    fenced = FENCE.findall(page.read_text(encoding="utf-8"))
    return [text for language, text in fenced if language in languages]


def pages_with(*languages):
    pages = [page for page in PAGES if blocks(page, *languages)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def commands(page):
    """The arguments of each call of mpsched on the page, in turn."""
    script = "".join(blocks(page, *SHELL)).replace("\\\n", " ")
    for command in filter(None, map(str.strip, re.split(r"\n|&&", script))):
        if not any(re.search(pattern, command) for pattern in LEFT_OUT.values()):
            call = PROGRAM.fullmatch(command)
            assert call, f"{page.name}: no rule leaves out {command!r}"
            yield shlex.split(call[1], comments=True)


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def without_times(summary):
    lines = (line for line in summary.splitlines() if not line.startswith("time"))
    return [re.sub(r" +\d+\.\d\d$", "", line) for line in lines]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_readmes_first_command_prints_what_it_shows(cli):
    run = cli(*next(commands(README)))
    assert run.returncode == 0
    assert without_times(run.stdout) == without_times(blocks(README, "text")[0])


@pages_with(*SHELL)
def test_the_commands_run_and_write_their_files(page, clone):
    for words in commands(page):
        limits = BRIEFLY if words[0] in SEARCHES else []
        run = CliRunner().invoke(main, [*words, *limits], catch_exceptions=False)
        assert run.exit_code == 0, f"{shlex.join(words)}\n{run.output}"
        for option, path in zip(words, words[1:]):
            if option in ("-o", "--gantt", "--schedules") and path != "-":
                assert (clone / path).exists(), shlex.join(words)


@pages_with("python")
def test_the_python_examples_hold(page, clone):
    for example in blocks(page, "python"):
        assert "assert" in example
        exec(example, {})


@pages_with("csv")
def test_the_tables_are_read_without_a_guess(page, clone):
    for table in blocks(page, "csv"):
        (clone / "table.csv").write_text(table, encoding="utf-8")
        assert not mpsched.read_shop("table.csv").notes


def test_every_block_is_tested_or_is_output():
    for page in PAGES:
        languages = {language for language, _ in FENCE.findall(page.read_text(encoding="utf-8"))}
        assert languages <= {*SHELL, "python", "csv", "text"}, page.name


def test_every_link_leads_to_a_file_and_a_heading():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {path}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {path}#{anchor}"
