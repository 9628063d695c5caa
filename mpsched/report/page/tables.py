"""The report's tables: late jobs, machine load, all jobs, and a work list for each machine."""

from __future__ import annotations

from heapq import nlargest

from ...model.columns import as_list
from ...model.units import Scale
from ...plans import analysis
from ...plans.timetable import Timetable
from .. import gantt_layout, labels, phrases
from ..safe_text import printable
from .html_elements import Markup, TableHeading, joined, percent, remark, row, table, tag

# Where a schedule is too large to list in full, each machine shown still gets this many rows.
MIN_LIST_ROWS = 20


def late_jobs(timetable: Timetable, late: analysis.Lateness) -> list[Markup]:
    if not late.jobs:
        return [tag("p", "No job is late.")]
    shop, scale, worst = timetable.shop, timetable.problem.scale, late.worst[0].lateness
    headings = [TableHeading("Job"), *_moments(scale, "Due", "Ends")]
    headings += [TableHeading("Weight", True)] * (shop.weight is not None)
    rows = []
    for each in late.worst:
        cells = [labels.job_name(timetable, each.job)]
        cells += [phrases.moment(scale, each.due), phrases.moment(scale, each.end)]
        if shop.weight is not None:
            cells.append(Scale(shop.weight_unit).text(int(shop.weight[each.job])))
        delay = phrases.length(scale, each.lateness, days=True)
        meter = _meter({"delay": each.lateness / worst})
        rows.append(row([*cells, delay, meter], data_job=each.job))
    shown = table([*headings, TableHeading("Late by", True), TableHeading("")], rows)
    return [*_shortened(len(rows), late.jobs, "worst"), shown]


def loads(timetable: Timetable, all_loads: list[analysis.MachineLoad], room: int) -> list[Markup]:
    scale, fullest = timetable.problem.scale, analysis.bottleneck(all_loads)
    spells = ["busy", "changeover", "idle"]
    if not any(load.changeover for load in all_loads):
        spells.remove("changeover")
    rows = []
    for load in nlargest(room, all_loads, key=lambda load: load.share):
        name: str = labels.machine_name(timetable, load.machine)
        if load is fullest and len(all_loads) > 1:
            name = tag("span", name, " ", tag("mark", "bottleneck"))
        opened = max(1, load.busy + load.changeover + load.idle)
        meter = _meter({"busy": load.busy / opened, "changeover": load.changeover / opened})
        times = [phrases.length(scale, getattr(load, spell)) for spell in spells]
        rows.append(row([name, f"{load.operations:,}", *times, phrases.share(load.share), meter]))
    numbers = [TableHeading(title.capitalize(), True) for title in ("operations", *spells, "load")]
    end = phrases.moment(scale, analysis.work_end(timetable))
    return [
        remark(f"The share of each machine's open time that is in use, until work ends at {end}."),
        *_shortened(len(rows), len(all_loads), "fullest"),
        table([TableHeading("Machine"), *numbers, TableHeading("")], rows),
    ]


def all_jobs(timetable: Timetable) -> list[Markup]:
    """The script reads each job's name, dates and punctuality from this table."""
    shop, scale = timetable.shop, timetable.problem.scale
    panel = gantt_layout.whole_panel(timetable)
    ends = as_list(timetable.job_ends)
    times = {"Starts": analysis.job_starts(timetable), "Ends": ends}
    if shop.release is not None:
        times = {"Released": as_list(shop.release), **times}
    if shop.delivery is not None:
        times["Delivered"] = [end + lag for end, lag in zip(ends, as_list(shop.delivery))]
    headings = [TableHeading("Job"), *_moments(scale, *times)]
    headings += [*_moments(scale, "Due"), TableHeading("", True)] * (shop.due is not None)
    rows = []
    for job, end in enumerate(ends):
        cells = [labels.job_name(timetable, job)]
        cells += [phrases.moment(scale, column[job]) for column in times.values()]
        due, place = timetable.due_date(job), None
        if due is not None:
            cells += [phrases.moment(scale, due), phrases.punctuality(scale, end - due)]
            place = percent(panel.share(due)) if panel.shows(due, due) else None
        cells += [""] * (len(headings) - len(cells))
        rows.append(row(cells, data_job=job, data_due=place, class_=_late(timetable, job)))
    return [table(headings, rows)]


