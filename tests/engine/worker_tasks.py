"""Tasks for the engine's tests, in a module that a spawned worker imports quickly."""

import os
import signal
import time
from pathlib import Path


def total(task, name, extra=0):
    return sum(task.arrays[name]) + extra


def spend(task, work):
    task.budget.spend(work)
    return task.budget.work_left()


def pid(task):
    return os.getpid()


def overwrite(task):
    task.arrays["values"][0] = 0


def die(task, fatal=True):
    if fatal:
        os.kill(os.getpid(), signal.SIGKILL)
    return "alive"


def die_once(task, marker):
    first_time = not Path(marker).exists()
    Path(marker).touch()
    return die(task, first_time)


def fit_only_in(task, parent):
    if os.getpid() != parent:
        raise MemoryError
    return parent


def fail_or_dawdle(task, error):
    if error:
        raise error
    time.sleep(60)


def work_until_stopped(task, folder, listening=True):
    Path(folder, str(os.getpid())).touch()
    while not (listening and task.budget.is_over()):
        time.sleep(0.001)
    return "best so far"
