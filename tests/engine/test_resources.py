import os

import pytest

import mpsched
from mpsched.engine import resources
from mpsched.engine.resources import MEGABYTE, usable_cpus, usable_memory

V2 = {"proc/self/cgroup": "0::/job/step\n"}
V1 = {"proc/self/cgroup": "5:memory:/job/step\n3:cpu,cpuacct:/job/step\n1:name=systemd:/\n"}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Lays out the files of a 64-CPU host with 100 GB free, and gives their root."""
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(resources, "_free_on_host", lambda: [100_000 * MEGABYTE])
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)

    def lay_out(proc, cgroup):
        files = {**proc, **{f"sys/fs/cgroup/{name}": text for name, text in cgroup.items()}}
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(str(text))
        return tmp_path

    return lay_out


def quota(folder, microseconds):
    return {f"{folder}/cpu.cfs_quota_us": microseconds, f"{folder}/cpu.cfs_period_us": 100000}


@pytest.mark.parametrize(
    "proc, cgroup, expected",
    [
        ({}, {}, 64),
        (V2, {"job/step/cpu.max": "max 100000"}, 64),
        (V2, {"job/step/cpu.max": "250000 100000"}, 3),
        (V2, {"job/step/cpu.max": "800000 100000", "job/cpu.max": "400000 100000"}, 4),
        # A container sees its own group at the root, under a path that is not mounted.
        (V2, {"cpu.max": "50000 100000"}, 1),
        ({}, {"cpu.max": "200000 100000"}, 2),
        (V2, {"job/cpu.max": "\0garbage"}, 64),
        (V1, quota("cpu,cpuacct/job/step", -1), 64),
        (V1, quota("cpu,cpuacct/job", 600000), 6),
        (V1, quota("cpu", 200000), 2),
    ],
)
def test_cpu_quotas(machine, proc, cgroup, expected):
    assert usable_cpus(machine(proc, cgroup)) == expected


@pytest.mark.parametrize(
    "proc, cgroup, expected",
    [
        (V2, {"job/step/memory.max": "max"}, 100_000),
        (V2, {"job/step/memory.max": 900 * MEGABYTE, "job/memory.max": 500 * MEGABYTE}, 500),
        (
            V2,
            {
                "job/memory.max": 500 * MEGABYTE,
                "job/memory.stat": f"anon {100 * MEGABYTE}\nfile {2**28}\nshmem {MEGABYTE}\n",
            },
            399,
        ),
        (V2, {"job/memory.max": "max", "job/memory.high": 300 * MEGABYTE}, 300),
        (V2, {"job/memory.max": 500 * MEGABYTE, "job/memory.high": 300 * MEGABYTE}, 300),
        (V2, {"job/memory.max": 200 * MEGABYTE, "job/memory.high": 300 * MEGABYTE}, 200),
        (V2, {"job/memory.max": 200 * MEGABYTE, "job/memory.high": "max"}, 200),
        (V1, {"memory/job/memory.limit_in_bytes": 2**63 - 4096}, 100_000),
        (
            V1,
            {
                "memory/job/memory.limit_in_bytes": 500 * MEGABYTE,
                "memory/job/memory.stat": f"rss 0\ntotal_rss {600 * MEGABYTE}\n",
            },
            0,
        ),
    ],
)
def test_memory_limits(machine, proc, cgroup, expected):
    assert usable_memory(machine(proc, cgroup)) == expected * MEGABYTE


def test_slurm_allowances(machine, monkeypatch):
    root = machine({}, {})
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "4")
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "100")
    assert (usable_cpus(root), usable_memory(root)) == (4, 400 * MEGABYTE)
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "250")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "4(x2)")
    assert (usable_cpus(root), usable_memory(root)) == (64, 250 * MEGABYTE)


def test_slurms_allowance_for_the_node(machine, monkeypatch):
    root = machine({}, {})
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "6")
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "100")
    assert (usable_cpus(root), usable_memory(root)) == (6, 600 * MEGABYTE)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "2")
    assert usable_cpus(root) == 2


def test_work_that_cannot_fit_is_refused_with_the_figures(monkeypatch):
    monkeypatch.setattr(resources, "usable_memory", lambda: 20 * MEGABYTE)
    with pytest.raises(mpsched.LimitError, match="sorting needs about 1,500 MB.*only 20 MB"):
        resources.require_memory(1500 * MEGABYTE, "sorting")


def test_running_out_of_memory_keeps_the_best_schedule():
    def exhaust(progress):
        if progress.value is not None and not raised:
            raised.append(progress.value)
            raise MemoryError

    raised = []
    result = mpsched.solve(mpsched.FlowShop([[3, 2, 5], [1, 4, 1], [6, 1, 2]]), progress=exhaust)
    assert result.makespan == raised[0] and "memory ran out" in result.notes[-1]
