"""Reads one machine's jobs."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ...model.single_machine import SingleMachine
from ..grids.grid import Grid
from ..layouts.job_fields import WEIGHT, WEIGHT_FIELD
from ..layouts.job_list import SINGLE, single_columns
from ..tables.cells import Cells
from ..tables.joins import joined_columns, offered_fields
from ..tables.lengths import note_unmarked_totals
from ..tables.moments import holds_moments
from ..tables.table import Table
from ..times.time_options import TimeColumn, TimeOptions
from ..times.time_reader import TimeReader
from ..values.vocabulary import DELIVERY, DUE, JOB, PROCESSING, RELEASE
from .objective_columns import Details, set_aside


def single_from_tables(
    grid: Grid, others: list[Grid], roles: list[str] | None, options: TimeOptions
) -> SingleMachine:
    """`others` are the tables beside the main one, and `roles` come from --columns."""
    chosen, spare = single_columns(grid, roles)
    unused = []
    for other in others:
        taken = {*chosen, *((DELIVERY, DUE) if chosen.keys() & {DELIVERY, DUE} else ())}
        wanted = [each for each in SINGLE.fields if each.is_time and each.name not in taken]
        added = {} if roles else joined_columns(grid, chosen, other, wanted, SINGLE)
        chosen.update(added)
        if not added or offered_fields(other, [WEIGHT_FIELD], SINGLE):
            unused.append(other)
    if DELIVERY in chosen and holds_moments(chosen[DELIVERY], with_date=True):
        grid.note(f"{chosen[DELIVERY].label} holds dates, so it is taken as due dates")
        chosen[DUE] = chosen.pop(DELIVERY)
    unnamed = RELEASE not in chosen or not chosen.keys() & {DELIVERY, DUE}
    problem = _problem(grid, chosen, options)
    if details := set_aside(grid, spare, unused, [WEIGHT_FIELD], chosen.get(JOB), unnamed):
        problem.read_in_full = partial(_weighted, grid, problem, details)
    return problem


def _problem(grid: Grid, chosen: dict[str, Cells], options: TimeOptions) -> SingleMachine:
    names = chosen[JOB].names(grid, JOB) if JOB in chosen else None
    timed = [key for key in (PROCESSING, RELEASE, DELIVERY, DUE) if key in chosen]
    columns = [TimeColumn(grid, chosen[key], SINGLE[key]) for key in timed]
    reader = TimeReader(options, columns, mixed=False)
    counted = [reader[each.cells] for each in columns if each not in reader.on_clock]
    note_unmarked_totals(grid, counted, chosen[PROCESSING].parts[-1].lines[-1])
    exact, per_unit = reader.reduced([reader[each.cells] for each in columns])
    with grid.named_in_errors():
        problem = SingleMachine(**dict(zip(timed, exact)), names=names)
    reader.put_on_clock(problem, per_unit)
    return problem


def _weighted(grid: Grid, problem: SingleMachine, details: Details) -> SingleMachine:
    grid = replace(grid, notes=[])
    weights = Table(grid, details.by_job(grid, problem.job_names)).amounts(WEIGHT)
    weighted = problem.weighted(weights)
    weighted.notes = grid.notes
    return weighted
