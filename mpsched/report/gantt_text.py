"""A Gantt chart in characters, for a terminal."""

from __future__ import annotations

from ..timetable import Timetable
from . import layout
from .layout import View

MIN_COLUMNS, MAX_COLUMNS, DEFAULT_COLUMNS = 40, 240, 100
NAME_CHARACTERS = 14
LEGEND = "# critical path   = busy   - mostly busy   . mostly idle"
DELIVERY_LEGEND = "   > last delivery"


def text_chart(timetable: Timetable, columns: int = DEFAULT_COLUMNS, colour: bool = False) -> str:
    """Panels no wider than `columns`, in ASCII apart from the names."""
    columns = min(max(columns, MIN_COLUMNS), MAX_COLUMNS)
    views = layout.views(timetable, columns - NAME_CHARACTERS)
    names = {
        machine: layout.fitted(layout.machine_name(timetable, machine), NAME_CHARACTERS)
        for view in views
        for machine in view.machines
    }
    indent = max(map(layout.width, names.values())) + 1
    cells = columns - indent - 1
    lines = [layout.headline(timetable)]
    for view in views:
        lines += ["", view.title] if view.title else [""]
        for machine in view.machines:
            name = " " * (indent - 1 - layout.width(names[machine])) + names[machine]
            lines.append(f"{name} {_lane(timetable, view, machine, cells, colour)}")
        lines += [" " * indent + line for line in _axis(timetable, view, cells)]
    legend = LEGEND + ("" if layout.delivered_by(timetable) is None else DELIVERY_LEGEND)
    lines += ["", legend if len(legend) <= columns else legend.replace("   ", "\n")]
    return "\n".join(line.rstrip() for line in lines)


def _lane(timetable: Timetable, view: View, machine: int, cells: int, colour: bool) -> str:
    lane, row = timetable.lanes[machine], _shading(timetable, view, machine, cells)
    stretch = timetable.critical_path[machine]
    for bar in layout.bars(lane, view, cells):
        left, right = (round(view.share(time) * cells) for time in (bar.start, bar.end))
        if bar.first < bar.last or right - left < 2:
            continue
        job, room = int(lane.jobs[bar.first]), right - left - 1
        critical = stretch.first <= bar.first <= stretch.last
        label = layout.fitted(layout.job_name(timetable, job), room)
        drawn = "|" + label + ("#" if critical else "=") * (room - layout.width(label))
        row[left:right] = [_painted(drawn, job) if colour else drawn] + [""] * room
    return "".join(row)


def _shading(timetable: Timetable, view: View, machine: int, cells: int) -> list[str]:
    """For each cell, a character for how busy the machine is then."""
    lane, span = timetable.lanes[machine], view.end - view.begin
    critical_start, critical_end = layout.critical_times(timetable, machine)
    delivered = layout.delivered_by(timetable) or 0
    row = []
    for cell in range(cells):
        start = view.begin + span * cell // cells
        end = max(start + 1, view.begin + span * (cell + 1) // cells)
        busy = layout.busy_share(lane, start, end)
        if start < critical_end and critical_start < end:
            row.append("#")
        elif busy:
            row.append("=" if busy > 0.95 else "-" if busy >= 0.5 else ".")
        else:
            row.append(">" if critical_end <= start < delivered else " ")
    return row


def _axis(timetable: Timetable, view: View, cells: int) -> list[str]:
    rule, labels = ["-"] * (cells + 1), ""
    for share, label in layout.axis(view, timetable.problem.scale, cells):
        cell = round(share * cells)
        rule[cell] = "+"
        left = max(0, min(cell - len(label) // 2, cells + 1 - len(label)))
        if not labels or left > len(labels):
            labels = labels.ljust(left) + label
    return ["".join(rule), labels]


def _painted(text: str, job: int) -> str:
    """Black on the job's colour, from the 6 x 6 x 6 cube that 256-colour terminals share."""
    red, green, blue = (max(0, round((part - 55) / 40)) for part in layout.job_colour(job))
    return f"\x1b[38;5;16;48;5;{16 + 36 * red + 6 * green + blue}m{text}\x1b[0m"
