"""Layouts in which a row has a job's whole route: in its cells, or in a block beside the times."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...model.errors import quoted
from ..grids.grid import Grid
from ..layouts.matrix_columns import without_details
from ..layouts.operation_list import FLOW_SHOP
from ..layouts.route_blocks import route_rows
from ..layouts.unpivot import OperationRows, in_one_column
from ..tables.best_columns import best_fits
from ..tables.cells import BLANKS, Cells
from ..tables.raw_table import find_raw_table
from ..tables.size import without_stated_counts
from ..tables.table import Table
from ..values.clock import is_value
from ..values.headings import heading_unit, heading_words, label_kind, numbering
from ..values.meanings import meaning
from ..values.vocabulary import ALLOWED, INDEX, JOB, MACHINE, PROCESSING, PRODUCT, STEP
from .job_schemas import JOBS, OPERATIONS, STEP_TIMES
from .known_names import KnownNames, name_key
from .match_columns import declared_table, note_choices, trial_table
from .route_cells import spaced_route, timed_route, untimed_route


def job_columns(
    grid: Grid, columns: Sequence[Cells], step: Cells | None = None, named: bool = True
) -> dict[str, Cells]:
    """The columns beside a route, by field. Unless they are `named`, none names the jobs.

    With a column of steps, each row is one step, and what stands side by side are its alternatives.
    """
    trial = trial_table(columns, JOBS)
    if named and not step and JOB in trial and not trial.columns[JOB].is_distinct:
        step = next((c for c in trial.spare if c.meaning.role == STEP and not c.is_text), None)
    by_step = {STEP: step} if step else {}
    for field in STEP_TIMES if step else ():
        by_step.update((field.name, cells) for cells in best_fits(field, columns)[:1])
    columns = [cells for cells in columns if cells not in by_step.values()]
    table = declared_table(grid if named else Grid(grid.name, []), columns, JOBS)
    table.grid = grid
    if not named and JOB in table:
        table.spare.append(table.columns.pop(JOB))
    for cells in table.spare:
        if any(field.rank(cells.heading) for field in STEP_TIMES):
            cause = f"{cells.label} does not say which step it is for; give each step a row"
            raise grid.error(cells.first_line, cause)
    if JOB in table and not step:
        table.columns[JOB].names(grid, "job")
    note_choices(table, JOBS)
    return {**table.columns, **by_step}


def timed_cells(grid: Grid, routes: Sequence[Cells], others: Sequence[Cells]) -> Table:
    """Each of `routes` has machines with their times, for one step or for several."""
    by_row, operations = job_columns(grid, others), OperationRows(grid, routes[0].lines)
    for row, texts in enumerate(zip(*(cells.texts for cells in routes))):
        steps = []
        for cells, text in zip(routes, texts):
            route = [] if text in BLANKS else timed_route(text) or spaced_route(text)
            if route is None:
                cause = f"{quoted(text)} in {cells.label} is not such as M1(7) or M3[9] -> M1[6]"
                raise grid.error(cells.lines[row], cause)
            # Under the heading of one step, several machines are a choice.
            is_step = cells.meaning.role == ALLOWED or bool(label_kind(cells.heading))
            steps += [[pair for step in route for pair in step]] if is_step and route else route
        for place, choice in enumerate(steps or [[("", "")]], 1):
            operations.add(row, [name for name, _ in choice], [time for _, time in choice], place)
    unit = heading_unit(routes[0].heading)
    return operations.table(by_row, f"time ({unit})" if unit else "time")


def routes_with_times(grid: Grid, routes: Cells, others: Sequence[Cells]) -> Table:
    """A column of routes, beside one of their times, or one for each machine or each step."""
    steps = [untimed_route(text) for text in routes.texts]
    field = OPERATIONS[PROCESSING]
    lists = [cells for cells in others if field.rank(cells.heading) and holds_lists(cells)]
    if lists:
        times = list(map(_listed_times, lists[0].texts))
        by_row = job_columns(grid, [cells for cells in others if cells is not lists[0]])
        if routes.meaning.role == ALLOWED:
            by_row.setdefault(STEP, Cells.listed(routes.lines, ["1"] * len(routes), STEP))
        return _by_place(grid, routes.lines, steps, times, by_row, lists[0].heading)
    times_columns = _time_columns(others)
    if not times_columns:
        return timed_cells(grid, [routes], others)
    durations = [cells for cells in times_columns if cells.meaning.role != STEP]
    if len(durations) == 1 and field.rank(durations[0].heading):
        for (line, text), route in zip(routes, steps):
            if len(route) > 1:
                cause = f"{quoted(text)} in {routes.label} is taken as a route, but has one time"
                advice = "give each step a row, or if it is one machine, rename it"
                raise grid.error(line, f"{cause}; {advice}")
    by_row = job_columns(grid, [cells for cells in others if cells not in times_columns])
    return _with_columns(grid, steps, times_columns, by_row)


def two_blocks(times: Grid, routes: Grid) -> Table:
    """A block of times and one of machines, each with a row for each job."""
    listed, rows = route_rows(routes), without_stated_counts(times.rows)
    if len(rows) > len(listed) and len(rows[0].filled) == 2 < rows[-1].width:
        rows = rows[1:]
    raw = find_raw_table(times, rows, FLOW_SHOP)
    if raw.header is None and raw.count == len(listed) + 1:
        raw.header = raw.body.pop(0)
    longest = max(len(route.machines) for route in listed)
    if raw.header:
        columns = raw.columns()
    else:
        width = max(row.width for row in raw.body)
        columns = [Cells.down(raw.body, place, "") for place in range(width)]
    first = columns[0]
    labelled = first.is_text or meaning(first.heading).role in (JOB, INDEX) or (
        not first.heading and len(columns) == longest + 1
    )  # fmt: skip
    timed = _time_columns(columns[labelled:])
    by_row = job_columns(times, [cells for cells in columns if cells not in timed])
    if raw.count != len(listed):
        cause = f"there are routes for {len(listed)} jobs, but times for {raw.count}"
        raise routes.error(listed[0].line, cause)
    names = by_row.get(JOB) or by_row.get(PRODUCT)
    if names and all(route.name for route in listed):
        table = Table(times, {JOB: names})
        known = KnownNames("job", (route.name for route in listed), "the block of machines")
        by_name = {route.name: route for route in listed}
        found = [known.find(name, table, row) for row, name in enumerate(names.texts)]
        if None in found:
            raise known.unknown(names.texts[found.index(None)], table, found.index(None))
        listed = [by_name[name] for name in found if name is not None]
    times.note(f"the machines are taken from {quoted(routes.title or f'line {listed[0].line}')}")
    return _with_columns(times, [list(route.machines) for route in listed], timed, by_row)


def holds_lists(cells: Cells) -> bool:
    """Whether some cell has several times."""
    return any(
        not is_value(text) and len(times := _listed_times(text)) > 1 and all(map(is_value, times))
        for text in cells.sample
    )


def _listed_times(text: str) -> list[str]:
    """Textbooks write such as "p11=10, p21=8"."""
    bare = re.sub(r"\bp\w*\s*=\s*", "", text.strip("[](){} "))
    return re.split(r"\s*(?:[-=]*>|[→;|/,-])\s*|\s+(?=\d)", bare)


def _time_columns(columns: Sequence[Cells]) -> list[Cells]:
    known = trial_table([c for c in columns if not label_kind(c.heading)], JOBS)
    taken = [cells for field, cells in known.columns.items() if len(cells.heading) > 1]
    return [c for c in without_details(list(columns)) if not c.is_text and c not in taken]


def _with_columns(
    grid: Grid, routes: list[list[str]], columns: Sequence[Cells], by_row: dict[str, Cells]
) -> Table:
    """The columns of times are for machines, if their headings say so, or else for steps."""
    if not columns:
        raise grid.error(None, "there are routes but no times")
    texts, heading = in_one_column(columns)
    rows, lines = [list(row) for row in zip(*texts)], columns[0].lines
    places = _machine_places(
        [cells.heading for cells in columns], {s for r in routes for s in r} - BLANKS
    )
    if places is None:
        numbers = numbering([cells.heading for cells in columns]) or []
        if numbers != sorted(numbers):
            raise grid.error(lines[0], "the steps' columns are not in the order of their numbers")
        taken = "the columns of times are taken as a job's first step, its second, and so on"
        headings = [cells.heading for cells in columns]
        if any(
            label_kind(heading) == MACHINE and not _is_step(heading) for heading in headings
        ) or (any(headings) and not numbers):
            grid.warn(f"{taken}; call them 'time 1', 'time 2', or else as the routes do")
        elif any(headings):
            grid.note(taken)
        return _by_place(grid, lines, routes, rows, by_row, heading)
    grid.note("each column of times is taken as that of the machine in its heading")
    routes = [[step for step in route if step not in BLANKS] for route in routes]
    for line, route, row in zip(lines, routes, rows):
        visited = {places[step] for step in route}
        for place, text in enumerate(row):
            if place not in visited and text not in BLANKS and text.strip("0.,"):
                raise grid.error(
                    line, f"the route leaves out {columns[place].label}, which has a time"
                )
    times = [[row[places[step]] for step in route] for route, row in zip(routes, rows)]
    named = [[columns[places[step]].heading for step in route] for route in routes]
    plain = all(step.isdecimal() for step in places)
    return _by_place(grid, lines, named if plain else routes, times, by_row, heading)


def _is_step(heading: str) -> bool:
    return any(meaning(word).role == STEP for word in heading_words(heading))


def _machine_places(headings: list[str], steps: set[str]) -> dict[str, int] | None:
    """The column of each machine that routes name."""
    keys = {name_key(re.sub(r"\s*[(\[].*", "", heading)): at for at, heading in enumerate(headings)}
    if all(name_key(step) in keys for step in steps) and not all(map(str.isdecimal, headings)):
        return {step: keys[name_key(step)] for step in steps}
    words = [heading_words(heading)[:1] for heading in headings]
    machines = all(own and (own == ["m"] or meaning(own[0]).role == MACHINE) for own in words)
    numbers = [str(place + ("0" not in steps)) for place in range(len(headings))]
    if machines and steps <= set(numbers) and words[0] != ["stage"]:
        return {step: numbers.index(step) for step in steps}
    return None


def _by_place(
    grid: Grid,
    lines: Sequence[int],
    routes: list[list[str]],
    times: list[list[str]],
    by_row: dict[str, Cells],
    heading: str,
) -> Table:
    operations = OperationRows(grid, lines)
    for row, (route, own) in enumerate(zip(routes, times)):
        left = [text for text in own[len(route) :] if text not in BLANKS and text != "0"]
        if left or len(own) < len(route):
            count = len(own) if len(own) < len(route) else len(route) + len(left)
            raise grid.error(lines[row], f"this job has {len(route)} machines, but {count} times")
        operations.add(row, route or [""], own[: len(route)] or [""])
    return operations.table(by_row, heading)
