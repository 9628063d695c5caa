"""What this machine allows, found by trying it."""

from __future__ import annotations

import os
import platform
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Callable

from .. import kernels as backends
from .launch import start_method
from .resources import MEGABYTE, default_workers, load_psutil, usable_cpus, usable_memory
from .serve import Task
from .shared import SharedBlock
from .workers import Workers

TRIAL_WORKERS = 2


@dataclass(frozen=True)
class HostFacts:
    """The keys of ``doctor --json``. A package that cannot be imported has no version."""

    python: str
    platform: str
    numpy: str | None
    psutil: str | None
    backend: str
    host_cpus: int
    usable_cpus: int
    usable_memory_mb: int | None
    shared_memory: bool
    start_method: str
    workers_start: bool
    processes: int
    mode: str
    notes: list[str]


def examine() -> HostFacts:
    """Import the optional packages, start two workers and share an array with them."""
    notes: list[str] = []
    numpy = _version("numpy", lambda: import_module("numpy"), notes)
    psutil = _version("psutil", load_psutil, notes)
    memory = usable_memory()
    with Workers(TRIAL_WORKERS, note=notes.append) as workers:
        pids = workers.map(_pid_if_array_arrived, [()] * TRIAL_WORKERS, {"values": [1, 2, 3]})
    workers_start = workers.used == TRIAL_WORKERS and all(pids) and os.getpid() not in pids
    shared_memory = workers.sharing and _block_can_be_made()
    processes = default_workers() if workers_start else 1
    on_workers = "workers on shared memory" if shared_memory else "workers on copies"
    return HostFacts(
        python=f"{platform.python_implementation()} {platform.python_version()}",
        platform=f"{platform.system()} {platform.machine()}",
        numpy=numpy,
        psutil=psutil,
        backend=backends.load().NAME,
        host_cpus=os.cpu_count() or 1,
        usable_cpus=usable_cpus(),
        usable_memory_mb=None if memory is None else memory // MEGABYTE,
        shared_memory=shared_memory,
        start_method=start_method(),
        workers_start=workers_start,
        processes=processes,
        mode=on_workers if processes > 1 else "one process",
        notes=notes,
    )


def _version(package: str, load: Callable[[], ModuleType], notes: list[str]) -> str | None:
    """The package's version, or None and a note on why it cannot be imported."""
    try:
        return str(load().__version__)
    except Exception as error:
        cause = str(error).strip().rpartition("\n")[2]
        notes.append(f"{package} cannot be imported ({cause})")
        return None


def _pid_if_array_arrived(task: Task) -> int | None:
    return os.getpid() if list(task.arrays["values"]) == [1, 2, 3] else None


def _block_can_be_made() -> bool:
    """Where no worker starts, the trial has not needed a block."""
    try:
        SharedBlock(1).close()
    except (OSError, ImportError):
        return False
    return True
