"""A warning goes wherever the plan goes, and --strict refuses it. Readers test what earns one."""

import csv
import gc
import json
import pickle
from pathlib import Path

import pytest

import mpsched
from mpsched.cli import main
from mpsched.files.grids import load
from mpsched.files.instances import flow
from mpsched.model.notes import WarningText
from mpsched.model.search import Search

pytestmark = pytest.mark.once

DOUBT = "=1+1 <b>\x1b[2J is in doubt"
SHOWN = DOUBT.replace("\x1b", "\\x1b")
INSTANCES = {
    "single": "job,duration\na,1\nb,2\n",
    "flowshop": "job,Cut,Weld,due\na,1,2,9\nb,2,1,9\n",
    "shop": "job,step,machine,duration\na,1,Cut,1\nb,1,Cut,2\n",
}
each_kind = pytest.mark.parametrize("kind", INSTANCES)


@pytest.fixture(autouse=True)
def doubtful_files(tmp_path, monkeypatch):
    """A table whose file is called doubt.csv gets a note, and then a warning."""
    parse = load._text_grid

    def parse_with_doubt(*arguments):
        grid = parse(*arguments)
        if grid.name.endswith("doubt.csv"):
            grid.note("harmless")
            grid.warn(DOUBT)
        return grid

    monkeypatch.setattr(load, "_text_grid", parse_with_doubt)
    monkeypatch.chdir(tmp_path)
    for kind, text in INSTANCES.items():
        for name in (f"{kind}.csv", f"{kind}-doubt.csv"):
            Path(name).write_text(text)


@pytest.fixture
def run(capsys):
    """The lines of standard output, and those of standard error."""

    def command(words, status=0):
        with pytest.raises(SystemExit) as ending:
            main(words.split())
        gc.enable()
        output, errors = capsys.readouterr()
        assert ending.value.code == status, errors
        return output.splitlines(), errors.splitlines()

    return command


@each_kind
def test_a_warning_comes_first_and_once_also_when_quiet(run, kind):
    for command in (f"{kind} {kind}-doubt.csv -o plan.csv", f"check {kind}-doubt.csv plan.csv"):
        output, errors = run(command)
        assert errors[0] == output[-1] == f"warning: {SHOWN}"
        assert "note: harmless" in errors and len(set(errors)) == len(errors)
        [output], errors = run(f"{command} --json -q")
        assert (json.loads(output)["warnings"], errors) == ([DOUBT], [f"warning: {SHOWN}"])


@each_kind
def test_strict_refuses_only_warnings(run, kind):
    for command in (f"{kind} {{}} -o plan.csv", "check {} plan.csv"):
        [output], _ = run(command.format(f"{kind}.csv") + " --strict --json")
        assert json.loads(output)["warnings"] == []
        output, errors = run(command.format(f"{kind}-doubt.csv") + " --strict", status=2)
        assert (output, errors[1:]) == ([], [f"  {SHOWN}"]) and "--strict" in errors[0]


def test_a_schedule_may_bring_a_warning_too(run):
    run("shop shop.csv -o doubt.csv")
    for command in ("shop shop.csv --start doubt.csv", "check shop.csv doubt.csv"):
        assert json.loads(run(f"{command} --json")[0][0])["warnings"] == [DOUBT]
        run(f"{command} --strict", status=2)


def test_the_report_and_the_workbook_keep_it_as_text(run):
    openpyxl = pytest.importorskip("openpyxl")
    run("shop shop-doubt.csv -o plan.xlsx --gantt plan.html")
    top, _, rest = Path("plan.html").read_text(encoding="utf-8").partition('class="figures"')
    assert "=1+1 &lt;b&gt;\\x1b[2J" in top and "in doubt" not in rest
    assert rest.count("harmless") == 1
    [_, [cell]] = openpyxl.load_workbook("plan.xlsx")["Warnings"].rows
    assert cell.data_type == "s" and cell.value.startswith("=1+1 <b>")
    run("check shop.csv plan.xlsx --strict")
    run("shop shop.csv -o plan.xlsx")
    assert "Warnings" not in openpyxl.load_workbook("plan.xlsx")


@each_kind
def test_a_batch_shows_and_stores_it(run, kind):
    batch = f"batch {kind} {kind}.csv {kind}-doubt.csv -p 1 -q"
    output, errors = run(batch)
    assert errors == [f"warning: {kind}-doubt.csv: {SHOWN}"]
    assert [row["warnings"] for row in csv.DictReader(output)] == ["", f"'{SHOWN}"]
    sound, doubtful = csv.DictReader(run(f"{batch} --strict", status=1)[0])
    assert (sound["status"], sound["options"]) == ("optimal", f"{kind} strict=True")
    assert doubtful["status"] == "error" and doubtful["error"].endswith(f"a warning: {SHOWN}")


@each_kind
def test_a_program_gets_notes_and_warnings(kind):
    read = getattr(mpsched, f"read_{kind}")
    problem = read(f"{kind}-doubt.csv")
    result = pickle.loads(pickle.dumps(mpsched.solve(problem)))
    for told in (problem, result, mpsched.check(problem, result)):
        assert told.warnings == [DOUBT] and told.notes[:2] == ["harmless", DOUBT]
    assert read(f"{kind}.csv", strict=True).jobs == 2
    with pytest.raises(mpsched.InputError, match="is in doubt"):
        read(f"{kind}-doubt.csv", strict=True)


def test_a_shop_in_memory_can_be_strict(monkeypatch):
    steps, jobs = {"job": ["a"], "machine": ["Cut"], "duration": [1]}, {"job": ["A"]}
    monkeypatch.setattr(load.Grid, "note", lambda grid, text: grid.notes.append(WarningText(text)))
    warnings = mpsched.Shop(steps, jobs=jobs).warnings
    with pytest.raises(mpsched.InputError) as refusal:
        mpsched.Shop(steps, jobs=jobs, strict=True)
    assert warnings and all(text in str(refusal.value) for text in warnings)


def test_strict_covers_the_columns_that_an_objective_brings_in(run, monkeypatch):
    with_objective = flow.with_objective

    def with_doubt(*arguments):
        shop = with_objective(*arguments)
        shop.notes.append(WarningText(DOUBT))
        return shop

    assert pickle.loads(pickle.dumps(mpsched.read_flowshop("flowshop.csv", strict=True))).jobs == 2
    monkeypatch.setattr(flow, "with_objective", with_doubt)
    line = mpsched.read_flowshop("flowshop.csv", strict=True)
    assert mpsched.solve(line).warnings == []
    with pytest.raises(mpsched.InputError, match="is in doubt"):
        mpsched.solve(line, objective="late_jobs")
    run("flowshop flowshop.csv --strict")
    run("flowshop flowshop.csv --strict --objective late_jobs", status=2)


def test_a_warning_from_the_search_is_shown_and_never_refused(run, monkeypatch):
    offer = Search.offer

    def offer_with_doubt(search, orders):
        search.note(WarningText(DOUBT))
        return offer(search, orders)

    monkeypatch.setattr(Search, "offer", offer_with_doubt)
    [output], errors = run("shop shop.csv --strict --json -q")
    assert (json.loads(output)["warnings"], errors) == ([DOUBT], [f"warning: {SHOWN}"])
