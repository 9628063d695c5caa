"""The words and colours of a chart, and how text is fitted into its room."""

from __future__ import annotations

import colorsys
import os
import unicodedata

from ..model.calendar import Span
from ..model.units import Scale
from ..plans.timetable import Timetable
from . import phrases
from .safe_text import printable

MIN_PREFIX, MAX_PREFIX = 3, 20
# The Unicode categories of accents, enclosing marks and joiners.
WITHOUT_WIDTH = ("Mn", "Me", "Cf")


def job_colour(job: int) -> tuple[int, int, int]:
    """A light colour that depends only on the job's place in the instance."""
    # Steps of the golden ratio keep the hues of any run of jobs far apart.
    hue = (0.58 + job * 0.381966) % 1
    red, green, blue = colorsys.hls_to_rgb(hue, (0.72, 0.8, 0.66)[job % 3], 0.62)
    return round(255 * red), round(255 * green), round(255 * blue)


def job_name(timetable: Timetable, job: int) -> str:
    return printable(timetable.problem.job_names[job])


class BarLabels:
    """Job names without what all have before their number, such as "WO-", to fit into bars."""

    def __init__(self, timetable: Timetable) -> None:
        self._names = names = timetable.problem.job_names
        self._prefix = _shared_prefix(names.labels) if isinstance(names.labels, list) else ""
        # For a legend. It is empty if the names are whole.
        self.remark = f'labels leave out "{printable(self._prefix)}"' if self._prefix else ""

    def __getitem__(self, job: int) -> str:
        return printable(self._names[job][len(self._prefix) :])


def _shared_prefix(names: list[str]) -> str:
    prefix = os.path.commonprefix(names).rstrip("0123456789")
    if len(names) < 2 or not MIN_PREFIX <= len(prefix) <= MAX_PREFIX:
        return ""
    return prefix if all(name[len(prefix) :][:1].isdigit() for name in names) else ""


def machine_name(timetable: Timetable, machine: int) -> str:
    if not _names_machines(timetable):
        return "machine"
    name = printable(timetable.problem.machine_names[machine])
    return f"M{name}" if name.isdigit() else name


def headline(timetable: Timetable) -> str:
    result, kind = timetable.result, type(timetable.objective)
    value = phrases.with_unit(result.value, kind, timetable.problem.scale)
    if result.status == "optimal":
        return f"{kind.label().capitalize()} {value}, proved optimal"
    bound = f"lower bound {result.lower_bound}, gap {phrases.gap(result)}"
    return f"{kind.label().capitalize()} {value}, {bound}"


def operation_details(timetable: Timetable, machine: int, position: int) -> str:
    """What a bar says when it is pointed at."""
    work_list, shop, scale = timetable.work_lists[machine], timetable.shop, timetable.problem.scale
    job = int(work_list.jobs[position])
    step = work_list.workload.step_name(work_list.rows[position])
    span = int(work_list.starts[position]), int(work_list.ends[position])
    done = int(timetable.job_ends[job])
    title = f"Job {job_name(timetable, job)}" + (f", step {printable(step)}," if step else "")
    lines = [
        f"{title} on {machine_name(timetable, machine)}" if _names_machines(timetable) else title,
        _span(scale, span, work_list.length(position)),
    ]
    if shop.release is not None:
        lines.append(f"released {phrases.moment(scale, int(shop.release[job]))}")
    if shop.delivery is not None:
        lines.append(f"delivered {phrases.moment(scale, done + int(shop.delivery[job]))}")
    if (due := timetable.due_date(job)) is not None:
        lines.append(f"due {phrases.moment(scale, due)}, {phrases.punctuality(scale, done - due)}")
    return "\n".join(lines)


def changeover_details(timetable: Timetable, machine: int, position: int, span: Span) -> str:
    work_list, scale = timetable.work_lists[machine], timetable.problem.scale
    takes = work_list.open_time(span[1]) - work_list.open_time(span[0])
    job = job_name(timetable, work_list.jobs[position])
    return f"Changeover for job {job}\n{_span(scale, span, takes)}"


def _span(scale: Scale, span: Span, takes: int) -> str:
    start, end = (phrases.moment(scale, time) for time in span)
    return f"{start} to {end} (takes {phrases.length(scale, takes)})"


def _names_machines(timetable: Timetable) -> bool:
    return "machine" in timetable.problem.schedule_columns


def width(text: str) -> int:
    """The columns that text takes: two for an East Asian character, and none for an accent."""
    return sum(
        1 + (unicodedata.east_asian_width(sign) in "WF")
        for sign in text
        if unicodedata.category(sign) not in WITHOUT_WIDTH
    )


def fitted(text: str, room: int) -> str:
    """The text if it fits, else its start, or nothing where the start could mislead."""
    if width(text) <= room:
        return text
    if room < 5 or text.isdigit():
        return ""
    text = text[:room]
    while width(text) > room - 2:
        text = text[:-1]
    return text + ".."
