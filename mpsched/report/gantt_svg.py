"""A Gantt chart as SVG."""

from __future__ import annotations

from ..model.problems import SingleMachine
from ..timetable import Timetable
from . import layout, svg
from .layout import Bar, View
from .svg import CHARACTER, CRITICAL, GRID, MUTED, WIDTH

MARGIN, RIGHT = 14, WIDTH - 30
# Up to this many jobs, one machine's chart has a row for each of them as well.
JOB_ROWS, JOB_ROW_HEIGHT = 60, 13
MAX_SLICES, SLICES_IN_ALL = 110, 1200
NAME_CHARACTERS = 22
CROWD = "#a9b8cb"


def svg_chart(timetable: Timetable) -> str:
    return _Drawing(timetable).finish()


class _Drawing:
    """Panels drawn from the top down. `top` is where the next one begins."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.problem = timetable, timetable.problem
        self.has_job_rows = (
            isinstance(self.problem, SingleMachine) and self.problem.jobs <= JOB_ROWS
        )
        views = layout.views(timetable, int(WIDTH / CHARACTER))
        self.views = views[:1] if self.has_job_rows else views
        shown = {machine for view in self.views for machine in view.machines}
        names = [layout.machine_name(timetable, machine) for machine in shown]
        if self.has_job_rows:
            names += [layout.job_name(timetable, job) for job in range(self.problem.jobs)]
        self.left = MARGIN + 10 + CHARACTER * min(NAME_CHARACTERS, max(map(layout.width, names)))
        self.parts: list[str] = []
        self.top = 42.0
        self.has_crowds = False

    def finish(self) -> str:
        headline = layout.headline(self.timetable)
        self.parts.append(svg.text(MARGIN, 25, headline, font_size=15, font_weight="bold"))
        for view in self.views:
            self._panel(view)
        self._legend()
        return svg.document(self.parts, self.top + 16, f"Gantt chart. {headline}")

    def _x(self, view: View, time: int) -> float:
        return self.left + view.share(time) * (RIGHT - self.left)

    def _panel(self, view: View) -> None:
        if view.title:
            self.parts.append(svg.text(MARGIN, self.top + 10, view.title, font_weight="bold"))
            self.top += 18
        pitch = 34 if len(view.machines) <= 10 else 24 if len(view.machines) <= 25 else 17
        rows = {machine: self.top + row * pitch for row, machine in enumerate(view.machines)}
        bottom = self.top + len(rows) * pitch
        job_rows_height = self.problem.jobs * JOB_ROW_HEIGHT + 8 if self.has_job_rows else 0
        self._axis(view, bottom + job_rows_height)
        for machine, top in rows.items():
            self._lane(view, machine, top, pitch - 6)
        self._critical_path(view, {machine: top + pitch - 4 for machine, top in rows.items()})
        if self.has_job_rows:
            for position in range(self.problem.jobs):
                self._job_row(view, position, bottom + 6 + position * JOB_ROW_HEIGHT)
        self.top = bottom + job_rows_height + 32

    def _axis(self, view: View, bottom: float) -> None:
        room = int((RIGHT - self.left) / CHARACTER)
        for share, label in layout.axis(view, self.problem.scale, room):
            x, half = self.left + share * (RIGHT - self.left), len(label) * CHARACTER / 2
            middle = min(max(x, half), WIDTH - half)
            self.parts.append(svg.line(x, self.top - 2, x, bottom + 5, GRID))
            self.parts.append(
                svg.text(middle, bottom + 17, label, text_anchor="middle", fill=MUTED)
            )
        self.parts.append(svg.line(self.left, bottom + 1, RIGHT, bottom + 1, MUTED))

    def _row_name(self, name: str, middle: float) -> None:
        shown = layout.fitted(name, NAME_CHARACTERS)
        self.parts.append(svg.text(self.left - 8, middle + 4, shown, text_anchor="end"))

    def _lane(self, view: View, machine: int, top: float, height: float) -> None:
        self._row_name(layout.machine_name(self.timetable, machine), top + height / 2)
        slices = min(MAX_SLICES, max(30, SLICES_IN_ALL // len(view.machines)))
        for bar in layout.bars(self.timetable.lanes[machine], view, slices):
            draw = self._operation if bar.first == bar.last else self._crowd
            draw(view, machine, bar, top, height)

    def _box(
        self, view: View, bar: Bar, top: float, height: float, details: str, **style: object
    ) -> None:
        x = self._x(view, bar.start)
        # An operation of length zero still shows, as a hairline.
        width = max(1.0, self._x(view, bar.end) - x)
        stroke = "#fff" if width > 3 else None
        box = {"x": x, "y": top, "width": width, "height": height, "stroke": stroke}
        self.parts.append(svg.element("rect", svg.tooltip(details), **box, **style))

    def _operation(self, view: View, machine: int, bar: Bar, top: float, height: float) -> None:
        job = int(self.timetable.lanes[machine].jobs[bar.first])
        red, green, blue = layout.job_colour(job)
        colour = f"#{red:02x}{green:02x}{blue:02x}"
        self._box(view, bar, top, height, self._details(machine, bar), fill=colour, data_job=job)
        if height > JOB_ROW_HEIGHT - 3:
            left, right = self._x(view, bar.start), self._x(view, bar.end)
            self._label(layout.job_name(self.timetable, job), left, right, top + height / 2)

    def _label(self, name: str, left: float, right: float, middle: float) -> None:
        room = (right - left) / CHARACTER
        # A name that does not fit gets a second chance in smaller type.
        small = layout.width(name) > room
        if shown := layout.fitted(name, int(room * 11 / 9 if small else room)):
            style = {"text_anchor": "middle", "font_size": 9 if small else None}
            x, y = (left + right) / 2, middle + 4
            self.parts.append(svg.text(x, y, shown, pointer_events="none", **style))

    def _crowd(self, view: View, machine: int, bar: Bar, top: float, height: float) -> None:
        self.has_crowds = True
        lane, moment = self.timetable.lanes[machine], self.problem.scale.moment
        busy = layout.busy_share(lane, bar.start, bar.end)
        details = (
            f"{bar.last - bar.first + 1:,} jobs\n{moment(bar.start)} to {moment(bar.end)}\n"
            f"busy {busy:.1%} of the time"
        )
        filled = max(1.0, busy * height)
        self._box(view, bar, top + height - filled, filled, details, fill=CROWD)

    def _details(self, machine: int, bar: Bar) -> str:
        timetable, problem, scale = self.timetable, self.problem, self.problem.scale
        job = int(timetable.lanes[machine].jobs[bar.first])
        lines = [
            f"Job {layout.job_name(timetable, job)}",
            f"{scale.moment(bar.start)} to {scale.moment(bar.end)} "
            f"(takes {scale.text(bar.end - bar.start)})",
        ]
        if isinstance(problem, SingleMachine):
            outcome = int(timetable.outcomes(slice(bar.first, bar.first + 1))[0])
            lines.append(f"released {scale.moment(int(problem.ticks[0][job]))}")
            if problem.latest_due is None:
                lines.append(f"delivered {scale.moment(outcome)}")
            else:
                lines.append(
                    f"due {scale.moment(bar.end - outcome)}, lateness {scale.text(outcome)}"
                )
        else:
            lines[0] += f" on {layout.machine_name(timetable, machine)}"
        stretch = timetable.critical_path[machine]
        if stretch.first <= bar.first <= stretch.last:
            lines.append("on the critical path")
        return "\n".join(lines)

    def _critical_path(self, view: View, baselines: dict[int, float]) -> None:
        """A line under the critical operations, which steps down where the path changes machine."""
        points = []
        for machine, y in baselines.items():
            start, end = layout.critical_times(self.timetable, machine)
            if start <= view.end and end >= view.begin:
                points += [f"{self._x(view, time):.1f},{y:.0f}" for time in (start, end)]
        style = {"stroke_width": 2.5, "pointer_events": "none", "stroke_linecap": "square"}
        if points:
            path = " ".join(points)
            self.parts.append(
                svg.element("polyline", points=path, fill="none", stroke=CRITICAL, **style)
            )
        delivered = layout.delivered_by(self.timetable)
        if delivered is not None:
            x, y = self._x(view, layout.critical_times(self.timetable, 0)[1]), baselines[0]
            self._delivery(x, self._x(view, delivered), y, critical=True)

    def _delivery(self, left: float, right: float, y: float, critical: bool) -> None:
        colour, width = (CRITICAL, 2.5) if critical else (MUTED, 1)
        self.parts.append(
            svg.line(left, y, right, y, colour, stroke_width=width, stroke_dasharray="4 3")
        )

    def _job_row(self, view: View, position: int, top: float) -> None:
        """One job's wait from its release, its bar, and then its delivery or its due date."""
        lane, middle = self.timetable.lanes[0], top + JOB_ROW_HEIGHT / 2
        job = int(lane.jobs[position])
        bar = Bar(position, position, int(lane.starts[position]), int(lane.ends[position]))
        outcome = int(self.timetable.outcomes(slice(position, position + 1))[0])
        released = self._x(view, int(self.problem.ticks[0][job]))
        self._row_name(layout.job_name(self.timetable, job), middle)
        self.parts.append(svg.line(released, middle, self._x(view, bar.start), middle, CROWD))
        self._operation(view, 0, bar, top + 1.5, JOB_ROW_HEIGHT - 3)
        if self.problem.latest_due is None:
            critical = position == self.timetable.critical_path[0].last
            self._delivery(self._x(view, bar.end), self._x(view, outcome), middle, critical)
        elif view.begin <= bar.end - outcome <= view.end:
            self._due_mark(self._x(view, bar.end - outcome), middle)

    def _due_mark(self, x: float, y: float) -> None:
        self.parts.append(svg.element("circle", cx=x, cy=y, r=2.5))

    def _legend(self) -> None:
        x, y = self.left, self.top
        keys = [("critical path", {"stroke": CRITICAL, "stroke_width": 2.5})]
        if self.has_crowds:
            label = "many jobs (the height is the share of time busy)"
            keys.append((label, {"stroke": CROWD, "stroke_width": 10}))
        if self.has_job_rows:
            keys.append(("released and waiting", {"stroke": CROWD}))
        if layout.delivered_by(self.timetable) is not None:
            colour = MUTED if self.has_job_rows else CRITICAL
            keys.append(("delivery", {"stroke": colour, "stroke_dasharray": "4 3"}))
        for label, style in keys:
            self.parts.append(svg.element("line", x1=x, y1=y, x2=x + 20, y2=y, **style))
            self.parts.append(svg.text(x + 26, y + 4, label, fill=MUTED))
            x += 56 + 5.2 * len(label)
        if self.has_job_rows and self.problem.latest_due is not None:
            self._due_mark(x + 10, y)
            self.parts.append(svg.text(x + 20, y + 4, "due date", fill=MUTED))