def work_lists(timetable: Timetable, room: int, heading: str) -> list[Markup]:
    """All together have about `room` rows at most. In print, each has the `heading` on its page."""
    work_lists = timetable.work_lists
    shown, rows = len(work_lists), room
    if sum(map(len, work_lists)) > room:
        shown = min(len(work_lists), room // MIN_LIST_ROWS)
        rows = room // shown
    lists = (_work_list(timetable, machine, rows, heading) for machine in range(shown))
    names = (labels.machine_name(timetable, machine) for machine in range(shown))
    links = [tag("a", name, href=f"#list-{machine}") for machine, name in enumerate(names)]
    index = [tag("nav", joined(links, " "))] * (shown > 1)
    return [*_shortened(shown, len(work_lists), "first"), *index, *lists]


def _work_list(timetable: Timetable, machine: int, room: int, heading: str) -> Markup:
    work_list, scale = timetable.work_lists[machine], timetable.problem.scale
    has_steps, has_dates = work_list.workload.step_names is not None, timetable.shop.due is not None
    headings = [TableHeading("No.", True), TableHeading("Job"), *[TableHeading("Step")] * has_steps]
    headings += [TableHeading("Changeover first", True)] * bool(work_list.changeovers)
    headings += [*_moments(scale, "Start", "End"), TableHeading("Takes", True)]
    headings += _moments(scale, "Job due") * has_dates
    rows = []
    for position, job in enumerate(as_list(work_list.jobs[:room])):
        start, due = int(work_list.starts[position]), timetable.due_date(job)
        cells = [str(position + 1), labels.job_name(timetable, job)]
        if has_steps:
            cells.append(printable(work_list.workload.step_name(work_list.rows[position])))
        if work_list.changeovers:
            changeover = work_list.changeovers[position]
            cells.append(phrases.length(scale, changeover) if changeover else "")
        cells += [phrases.moment(scale, time) for time in (start, int(work_list.ends[position]))]
        cells.append(phrases.length(scale, work_list.length(position)))
        if has_dates:
            date = "" if due is None else phrases.moment(scale, due)
            cells.append(date + " (late)" * timetable.is_late(job))
        rows.append(row(cells, data_job=job, class_=_late(timetable, job)))
    name, size = labels.machine_name(timetable, machine), phrases.count(len(work_list), "operation")
    top = [tag("h3", name), tag("span", size, class_="remark")]
    if not rows:
        return tag("article", tag("header", *top), id=f"list-{machine}", class_="idle")
    return tag(
        "article",
        tag("header", *top, tag("button", "Print this list", class_="print")),
        *_shortened(len(rows), len(work_list), "first"),
        table(headings, rows, joined([tag("b", name), f"{size} · {heading}"], " ")),
        id=f"list-{machine}",
        style=f"--rows:{len(rows)}",
    )


def _moments(scale: Scale, *titles: str) -> list[TableHeading]:
    return [TableHeading(title, scale.clock is None) for title in titles]


def _late(timetable: Timetable, job: int) -> str | None:
    return "late" if timetable.is_late(job) else None


def _meter(shares: dict[str, float]) -> Markup:
    parts = (tag("i", class_=kind, style=f"width:{share:.1%}") for kind, share in shares.items())
    return tag("span", *parts, class_="meter")


def _shortened(shown: int, whole: int, which: str) -> list[Markup]:
    return [remark(f"These are the {which} {shown:,} of {whole:,}.")] * (shown < whole)
