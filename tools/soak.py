"""Signal a worker, the parent or the whole group at a random moment, many times. Linux only.

python tools/soak.py [--runs 200] [--seed 0]
"""

from __future__ import annotations

import argparse
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Callable, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
MPSCHED = [sys.executable, "-m", "mpsched"]
HANG_SECONDS = 30
TARGETS = ("worker", "parent", "group")
HANDLED = (signal.SIGINT, signal.SIGTERM)
# The problem, the options of `generate`, and those of the solve. Without -t, a solve repeats.
WORKLOADS = [
    ("single", "--class LD-HVR --jobs 20000", "-a raa --eps 0.5 -p 3"),
    ("flowshop", "--jobs 2000 --machines 5", "-a psb --fg -p 3"),
    ("flowshop", "--jobs 2000 --machines 5", "-a psb --cg -p 3"),
    ("flowshop", "--taillard 51", "-t 1 -p 2"),
]


class Workload(NamedTuple):
    """A solve, with the time it takes and, if it repeats, the schedule it writes."""

    instance: Path
    arguments: list[str]
    method: str
    seconds: float
    schedule: bytes | None


class Fault(Exception):
    """A promise that a run did not keep."""


def members(session: int) -> list[int]:
    """The live processes of a session, also those whose parent has gone."""
    found = []
    for pid in filter(str.isdecimal, os.listdir("/proc")):
        with suppress(OSError):
            fields = Path("/proc", pid, "stat").read_bytes().rpartition(b")")[2].split()
            if fields[0] != b"Z" and int(fields[3]) == session:
                found.append(int(pid))
    return found


def workers_of(parent: int) -> list[int]:
    found = []
    for pid in members(parent):
        with suppress(OSError):
            command = Path(f"/proc/{pid}/cmdline").read_bytes()
            if pid != parent and b"resource_tracker" not in command:
                found.append(pid)
    return found


def leftovers(parent: int) -> list[object]:
    """The processes and shared blocks of a run that has ended, after time to go by themselves."""
    eventually(lambda: not members(parent))
    return [*members(parent), *Path("/dev/shm").glob(f"mpsched_{parent}_*")]


def eventually(condition: Callable[[], Any]) -> Any:
    """The condition's first true value, or a false one if that never comes."""
    deadline = time.monotonic() + HANG_SECONDS
    while not (value := condition()) and time.monotonic() < deadline:
        time.sleep(0.01)
    return value


@contextmanager
def own_session(command: Sequence[object], **environment: str) -> Iterator[Any]:
    """The command's process, leading a session that is killed at the end."""
    with subprocess.Popen(
        list(map(str, command)),
        cwd=ROOT,
        env={**os.environ, **environment},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            if members(process.pid):
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def prepare(folder: Path, workload: tuple[str, str, str], method: str) -> Workload:
    """Generate the instance, and solve it once undisturbed."""
    kind, generator, solver = workload
    instance = Path(tempfile.mkdtemp(dir=folder), "instance.csv")
    _mpsched("generate", kind, *generator.split(), "-o", instance)
    arguments, plan = [kind, str(instance), *solver.split()], instance.with_name("plan.csv")
    with _solving(arguments, method, plan) as process:
        started = time.monotonic()
        process.communicate()
    schedule = None if "-t" in arguments else plan.read_bytes()
    return Workload(instance, arguments, method, time.monotonic() - started, schedule)


def disturb(workload: Workload, target: str, number: int, moment: float) -> tuple[int, float]:
    """Signal a run `moment` of the way through. Gives its status and the seconds it then took."""
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.csv")
        with _solving(workload.arguments, workload.method, plan) as process:
            time.sleep(moment * workload.seconds)
            _send(process, target, number)
            signalled = time.monotonic()
            try:
                output, errors = process.communicate(timeout=HANG_SECONDS)
            except subprocess.TimeoutExpired:
                raise Fault("it hangs") from None
            seconds, status = time.monotonic() - signalled, process.returncode
            _require(not (left := leftovers(process.pid)), f"left behind: {left}")
        _require("Traceback" not in errors and "Warning" not in errors, errors)
        # The signal may come too late, or while Python shuts down.
        allowed = (0,) if target == "worker" else (0, 128 + number, -number)
        _require(status in allowed, f"exit status {status}: {errors}")
        if target == "worker" or number in HANDLED:
            _require(bool(output), "no result was printed")
            _require(os.listdir(folder) == [plan.name], f"it wrote {os.listdir(folder)}")
        if plan.exists():
            _judge(workload, plan, json.loads(output) if output else None)
    return status, seconds


@contextmanager
def _solving(arguments: list[str], method: str, plan: Path) -> Iterator[Any]:
    command = [*MPSCHED, *arguments, "--json", "--progress", "-o", plan]
    with own_session(command, MPSCHED_START_METHOD=method) as process:
        # The first progress line shows that the solve has begun.
        next((line for line in process.stderr if "bound" in line), None)
        yield process


def _send(process: Any, target: str, number: int) -> None:
    with suppress(ProcessLookupError):
        if target == "parent":
            process.send_signal(number)
        elif target == "group":
            os.killpg(process.pid, number)
        else:
            eventually(lambda: workers_of(process.pid) or process.poll() is not None)
            if workers := workers_of(process.pid):
                os.kill(random.choice(workers), number)


def _judge(workload: Workload, plan: Path, result: dict[str, Any] | None) -> None:
    if plan.read_bytes() == workload.schedule:
        return
    interrupted = result is not None and result["stopped_by"] == "interrupt"
    _require(interrupted or not workload.schedule, "the schedule is not the undisturbed one")
    verdict = json.loads(_mpsched("check", workload.instance, plan, "--json"))
    _require(verdict["feasible"], f"the schedule is infeasible: {verdict['violations'][:1]}")
    _require(not result or result["makespan"] == verdict["makespan"], "the value is wrong")


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise Fault(complaint)


def _mpsched(*arguments: object) -> str:
    with own_session([*MPSCHED, *arguments]) as process:
        return process.communicate()[0]


def main() -> None:
    parser = argparse.ArgumentParser(description="Signal many runs at random moments.")
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    generator, slowest, faults = random.Random(options.seed), 0.0, 0
    statuses: Counter[int] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        workloads = [
            prepare(Path(folder), workload, method)
            for workload in WORKLOADS
            for method in ("fork", "spawn")
        ]
        for run in range(1, options.runs + 1):
            workload, target = generator.choice(workloads), generator.choice(TARGETS)
            number = generator.choice([*HANDLED, signal.SIGKILL, signal.SIGHUP])
            try:
                status, seconds = disturb(workload, target, number, generator.random())
            except Fault as fault:
                faults += 1
                solve = " ".join([workload.method, *workload.arguments[2:]])
                print(f"run {run} ({solve}), {number.name} to the {target}: {fault}", flush=True)
                continue
            statuses[status] += 1
            if target != "worker" and number in HANDLED:
                slowest = max(slowest, seconds)
    print(f"{options.runs} runs, {faults} faults; exit statuses {dict(sorted(statuses.items()))}")
    print(f"slowest answer to SIGINT or SIGTERM: {slowest:.2f} s")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
