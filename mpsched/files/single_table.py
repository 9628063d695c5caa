"""Reads one machine's jobs from a table: which column is which, and what they hold."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.errors import InputError, quoted
from ..model.problems import SingleMachine
from .cells import Cells, name_column
from .clock import is_value
from .frame import MAX_TITLE_ROWS, Frame, find_frame, value_count
from .headings import DELIVERY, DUE, INDEX, JOB, PROCESSING, RELEASE, meaning
from .rows import Row, Table
from .sections import take_size
from .single_times import build_single

SKIP = "-"
TIME_ROLES = (RELEASE, PROCESSING, DELIVERY, DUE)
_ADVICE = "name the columns with --columns (job, r, p, q, d, or - to skip)"


def parse_columns(columns: str | Sequence[str]) -> list[str]:
    """The roles that --columns gives."""
    if isinstance(columns, str):
        columns = columns.split("," if "," in columns else None)
    if not isinstance(columns, Sequence):
        raise InputError(f"--columns must be such as 'p,r,d', not {quoted(columns)}")
    roles = []
    for word in (str(column).strip() for column in columns):
        role = SKIP if word in (SKIP, "_", "") else meaning(word).role
        if role not in (SKIP, JOB, *TIME_ROLES) or role is None:
            raise InputError(f"--columns has {quoted(word)}; choose from job, r, p, q, d and -")
        if role != SKIP and role in roles:
            raise InputError(f"--columns names the {role} column twice")
        roles.append(role)
    if PROCESSING not in roles:
        raise InputError("--columns must include p, the processing times")
    if DELIVERY in roles and DUE in roles:
        raise InputError("--columns may include q (delivery times) or d (due dates), not both")
    return roles


def single_from_table(
    table: Table, roles: list[str] | None, unit: str | None, date_order: str | None
) -> SingleMachine:
    size, rows = take_size(table, _header_score, _size_fits)
    sideways = _sideways_frame(table, rows)
    frame = sideways or find_frame(table, rows, _header_score)
    if sideways:
        columns = frame.rows_as_columns(labelled=True)
        if frame.header and not columns[0].heading:
            columns[0].heading = JOB
    elif size and _is_three_lists(frame, size.numbers[0]):
        table.note("the three rows are taken as the columns, with a job in each place")
        columns = frame.rows_as_columns(labelled=False)
    else:
        columns = frame.columns()
    if size and len(columns[0]) != size.numbers[0]:
        cause = f"it announces {size.numbers[0]} jobs, but {len(columns[0])} follow"
        raise table.error(size.line, cause)
    if roles:
        chosen = _as_told(frame, columns, roles)
    elif frame.header or sideways:
        chosen = _by_heading(frame, columns)
    else:
        chosen = _by_position(frame, columns)
    named = chosen.pop(JOB, None)
    names = named.names(table, "job") if named and any(named.sample) else None
    return build_single(table, chosen, names, unit, date_order)


def _header_score(cells: list[str]) -> int:
    if len(cells) > 200:
        return 0
    known = {meaning(cell).role for cell in cells if cell} & {JOB, *TIME_ROLES}
    return len(known) if len(known) > sum(map(is_value, cells)) else 0


def _size_fits(numbers: list[int], count: int, width: int) -> bool:
    return numbers in ([count], [count, width])


def _sideways_frame(table: Table, rows: list[Row]) -> Frame | None:
    """The frame of a table with a row for each kind of time and a column for each job."""
    if len(rows) > MAX_TITLE_ROWS or any(_header_score(row.cells) > 1 for row in rows):
        return None
    roles = [meaning(next(filter(None, row.cells))).role for row in rows]
    timed = [i for i, row in enumerate(rows) if roles[i] in TIME_ROLES and value_count(row)]
    others = sum(value_count(row) > 1 for row in rows) - len(timed)
    if PROCESSING not in [roles[index] for index in timed] or others > len(timed) + 1:
        return None
    if len(timed) == 1 and (rows[timed[0]].width < 3 or others > 1):
        return None
    start, width = timed[0], rows[timed[0]].width
    while start and rows[start - 1].width == width:
        start -= 1
    if roles[start] in TIME_ROLES or (value_count(rows[start]) and roles[start] not in (JOB, None)):
        return Frame(table, None, rows[start:])
    return Frame(table, rows[start], rows[start + 1 :])


def _is_three_lists(frame: Frame, jobs: int) -> bool:
    """Whether unlabelled rows hold all the r, all the p and all the q."""
    return not frame.header and frame.count == 3 and frame.body[0].width == jobs > 4


def _as_told(frame: Frame, columns: list[Cells], roles: list[str]) -> dict[str, Cells]:
    if len(roles) == len(columns):
        pairs = list(zip(roles, columns))
    elif len(roles) >= columns[-1].place > len(columns):
        pairs = [(roles[cells.place - 1], cells) for cells in columns]
    elif len(roles) == len(columns) - 1 and JOB not in roles and _names_rows(columns[0]):
        frame.table.note("the first column is taken as the jobs' names")
        pairs = list(zip([JOB, *roles], columns))
    else:
        pairs = []
    chosen = {role: cells for role, cells in pairs if role != SKIP}
    if not set(roles) - {SKIP} <= set(chosen):
        cause = f"--columns names {len(roles)} columns, but the table has {len(columns)}"
        raise frame.table.error(frame.body[0].line, cause + "; write - for one to skip")
    return chosen


def _names_rows(cells: Cells) -> bool:
    return cells.is_text or meaning(cells.heading).role in (JOB, INDEX)


def _by_heading(frame: Frame, columns: list[Cells]) -> dict[str, Cells]:
    table, line = frame.table, (frame.header or frame.body[0]).line
    chosen = {}
    for role in TIME_ROLES:
        found = _candidates(columns, role)
        if len(found) > 1:
            both = f"{found[0].label} and {found[1].label}"
            raise table.error(line, f"{both} could both be the {role} times; {_ADVICE}")
        if found:
            chosen[role] = found[0]
    if PROCESSING not in chosen:
        headings = ", ".join(quoted(cells.heading) for cells in columns[:8])
        raise table.error(line, f"no column of processing times among {headings}; {_ADVICE}")
    if DELIVERY in chosen and DUE in chosen:
        doubtful = [role for role in (DELIVERY, DUE) if not meaning(chosen[role].heading).sure]
        if len(doubtful) != 1:
            cause = "there are both delivery times and due dates, but only one can be used"
            raise table.error(line, f"{cause}; {_ADVICE}")
        del chosen[doubtful[0]]
    for role, cells in chosen.items():
        if not meaning(cells.heading).sure:
            table.note(f"{cells.label} is taken as the {role} times; --columns overrides this")
    if names := name_column(table, [cells for cells in columns if cells not in chosen.values()]):
        chosen[JOB] = names
    for cells in columns:
        if cells not in chosen.values():
            unknown = meaning(cells.heading).role is None and not cells.is_text
            table.note(f"{cells.label} is ignored{'; --columns can name it' if unknown else ''}")
    return chosen


def _candidates(columns: list[Cells], role: str) -> list[Cells]:
    found = [cells for cells in columns if meaning(cells.heading).role == role]
    sure = [cells for cells in found if meaning(cells.heading).sure]
    return sure or [cells for cells in found if any(cells.sample) and not cells.is_text]


def _by_position(frame: Frame, columns: list[Cells]) -> dict[str, Cells]:
    table, first = frame.table, columns[0]
    chosen = {}
    if first.is_text and len(columns) > 1:
        chosen[JOB] = first
    elif len(columns) == 4 and first.counts_rows:
        table.note("the first column is taken as job numbers")
        chosen[JOB] = first
    timed = columns[len(chosen) :]
    if len(timed) not in (1, 3):
        cause = f"there is no header to say what these {len(columns)} columns are"
        raise table.error(frame.body[0].line, f"{cause}; {_ADVICE}")
    roles = [PROCESSING] if len(timed) == 1 else [RELEASE, PROCESSING, DELIVERY]
    taken = "p (processing)" if len(timed) == 1 else "r,p,q (release, processing, delivery)"
    table.note(f"there is no header, so the columns are taken as {taken}; --columns overrides this")
    return {**chosen, **dict(zip(roles, timed))}
