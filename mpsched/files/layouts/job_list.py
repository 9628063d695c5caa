"""A list with a row for each job of one machine, and which of its columns is which."""

from __future__ import annotations

from collections.abc import Sequence

from ...model.errors import InputError, quoted
from ..grids.grid import Grid
from ..tables.best_columns import choose_columns
from ..tables.cells import Cells
from ..tables.fields import Field, Holds, Schema
from ..tables.raw_table import RawTable, find_raw_table
from ..tables.sideways import sideways_columns
from ..tables.size import take_size
from ..values.meanings import SURE, meaning
from ..values.vocabulary import DELIVERY, DUE, INDEX, JOB, PROCESSING, RELEASE, TOTAL_TIME
from .job_fields import note_vague_times
from .matrix_columns import identifiers
from .other_shops import refuse_several_machines

SKIP = "-"
_ADVICE = "name the columns with --columns (job, r, p, q, d, or - to skip)"
SINGLE = Schema(
    (
        Field(RELEASE, Holds.MOMENTS),
        Field(PROCESSING, Holds.LENGTHS, required=True, stand_ins=(TOTAL_TIME,)),
        Field(DELIVERY, Holds.LENGTHS),
        Field(DUE, Holds.MOMENTS, signed=True),
        Field(JOB, Holds.NAMES),
    ),
    _ADVICE,
)


def parse_columns(columns: str | Sequence[str]) -> list[str]:
    """The roles that --columns gives."""
    if isinstance(columns, str):
        columns = columns.split("," if "," in columns else None)
    if not isinstance(columns, Sequence):
        raise InputError(f"--columns must be such as 'p,r,d', not {quoted(columns)}")
    roles = []
    for word in (str(column).strip() for column in columns):
        role = SKIP if word in (SKIP, "_", "") else meaning(word).role
        if role not in (SKIP, JOB, RELEASE, PROCESSING, DELIVERY, DUE) or role is None:
            raise InputError(f"--columns has {quoted(word)}; choose from job, r, p, q, d and -")
        if role != SKIP and role in roles:
            raise InputError(f"--columns names the {role} column twice")
        roles.append(role)
    if PROCESSING not in roles:
        raise InputError("--columns must include p, the processing times")
    if DELIVERY in roles and DUE in roles:
        raise InputError("--columns may include q (delivery times) or d (due dates), not both")
    return roles


def single_columns(grid: Grid, roles: list[str] | None) -> tuple[dict[str, Cells], list[Cells]]:
    """The columns by field, and those that are left over."""
    raw, columns, headed = _find_columns(grid)
    if roles:
        chosen = _as_given(raw, columns, roles)
    else:
        refuse_several_machines(raw, columns)
        chosen = _by_heading(raw, columns) if headed else _by_position(raw, columns)
    spare = [cells for cells in columns if cells not in chosen.values() and not roles]
    if JOB in chosen and not any(chosen[JOB].sample):
        del chosen[JOB]
    return chosen, spare


def _find_columns(grid: Grid) -> tuple[RawTable, list[Cells], bool]:
    """The table, its columns whichever way they run, and whether they have headings."""
    size, rows = take_size(grid, SINGLE, _size_fits)
    sideways = sideways_columns(grid, rows, SINGLE)
    raw, columns = sideways or (find_raw_table(grid, rows, SINGLE), [])
    if not sideways and size and _is_three_lists(raw, size.numbers[0]):
        grid.note("the three rows are taken as the columns, with a job in each place")
        columns = raw.rows_as_columns(labelled=False)
    columns = columns or raw.columns()
    if size and len(columns[0]) != size.numbers[0]:
        cause = f"it announces {size.numbers[0]} jobs, but {len(columns[0])} follow"
        raise grid.error(size.line, cause)
    return raw, columns, bool(raw.header or sideways)


def _size_fits(numbers: list[int], count: int, width: int) -> bool:
    return numbers in ([count], [count, width])


def _is_three_lists(raw: RawTable, jobs: int) -> bool:
    """Whether unlabelled rows hold all the r, all the p and all the q."""
    return not raw.header and raw.count == 3 and raw.body[0].width == jobs > 4


def _as_given(raw: RawTable, columns: list[Cells], roles: list[str]) -> dict[str, Cells]:
    if len(roles) == len(columns):
        pairs = list(zip(roles, columns))
    elif len(roles) >= columns[-1].place > len(columns):
        pairs = [(roles[cells.place - 1], cells) for cells in columns]
    elif len(roles) == len(columns) - 1 and JOB not in roles and _names_rows(columns[0]):
        raw.grid.note("the first column is taken as the jobs' names")
        pairs = list(zip([JOB, *roles], columns))
    else:
        pairs = []
    chosen = {role: cells for role, cells in pairs if role != SKIP}
    if not set(roles) - {SKIP} <= set(chosen):
        cause = f"--columns names {len(roles)} columns, but the table has {len(columns)}"
        raise raw.grid.error(raw.body[0].line, cause + "; write - for one to skip")
    return chosen


def _names_rows(cells: Cells) -> bool:
    return cells.is_text or cells.meaning.role in (JOB, INDEX)


def _by_heading(raw: RawTable, columns: list[Cells]) -> dict[str, Cells]:
    chosen = choose_columns(raw, columns, SINGLE)
    if DELIVERY in chosen and DUE in chosen:
        weaker, stronger = sorted((DELIVERY, DUE), key=lambda role: chosen[role].meaning.rank)
        if chosen[weaker].meaning.rank == chosen[stronger].meaning.rank:
            cause = "there are both delivery times and due dates, but only one can be used"
            raise raw.grid.error(raw.line, f"{cause}; {_ADVICE}")
        del chosen[weaker]
    for name, cells in chosen.items():
        if name != JOB:
            note_vague_times(raw.grid, SINGLE[name], cells, "--columns confirms or overrides this")
    return chosen


def _by_position(raw: RawTable, columns: list[Cells]) -> dict[str, Cells]:
    grid, first = raw.grid, columns[0]
    chosen = {}
    if first.is_text and len(columns) > 1:
        chosen[JOB] = first
    elif len(columns) == 4 and (first.counts_rows or first in identifiers(columns)):
        grid.note("the first column is taken as job numbers")
        chosen[JOB] = first
    timed = columns[len(chosen) :]
    if len(timed) not in ((1,) if meaning(grid.title) == (PROCESSING, SURE) else (1, 3)):
        cause = f"there is no header to say what these {len(columns)} columns are"
        other = "for several machines, use 'mpsched flowshop' or 'mpsched shop'"
        raise grid.error(raw.line, f"{cause}; {_ADVICE}; {other}")
    roles = [PROCESSING] if len(timed) == 1 else [RELEASE, PROCESSING, DELIVERY]
    taken = "p (processing)" if len(timed) == 1 else "r,p,q (release, processing, delivery)"
    # Under a line with their number, jobs are in the layout of the r,p,q benchmarks.
    say = grid.warn if len(timed) > 1 and raw.body[0] is grid.rows[0] else grid.note
    say(f"there is no header, so the columns are taken as {taken}; --columns overrides this")
    return {**chosen, **dict(zip(roles, timed))}
