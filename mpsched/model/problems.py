"""The two problems, as constant columns of integer ticks."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, Union

from .columns import (
    MAX_OPERATIONS,
    Column,
    Digits,
    as_list,
    is_numpy,
    largest,
    smallest,
    to_digits,
    to_ticks,
)
from .errors import InputError, LimitError, quoted
from .names import Names
from .units import Scale


class SingleMachine:
    """Jobs for one machine: 1|r,q|Cmax with `delivery`, or 1|r|Lmax with `due`.

    Parameters
    ----------
    release
        When each job may start. Left out, all may start at 0.
    processing
        How long each job holds the machine.
    delivery
        How long each job needs after it leaves the machine. Left out, 0.
    due
        When each job should be finished, in place of `delivery`.
    names
        A name for each job. Left out, jobs are numbered from 1.
    """

    machines = 1

    def __init__(
        self,
        release: Any = None,
        processing: Any = None,
        delivery: Any = None,
        *,
        due: Any = None,
        names: Iterable[Any] | None = None,
    ) -> None:
        if processing is None:
            raise InputError("processing times are required")
        if delivery is not None and due is not None:
            raise InputError("give delivery times or due dates, not both")
        work = _times(processing, "processing")
        self.jobs = len(work.values)
        _check_size(self.jobs, 1)
        heads = _optional_times(release, "release", work)
        if due is None:
            tails = _optional_times(delivery, "delivery", work)
        else:
            tails = _same_length(to_digits(due, "due"), "due", work)
        (ticks, head_ticks, tail_ticks), per_unit, self.notes = to_ticks([work], [heads, tails])

        # A due date d becomes the delivery time latest_due - d, so lateness = value - latest_due.
        self.latest_due = None if due is None else largest(tail_ticks)
        if self.latest_due is not None:
            tail_ticks = _subtract_from(self.latest_due, tail_ticks)
        self.ticks: tuple[Column, Column, Column] = (head_ticks, ticks, tail_ticks)
        self.scale = Scale(per_unit)
        self.job_names = _names(names, self.jobs, "job")

    def __repr__(self) -> str:
        return f"SingleMachine({self.jobs} jobs)"


class FlowShop:
    """Jobs that each visit every machine, in the machines' order: F||Cmax.

    Parameters
    ----------
    times
        ``times[job][machine]``, as nested lists, a numpy array or a pandas frame.
    job_names, machine_names
        Left out, both are numbered from 1.
    """

    latest_due = None

    def __init__(
        self,
        times: Any,
        *,
        job_names: Iterable[Any] | None = None,
        machine_names: Iterable[Any] | None = None,
    ) -> None:
        columns = [
            _times(column, f"times[:, {machine}]")
            for machine, column in enumerate(_machine_columns(times))
        ]
        self.machines = len(columns)
        self.jobs = len(columns[0].values) if columns else 0
        _check_size(self.jobs, self.machines)
        # One column for each machine.
        self.ticks, per_unit, self.notes = to_ticks(columns, [])
        self.scale = Scale(per_unit)
        self.job_names = _names(job_names, self.jobs, "job")
        self.machine_names = _names(machine_names, self.machines, "machine")

    def __repr__(self) -> str:
        return f"FlowShop({self.jobs} jobs, {self.machines} machines)"


Problem = Union[SingleMachine, FlowShop]


class ByMachine(list):
    """Marks a flow shop's times as already split into one column for each machine."""


def _machine_columns(times: Any) -> Sequence[Any]:
    if isinstance(times, ByMachine):
        return times
    if hasattr(times, "__array__"):
        import numpy as np

        table = np.asanyarray(times)
        if table.ndim != 2:
            raise InputError(f"times must be jobs by machines, but its shape is {table.shape}")
        return [np.ravel(column) for column in table.T]
    try:
        rows = [list(row) for row in times]
    except TypeError:
        raise InputError("times must be a table: a list of times for each job") from None
    for job, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(f"times[{job}] has {len(row)} times, but times[0] has {len(rows[0])}")
    return list(zip(*rows))


def _times(values: Any, label: str) -> Digits:
    column = to_digits(values, label)
    if len(column.values) and smallest(column.values) < 0:
        job = next(job for job, value in enumerate(as_list(column.values)) if value < 0)
        raise InputError(f"{label} is negative at index {job}; times must be 0 or more")
    return column


def _optional_times(values: Any, label: str, work: Digits) -> Digits:
    if values is None:
        return Digits(work.values * 0 if is_numpy(work.values) else [0] * len(work.values))
    return _same_length(_times(values, label), label, work)


def _same_length(column: Digits, label: str, work: Digits) -> Digits:
    if len(column.values) != len(work.values):
        raise InputError(
            f"{label} has {len(column.values)} values, but processing has {len(work.values)}"
        )
    return column


def _subtract_from(start: int, values: Column) -> Column:
    return start - values if is_numpy(values) else array("q", [start - value for value in values])


def _check_size(jobs: int, machines: int) -> None:
    if jobs == 0:
        raise InputError("the instance is empty: it needs at least one job and one machine")
    if jobs * machines > MAX_OPERATIONS:
        raise LimitError(f"{jobs * machines:,} operations exceed the limit of {MAX_OPERATIONS:,}")


def _names(given: Iterable[Any] | Names | None, count: int, kind: str) -> Names:
    if given is None:
        return Names(range(1, count + 1))
    if isinstance(given, Names):
        return given
    labels = [str(name) for name in given]
    if len(labels) != count:
        raise InputError(f"there are {len(labels)} {kind} names for {count} {kind}s")
    if len(set(labels)) < count:
        raise InputError(f"the {kind} name {quoted(Counter(labels).most_common(1)[0][0])} repeats")
    return Names(labels)
