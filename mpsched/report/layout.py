"""What a Gantt chart shows, whatever it is drawn in. Its size does not grow with the instance."""

from __future__ import annotations

import colorsys
import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from ..model.objectives import percent
from ..model.problems import FlowShop
from ..model.units import Scale
from ..timetable import Lane, Timetable
from .text import printable

MAX_LANES = 60
CLOSE_UP_LANES = 8
LABEL_CHARACTERS = 10
# 1, 2, 5, 10, 15 and 30 seconds; as many minutes; 1, 2, 3, 6 and 12 hours.
CLOCK_STEPS = [
    *(step * unit for unit in (1, 60) for step in (1, 2, 5, 10, 15, 30)),
    *(hours * 3600 for hours in (1, 2, 3, 6, 12)),
]
DAY = 86_400
_ZONE = re.compile(r"[-+]\d\d:\d\d$")


class View(NamedTuple):
    """One panel: some machines from `begin` to `end`, in ticks."""

    title: str
    machines: Sequence[int]
    begin: int
    end: int

    def share(self, time: int | Fraction) -> float:
        """How far across the panel a time lies, from 0 to 1."""
        return float(min(max(time, self.begin), self.end) - self.begin) / (self.end - self.begin)


class Bar(NamedTuple):
    """The operations at positions `first` to `last` of a lane, drawn as one."""

    first: int
    last: int
    start: int
    end: int


