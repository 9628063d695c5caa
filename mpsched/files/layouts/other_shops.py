"""Signs of a job shop or of parallel machines, which must not be solved as something simpler."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Sequence

from ...model.errors import InputError, quoted
from ..grids.grid import SAMPLE_CELLS, Grid
from ..tables.cells import Cells
from ..tables.fields import counts_up
from ..tables.header import MAX_TITLE_ROWS
from ..tables.raw_table import RawTable
from ..tables.size import stated_counts
from ..values.cell_text import is_error
from ..values.clock import is_value
from ..values.headings import LONGEST_HEADING, heading_words, label_kind
from ..values.meanings import SURE
from ..values.vocabulary import ALLOWED, DETAIL, JOB, MACHINE, PROCESSING, ROUTE, STEP, word_set
from .pairs import is_flexible_job, is_permutation

USE_SHOP = "use 'mpsched shop'"
_MEASURE = r"(?i:t|to|tons?|kg|g|lbs?|mm|cm|m|in|l|kn|kw|bar|°?[cf]|[%°\"])(?![\w-]| \w)"
# The sign in a name such as "Press >50t", "Lathe > 300 mm" or "Oven >=200", which is no arrow.
COMPARISON = (
    rf"(?<![-=])(?:[<>]=|>(?= ?\d[\d.,]* ?{_MEASURE})|(?<=[^\W\d] )>(?=\d)|(?<=\()>(?= ?\d))"
)
# Nor are the signs of a tag in a name such as "<b>Oven</b>" or "Oven <new> 2".
TAG = r"</?[^\W\d](?:[^<>;,|]{0,80}[^<>;,|\s=-])?>"
ARROW = rf"(?:[-=]+>|(?!{COMPARISON})>|→)"
_BETWEEN_STEPS = re.compile(
    rf"\s*(?:{ARROW}|(?!(?<=\d),\d+ ?{_MEASURE}),|[;/|+&]|\bor\b|\boder\b|\bou\b)\s*"
)
_OPEN_SHOP = re.compile(r"number of jobs\W+number of machines\W+time seed\W+machine seed", re.I)
_COUNT = re.compile(
    r"(?:n|nb|no|num|number|parallel|anzahl)?(?:of)?(?:machines|maschinen)(?:perstage)?|machinecount"
)
TICKED = word_set("1 x y yes true ja ✓")
TICKS = TICKED | word_set("0 n no false nein -") | {""}
_TIMED_STEP = re.compile(r"[^\W\d]\w*\s*[\[(:=]\s*\d|\(\s*\w+\s*,\s*\d+\s*\)")


def job_shop_error(grid: Grid, line: int, first_line: int, advice: str = "") -> InputError:
    return grid.error(
        line,
        f"this job visits the machines in another order than the job on line {first_line}, "
        f"so this is a job shop; {USE_SHOP}{advice}",
    )


def parallel_error(grid: Grid, line: int, sign: str) -> InputError:
    return grid.error(line, f"{sign}, so there are parallel machines; {USE_SHOP}")


def refuse_open_shop(grid: Grid) -> None:
    """Taillard's open shops look just like his job shops, whose heading starts "Nb of jobs"."""
    for row in [*grid.rows[:2], *grid.comments[:2]]:
        if _OPEN_SHOP.match(" ".join(row.cells[:SAMPLE_CELLS])):
            raise grid.error(
                row.line,
                "this is the heading of Taillard's open shops, whose steps may run in any order, "
                "which cannot be planned; delete the line to plan a job shop with these routes",
            )


def split_outside_tags(separator: re.Pattern[str], text: str) -> list[str]:
    if "<" not in text:
        return separator.split(text)
    masked = re.sub(TAG, lambda tag: "_" * len(tag[0]), text)
    ends = [0, *(end for found in separator.finditer(masked) for end in found.span()), len(text)]
    return [text[start:end] for start, end in zip(ends[::2], ends[1::2])]


def steps_in(text: str) -> list[str]:
    """The machines in a cell such as "M2 -> M1", "Saw;Mill", "2-1-3" or "[0 1]"."""
    if is_error(text):
        return [text]
    pieces = split_outside_tags(_BETWEEN_STEPS, text.strip("[](){} "))
    steps = [step.strip("'\"") for step in pieces if step]
    if len(steps) != 1:
        return steps
    words = re.split(r"[-–\s]+", steps[0])
    return words if all(re.fullmatch(r"[^\W\d]*\d+|[A-Z]", word) for word in words) else steps


