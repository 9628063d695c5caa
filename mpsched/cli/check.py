"""`mpsched check`: judge a schedule file against its instance."""

from __future__ import annotations

import gc
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import click

from ..checker import check_schedule
from ..files.layouts.other_shops import USE_SHOP
from ..files.read import Source
from ..files.read_shop import has_several_tables
from ..files.readers import READERS
from ..files.schedules.reader import ScheduleFile
from ..files.strict import refuse_warnings
from ..files.write.output import STANDARD_STREAM
from ..model.errors import InputError
from ..model.problem import Problem
from ..report.safe_text import json_text, printable_lines
from . import console, options

EXAMPLES = """\b
Examples:
  mpsched check examples/inst.csv plan.csv
  mpsched check examples/factory plan.csv --objective late_jobs
  mpsched check tai20_5.txt plan.csv --instance 3 --permutation --json
  mpsched check examples/shop.csv order.txt --problem flowshop
"""


@click.command(epilog=EXAMPLES)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.argument("schedule_file", metavar="SCHEDULE")
@click.option(
    "--problem",
    "kind",
    type=click.Choice(list(READERS)),
    help="What the instance is.  [default: as the columns of SCHEDULE show]",
)
@options.objective("as when solving")
@options.permutation
@options.as_json
@options.quiet
@options.instance
@options.shop_reader
def check(
    paths: tuple[str, ...],
    schedule_file: str,
    kind: str | None,
    objective: str | None,
    permutation: bool,
    as_json: bool,
    quiet: bool,
    strict: bool,
    **reader_options: Any,
) -> None:
    """Say whether SCHEDULE is feasible for the instance in PATH, and what its value is.

    SCHEDULE is a table with the columns job, start and end, and machine where there are several,
    or only a list of jobs. The exit status is 1 if there are violations.
    """
    if schedule_file == STANDARD_STREAM and schedule_file in paths:
        raise click.UsageError("standard input can hold the instance or the schedule, not both")
    options.refuse_split_moment(reader_options["now"], [*paths, schedule_file])
    # Millions of rows hold no cycles, and searching them for some would double the time.
    gc.disable()
    schedule = ScheduleFile(schedule_file, reader_options["encoding"])
    problem = _read_instance(paths, kind, schedule, reader_options).for_objective(objective)
    goal = problem.objective(objective, permutation)
    listing, notes = schedule.checkable(problem, goal.shop, reader_options["date_order"])
    notes = [*problem.notes, *notes]
    if strict:
        refuse_warnings(notes)
    console.notes(notes, quiet)
    # The file's text is larger than all that the check needs.
    del schedule
    verdict = replace(check_schedule(problem, listing, goal), notes=notes)
    console.say(json_text(verdict.to_dict()) if as_json else printable_lines(str(verdict)))
    if not verdict.feasible:
        raise SystemExit(console.FAILED)


def _read_instance(
    paths: Sequence[str], kind: str | None, schedule: ScheduleFile, reading: dict[str, Any]
) -> Problem:
    """The instance as the simplest kind that the schedule could be for."""
    if kind not in (None, "shop") and len(paths) > 1:
        raise click.UsageError(f"--problem {kind} takes one file")
    sources = READERS[kind or "shop"].load(paths)
    kinds = [kind] if kind else _kinds(sources, schedule, reading)
    errors = []
    for each in kinds:
        try:
            problem = READERS[each].problem(sources, reading)
        except InputError as error:
            errors.append(error)
            continue
        if each == "single" and schedule.machines_named and not kind:
            schedule.grid.note("only one machine is named, so --problem single is assumed")
        return problem
    sent_on = any(USE_SHOP in str(error) for error in errors)
    raise errors[-1 if sent_on or len(errors) == 1 else -2]


def _kinds(sources: Sequence[Source], schedule: ScheduleFile, reading: dict[str, Any]) -> list[str]:
    """The commands whose readers may fit the instance, in the order in which to try them."""
    machines = schedule.machines_named
    if schedule.is_of_a_shop or reading["machines"] or has_several_tables(sources):
        return ["shop"]
    if reading["rows"] or machines > 1:
        return ["flowshop", "shop"]
    if reading["columns"] or (schedule.has_times and not machines):
        return ["single"]
    if not machines and not (reading["unit"] or reading["date_order"]):
        cause = "it has no columns named start or machine"
        raise schedule.grid.error(None, f"{cause}, so give --problem single, flowshop or shop")
    # Other programs name the machine even where there is only one.
    return ["single", "flowshop", "shop"]
