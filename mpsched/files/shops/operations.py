"""The operations of all jobs: each step on each of its machines, at setup + quantity × duration."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from ...model.columns import Digits, as_list
from ...model.errors import quoted
from ..tables.cells import Cells
from ..tables.lengths import note_blanks
from ..tables.table import Table
from ..tables.unused import why_it_matters
from ..times.time_reader import TimeReader
from ..values.headings import heading_words
from ..values.meanings import is_per_piece
from ..values.numerals import is_number
from ..values.vocabulary import PROCESSING, QUANTITY, STEP
from .job_schemas import LAG, SETUP
from .machine_groups import Members
from .order_book import OrderBook
from .routes import Step

_FOR_THE_JOB = re.compile(
    r"total|gesamt|\bsum\b|итого|合計|(per|je|pro) (job|order|batch|lot|los|auftrag)"
)
_FOR_MANY = re.compile(r"(?:/|\b(?:per|pro|je|par|por))\s*(\d[\d,.]*)", re.IGNORECASE)


class OperationColumns(NamedTuple):
    """The fields of `Operation`, as columns. `lags` has the lag before each place in `lagged`."""

    jobs: list[int]
    steps: list[int]
    machines: list[int]
    names: list[str]
    times: Digits
    lagged: list[tuple[int, int]]
    lags: Digits


def count_rows(orders: OrderBook, allowed: list[Members]) -> tuple[int, int]:
    """How many steps the jobs will have, and how many operations with each alternative counted."""
    routes = {id(route): route for route in orders.routes}
    sizes = {
        key: sum(len(allowed[row]) for step in route for row in step.rows)
        for key, route in routes.items()
    }
    return sum(map(len, orders.routes)), sum(sizes[id(route)] for route in orders.routes)


def job_operations(
    table: Table, orders: OrderBook, allowed: list[Members], reader: TimeReader
) -> OperationColumns:
    """A step without time is a skip. Among alternatives, a machine without time is not allowed."""
    each = reader[table.columns[PROCESSING]]
    once = reader[table.columns[SETUP]] if SETUP in table else Digits([0] * len(allowed))
    by_job, by_row, places = _quantities(table, orders)
    finest = max(each.places + places, once.places)
    factors = 10 ** (finest - each.places - places), 10 ** (finest - once.places)
    durations = [value * factors[0] * count for value, count in zip(as_list(each.values), by_row)]
    setups = [value * factors[1] * bool(n) for value, n in zip(as_list(once.values), by_row)]
    _check_blanks(table, orders, allowed, durations, setups)
    after = reader[table.columns[LAG]] if LAG in table else Digits([])
    times: list[int] = []
    found = OperationColumns([], [], [], [], Digits(times, finest), [], after)
    jobs, steps, machines, names = found[:4]
    lag_of, lags = as_list(after.values), Counter[tuple[int, int]]()
    for job, (route, quantity) in enumerate(zip(orders.routes, by_job)):
        place = 0
        # A job of no pieces is done at its release.
        has_lags = lag_of and quantity and any(by_row[step.rows[0]] for step in route)
        for step in route:
            row = step.rows[0]
            if len(step.rows) == 1:
                time = setups[row] + quantity * durations[row] if quantity else 0
                own = allowed[row] if time else allowed[row][:1]
                times += [time] * len(own)
            else:
                ways = _alternatives(table, step, allowed)
                timed = {at: setups[way] + quantity * durations[way] for at, way in ways.items()}
                own = tuple(at for at, time in timed.items() if time and quantity)
                times += [timed[at] for at in own]
            jobs += [job] * len(own)
            steps += [place] * len(own)
            names += [step.name] * len(own)
            machines += own
            place += bool(own)
            if has_lags and (lag := _lag(table, step, lag_of)):
                # A step without a machine has no place, so its lag adds to the one before.
                lags[job, place] += lag
    if not jobs:
        raise table.error(0, "no job has any work")
    found = found._replace(lagged=list(lags), lags=Digits(list(lags.values()), after.places))
    if reader.clock:
        return found._replace(times=_whole(table, found.times), lags=_whole(table, found.lags))
    return found


def _lag(table: Table, step: Step, lags: list[int]) -> int:
    first, *others = step.rows
    for row in others:
        if lags[row] != lags[first]:
            own, other = (quoted(table.labels(LAG)[at] or 0) for at in (row, first))
            cause = f"{table.columns[LAG].label} gives step {quoted(step.name)} {own} here"
            cause += f", but {other} on line {table.lines[first]}"
            raise table.error(row, f"{cause}; the alternatives of a step must have the same lag")
    return lags[first]


def _whole(table: Table, micros: Digits) -> Digits:
    """Clock times are whole microseconds. Rounding down to them keeps every bound true."""
    if not micros.places:
        return micros
    step, values = 10**micros.places, as_list(micros.values)
    # A spreadsheet's 0.3333333333333333 hours are 20 minutes, and no rounding.
    whole = [(value + value // 10**14) // step for value in values]
    if any((value - own * step) * 10**14 > value for value, own in zip(values, whole)):
        table.grid.note("times are rounded down to whole microseconds")
    return Digits(whole)


def _alternatives(table: Table, step: Step, allowed: list[Members]) -> dict[int, int]:
    """The row for each machine. That of a machine outranks that of its group."""
    ways: dict[int, int] = {}
    for row in sorted(step.rows, key=lambda row: len(allowed[row])):
        for machine in allowed[row]:
            other = ways.setdefault(machine, row)
            if other != row and len(allowed[other]) == len(allowed[row]):
                cause = (
                    f"step {quoted(step.name)} has this machine on line {table.lines[other]} too"
                )
                raise table.error(row, f"{cause}; rows with one job and step are alternatives")
    return ways


def _check_blanks(
    table: Table, orders: OrderBook, allowed: list[Members], each: list[int], once: list[int]
) -> None:
    for row, own in enumerate(allowed) if () in allowed else ():
        if not own and (each[row] or once[row]):
            step = f"step {quoted(table.labels(STEP)[row])}" if STEP in table else "this step"
            raise table.error(row, f"{step} has a time, but no machine")
    blanks = [row for row, text in enumerate(table.labels(PROCESSING)) if not text]
    note_blanks(table.grid, [table.lines[row] for row in blanks if not once[row]])
    if half_filled := {row for row in blanks if once[row]}:
        routes = {id(route): route for route in orders.routes}.values()
        half_filled &= {row for route in routes for step in route for row in step.rows}
    if half_filled:
        more = f", like {len(half_filled) - 1:,} more" if len(half_filled) > 1 else ""
        line, label = table.lines[min(half_filled)], table.columns[PROCESSING].label
        table.grid.warn(
            f"line {line} has a setup, but {label} is blank and counts as 0{more}; "
            "fill it in, with 0 if the setup is all"
        )


def _quantities(table: Table, orders: OrderBook) -> tuple[list[int], list[int], int]:
    """The pieces of each job and of each row, of which one is all 1s, and their decimal places."""
    by_job, by_row = [1] * len(orders.names), [1] * len(table.lines)
    source = orders.columns.get(QUANTITY, table)
    if QUANTITY not in source:
        if is_per_piece(table.columns[PROCESSING].heading):
            label = table.columns[PROCESSING].label
            text = f"{label} is for each piece, but there is no quantity, so that is 1"
            if unknown := next(filter(_may_count_pieces, orders.spare), None):
                table.grid.warn(f"{text}; call {unknown.label} 'quantity', or else delete it")
            else:
                table.grid.note(text)
        return by_job, by_row, 0
    if source is table:
        # The durations may show which mark is the decimal one.
        columns = {
            QUANTITY: _filled_in(table, orders.owners),
            PROCESSING: table.columns[PROCESSING],
        }
        source = Table(table.grid, columns)
    digits, times = source.amounts(QUANTITY), table.columns[PROCESSING]
    counts, places, label = as_list(digits.values), digits.places, source.columns[QUANTITY].label
    if _FOR_THE_JOB.search(" ".join(heading_words(times.heading))):
        table.grid.note(
            f"{times.label} is taken as the whole job's time, not multiplied by {label}"
        )
        counts, places = [int(count > 0) for count in counts], 0
    elif many := _FOR_MANY.search(times.heading.replace("_", " ")):
        pieces = re.sub(r"\D", "", many[1])
        if pieces.rstrip("0") != "1":
            raise table.error(0, f"{times.label} is for several pieces; give the time for one")
        table.grid.note(f"{times.label} is taken as the time for {pieces} of {label}")
        places += len(pieces) - 1
    elif not is_per_piece(times.heading):
        text = f"{times.label} is taken as the time for each piece, and multiplied by {label}"
        total = "if it is the whole job's, put 'total' in its heading"
        # Beside its job's quantity, a time is as often the whole job's.
        if QUANTITY not in orders.columns and set(counts) - {0, 10**places}:
            table.grid.warn(f"{text}; {total}, and otherwise 'per piece'")
        else:
            table.grid.note(f"{text}; {total}")
    return (counts, by_row, places) if QUANTITY in orders.columns else (by_job, counts, places)


def _may_count_pieces(cells: Cells) -> bool:
    is_unknown = cells.meaning.role in (None, QUANTITY) and not why_it_matters(cells)
    return is_unknown and all(map(is_number, filter(None, cells.sample))) and any(cells.sample)


def _filled_in(table: Table, owners: list[str]) -> Cells:
    """The quantity on each row. One that is blank has that of its job."""
    texts = table.labels(QUANTITY)
    given = {owner: text for owner, text in zip(reversed(owners), reversed(texts)) if text}
    filled = [text or given.get(owner, "") for owner, text in zip(owners, texts)]
    return Cells.listed(table.lines, filled, table.columns[QUANTITY].heading)
