"""Each restriction is real, and applies to one command alone."""

import json
import os
import shutil
import subprocess
import sys
from functools import cache
from importlib.util import find_spec

import pytest

from tools.soak import MPSCHED, leftovers, own_session

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's namespaces")
needs_numpy = pytest.mark.skipif(not find_spec("numpy"), reason="numpy is not installed")

SOLVE = ["single", "examples/inst.csv", "-a", "raa", "-o", "-"]


def mounted(path, options="size=1m", then="true"):
    script = f'mount -t tmpfs -o {options} tmpfs {path} && {then} && exec "$@"'
    return ["unshare", "--mount", "--propagation", "private", "sh", "-c", script, "sh"]


def process_limit(count):
    """Root is exempt, so this takes an unused uid that may still read this Python."""
    user = [f"--reuid={50_000 + os.getpid() % 10_000}"]
    reading = ["--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
    return ["setpriv", *user, *reading, "prlimit", f"--nproc={count}"]


def run(restriction, *arguments, **environment):
    if restriction:
        if not shutil.which(restriction[0]):
            pytest.skip(f"{restriction[0]} is not installed")
        trial = subprocess.run([*restriction, "true"], capture_output=True, text=True)
        if trial.returncode:
            pytest.skip(f"the system refuses the restriction: {trial.stderr.strip()}")
    # Under a limit on file size, Python would leave bytecode that is cut short.
    with own_session(
        [*restriction, *MPSCHED, *arguments], PYTHONDONTWRITEBYTECODE="1", **environment
    ) as process:
        output, errors = process.communicate(timeout=60)
        assert not leftovers(process.pid)
    assert "Traceback" not in errors and "Warning" not in errors
    return subprocess.CompletedProcess(arguments, process.returncode, output, errors)


@cache
def usual_schedule():
    return run([], *SOLVE, "-p", 1).stdout


def same_answer(restriction, processes=2, **environment):
    """Gives the summary and the notes."""
    solved = run(restriction, *SOLVE, "-p", processes, **environment)
    assert (solved.returncode, solved.stdout) == (0, usual_schedule()), solved.stderr
    return solved.stderr


def doctor(restriction, **environment):
    return json.loads(run(restriction, "doctor", "--json", **environment).stdout)


@pytest.mark.once
@pytest.mark.parametrize(
    "restriction",
    [
        mounted("/dev/shm", "size=4k", then="echo full > /dev/shm/other"),
        mounted("/dev/shm", "ro"),
        mounted("/dev", then="touch /dev/null"),
        ["prlimit", "--fsize=100"],
    ],
    ids=["full", "read-only", "missing", "file size limit"],
)
def test_without_shared_memory_workers_get_copies(restriction, start_method):
    printed = same_answer(restriction)
    assert printed.count("workers get copies") == 1 and "2 processes)" in printed


@pytest.mark.once
def test_with_no_new_process_the_parent_works_alone(start_method):
    printed = same_answer(process_limit(1), OPENBLAS_NUM_THREADS="8")
    assert printed.count("running on one process") == 1 and "1 process)" in printed


@pytest.mark.once
def test_the_workers_that_started_are_kept(start_method):
    # Spawning also starts Python's resource tracker.
    printed = same_answer(process_limit(3 if start_method == "fork" else 4), 8)
    assert printed.count("running on 2 workers") == 1 and "copies" not in printed


@pytest.mark.once
@pytest.mark.parametrize("descriptors, outcome", [(12, "one process"), (24, " workers")])
def test_few_descriptors_mean_fewer_workers(descriptors, outcome, start_method):
    printed = same_answer(["prlimit", f"--nofile={descriptors}"], 16)
    [note] = [line for line in printed.splitlines() if "cannot start 16 workers" in line]
    assert note.endswith(outcome)


def test_a_hidden_proc_changes_nothing(start_method):
    assert "2 processes)" in same_answer(mounted("/proc"))


def test_little_memory_means_fewer_workers():
    assert "MB of memory is free" in same_answer([], 32, SLURM_MEM_PER_NODE="60")


@needs_numpy
@pytest.mark.parametrize("megabytes", [70, 100])
def test_too_little_address_space_for_numpy_means_plain_python(megabytes):
    limit = ["prlimit", f"--as={megabytes * 2**20}"]
    assert "runs in plain Python" in same_answer(limit)
    assert "ulimit leaves it only" in doctor(limit)["notes"][0]


def test_an_instance_too_large_for_the_limit_is_refused_with_the_figures():
    limit = ["prlimit", f"--as={400 * 2**20}"]
    refused = run(limit, "generate", "single", "--class", "SD-HVR", "--jobs", 30_000_000)
    assert refused.returncode == 2 and "MB of memory, but only" in refused.stderr


@pytest.mark.once
@pytest.mark.parametrize("package", ["numpy", "psutil"])
def test_a_package_that_fails_on_import_is_done_without(package, tmp_path):
    (tmp_path / f"{package}.py").write_text("raise RuntimeError('this CPU is too old')")
    printed = same_answer([], PYTHONPATH=str(tmp_path))
    assert package == "psutil" or "runs in plain Python" in printed
    facts = doctor([], PYTHONPATH=str(tmp_path))
    assert facts[package] is None and "too old" in str(facts["notes"])


@needs_numpy
@pytest.mark.parametrize(
    "solve",
    [["flowshop", "-a", "psb"], ["flowshop", "examples/shop.csv", "--work-limit", 0.2]],
    ids=["psb", "auto"],
)
def test_a_cpu_without_vector_extensions_gives_the_same_schedule(solve):
    import numpy

    core = numpy._core if int(numpy.__version__.split(".")[0]) > 1 else numpy.core
    cpu = core._multiarray_umath
    features = " ".join(name for name in cpu.__cpu_dispatch__ if cpu.__cpu_features__[name])
    arguments = [*solve, "-p", 1, "-o", "-"]
    baseline = run([], *arguments, NPY_DISABLE_CPU_FEATURES=features)
    assert "(numpy," in baseline.stderr and baseline.stdout == run([], *arguments).stdout


@pytest.mark.once
def test_a_full_disk_is_one_line(tmp_path):
    full = run(mounted(tmp_path, "size=8k"), "flowshop", "-a", "psb", "-qo", tmp_path / "plan.csv")
    assert full.returncode == 1 and "makespan" in full.stdout
    assert "No space left" in full.stderr and full.stderr.count("\n") == 1


def test_doctor_on_an_open_machine(start_method):
    facts = doctor([])
    assert (facts["workers_start"], facts["start_method"]) == (True, start_method)
    assert facts["backend"] == ("numpy" if find_spec("numpy") else "python")
    assert f"{start_method}, works" in run([], "doctor").stdout


def test_doctor_follows_affinity_and_slurm():
    facts = doctor(["taskset", "-c", str(min(os.sched_getaffinity(0)))])
    assert (facts["usable_cpus"], facts["mode"]) == (1, "one process")
    facts = doctor([], SLURM_CPUS_PER_TASK="1", SLURM_MEM_PER_NODE="500")
    assert facts["usable_cpus"] == 1 and facts["usable_memory_mb"] < 500


@pytest.mark.once
def test_doctor_finds_no_shared_memory():
    facts = doctor(mounted("/dev/shm", "ro"))
    assert (facts["shared_memory"], facts["workers_start"]) == (False, True)


@pytest.mark.once
def test_doctor_finds_no_workers():
    facts = doctor(process_limit(1))
    assert (facts["workers_start"], facts["mode"]) == (False, "one process")
