"""The report's Gantt chart. Each box is placed in percent, so that zoom is only a width."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction

from ...model.calendar import Span
from ...model.columns import as_list
from ...plans.timetable import Timetable
from .. import gantt_layout, labels
from ..axis import axis_marks
from .html_elements import Markup, joined, percent, tag

COLOURS = 55
AXIS_CHARACTERS, NAME_CHARACTERS = 120, 24
# Closed spells in all rows together. A row with more than its share is drawn without them.
MAX_CLOSURES = 30_000

_KEYS = {
    "late": "late job",
    "critical": "critical path",
    "changeover": "changeover",
    "closed": "closed",
}
_TOOLS = """\
<div class="tools">
<input id="search" type="search" list="names" placeholder="Find a job" aria-label="Find a job">
<datalist id="names"></datalist>
<span class="buttons"><button id="zoom-out" aria-label="Zoom out">&minus;</button><button \
id="zoom-in" aria-label="Zoom in">+</button><button id="zoom-all">Whole plan</button></span>
<button id="only-late" aria-pressed="false" hidden>Only late jobs</button>
<span id="hint" class="remark" role="status">\
Click a bar to follow its job. Drag to move, and hold Ctrl and scroll to zoom.</span>
</div>"""
_FOLLOWED = """\
<div id="followed" hidden>
<p><b></b> <button id="zoom-job">Zoom to it</button> <button id="unfollow">Clear</button> \
<span></span></p>
<div class="table"></div>
</div>
<div id="tip" hidden></div>"""


def colour_rules() -> Markup:
    colours = (bytes(labels.job_colour(job)).hex() for job in range(COLOURS))
    return Markup("".join(f".c{job}{{--job:#{colour}}}" for job, colour in enumerate(colours)))


def gantt(timetable: Timetable) -> list[Markup]:
    chart = _Chart(timetable)
    return [Markup(_TOOLS), chart.drawn(), chart.legend(), Markup(_FOLLOWED)]


class _Chart:
    def __init__(self, timetable: Timetable) -> None:
        self._timetable, self._panel = timetable, gantt_layout.whole_panel(timetable)
        self._critical = gantt_layout.CriticalMarks(timetable)
        self._labels = labels.BarLabels(timetable)
        self._kinds: set[str] = set()

    def drawn(self) -> Markup:
        machines = range(len(self._timetable.work_lists))
        names = [labels.machine_name(self._timetable, machine) for machine in machines]
        axis = axis_marks(self._panel, self._timetable.problem.scale, AXIS_CHARACTERS)
        marks = [tag("div", tag("span", label), style=f"left:{percent(at)}") for at, label in axis]
        plot = [
            tag("div", *marks, class_="axis"),
            *(tag("div", *self._machine_row(machine), class_="lane") for machine in machines),
        ]
        return tag(
            "div",
            tag("div", *(tag("div", name, title=name) for name in names), class_="machines"),
            tag("div", tag("div", joined(plot, "\n"), class_="plot"), class_="view", tabindex=0),
            class_="gantt" + " few" * (len(names) <= 8) + " many" * (len(names) > 24),
            **self._time_range(),
        )

    def legend(self) -> Markup:
        """Of the marks that `drawn` has used."""
        keys = [
            tag("span", tag("i", class_=f"key {kind}"), words)
            for kind, words in _KEYS.items()
            if kind in self._kinds
        ]
        keys.append(tag("span", self._labels.remark))
        return tag("p", joined(keys, " "), class_="legend")

    def _time_range(self) -> dict[str, object]:
        """For the script's axis: in the user's unit, or on the clock in seconds since 1970."""
        scale, panel = self._timetable.problem.scale, self._panel
        tick, zero, kind = Fraction(1, scale.per_unit), 0.0, "number"
        if clock := scale.clock:
            tick, kind = tick * clock.unit_seconds, "date" if clock.has_date else "time"
            origin = scale.on_clock(0)
            if isinstance(origin, datetime):
                origin = origin.replace(tzinfo=None) - datetime(1970, 1, 1)
            zero = origin.total_seconds()
        return {
            "data_axis": kind,
            "data_begin": zero + float(panel.begin * tick),
            "data_span": float((panel.end - panel.begin) * tick),
        }

    def _machine_row(self, machine: int) -> Iterator[Markup]:
        timetable, work_list = self._timetable, self._timetable.work_lists[machine]
        most = max(gantt_layout.MAX_CLOSURES, MAX_CLOSURES // len(timetable.work_lists))
        closures = gantt_layout.closures(work_list, self._panel, most)
        for span in closures:
            yield self._box(span, ["closed"])
        for position, job in enumerate(as_list(work_list.jobs)):
            if changeover := work_list.changeover_span(position):
                details = labels.changeover_details(timetable, machine, position, changeover)
                for span in _open_parts(changeover, closures):
                    yield self._box(span, ["changeover"], title=details)
            whole = int(work_list.starts[position]), int(work_list.ends[position])
            parts, colour = _open_parts(whole, closures), f"c{job % COLOURS}"
            if len(parts) > 1:
                yield self._box(whole, ["pause", colour])
            kinds = ["bar", colour, *["late"] * timetable.is_late(job)]
            kinds += ["critical"] * self._critical.has_operation(machine, position)
            label = labels.fitted(self._labels[job], NAME_CHARACTERS)
            details = labels.operation_details(timetable, machine, position)
            for span in parts:
                yield self._box(span, kinds, label, data_job=job, title=details)

    def _box(self, span: Span, kinds: list[str], label: str = "", **more: object) -> Markup:
        self._kinds.update(kinds)
        left, right = map(self._panel.share, span)
        style = f"left:{percent(left)};width:{percent(right - left)}"
        return tag("i", label, class_=" ".join(kinds), style=style, **more)


def _open_parts(span: Span, closures: list[Span]) -> list[Span]:
    """The span without the closed spells inside it."""
    inside = closures[bisect_right(closures, span[:1]) : bisect_right(closures, span[1:])]
    return gantt_layout.without(span, inside) or [span]
