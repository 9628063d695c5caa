"""A Gantt chart as SVG."""

from __future__ import annotations

from ..model.shop import ShopView
from ..plans.timetable import Timetable
from . import gantt_layout, labels, svg
from .axis import axis_marks
from .gantt_layout import Bar, CriticalMarks, Panel
from .gantt_marks import CROWD, closed_time, delivery_line, due_mark, hatched, late_mark, legend
from .svg import CHARACTER, CRITICAL, GRID, MUTED, WIDTH

MARGIN, RIGHT = 14, WIDTH - 30
# Up to this many jobs, one machine's chart has a row for each of them as well.
JOB_ROWS, JOB_ROW_HEIGHT = 60, 13
MAX_SLICES, SLICES_IN_ALL = 110, 1200
# A critical path that changes machine more often than this is drawn without the steps between.
MAX_JOINED_LINKS = 150
NAME_CHARACTERS = 22


def svg_chart(timetable: Timetable) -> str:
    return _Drawing(timetable).finish()


def has_job_rows(shop: ShopView) -> bool:
    one_queue = len(shop.machines) == 1 and shop.in_line and shop.release is not None
    return one_queue and shop.jobs <= JOB_ROWS


class _Drawing:
    """Panels drawn from the top down. `top` is where the next one begins."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.scale, shop = timetable, timetable.problem.scale, timetable.shop
        self.critical, self.labels = CriticalMarks(timetable), labels.BarLabels(timetable)
        self.row_jobs = list(timetable.work_lists[0].jobs) if has_job_rows(shop) else []
        panels = gantt_layout.panels(timetable, int(WIDTH / CHARACTER))
        self.panels = panels[:1] if self.row_jobs else panels
        shown = {machine for panel in self.panels for machine in panel.machines}
        names = [labels.machine_name(timetable, machine) for machine in shown]
        names += [labels.job_name(timetable, job) for job in self.row_jobs]
        self.left = MARGIN + 10 + CHARACTER * min(NAME_CHARACTERS, max(map(labels.width, names)))
        self.parts: list[str] = []
        self.top = 42.0
        self.marks: set[str] = set()

    def finish(self) -> str:
        headline = labels.headline(self.timetable)
        self.parts.append(svg.text(MARGIN, 25, headline, font_size=15, font_weight="bold"))
        for panel in self.panels:
            self._panel(panel)
        self.parts += legend(self.marks, self.left, self.top, self.labels.remark)
        return svg.document(self.parts, self.top + 16, f"Gantt chart. {headline}")

    def _x(self, panel: Panel, time: int) -> float:
        return self.left + panel.share(time) * (RIGHT - self.left)

    def _panel(self, panel: Panel) -> None:
        if panel.title:
            self.parts.append(svg.text(MARGIN, self.top + 10, panel.title, font_weight="bold"))
            self.top += 18
        pitch = 34 if len(panel.machines) <= 10 else 24 if len(panel.machines) <= 25 else 17
        tops = {machine: self.top + row * pitch for row, machine in enumerate(panel.machines)}
        bottom = self.top + len(tops) * pitch
        job_rows_height = len(self.row_jobs) * JOB_ROW_HEIGHT + 8 if self.row_jobs else 0
        self._axis(panel, bottom + job_rows_height)
        # The bars go on top, so that the path crosses no label.
        self._critical_path(panel, {machine: top + pitch - 4 for machine, top in tops.items()})
        for machine, top in tops.items():
            self._machine_row(panel, machine, top, pitch - 6)
        for position in range(len(self.row_jobs)):
            self._job_row(panel, position, bottom + 6 + position * JOB_ROW_HEIGHT)
        self.top = bottom + job_rows_height + 32

    def _axis(self, panel: Panel, bottom: float) -> None:
        room = int((RIGHT - self.left) / CHARACTER)
        for share, label in axis_marks(panel, self.scale, room):
            x, half = self.left + share * (RIGHT - self.left), len(label) * CHARACTER / 2
            at = min(max(x, half), WIDTH - half)
            self.parts.append(svg.line(x, self.top - 2, x, bottom + 5, GRID))
            self.parts.append(svg.text(at, bottom + 17, label, text_anchor="middle", fill=MUTED))
        self.parts.append(svg.line(self.left, bottom + 1, RIGHT, bottom + 1, MUTED))

    def _row_name(self, name: str, middle: float) -> None:
        shown = labels.fitted(name, NAME_CHARACTERS)
        self.parts.append(svg.text(self.left - 8, middle + 4, shown, text_anchor="end"))

    def _machine_row(self, panel: Panel, machine: int, top: float, height: float) -> None:
        """Closed time lies over the bars, so that a pause shows, and the labels over both."""
        timetable, work_list = self.timetable, self.timetable.work_lists[machine]
        self._row_name(labels.machine_name(timetable, machine), top + height / 2)
        slices = min(MAX_SLICES, max(30, SLICES_IN_ALL // len(panel.machines)))
        for position, span in gantt_layout.changeovers(work_list, panel, slices).items():
            left, right = (self._x(panel, time) for time in span)
            if right - left >= 0.5:
                details = labels.changeover_details(timetable, machine, position, span)
                self.parts.append(hatched(left, right, top, height, details))
                self.marks.add("changeover")
        bars = list(gantt_layout.bars(work_list, panel, slices))
        for bar in bars:
            draw = self._operation if bar.first == bar.last else self._crowd
            draw(panel, machine, bar, top, height)
        if closures := gantt_layout.closures(work_list, panel):
            edges = [(self._x(panel, start), self._x(panel, end)) for start, end in closures]
            self.parts.append(closed_time(edges, top, height))
            self.marks.add("closed")
        for bar in bars:
            if bar.first == bar.last:
                self._label(panel, int(work_list.jobs[bar.first]), bar, top, height)

    def _box(
        self, panel: Panel, bar: Bar, top: float, height: float, details: str, **style: object
    ) -> None:
        x = self._x(panel, bar.start)
        # An operation of length zero that waits its turn still shows, as a hairline.
        width = max(1.0, self._x(panel, bar.end) - x)
        stroke = "#fff" if width > 3 else None
        box = {"x": x, "y": top, "width": width, "height": height, "stroke": stroke}
        self.parts.append(svg.element("rect", svg.tooltip(details), **box, **style))

    def _operation(self, panel: Panel, machine: int, bar: Bar, top: float, height: float) -> None:
        job = int(self.timetable.work_lists[machine].jobs[bar.first])
        details = labels.operation_details(self.timetable, machine, bar.first)
        if self.critical.has_operation(machine, bar.first):
            details += "\non the critical path"
        colour = "#" + bytes(labels.job_colour(job)).hex()
        self._box(panel, bar, top, height, details, fill=colour, data_job=job)
        if self.timetable.is_late(job):
            left, right = self._x(panel, bar.start), self._x(panel, bar.end)
            self.parts.append(late_mark(left, max(right, left + 1), top + height))
            self.marks.add("late job")

    def _label(self, panel: Panel, job: int, bar: Bar, top: float, height: float) -> None:
        left, right = self._x(panel, bar.start), self._x(panel, bar.end)
        name, room = self.labels[job], (right - left) / CHARACTER
        # A name that does not fit gets a second chance in smaller type.
        small = labels.width(name) > room
        if shown := labels.fitted(name, int(room * 11 / 9 if small else room)):
            style = {"text_anchor": "middle", "font_size": 9 if small else None}
            x, y = (left + right) / 2, top + height / 2 + 4
            self.parts.append(svg.text(x, y, shown, pointer_events="none", **style))

    def _crowd(self, panel: Panel, machine: int, bar: Bar, top: float, height: float) -> None:
        self.marks.add("many jobs")
        moment = self.scale.moment
        busy = gantt_layout.busy_share(self.timetable.work_lists[machine], bar.start, bar.end)
        details = (
            f"{bar.last - bar.first + 1:,} jobs\n{moment(bar.start)} to {moment(bar.end)}\n"
            f"busy {busy:.1%} of the time"
        )
        filled = max(1.0, busy * height)
        self._box(panel, bar, top + height - filled, filled, details, fill=CROWD)

    def _critical_path(self, panel: Panel, baselines: dict[int, float]) -> None:
        """A line under the critical operations, with a step where the path changes machine."""
        spans = [span for span in self.critical.spans if panel.shows(*span[1:])]
        moves, joins = [], False
        for machine, start, end in spans:
            if machine in baselines:
                left, right, y = self._x(panel, start), self._x(panel, end), baselines[machine]
                move = f"H{left:.0f}V{y:.0f}" if joins else f"M{left:.0f} {y:.0f}"
                moves.append(f"{move}H{right:.0f}")
            joins = machine in baselines and len(spans) <= MAX_JOINED_LINKS
        if moves:
            path = "".join(moves if len(spans) <= MAX_JOINED_LINKS else dict.fromkeys(moves))
            style = {"stroke_width": 2.5, "pointer_events": "none", "stroke_linecap": "square"}
            self.parts.append(svg.element("path", d=path, fill="none", stroke=CRITICAL, **style))
            self.marks.add("critical path")
        if self.critical.spans:
            machine, _, end = self.critical.spans[-1]
            left, right = self._x(panel, end), self._x(panel, self.critical.until)
            if machine in baselines and left < right:
                self.parts.append(delivery_line(left, right, baselines[machine], critical=True))
                delivery = "delivery" if self.row_jobs else "last delivery"
                self.marks.add("last lag" if self.critical.delivered is None else delivery)

    def _job_row(self, panel: Panel, position: int, top: float) -> None:
        """One job's wait from its release, its bar, and then its delivery or its due date."""
        timetable, middle = self.timetable, top + JOB_ROW_HEIGHT / 2
        work_list, shop, job = timetable.work_lists[0], timetable.shop, int(self.row_jobs[position])
        start, end = int(work_list.starts[position]), int(work_list.ends[position])
        released = self._x(panel, 0 if shop.release is None else int(shop.release[job]))
        self._row_name(labels.job_name(timetable, job), middle)
        self.parts.append(svg.line(released, middle, self._x(panel, start), middle, CROWD))
        self.marks.add("released and waiting")
        bar = Bar(position, position, start, end)
        self._operation(panel, 0, bar, top + 1.5, JOB_ROW_HEIGHT - 3)
        if self.critical.delivered is not None and shop.delivery is not None and shop.delivery[job]:
            left, right = (self._x(panel, end + lag) for lag in (0, int(shop.delivery[job])))
            self.parts.append(delivery_line(left, right, middle, job == timetable.worst_job))
            self.marks.add("delivery")
        due = timetable.due_date(job)
        if due is not None and panel.shows(due, due):
            self.parts.append(due_mark(self._x(panel, due), middle))
            self.marks.add("due date")