def views(timetable: Timetable, characters: int) -> list[View]:
    """The whole schedule, and close-ups of its ends if lanes of `characters` cannot label it."""
    lanes, jobs = timetable.lanes, timetable.problem.jobs
    machines = range(len(lanes))
    begin, last_end = int(lanes[0].starts[0]), int(lanes[-1].ends[-1])
    end = max(last_end, delivered_by(timetable) or 0, begin + 1)
    if 4 * begin < end:
        begin = 0
    whole = View("", machines, begin, end)
    if len(lanes) > MAX_LANES:
        sample = [row * (len(lanes) - 1) // (MAX_LANES - 1) for row in range(MAX_LANES)]
        whole = View(f"{MAX_LANES} of the {len(lanes):,} machines", sample, begin, end)
    first, last = lanes[0], lanes[-1]
    name = max(width(job_name(timetable, job)) for job in first.jobs[:20])
    # Bars differ in length, so the average one needs more than its name does.
    room = max(2, characters // (3 + min(LABEL_CHARACTERS, name) * 3 // 2))
    if jobs <= 2 * room:
        return [whole]
    opening = int(first.starts[0]), int(first.ends[room - 1])
    closing = int(last.starts[-room]), last_end
    early = [machine for machine in machines if lanes[machine].starts[0] < opening[1]]
    late = [machine for machine in machines if lanes[machine].ends[-1] > closing[0]]
    close_ups = [
        View("The start", early[:CLOSE_UP_LANES], *opening),
        View("The end", late[-CLOSE_UP_LANES:], *closing),
    ]
    return [whole, *(view for view in close_ups if view.begin < view.end)]


def delivered_by(timetable: Timetable) -> int | None:
    """When the last delivery ends, where the problem has delivery times."""
    if isinstance(timetable.problem, FlowShop) or timetable.problem.latest_due is not None:
        return None
    last = timetable.critical_path[0].last
    return int(timetable.outcomes(slice(last, last + 1))[0])


def bars(lane: Lane, view: View, slices: int) -> Iterator[Bar]:
    """A bar for each operation in view. In a crowded lane, short neighbours share one."""
    first, stop = bisect_left(lane.ends, view.begin), bisect_right(lane.starts, view.end)
    crowded = stop - first > 2 * slices
    reach = (view.end - view.begin) // slices
    while first < stop:
        start, last = int(lane.starts[first]), first
        if crowded:
            last = max(first, bisect_right(lane.ends, start + reach, first, stop) - 1)
        yield Bar(first, last, start, int(lane.ends[last]))
        first = last + 1


def busy_share(lane: Lane, start: int, end: int) -> float:
    return (lane.busy_until(end) - lane.busy_until(start)) / max(1, end - start)


def critical_times(timetable: Timetable, machine: int) -> tuple[int, int]:
    lane, stretch = timetable.lanes[machine], timetable.critical_path[machine]
    return int(lane.starts[stretch.first]), int(lane.ends[stretch.last])


def axis(view: View, scale: Scale, characters: int) -> list[tuple[float, str]]:
    """(share, label) at round times, as many as fit in a line of `characters`."""
    span = view.end - view.begin
    for step, offset in _steps(scale):
        if span > 12 * step:
            continue
        numbers = range(-((-view.begin - offset) // step), (view.end + offset) // step + 1)
        times = [number * step - offset for number in numbers]
        labels = _shortened([_exact_moment(time, scale) for time in times], scale)
        if len(times) < 2 or (max(map(len, labels)) + 2) * span <= characters * step:
            return list(zip(map(view.share, times), labels))
    raise AssertionError("the steps never end")


def round_steps() -> Iterator[int]:
    return (digit * 10**power for power in count() for digit in (1, 2, 5))


def _steps(scale: Scale) -> Iterator[tuple[Fraction, Fraction]]:
    """Ever longer round steps, each with how far time zero lies past a round time, in ticks."""
    clock = scale.clock
    if clock is None:
        yield from ((Fraction(step), Fraction(0)) for step in round_steps())
        return
    second = scale.per_unit / Fraction(clock.unit_seconds)
    since_midnight = clock.origin - datetime.combine(clock.origin, datetime.min.time())
    offset = (since_midnight.seconds + Fraction(since_midnight.microseconds, 10**6)) * second
    yield from ((seconds * second, offset) for seconds in CLOCK_STEPS)
    yield from ((days * DAY * second, offset) for days in round_steps())


def _exact_moment(time: Fraction, scale: Scale) -> str:
    return Scale(scale.per_unit * time.denominator, scale.clock).moment(time.numerator)


def _shortened(labels: list[str], scale: Scale) -> list[str]:
    """Clock labels without their zone, the parts that are zero in all, or a repeated date."""
    if scale.clock is None:
        return labels
    labels = [_ZONE.sub("", label) for label in labels]
    for zeros in (":00", " 00:00"):
        if all(label.endswith(zeros) for label in labels):
            labels = [label.removesuffix(zeros) for label in labels]
    dates = [label[: label.find(" ") + 1] for label in labels]
    return [label.removeprefix(date) for label, date in zip(labels, ["", *dates])]


def job_colour(job: int) -> tuple[int, int, int]:
    """A light colour that depends only on the job's place in the instance."""
    # Steps of the golden ratio keep the hues of any run of jobs far apart.
    hue = (0.58 + job * 0.381966) % 1
    red, green, blue = colorsys.hls_to_rgb(hue, (0.72, 0.8, 0.66)[job % 3], 0.62)
    return round(255 * red), round(255 * green), round(255 * blue)


def job_name(timetable: Timetable, job: int) -> str:
    return printable(timetable.problem.job_names[job])


def machine_name(timetable: Timetable, machine: int) -> str:
    problem = timetable.problem
    if not isinstance(problem, FlowShop):
        return "machine"
    name = printable(problem.machine_names[machine])
    return f"M{name}" if name.isdigit() else name


def headline(timetable: Timetable) -> str:
    result = timetable.result
    value = f"{result.objective.replace('_', ' ').capitalize()} {result.value}"
    if timetable.problem.scale.clock:
        value += f" {timetable.problem.scale.clock.unit}"
    if result.status == "optimal":
        return f"{value}, proved optimal"
    return f"{value}, lower bound {result.lower_bound}, gap {percent(result.gap)}"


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
