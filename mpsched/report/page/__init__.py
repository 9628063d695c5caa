"""The HTML report: one file that loads nothing. Its script only adds to what is written here."""

from __future__ import annotations

import pkgutil

from ...plans import analysis
from ...plans.timetable import Timetable
from .. import labels, phrases, summary
from ..gantt_svg import has_job_rows, svg_chart
from ..history_svg import history_chart
from ..safe_text import printable
from . import tables
from .chart import colour_rules, gantt
from .html_elements import Markup, joined, remark, section, tag
from .key_figures import key_figures, scope

# Past either, a browser grows slow, so the chart is an overview and the lists are cut short.
MAX_OPERATIONS, MAX_MACHINES = 20_000, 1000
SHORTENED_ROWS = 1000
# In a longer page, the browser lays a work list out only when it comes into sight.
EAGER_ROWS = 1000
POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def html_page(timetable: Timetable, title: str = "") -> str:
    """`title` says what was planned, such as the name of its file."""
    shop, heading = timetable.shop, "Schedule" + f" for {printable(title)}" * bool(title)
    size = max(shop.jobs, sum(map(len, timetable.work_lists)))
    is_whole = size <= MAX_OPERATIONS and len(shop.machines) <= MAX_MACHINES
    room = MAX_OPERATIONS if is_whole else SHORTENED_ROWS
    late, loads = analysis.lateness(timetable, room), analysis.machine_loads(timetable)
    sections = {
        ("chart", "Gantt chart"): _charts(timetable, is_whole),
        ("late", "Late jobs"): [] if late is None else tables.late_jobs(timetable, late),
        ("load", "Machine load"): tables.loads(timetable, loads, room),
        ("jobs", "All jobs"): tables.all_jobs(timetable) if is_whole else [],
        ("run", "How it was found"): _run(timetable),
        ("lists", "Work lists"): tables.work_lists(timetable, room, heading),
    }
    sections = {names: parts for names, parts in sections.items() if parts}
    links = (tag("a", name, href=f"#{anchor}") for anchor, name in sections)
    body = [
        tag("header", tag("h1", heading), remark(scope(timetable)), tag("nav", joined(links, " "))),
        *_warnings(timetable.result.warnings),
        key_figures(timetable, late, loads),
        *(section(*names, *parts) for names, parts in sections.items()),
        tag("script", _resource("page.js")),
    ]
    head = [
        Markup('<meta charset="utf-8">'),
        Markup(f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'),
        Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", f"{heading}: {labels.headline(timetable)}"),
        tag("style", _resource("page.css"), colour_rules()),
    ]
    length = "long" if size > EAGER_ROWS else None
    parts = tag("head", joined(head, "\n")), tag("body", joined(body, "\n"), class_=length)
    return "<!DOCTYPE html>\n" + tag("html", *parts, lang="en")


def _charts(timetable: Timetable, is_whole: bool) -> list[Markup]:
    if not is_whole:
        limits = f"{MAX_OPERATIONS:,} operations or {phrases.count(MAX_MACHINES, 'machine')}"
        why = f"Past {limits}, the chart is an overview. The schedule file has every operation."
        return [remark(why), _drawing(svg_chart(timetable))]
    if has_job_rows(timetable.shop):
        return [*gantt(timetable), tag("h3", "Job by job"), _drawing(svg_chart(timetable))]
    return gantt(timetable)


def _run(timetable: Timetable) -> list[Markup]:
    texts = summary.figure_lines(timetable), summary.stage_lines(timetable.result)
    parts = [
        tag("div", *(tag("pre", "\n".join(lines)) for lines in texts), class_="texts"),
        _drawing(history_chart(timetable.result)),
    ]
    warnings = set(timetable.result.warnings)
    if notes := [note for note in timetable.result.notes if note not in warnings]:
        parts += [tag("h3", "Notes"), _bullets(notes)]
    return parts


def _warnings(warnings: list[str]) -> list[Markup]:
    """Above the figures, since they put those in doubt."""
    title = f"{phrases.count(len(warnings), 'warning')}: this plan may be wrong"
    return [tag("aside", tag("h2", title), _bullets(warnings), id="warnings")] if warnings else []


def _bullets(texts: list[str]) -> Markup:
    return tag("ul", *(tag("li", printable(text)) for text in texts))


def _drawing(svg: str) -> Markup:
    return tag("div", Markup(svg), class_="drawing")


def _resource(name: str) -> Markup:
    """A file beside this one, also where the package is in a zip archive."""
    data = pkgutil.get_data(__name__, name)
    assert data is not None
    return Markup("\n" + data.decode())
