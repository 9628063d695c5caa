"""mpsched check"""

from __future__ import annotations

import gc
from contextlib import suppress
from typing import Any

import click

from ..files.read import load, read_flowshop, read_single
from ..files.schedules.reader import ScheduleFile
from ..files.write.output import STANDARD_STREAM
from ..model.errors import InputError
from ..model.objectives import OBJECTIVES
from ..model.problems import Problem
from ..report.check import check_schedule
from ..report.text import json_text
from . import console, options

EXAMPLES = """\b
Examples:
  mpsched check examples/inst.csv plan.csv
  mpsched check tai20_5.txt plan.csv --instance 3 --permutation --json
  mpsched check examples/shop.csv order.txt --problem flowshop
"""


@click.command(epilog=EXAMPLES, short_help="Check a schedule and print its value.")
@click.argument("instance_file", metavar="INSTANCE")
@click.argument("schedule_file", metavar="SCHEDULE")
@click.option(
    "--problem",
    "kind",
    type=click.Choice(["single", "flowshop"]),
    help="What INSTANCE is.  [default: a flow shop if SCHEDULE names machines]",
)
@click.option(
    "--objective",
    type=click.Choice(list(OBJECTIVES)),
    metavar="NAME",
    help=f"What to score: {', '.join(OBJECTIVES)}.  [default: as when solving]",
)
@options.permutation
@options.as_json
@options.quiet
@options.instance
@options.single_reader
@options.flowshop_reader
@options.encoding
def check(
    instance_file: str,
    schedule_file: str,
    kind: str | None,
    objective: str | None,
    permutation: bool,
    as_json: bool,
    quiet: bool,
    **reader_options: Any,
) -> None:
    """Say whether SCHEDULE is feasible for INSTANCE, and what its value is.

    SCHEDULE is a table with the columns job, start and end, and machine for a flow shop, or only
    a list of jobs. The exit status is 1 if there are violations.
    """
    if instance_file == schedule_file == STANDARD_STREAM:
        raise click.UsageError("standard input can hold the instance or the schedule, not both")
    # Millions of rows hold no cycles, and searching them for some would double the time.
    gc.disable()
    schedule = ScheduleFile(schedule_file, reader_options["encoding"])
    problem = _read_instance(instance_file, kind, schedule, **reader_options)
    goal = problem.objective(objective, permutation)
    listing, notes = schedule.checkable(problem, goal.shop, reader_options["date_order"])
    console.notes([*problem.notes, *notes], quiet)
    # The file's text is larger than all that the check needs.
    del schedule
    verdict = check_schedule(problem, listing, goal)
    console.say(json_text(verdict.to_dict()) if as_json else str(verdict))
    if not verdict.feasible:
        raise SystemExit(console.FAILED)


def _read_instance(
    path: str,
    kind: str | None,
    schedule: ScheduleFile,
    instance: str | None,
    rows: str | None,
    encoding: str | None,
    **single_options: Any,
) -> Problem:
    source, machines = load(path), schedule.machines_named
    if kind is None:
        if rows or machines > 1:
            kind = "flowshop"
        elif any(single_options.values()) or (schedule.has_times and not machines):
            kind = "single"
        elif not machines:
            cause = "it has no columns named start or machine, so give --problem single or flowshop"
            raise schedule.grid.error(None, cause)
    if kind == "single":
        return read_single(source, instance=instance, encoding=encoding, **single_options)
    if kind is None:
        # Other programs name the machine even where there is only one.
        with suppress(InputError):
            problem = read_single(source, instance=instance, encoding=encoding)
            schedule.grid.note("only one machine is named, so --problem single is assumed")
            return problem
    return read_flowshop(source, instance=instance, encoding=encoding, rows=rows)
