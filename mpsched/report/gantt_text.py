"""A Gantt chart in characters, for a terminal."""

from __future__ import annotations

from ..plans.timetable import Timetable
from . import gantt_layout, labels
from .axis import axis_marks
from .gantt_layout import CriticalMarks, Panel

MIN_COLUMNS, MAX_COLUMNS, DEFAULT_COLUMNS = 40, 240, 100
NAME_CHARACTERS = 14
MEANINGS = {
    "#": "critical path",
    "=": "busy",
    "-": "mostly busy",
    ".": "mostly idle",
    ">": "last delivery",
    "~": "last lag",
    "/": "changeover",
    ":": "closed",
    "!": "late job",
}


def text_chart(timetable: Timetable, columns: int = DEFAULT_COLUMNS, colour: bool = False) -> str:
    """Panels no wider than `columns`, in ASCII apart from the names."""
    columns = min(max(columns, MIN_COLUMNS), MAX_COLUMNS)
    panels = gantt_layout.panels(timetable, columns - NAME_CHARACTERS)
    names = {
        machine: labels.fitted(labels.machine_name(timetable, machine), NAME_CHARACTERS)
        for panel in panels
        for machine in panel.machines
    }
    indent = max(map(labels.width, names.values())) + 1
    cells = columns - indent - 1
    painter = _RowPainter(timetable, cells, colour)
    lines = [labels.headline(timetable)]
    for panel in panels:
        lines += ["", panel.title] if panel.title else [""]
        for machine in panel.machines:
            name = " " * (indent - 1 - labels.width(names[machine])) + names[machine]
            lines.append(f"{name} {painter.machine_row(panel, machine)}")
        lines += [" " * indent + line for line in _axis(timetable, panel, cells)]
    lines += ["", *_legend(painter.signs, painter.labels.remark, columns)]
    return "\n".join(line.rstrip() for line in lines)


class _RowPainter:
    """Draws rows of `cells` characters, and keeps the `signs` that the legend must explain."""

    def __init__(self, timetable: Timetable, cells: int, colour: bool) -> None:
        self._timetable, self._cells, self._colour = timetable, cells, colour
        self._critical = CriticalMarks(timetable)
        self.signs: set[str] = set()
        self.labels = labels.BarLabels(timetable)

    def machine_row(self, panel: Panel, machine: int) -> str:
        timetable, cells = self._timetable, self._cells
        work_list = timetable.work_lists[machine]
        row = [self._shade(panel, machine, cell) for cell in range(cells)]
        for span in gantt_layout.changeovers(work_list, panel, cells).values():
            left, right = (round(panel.share(time) * cells) for time in span)
            row[left:right] = [sign if sign == ":" else "/" for sign in row[left:right]]
        for bar in gantt_layout.bars(work_list, panel, cells):
            left, right = (round(panel.share(time) * cells) for time in (bar.start, bar.end))
            if bar.first < bar.last or right - left < 2:
                continue
            job, room = int(work_list.jobs[bar.first]), right - left - 1
            edge = "!" if timetable.is_late(job) else "|"
            label = labels.fitted(self.labels[job], room)
            fill = "#" if self._critical.has_operation(machine, bar.first) else "="
            rest = row[left + 1 + labels.width(label) : right]
            rest = [sign if sign == ":" else fill for sign in rest]
            self.signs.update(edge, rest)
            drawn = edge + label + "".join(rest)
            row[left:right] = [_painted(drawn, job) if self._colour else drawn] + [""] * room
        self.signs.update(row)
        return "".join(row)

    def _shade(self, panel: Panel, machine: int, cell: int) -> str:
        """A character for how busy the machine is during one cell."""
        work_list, span = self._timetable.work_lists[machine], panel.end - panel.begin
        start = panel.begin + span * cell // self._cells
        end = max(start + 1, panel.begin + span * (cell + 1) // self._cells)
        opened = gantt_layout.open_share(work_list, start, end)
        busy = gantt_layout.busy_share(work_list, start, end)
        # In a cell of several days, a machine with one shift is mostly closed and still at work.
        if opened < 0.5 and not busy or opened < 0.1:
            return ":"
        if self._critical.has_time(machine, start, end):
            return "#"
        if busy:
            return "=" if busy > 0.95 else "-" if busy >= 0.5 else "."
        for last_machine, _, done in self._critical.spans[-1:]:
            if machine == last_machine and done <= start < self._critical.until:
                return "~" if self._critical.delivered is None else ">"
        return " "


def _legend(signs: set[str], remark: str, columns: int) -> list[str]:
    lines: list[str] = []
    keys = [f"{sign} {meaning}" for sign, meaning in MEANINGS.items() if sign in signs]
    for key in filter(None, [*keys, remark]):
        if lines and len(lines[-1]) + 3 + len(key) <= columns:
            lines[-1] += "   " + key
        else:
            lines.append(key)
    return lines


def _axis(timetable: Timetable, panel: Panel, cells: int) -> list[str]:
    rule, line = ["-"] * (cells + 1), ""
    for share, label in axis_marks(panel, timetable.problem.scale, cells):
        cell = round(share * cells)
        rule[cell] = "+"
        left = max(0, min(cell - len(label) // 2, cells + 1 - len(label)))
        if not line or left > len(line):
            line = line.ljust(left) + label
    return ["".join(rule), line]


def _painted(text: str, job: int) -> str:
    """Black on the job's colour, from the 6 x 6 x 6 cube that 256-colour terminals share."""
    red, green, blue = (max(0, round((part - 55) / 40)) for part in labels.job_colour(job))
    return f"\x1b[38;5;16;48;5;{16 + 36 * red + 6 * green + blue}m{text}\x1b[0m"
