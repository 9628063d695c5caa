"""What a Gantt chart shows, whatever it is drawn in. Its size does not grow with the instance."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from ..model.calendar import Span
from ..model.columns import largest
from ..model.objectives import Makespan
from ..plans.analysis import work_end
from ..plans.timetable import Timetable, WorkList
from .labels import job_name, width

MAX_MACHINE_ROWS = 60
CLOSE_UP_ROWS = 8
LABEL_CHARACTERS = 10
# More closed spells than this in one row of a panel are too thin to tell apart.
MAX_CLOSURES = 400


class Panel(NamedTuple):
    """Some machines from `begin` to `end`, in ticks."""

    title: str
    machines: Sequence[int]
    begin: int
    end: int

    def share(self, time: int | Fraction) -> float:
        """How far across the panel a time lies, from 0 to 1."""
        return float(min(max(time, self.begin), self.end) - self.begin) / (self.end - self.begin)

    def shows(self, start: int, end: int) -> bool:
        return start <= self.end and end >= self.begin


class Bar(NamedTuple):
    """The operations at positions `first` to `last` of a work list, drawn as one."""

    first: int
    last: int
    start: int
    end: int


def whole_panel(timetable: Timetable) -> Panel:
    """Every machine, from time zero unless work begins much later, until the last lag is over."""
    first_start = _first_start(timetable)
    done = largest(timetable.job_ends) if timetable.shop.total_lag else work_end(timetable)
    end = max(done, delivered_by(timetable) or 0, first_start + 1)
    begin = 0 if 4 * first_start < end else first_start
    return Panel("", range(len(timetable.work_lists)), begin, end)


def _first_start(timetable: Timetable) -> int:
    used = filter(len, timetable.work_lists)
    return int(min(((each.changeover_span(0) or each.starts)[0] for each in used), default=0))


def panels(timetable: Timetable, characters: int) -> list[Panel]:
    """The whole schedule, and close-ups of its ends if rows of `characters` cannot label it."""
    machines, whole = len(timetable.work_lists), whole_panel(timetable)
    if machines > MAX_MACHINE_ROWS:
        sample = [row * (machines - 1) // (MAX_MACHINE_ROWS - 1) for row in range(MAX_MACHINE_ROWS)]
        whole = whole._replace(
            title=f"{MAX_MACHINE_ROWS} of the {machines:,} machines", machines=sample
        )
    fullest = max(timetable.work_lists, key=len)
    name = max((width(job_name(timetable, job)) for job in fullest.jobs[:20]), default=0)
    # Bars differ in length, so the average one needs more than its name does.
    room = max(2, characters // (3 + min(LABEL_CHARACTERS, name) * 3 // 2))
    if len(fullest) <= 2 * room:
        return [whole]
    used = {machine: each for machine, each in enumerate(timetable.work_lists) if len(each)}
    full = [work_list for work_list in used.values() if len(work_list) >= room]
    opening_end = min(int(work_list.ends[room - 1]) for work_list in full)
    closing_start = max(int(work_list.starts[-room]) for work_list in full)
    early = [machine for machine, work_list in used.items() if work_list.starts[0] < opening_end]
    late = [machine for machine, work_list in used.items() if work_list.ends[-1] > closing_start]
    close_ups = [
        Panel("The start", early[:CLOSE_UP_ROWS], _first_start(timetable), opening_end),
        Panel("The end", late[-CLOSE_UP_ROWS:], closing_start, work_end(timetable)),
    ]
    return [whole, *(panel for panel in close_ups if panel.machines and panel.begin < panel.end)]


def delivered_by(timetable: Timetable) -> int | None:
    """When the last delivery ends, where delivery times count."""
    job, delivery = timetable.worst_job, timetable.shop.delivery
    if job is None or delivery is None or not isinstance(timetable.objective, Makespan):
        return None
    return int(timetable.job_ends[job]) + int(delivery[job])


def bars(work_list: WorkList, panel: Panel, slices: int) -> Iterator[Bar]:
    """A bar for each operation in the panel. In a crowded row, short neighbours share one."""
    first = bisect_left(work_list.ends, panel.begin)
    stop = bisect_right(work_list.starts, panel.end)
    crowded = stop - first > 2 * slices
    reach = (panel.end - panel.begin) // slices
    while first < stop:
        start, last = int(work_list.starts[first]), first
        if crowded:
            last = max(first, bisect_right(work_list.ends, start + reach, first, stop) - 1)
        yield Bar(first, last, start, int(work_list.ends[last]))
        first = last + 1


def changeovers(work_list: WorkList, panel: Panel, slices: int) -> dict[int, Span]:
    """Those in the panel that lie between its bars, by the position that they prepare for."""
    # The one after the last bar may begin in the panel, though its operation does not.
    after = bisect_right(work_list.starts, panel.end)
    positions = [bar.first for bar in bars(work_list, panel, slices)]
    positions += [after] * (after < len(work_list))
    spans = {position: work_list.changeover_span(position) for position in positions}
    return {position: span for position, span in spans.items() if span and panel.shows(*span)}


def closures(work_list: WorkList, panel: Panel, most: int = MAX_CLOSURES) -> list[Span]:
    """When the machine is closed. There are none if they are too many to draw."""
    calendar = work_list.workload.calendar
    if calendar is None:
        return []
    spans = list(islice(calendar.open_spans(panel.begin, panel.end), most + 1))
    return [] if len(spans) > most else without((panel.begin, panel.end), spans)


def without(whole: Span, parts: list[Span]) -> list[Span]:
    """What is left of a span if these sorted ones inside it are taken out."""
    edges = [whole[0], *(time for part in parts for time in part), whole[1]]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2]) if start < end]


def open_share(work_list: WorkList, start: int, end: int) -> float:
    return (work_list.open_time(end) - work_list.open_time(start)) / max(1, end - start)


def busy_share(work_list: WorkList, start: int, end: int) -> float:
    """How much of its open time between two moments the machine works."""
    opened = work_list.open_time(end) - work_list.open_time(start)
    return (work_list.busy_until(end) - work_list.busy_until(start)) / max(1, opened)


class CriticalMarks:
    """The critical path, as a chart looks it up. It is empty where the objective has none."""

    def __init__(self, timetable: Timetable) -> None:
        # The machine, start and end of each of its parts, in the order of time.
        self.spans: list[tuple[int, int, int]] = []
        self._bars: list[list[Bar]] = [[] for _ in timetable.work_lists]
        for machine, first, last in timetable.critical_path:
            work_list = timetable.work_lists[machine]
            start, end = int(work_list.starts[first]), int(work_list.ends[last])
            if not work_list.idle[first] and (changeover := work_list.changeover_span(first)):
                start = changeover[0]
            self.spans.append((machine, start, end))
            self._bars[machine].append(Bar(first, last, start, end))
        self._starts = [[bar.start for bar in bars] for bars in self._bars]
        # The path goes on past its last operation until its job is delivered, or its lag is over.
        job, self.delivered = timetable.worst_job, delivered_by(timetable)
        self.until = self.delivered or (0 if job is None else int(timetable.job_ends[job]))

    def has_operation(self, machine: int, position: int) -> bool:
        part = bisect_left(self._bars[machine], (position + 1,)) - 1
        return part >= 0 and position <= self._bars[machine][part].last

    def has_time(self, machine: int, start: int, end: int) -> bool:
        """Whether the path is on this machine at some time between the two."""
        part = bisect_left(self._starts[machine], end) - 1
        return part >= 0 and start < self._bars[machine][part].end
