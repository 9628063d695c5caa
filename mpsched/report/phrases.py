"""Counts, times and values in the words that the summary and the report use."""

from __future__ import annotations

import re
from datetime import datetime

from ..model.objectives import OBJECTIVES, Objective
from ..model.solution import Solution
from ..model.units import Number, Scale

_ZONE = re.compile(r"[-+]\d\d:\d\d$")
_UNIT_SECONDS = (("d", 86_400), ("h", 3600), ("min", 60))


def count(number: int, noun: str) -> str:
    plural = "es" if noun.endswith("s") else "s"
    return f"{number:,} {noun}{'' if number == 1 else plural}"


def share(fraction: float) -> str:
    """In whole percent, and 100% only if nothing is left."""
    return f"{fraction if fraction == 1 else min(fraction, 0.99):.0%}"


def moment(scale: Scale, ticks: int) -> str:
    """A point in time. On the clock it has its weekday, and no zone or needless seconds."""
    text = scale.moment(ticks)
    if scale.clock is None:
        return text
    text, when = _ZONE.sub("", text), scale.on_clock(ticks)
    text = text.removesuffix(":00") if "." not in text else text.rstrip("0")
    # Unlike strftime, ctime does not depend on the locale.
    return f"{when.ctime()[:3]} {text}" if isinstance(when, datetime) else text


def length(scale: Scale, ticks: int, days: bool = False) -> str:
    """A length of time, such as "26 h 5 min". Days suit a delay, but not working time."""
    clock = scale.clock
    if clock is None:
        return scale.text(ticks)
    rest, parts = abs(ticks) * clock.unit_seconds / scale.per_unit, []
    for unit, seconds in _UNIT_SECONDS[not days :]:
        whole, rest = divmod(rest, seconds)
        parts += [f"{whole:,} {unit}"] * (whole > 0)
    if rest:
        parts.append(f"{Scale(rest.denominator).text(rest.numerator)} s")
    return "-" * (ticks < 0) + " ".join(parts) or "0"


def punctuality(scale: Scale, lateness: int) -> str:
    if not lateness:
        return "just on time"
    return f"{length(scale, abs(lateness), days=True)} {'late' if lateness > 0 else 'early'}"


def with_unit(value: Number, objective: type[Objective], scale: Scale) -> str:
    """An objective's value, with the unit of time if the instance is on the clock."""
    if scale.clock is None or not objective.measures_time:
        return str(value)
    return f"{value} {scale.clock.unit.removesuffix('s' * (value == 1))}"


def gap(solution: Solution) -> str:
    kind = OBJECTIVES[solution.objective]
    return kind.gap_text(solution.value, solution.lower_bound, solution.gap)


def status(solution: Solution) -> str:
    if solution.status == "optimal":
        return "optimal (proved)"
    remarks = []
    if solution.best_common_order:
        remarks.append("proved no worse than the best common order")
    if solution.within_eps:
        remarks.append("proved within 1+eps of optimal")
    if solution.stopped_by != "finished":
        remarks.append("stopped by " + solution.stopped_by.replace("_", " "))
    return "feasible" + (f" ({'; '.join(remarks)})" if remarks else "")
