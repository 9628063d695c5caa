"""The words and colours of a chart, and how text is fitted into its room."""

from __future__ import annotations

import colorsys
import unicodedata

from ..model.calendar import Span
from ..timetable import Timetable
from .text import printable


def job_colour(job: int) -> tuple[int, int, int]:
    """A light colour that depends only on the job's place in the instance."""
    # Steps of the golden ratio keep the hues of any run of jobs far apart.
    hue = (0.58 + job * 0.381966) % 1
    red, green, blue = colorsys.hls_to_rgb(hue, (0.72, 0.8, 0.66)[job % 3], 0.62)
    return round(255 * red), round(255 * green), round(255 * blue)


def job_name(timetable: Timetable, job: int) -> str:
    return printable(timetable.problem.job_names[job])


def machine_name(timetable: Timetable, machine: int) -> str:
    if not _names_machines(timetable):
        return "machine"
    name = printable(timetable.problem.machine_names[machine])
    return f"M{name}" if name.isdigit() else name


def headline(timetable: Timetable) -> str:
    result, objective, clock = timetable.result, timetable.objective, timetable.problem.scale.clock
    value = f"{objective.label().capitalize()} {result.value}"
    if clock and objective.measures_time:
        value += f" {clock.unit}"
    if result.status == "optimal":
        return f"{value}, proved optimal"
    return f"{value}, lower bound {result.lower_bound}, gap {result.gap_text()}"


def operation_details(timetable: Timetable, machine: int, position: int) -> str:
    """What a bar says when it is pointed at."""
    lane, shop, scale = timetable.lanes[machine], timetable.shop, timetable.problem.scale
    job, step = int(lane.jobs[position]), lane.workload.step_name(lane.rows[position])
    start, end, done = map(
        int, (lane.starts[position], lane.ends[position], timetable.job_ends[job])
    )
    title = f"Job {job_name(timetable, job)}" + (f", step {printable(step)}," if step else "")
    lines = [
        f"{title} on {machine_name(timetable, machine)}" if _names_machines(timetable) else title,
        f"{scale.moment(start)} to {scale.moment(end)} (takes {scale.text(lane.length(position))})",
    ]
    if shop.release is not None:
        lines.append(f"released {scale.moment(int(shop.release[job]))}")
    if shop.delivery is not None:
        lines.append(f"delivered {scale.moment(done + int(shop.delivery[job]))}")
    if (due := timetable.due_date(job)) is not None:
        lines.append(f"due {scale.moment(due)}, lateness {scale.text(done - due)}")
    return "\n".join(lines)


def changeover_details(timetable: Timetable, machine: int, position: int, span: Span) -> str:
    lane, scale = timetable.lanes[machine], timetable.problem.scale
    start, end = span
    takes = scale.text(lane.open_time(end) - lane.open_time(start))
    return (
        f"Changeover for job {job_name(timetable, lane.jobs[position])}\n"
        f"{scale.moment(start)} to {scale.moment(end)} (takes {takes})"
    )


def _names_machines(timetable: Timetable) -> bool:
    return "machine" in timetable.problem.schedule_columns


def width(text: str) -> int:
    """The columns that text takes: two for an East Asian character, and none for an accent."""
    return sum(
        0 if unicodedata.combining(sign) else 1 + (unicodedata.east_asian_width(sign) in "WF")
        for sign in text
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
