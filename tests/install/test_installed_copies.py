"""The program as users get it: outside the checkout, with nothing on the PATH that compiles."""

import json
import os
import shutil
import subprocess
import sys
import venv
import zipfile

import pytest

from tools.soak import ROOT

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="uses the POSIX layout of environments"),
    pytest.mark.once,
]

PIP = [sys.executable, "-m", "pip"]
SINGLE = ["single", ROOT / "examples/inst.csv", "--eps", 0.8, "-p", 2]
FLOWSHOP = ["flowshop", ROOT / "examples/shop.csv", "--fg", "-p", 2, "-t", 20, "-a", "psb"]
PAGE_FILES = ["mpsched/report/page/page.css", "mpsched/report/page/page.js"]


def run(*command, cwd, **environment):
    environment = {**os.environ, "PYTHONPATH": "", **environment}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def download(folder, *requirements):
    command = [*PIP, "download", "--retries", "0", "--only-binary", ":all:", "-d", folder]
    done = subprocess.run([*command, *requirements], capture_output=True, text=True)
    if done.returncode:
        pytest.skip(f"pip cannot fetch packages here: {done.stderr.strip()[-200:]}")


def bare_python(folder):
    venv.create(folder, symlinks=True)
    return folder / "bin/python"


def backend_on_workers(program, folder, **environment):
    """Runs both main commands."""
    results = [
        json.loads(run(*program, *arguments, "--json", cwd=folder, **environment))
        for arguments in (SINGLE, FLOWSHOP)
    ]
    assert [result["processes"] for result in results] == [2, 2]
    assert results[0]["status"] == "optimal" and results[1]["stages"][0]["name"] == "psb-fg"
    return results[0]["backend"]


def assert_plans_the_factory(program, folder, **environment):
    """The report must hold the style and the script, which are data files of the package."""
    report = folder / "factory.html"
    report.unlink(missing_ok=True)
    factory, outputs = ROOT / "examples/factory", ["-o", "factory.csv", "--gantt", report]
    for arguments in (
        ["shop", factory, "-t", 0.2, "-p", 1, *outputs],
        ["check", factory, "factory.csv"],
    ):
        result = json.loads(run(*program, *arguments, "--json", cwd=folder, **environment))
        assert (result["jobs"], result["objective"]) == (15, "total_tardiness")
    page = report.read_text(encoding="utf-8")
    assert "WO-102" in page
    for name in PAGE_FILES:
        assert (ROOT / name).read_text(encoding="utf-8").strip() in page


def test_from_the_sdists_wheel_and_from_a_git_url(tmp_path):
    pytest.importorskip("build")
    git = shutil.which("git") or pytest.skip("git is not installed")
    source, house, path = (tmp_path / name for name in ("source", "wheelhouse", "path"))
    download(house, "click", "numpy", "psutil", "setuptools", "wheel")
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(house), "PATH": str(path)}
    # Bytecode for all of setuptools would cost more than the build.
    offline["PIP_COMPILE"] = "0"
    path.mkdir()
    (path / "git").symlink_to(git)

    shutil.copytree(ROOT / "mpsched", source / "mpsched", ignore=lambda *_: ["__pycache__"])
    for name in ("setup.cfg", "setup.py", "README.md"):
        shutil.copy(ROOT / name, source)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-verify", "--no-gpg-sign", "-m", "Copy"]):
        run(git, *author, *step, cwd=source)
    # The wheel is built from the sdist, which so must be whole. pip isolates its own build below.
    for tool in (*house.glob("setuptools-*"), *house.glob("wheel-*")):
        shutil.unpack_archive(tool, tmp_path / "tools", "zip")
    build = [sys.executable, "-m", "build", "--no-isolation", "-o", house]
    run(*build, cwd=source, PYTHONPATH=str(tmp_path / "tools"), **offline)
    [wheel] = house.glob("mpsched-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    modules = {path.relative_to(source).as_posix() for path in source.glob("mpsched/**/*.py")}
    assert wheel.name.endswith("-py3-none-any.whl")
    assert shipped == {*modules, *PAGE_FILES, "mpsched/py.typed"}

    # The wheel brings its dependencies. The other gets click alone, which is quicker.
    routes = {
        "wheel": ([wheel], "numpy"),
        "git": (["--no-deps", f"git+{source.as_uri()}", "click"], "python"),
    }
    for name, (requirements, backend) in routes.items():
        python = bare_python(tmp_path / name)
        install = [*PIP, "--python", python, "install", "--no-cache-dir"]
        run(*install, *requirements, cwd=path, **offline)
        program = [python.with_name("mpsched")]
        assert backend_on_workers(program, path, **offline) == backend
        assert_plans_the_factory(program, path, **offline)


def test_the_archive_runs_every_command_on_bare_python(tmp_path):
    download(tmp_path / "reachable", "click")
    run(sys.executable, ROOT / "tools/build_pyz.py", cwd=tmp_path)
    program = [bare_python(tmp_path / "bare"), "mpsched.pyz"]
    for method in ("fork", "spawn"):
        assert backend_on_workers(program, tmp_path, MPSCHED_START_METHOD=method) == "python"
    assert_plans_the_factory(program, tmp_path)
    for command, expected in [
        ("generate flowshop --jobs 5 --machines 2 -o shop.csv", ""),
        ("flowshop shop.csv -o plan.csv --gantt plan.html", "optimal"),
        ("check shop.csv plan.csv", "feasible"),
        ("batch flowshop shop.csv", "optimal"),
        ("doctor", "plain Python"),
    ]:
        assert expected in run(*program, *command.split(), cwd=tmp_path)
    pytest.importorskip("numpy")
    assert backend_on_workers([sys.executable, "mpsched.pyz"], tmp_path) == "numpy"
