"""The text that a solve ends with: its figures, its stages, the order of work and the late jobs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from ..model.column_math import vector, where, zeros
from ..model.columns import Column, as_list, is_numpy
from ..model.features import Feature
from ..model.objectives import OBJECTIVES, Makespan, WeightedSum
from ..model.solution import Solution
from ..plans import analysis
from ..plans.timetable import Timetable
from . import labels, phrases
from .safe_text import printable

LINE_WIDTH, MIN_LABEL_WIDTH, NAME_WIDTH = 80, 14, 28
MAX_MACHINES, MAX_LATE_JOBS = 20, 50
# The most lines for one machine's order, and for those of all machines together.
ORDER_LINES, ALL_ORDER_LINES = 4, 24


class OutputHints(NamedTuple):
    """How to get what the summary cuts short. The schedule may have been written already."""

    schedule: str | None
    report: str


def summary(timetable: Timetable, hints: OutputHints) -> str:
    plan, late = _OrderLines(timetable), analysis.lateness(timetable, MAX_LATE_JOBS)
    parts = [figure_lines(timetable), stage_lines(timetable.result), plan.lines]
    if plan.is_cut and hints.schedule:
        parts[-1].append(f"{hints.schedule} writes the whole schedule.")
    if late is not None:
        parts.append(_late_lines(timetable, late))
        if unlisted := late.jobs - len(late.worst):
            parts[-1].append(f"  and {unlisted:,} more; {hints.report} lists them")
    if warnings := timetable.result.warnings:
        # Last, so that a long list of late jobs does not push them off the screen.
        parts.append([f"warning: {printable(text)}" for text in warnings])
    return "\n\n".join(map("\n".join, parts))


def figure_lines(timetable: Timetable) -> list[str]:
    result, scale = timetable.result, timetable.problem.scale
    kind = OBJECTIVES[result.objective]
    size = f"{phrases.count(result.jobs, 'job')} on {phrases.count(result.machines, 'machine')}"
    if result.operations is not None:
        size += f", {phrases.count(result.operations, 'operation')}"
    processes = phrases.count(result.processes, "process")
    facts = {
        "problem": size,
        kind.label(): phrases.with_unit(result.value, kind, scale)
        + " (weighted)" * is_weighted(timetable),
        "lower bound": phrases.with_unit(result.lower_bound, kind, scale),
        "gap": phrases.gap(result),
    }
    facts.setdefault(Makespan.label(), phrases.with_unit(result.makespan, Makespan, scale))
    if result.changeover_time is not None and Feature.CHANGEOVERS in timetable.shop.features:
        facts["changeovers"] = phrases.with_unit(result.changeover_time, Makespan, scale)
    facts["status"] = phrases.status(result)
    facts["time"] = f"{result.seconds:.2f} s ({result.backend}, {processes})"
    width = max(MIN_LABEL_WIDTH, len(kind.label()) + 2)
    return [f"{label:<{width}}{text}" for label, text in facts.items()]


def is_weighted(timetable: Timetable) -> bool:
    """Whether some job counts for more or less than 1 in the value."""
    goal, unit = timetable.objective, timetable.shop.weight_unit
    weights = goal.shop.weight if isinstance(goal, WeightedSum) else None
    return weights is not None and any(weight != unit for weight in as_list(weights))


def stage_lines(result: Solution) -> list[str]:
    stages = ((each.name, str(each.value), f"{each.seconds:.2f}") for each in result.stages)
    rows = [("stage", "value", "seconds"), *stages]
    names = max(12, *(len(name) for name, _, _ in rows))
    values = max(len(value) for _, value, _ in rows)
    return [f"{name:<{names}}  {value:>{values}}  {seconds:>7}" for name, value, seconds in rows]


def _late_lines(timetable: Timetable, late: analysis.Lateness) -> list[str]:
    if not late.jobs:
        return ["No job is late."]
    scale, verb = timetable.problem.scale, "is" if late.jobs == 1 else "are"
    title = f"{late.jobs:,} of {phrases.count(timetable.shop.jobs, 'job')} {verb} late"
    rows = [("job", "late by", "due", "ends")]
    rows += [
        (
            _short(labels.job_name(timetable, each.job)),
            phrases.length(scale, each.lateness, days=True),
            phrases.moment(scale, each.due),
            phrases.moment(scale, each.end),
        )
        for each in late.worst
    ]
    widths = [max(map(labels.width, column)) for column in zip(*rows)]
    return [title + ":", *("  " + "  ".join(map(_padded, row, widths)).rstrip() for row in rows)]


class _OrderLines:
    """The `lines` that show the order, or each machine's. It needs no times, so it is quick."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable, self.is_cut = timetable, False
        shop, orders = timetable.shop, timetable.orders
        if shop.in_line and all(_same(order, orders[0]) for order in orders[1:]):
            self.lines = self._order("order".ljust(MIN_LABEL_WIDTH), 0, orders[0], ORDER_LINES)
            return
        if shop.has_skips:
            times = (timetable.kernels.column(machine.time) for machine in shop.machines)
            orders = list(map(timetable.kernels.with_work, orders, times))
        shown = range(min(len(orders), MAX_MACHINES))
        names = [_short(labels.machine_name(timetable, machine)) for machine in shown]
        width = max(map(labels.width, names))
        room = min(ORDER_LINES, ALL_ORDER_LINES // len(shown))
        self.lines = ["order on each machine"]
        for machine, name in enumerate(names):
            self.lines += self._order(f"  {_padded(name, width)}  ", machine, orders[machine], room)
        if len(orders) > len(shown):
            self.lines.append(f"  and {phrases.count(len(orders) - len(shown), 'more machine')}")
            self.is_cut = True
        if shop.in_line and _jobs_pass(orders, shop.jobs):
            self.lines.append("Jobs pass each other between machines; --permutation forbids that.")

    def _order(self, label: str, machine: int, rows: Column, room: int) -> list[str]:
        """As many names as fit in `room` lines after the label, and then how many are left."""
        jobs, indent = self._timetable.shop.machines[machine].job, labels.width(label)
        lines: list[list[str]] = [[]]
        for row in as_list(rows[: room * LINE_WIDTH]):
            name = _short(labels.job_name(self._timetable, jobs[row]))
            if lines[-1] and not _fits([*lines[-1], name], indent):
                if len(lines) == room:
                    break
                lines.append([])
            lines[-1].append(name)
        if left := len(rows) - sum(map(len, lines)):
            self.is_cut = True
            while len(lines[-1]) > 1 and not _fits([*lines[-1], f"and {left:,} more"], indent):
                lines[-1].pop()
                left += 1
            lines[-1].append(f"and {left:,} more")
        text = (",\n" + " " * indent).join(map(", ".join, lines))
        return (label + (text or "(idle)")).split("\n")


def _jobs_pass(orders: Sequence[Column], jobs: int) -> bool:
    """Whether two machines of a line take two jobs the other way round."""
    in_numpy = is_numpy(orders[0])
    for first, second in combinations(orders, 2):
        turns = zeros(jobs, in_numpy)
        turns[vector(first, in_numpy)] = vector(range(1, len(first) + 1), in_numpy)
        turns = turns[vector(second, in_numpy)]
        turns = turns[where(turns)]
        if len(where(turns[1:] < turns[:-1])):
            return True
    return False


def _same(first: Column, second: Column) -> bool:
    return bool((first == second).all() if is_numpy(first) else first == second)


def _fits(names: list[str], indent: int) -> bool:
    return indent + labels.width(", ".join(names)) < LINE_WIDTH


def _short(name: str) -> str:
    return labels.fitted(name, NAME_WIDTH) or name


def _padded(text: str, width: int) -> str:
    return text + " " * (width - labels.width(text))
