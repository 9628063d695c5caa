"""Reads a flow shop whose rows list a job's operations as machine, time, machine, time."""

from __future__ import annotations

import re
from collections import Counter
from typing import Callable

from ...model.errors import quoted
from ...model.names import Names
from ...model.problems import FlowShop
from ..grids.grid import SAMPLE_CELLS, Grid, usual_width
from ..tables.cells import BLANKS, Cells, LooseCells
from ..tables.choice import name_column
from ..tables.fields import MAX_HEADINGS
from ..tables.frame import Frame
from ..tables.size import Size
from ..values.clock import UNCALCULATED, is_value
from ..values.digits import join_digits
from ..values.meanings import meaning
from ..values.vocabulary import MACHINE, PROCESSING, STEP
from .flow_build import build_shop, make_shop, read_machine_times
from .flow_columns import note_ignored
from .flow_routes import Visits, by_number
from .other_shops import is_permutation, refuse_choices


def headed_pairs(frame: Frame) -> FlowShop | None:
    """Pairs under headings such as machine 1, time 1, machine 2, time 2, or M1, M2, T1, T2."""
    grid, headings = frame.grid, frame.header.cells if frame.header else []
    roles = Counter(map(_role, headings[:MAX_HEADINGS]))
    if roles[PROCESSING] < 2 or roles[MACHINE] + roles[STEP] < 2:
        return None
    columns = frame.columns()
    times = [cells for cells in columns if _role(cells.heading) == PROCESSING]
    machines = [cells for cells in columns if _role(cells.heading) == MACHINE] or [
        cells for cells in columns if _role(cells.heading) == STEP
    ]
    named = {text for cells in machines for text in cells.sample}
    # Under "M1" there may as well be times, which are many and varied.
    are_times = all(map(is_value, filter(None, named))) and len(named) > 3 * len(machines) + 1
    if len(machines) != len(times) or are_times:
        return None
    others = [cells for cells in columns if cells not in machines + times]
    names = name_column(grid, others)
    note_ignored(grid, [cells for cells in others if cells is not names])
    for cells in machines:
        refuse_choices(grid, cells)
    return _shop(grid, machines, times, names, str)


def _role(heading: str) -> str | None:
    """The role of a heading without its number."""
    bare = re.sub(r"\d+(?:st|nd|rd|th)?|(?i:first|second\b|third)", " ", heading).strip(" _.#")
    return {"m": MACHINE, "mc": MACHINE, "d": PROCESSING}.get(bare.lower()) or meaning(bare).role


def numbered_pairs(frame: Frame, size: Size | None, given: str | None) -> FlowShop | None:
    """OR-Library's layout, in which machines are numbers from 0 or 1."""
    grid, sample = frame.grid, frame.body[:SAMPLE_CELLS]
    routes = [row.cells[: row.width : 2] for row in sample]
    used = {machine for route in routes for machine in route}
    whole = not sample[0].width % 2 and is_permutation(routes[0])
    partial = not any(row.width % 2 for row in sample) and is_permutation(list(used))
    if frame.header or not (whole or partial):
        return None
    machines = len(used) if partial else len(routes[0])
    if size and len(size.numbers) == 2:
        is_matrix = sorted(size.numbers) == sorted([frame.count, usual_width(sample)])
        if machines not in size.numbers or (is_matrix and len({row.width for row in sample}) == 1):
            return None
    else:
        distinct = all(len(set(route)) == len(route) for route in routes)
        if (
            given
            or min(machines, frame.count) < 2
            or not (partial and distinct and machines in map(len, routes))
        ):
            return None
        grid.note("each row is taken as pairs of a machine and a time; --rows jobs overrides this")
    known = used if partial else set(routes[0])
    columns = _pair_columns(frame, known)
    shop = _shop(
        grid, columns[::2], columns[1::2], None, lambda name: str(int(name) + ("0" in known))
    )
    if size and sorted(size.numbers) not in ([frame.count], sorted([frame.count, machines])):
        jobs = size.numbers[-1] if size.numbers[0] == machines else size.numbers[0]
        raise grid.error(size.line, f"it announces {jobs} jobs, but {frame.count} follow")
    return shop


def _pair_columns(frame: Frame, machines: set[str]) -> list[Cells]:
    """A row may leave out a whole pair, but not half of one."""
    for row in frame.body:
        if row.width % 2 and len(row.cells) == row.width:
            cause = f"each operation has a machine and a time, but this row has {row.width} cells"
            raise frame.grid.error(row.line, cause)
    width = max(row.width + row.width % 2 for row in frame.body)
    columns = [Cells.down(frame.body, index, "") for index in range(width)]
    for cells in columns[::2]:
        for name in sorted(set(map(str, set(cells.labels))) - machines - {""}):
            line = next(line for line, text in cells if text == name)
            raise frame.grid.error(line, f"{cells.label} has {quoted(name)} in place of a machine")
    return columns


def _shop(
    grid: Grid,
    machines: list[Cells],
    times: list[Cells],
    jobs: Cells | None,
    rename: Callable[[str], str],
) -> FlowShop:
    route = [cells.sample[0] for cells in machines]
    alike = all(len(set(cells.labels)) == 1 for cells in machines)
    if alike and len(set(route) - BLANKS) == len(route):
        return build_shop(
            grid, times, jobs, Cells.across(machines[0].first_line, list(map(rename, route)))
        )
    count = len(times[0])
    names = jobs.names(grid, "job") if jobs else Names(range(1, count + 1))
    # Row `pair * count + job` of the visits is that job's operation in that pair of columns.
    visits = Visits(grid, times[0].lines * len(times), {job: {} for job in names})
    filled = []
    for pair, (places, lengths) in enumerate(zip(machines, times)):
        texts = []
        for index, (job, (line, machine), (_, time)) in enumerate(zip(names, places, lengths)):
            if machine == UNCALCULATED or (machine in BLANKS and time not in BLANKS | {"0"}):
                raise grid.error(line, f"the name is missing in {places.label}")
            if machine not in BLANKS:
                visits.add(job, rename(machine), pair * count + index)
            texts.append("0" if machine in BLANKS else time)
        filled.append(Cells(lengths.heading, lengths.place, [LooseCells(lengths.lines, texts)]))
    if not (order := visits.common_route(by_number(visits.machines))):
        raise visits.conflict() if visits.machines else grid.error(None, "no machine is named")
    visits.check_skips()
    digits = join_digits(read_machine_times(grid, filled))
    return make_shop(grid, visits.times(order, digits), names, Names(order))
