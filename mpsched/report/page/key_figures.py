"""The head of the report: what was planned, and the few figures that judge the plan."""

from __future__ import annotations

from ...model.columns import largest
from ...model.objectives import LateJobs, Makespan
from ...plans import analysis
from ...plans.timetable import Timetable
from .. import labels, phrases, summary
from .html_elements import Markup, tag


def scope(timetable: Timetable) -> str:
    problem = timetable.problem
    counts = {
        "job": problem.jobs,
        "operation": sum(map(len, timetable.work_lists)),
        "machine": problem.machines,
    }
    parts = [phrases.count(number, noun) for noun, number in counts.items()]
    if problem.scale.clock:
        zone = problem.scale.clock.origin.tzname() or ""
        parts.append(f"from {phrases.moment(problem.scale, 0)} {zone}".rstrip())
    return " · ".join(parts)


def key_figures(
    timetable: Timetable, late: analysis.Lateness | None, loads: list[analysis.MachineLoad]
) -> Markup:
    result, scale, cards = timetable.result, timetable.problem.scale, [_value(timetable)]
    if late is not None:
        detail = "every due date is met"
        if late.worst:
            worst = phrases.length(scale, late.worst[0].lateness, days=True)
            detail = f"the worst is {labels.job_name(timetable, late.worst[0].job)}, by {worst}"
        figure, mood = f"{late.jobs:,} of {timetable.shop.jobs:,}", "bad" if late.jobs else "good"
        cards.append(_card("Jobs that end late", figure, detail, mood))
    end, last_job = analysis.work_end(timetable), largest(timetable.job_ends)
    is_the_value = timetable.objective.name == Makespan.name and scale.number(end) == result.value
    if scale.clock or not is_the_value:
        detail = "when the last operation is done"
        if scale.clock:
            detail = f"{phrases.length(scale, end, days=True)} after the start"
        if last_job > end:
            detail += f"; the last job ends at {phrases.moment(scale, last_job)}"
        cards.append(_card("Work ends", phrases.moment(scale, end), detail))
    fullest = analysis.bottleneck(loads)
    share, name = phrases.share(fullest.share), labels.machine_name(timetable, fullest.machine)
    if len(loads) > 1:
        cards.append(_card("Bottleneck", name, f"in use for {share} of its open time"))
    else:
        cards.append(_card("Load", share, "of the machine's open time"))
    return tag("dl", *cards, class_="figures")


def _value(timetable: Timetable) -> Markup:
    result, kind, scale = timetable.result, type(timetable.objective), timetable.problem.scale
    title = kind.label().capitalize() + ", weighted" * summary.is_weighted(timetable)
    if kind is LateJobs and not summary.is_weighted(timetable):
        title = "Objective: late jobs"
    figure = phrases.with_unit(result.value, kind, scale)
    if result.status == "optimal":
        return _card(title, figure, "proved optimal: no schedule does better", "good")
    if not result.lower_bound:
        return _card(title, figure, "best found; not proved optimal")
    return _card(title, figure, f"best found; none can be below {result.lower_bound}")


def _card(title: str, figure: str, detail: str, mood: str | None = None) -> Markup:
    parts = tag("dt", title), tag("dd", figure, class_="figure"), tag("dd", detail)
    return tag("div", *parts, class_=mood)
