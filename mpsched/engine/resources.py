"""How many CPUs and how much memory this process may really use."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from ..model.errors import LimitError

MEGABYTE = 2**20
# The address space that importing numpy takes, with one OpenBLAS thread.
NUMPY_BYTES = 112 * MEGABYTE
# Past memory.high a process is not killed, but slowed almost to a halt.
MEMORY_LIMIT_FILES = ("memory.max", "memory.high", "memory.limit_in_bytes")


def usable_cpus(root: Path = Path("/")) -> int:
    """The least of the affinity mask, the cgroup quotas and SLURM's allowance."""
    limits = [os.cpu_count() or 1]
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    for folder in _cgroup_folders(root, "cpu"):
        quota = _numbers(folder / "cpu.max") or (
            _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        )
        if len(quota) == 2 and min(quota) > 0:
            limits.append(math.ceil(quota[0] / quota[1]))
    limits += _positive_variable("SLURM_CPUS_PER_TASK") + _positive_variable("SLURM_CPUS_ON_NODE")
    return min(limits)


def default_workers() -> int:
    """One worker for each usable physical core: array code gains little from a second thread."""
    cpus = usable_cpus()
    with suppress(Exception):
        return min(cpus, max(2, load_psutil().cpu_count(logical=False) or cpus))
    return cpus


def load_psutil() -> ModuleType:
    """It may be missing, and any of its calls may raise."""
    if sys.platform == "linux" and not os.path.exists("/proc/stat"):
        # Older versions would print a traceback while being imported.
        raise ImportError("/proc is hidden")
    import psutil

    return psutil


def usable_memory(root: Path = Path("/")) -> int | None:
    """Bytes that can still be had, or None where nothing tells."""
    limits = _free_on_host()
    for folder in _cgroup_folders(root, "memory"):
        allowed = [size for name in MEMORY_LIMIT_FILES for size in _numbers(folder / name)]
        if allowed:
            # File cache counts as use, but the kernel gives it back.
            stat = folder / "memory.stat"
            limits.append(min(allowed) - _field(stat, "anon", "total_rss") - _field(stat, "shmem"))
    status = root / "proc/self/status"
    granted = _positive_variable("SLURM_MEM_PER_NODE") or [
        each * usable_cpus(root) for each in _positive_variable("SLURM_MEM_PER_CPU")
    ]
    limits += [size * MEGABYTE - 1024 * _field(status, "VmRSS:") for size in granted]
    limits += _room_under_ulimit(status)
    return max(0, min(limits)) if limits else None


def require_memory(needed: float, purpose: str) -> None:
    """Refuse, with the figures, work that the system would kill."""
    if needed < 16 * MEGABYTE:
        return
    usable = usable_memory()
    if usable is not None and needed > usable:
        raise LimitError(
            f"{purpose} needs about {needed / MEGABYTE:,.0f} MB of memory, "
            f"but only {usable / MEGABYTE:,.0f} MB can be used here"
        )


def guard_numpy_import() -> None:
    """For a process of our own: OpenBLAS ends it when it is denied threads or address space."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    sys.meta_path.insert(0, _NumpyGuard())


class _NumpyGuard:
    """Turns an import that would not fit into an ImportError, which selects plain Python."""

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name == "numpy":
            for room in _room_under_ulimit(Path("/proc/self/status")):
                if room < NUMPY_BYTES:
                    raise ImportError(f"ulimit leaves it only {room // MEGABYTE} MB of memory")


def _room_under_ulimit(status: Path) -> Iterator[int]:
    """Bytes left under each of `ulimit -v` and `-d` that is set."""
    with suppress(ImportError):
        import resource

        for kind, used in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
            soft = resource.getrlimit(kind)[0]
            if soft != resource.RLIM_INFINITY:
                yield soft - 1024 * _field(status, used)


def _free_on_host() -> list[int]:
    """Bytes free on the whole machine, from the first source that tells."""
    with suppress(Exception):
        return [load_psutil().virtual_memory().available]
    available = _field(Path("/proc/meminfo"), "MemAvailable:")
    if available:
        return [1024 * available]
    with suppress(AttributeError, ValueError, OSError):
        return [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    return []


def _cgroup_folders(root: Path, controller: str) -> Iterator[Path]:
    """This process's cgroup and its ancestors, in version 1 or 2."""
    base = root / "sys/fs/cgroup"
    for line in _text(root / "proc/self/cgroup").splitlines() or ["0::/"]:
        _, _, rest = line.partition(":")
        controllers, _, path = rest.partition(":")
        if not controllers or controller in controllers.split(","):
            parts = [part for part in path.split("/") if part]
            for mount in {base / controllers, base / controller if controllers else base}:
                for depth in range(len(parts) + 1):
                    yield mount.joinpath(*parts[:depth])


def _text(path: Path) -> str:
    """The file's content, or nothing if it cannot be read."""
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


def _numbers(path: Path) -> list[int]:
    """The file's integers, or none if it is missing or says "max"."""
    try:
        return [int(word) for word in _text(path).split()]
    except ValueError:
        return []


def _field(path: Path, *names: str) -> int:
    """The number on the file's first line that begins with one of `names`, or 0."""
    for words in map(str.split, _text(path).splitlines()):
        if len(words) > 1 and words[0] in names and words[1].isdecimal():
            return int(words[1])
    return 0


def _positive_variable(name: str) -> list[int]:
    """The environment variable's value if it is a whole number above 0, and otherwise nothing."""
    value = os.environ.get(name, "")
    return [int(value)] if value.isdecimal() and int(value) > 0 else []