def refuse_several_machines(raw: RawTable, columns: Sequence[Cells]) -> None:
    """For one machine: nothing in the table may name or count more than one."""
    grid, advice = raw.grid, ", or name the columns to keep with --columns"
    above = (row for row in grid.rows[:MAX_TITLE_ROWS] if row.line <= raw.line)
    titles = [row for row in above if row not in raw.body[:1]]
    row, count = stated_counts(titles).get(MACHINE, (None, 1))
    if row and count > 1 and (len(row.filled[0]) > 1 or JOB in stated_counts(titles)):
        raise grid.error(
            row.line, f"it announces {count} machines; use 'mpsched flowshop', or {USE_SHOP}"
        )
    refuse_allowed_machines(grid, columns)
    jobs = [cells for cells in columns if cells.meaning.role == JOB]
    for cells in columns:
        if cells.meaning.role == STEP and jobs and not any(each.is_distinct for each in jobs):
            raise grid.error(raw.line, f"{cells.label} gives jobs several steps; {USE_SHOP}")
        assigns = cells.meaning == (MACHINE, SURE) and len(set(cells.labels) - {""}) > 1
        if assigns or is_route_column(cells, []):
            raise grid.error(raw.line, f"{cells.label} names several machines; {USE_SHOP}{advice}")
    headings = [cells.heading for cells in columns if cells.meaning.role != DETAIL]
    if list(map(label_kind, headings)).count(MACHINE) > 1:
        cause = "there are columns for several machines; use 'mpsched flowshop'"
        raise grid.error(raw.line, f"{cause}, or {USE_SHOP}{advice}")


def refuse_allowed_machines(grid: Grid, columns: Sequence[Cells]) -> None:
    """A column that offers a choice of machines, counts them, or ticks them off."""
    for cells in columns:
        offers = cells.sample if cells.meaning.role == ALLOWED else ()
        if len({name for text in offers for name in steps_in(text)}) > 1:
            sign = f"{cells.label} lists machines to choose from"
            raise parallel_error(grid, cells.first_line, sign)
    listing = [cells for cells in columns if _lists_machines(cells)]
    if len(listing) > 1 and not any(cells.meaning.role in (MACHINE, STEP) for cells in listing):
        cause = f"{listing[0].label} and {listing[1].label} give each job its own machines"
        raise grid.error(listing[0].first_line, f"{cause}; {USE_SHOP}")
    numbered = [cells for cells in columns if label_kind(cells.heading) == MACHINE]
    ticked = list(filter(holds_ticks, numbered))
    timed = any(cells.meaning.role == PROCESSING and cells not in ticked for cells in columns)
    if len(ticked) > 1 and timed:
        sign = f"{ticked[0].label} marks the jobs that may use it"
        raise parallel_error(grid, ticked[0].first_line, sign)


def holds_ticks(cells: Cells) -> bool:
    return {text.lower() for text in cells.sample} <= TICKS


def _lists_machines(cells: Cells) -> bool:
    names = set(cells.sample) - {""}
    return len(names) > 1 and all(label_kind(name) == MACHINE for name in names)


def refuse_machine_counts(grid: Grid, lists: Iterable[tuple[int, str, Sequence[str]]]) -> None:
    """`lists` are rows or columns as line, heading and cells. None may count several machines."""
    for line, heading, texts in lists:
        is_counted = counts_machines(heading) and all(map(str.isdecimal, texts))
        if is_counted and set(texts) - {"0", "1"} and not counts_up(texts):
            raise parallel_error(grid, line, f"{quoted(heading)} gives a stage several machines")


def counts_machines(heading: str) -> bool:
    return bool(_COUNT.fullmatch("".join(heading_words(heading[:LONGEST_HEADING]))))


def choices_in(text: str, names: Container[str]) -> list[str]:
    """The machines in a cell, among these `names`. "Cut/Trim" alone is only one."""
    steps = steps_in(text)
    numbered = all(step[-1:].isdigit() for step in steps) and not re.fullmatch(r"\w+-\d+", text)
    listed = numbered or re.search(r"[;|]|,\S|\bor\b", text) or any(step in names for step in steps)
    return steps if (len(steps) > 1 and listed) or re.fullmatch(r"\[.+\]", text) else [text]


def refuse_choices(grid: Grid, machines: Cells) -> None:
    """No cell of a column of machines may list several."""
    names = set(map(str, machines.labels))
    for name in sorted(names):
        if len(choices_in(name, names)) > 1:
            line = next(line for line, text in machines if text == name)
            raise parallel_error(grid, line, f"{quoted(name)} in {machines.label} lists several")


def is_route_column(cells: Cells, machines: Sequence[str]) -> bool:
    """Whether each cell lists the machines that a job visits, whatever the heading."""
    routes = [steps_in(text) for text in cells.sample if text and not is_value(text)]
    if not routes or max(map(len, routes)) < 2:
        return False
    steps = {step for route in routes for step in route}
    return (
        cells.meaning.role in (ROUTE, MACHINE)
        or steps <= set(machines)
        or all(label_kind(step) == MACHINE for step in steps)
        or all(len(route) > 2 and is_permutation(route) for route in routes)
        or all(re.search(r"->|→", text) for text in cells.sample)
    )


def shop_hint(grid: Grid) -> str:
    """What to add to a refusal, if the rows look like routes with their times."""
    rows = grid.rows[:SAMPLE_CELLS]
    texts = [",".join(row.cells[:SAMPLE_CELLS]) for row in rows]
    timed = sum(len(_TIMED_STEP.findall(text)) > 1 for text in texts) > 1
    flexible = len(rows) > 2 and all(
        row.width > 1 and is_flexible_job(row.filled) for row in rows[1:]
    )
    return f"; if the jobs have routes of their own, {USE_SHOP}" if timed or flexible else ""
