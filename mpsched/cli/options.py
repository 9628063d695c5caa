"""Options that several commands share. Each is named after the keyword that it is passed as."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any, Callable

import click

from ..model import run_options
from ..model.objectives import OBJECTIVES
from ..solvers.choice import SINGLE_SOLVERS, Solver, names_of

CommandFunction = Callable[..., object]
Decorator = Callable[[CommandFunction], CommandFunction]


def together(*decorators: Decorator) -> Decorator:
    """One decorator for several options, which --help lists in the order given."""

    def decorate(command: CommandFunction) -> CommandFunction:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def algorithm(solvers: Sequence[Solver]) -> Decorator:
    names = names_of(solvers)
    return click.option(
        "-a",
        "--algorithm",
        type=click.Choice(names, case_sensitive=False),
        default="auto",
        metavar="NAME",
        help=f"One of {', '.join(names)}. The default, auto, improves its schedule until it is "
        "proved optimal or time is up. The others return their own result.",
    )


def objective(default: str) -> Decorator:
    return click.option(
        "--objective",
        type=click.Choice(list(OBJECTIVES), case_sensitive=False),
        metavar="NAME",
        help=f"One of {', '.join(OBJECTIVES)}.  [default: {default}]",
    )


seed = click.option(
    "--seed", type=int, default=0, metavar="N", help="Seed for random choices.  [default: 0]"
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
progress = click.option(
    "--progress", is_flag=True, help="Report progress in plain lines, for a log."
)
quiet = click.option(
    "-q", "--quiet", is_flag=True, help="Print no notes and no live progress. Warnings still show."
)
strict = click.option(
    "--strict", is_flag=True, help="Refuse input that would be read with a warning."
)
permutation = click.option(
    "--permutation", is_flag=True, help="Every machine takes the jobs in the same order."
)

solver = together(
    click.option(
        "--eps",
        type=float,
        default=run_options.DEFAULT_EPS,
        show_default=True,
        metavar="E",
        help="Accuracy of the randomized approximation, raa: it aims at 1+E times optimal.",
    ),
    click.option(
        "-p",
        "--processes",
        type=int,
        metavar="M",
        help="Worker processes; 1 starts none.  [default: as many as pay off]",
    ),
    click.option(
        "-t",
        "--time-limit",
        type=float,
        metavar="S",
        help="Seconds for the solve.  "
        f"[default: {run_options.DEFAULT_TIME_LIMIT:g} for auto, carlier, tabu and exact, "
        "else none]",
    ),
    click.option(
        "--work-limit",
        type=float,
        metavar="S",
        help="Stop after about S seconds' worth of counted work, so that the run repeats here.",
    ),
    seed,
    click.option(
        "--backend",
        type=click.Choice(run_options.BACKENDS),
        default="auto",
        help="The default, auto, uses numpy if it can be imported.",
    ),
)

flowshop_solver = together(
    permutation,
    click.option("--cg", is_flag=True, help="Run shifting bottleneck with a process per machine."),
    click.option("--fg", is_flag=True, help="Run it with all processes on each subproblem."),
    click.option(
        "--reopt/--no-reopt",
        default=True,
        help="Re-optimize the machines that psb has already ordered.  [default: on]",
    ),
    click.option(
        "--subsolver",
        type=click.Choice(names_of(SINGLE_SOLVERS), case_sensitive=False),
        metavar="NAME",
        help="The algorithm of `single` that psb uses for one machine.  [default: raa]",
    ),
)

tidy = click.option(
    "--tidy/--no-tidy",
    default=True,
    help="Let auto look for an equally good plan with less changeover time, "
    "and jobs open for less long.  [default: on]",
)

instance = click.option(
    "--instance", metavar="NAME", help="Which instance of the file: its name, or its place from 1."
)

encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="The text files' encoding, such as cp1250 or gbk.  [default: recognised or guessed]",
)

columns = click.option(
    "--columns",
    metavar="LIST",
    help="What the columns are, such as p,r,d: job, r, p, q, d, or - to skip one.",
)
rows = click.option(
    "--rows",
    type=click.Choice(["jobs", "machines"]),
    help="What the rows of a flow shop table are.",
)
clock = together(
    click.option(
        "--now",
        metavar="MOMENT",
        help='When the plan begins, such as "2027-03-15 06:00", or now.  '
        "[default: the earliest release]",
    ),
    click.option(
        "--due-at",
        metavar="TIME",
        help="The time of day of a due date that has none, such as 17:00.  [default: 00:00]",
    ),
    click.option(
        "--unit", metavar="UNIT", help="The unit of durations beside clock times, such as min or h."
    ),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy"], case_sensitive=False),
        help="Whether 01/02/2025 has the day or the month first.",
    ),
)
single_reader = together(columns, clock, encoding, strict)
flowshop_reader = together(rows, clock, encoding, strict)
shop_reader = together(
    click.option(
        "--machines", type=int, metavar="N", help="Run jobs that name no machine on N like ones."
    ),
    clock,
    rows,
    columns,
    encoding,
    strict,
)
# Not --strict, which a command applies itself, once it has read all its files for the objective.
READER_OPTIONS = (
    "instance", "machines", "now", "due_at", "unit", "date_order", "rows", "columns", "encoding",
)  # fmt: skip


def take_reader_options(settings: dict[str, Any]) -> dict[str, Any]:
    """Move the keywords of the readers out of a command's settings."""
    return {name: settings.pop(name) for name in READER_OPTIONS if name in settings}


def refuse_split_moment(now: str | None, paths: Sequence[str]) -> None:
    """Without quotes, the time of day in --now arrives as one more path."""
    for path in paths:
        if now and re.fullmatch(r"\d\d?(:\d\d){1,2}", path) and not os.path.exists(path):
            raise click.UsageError(f'put the date and the time in quotes: --now "{now} {path}"')


# What `solving.solve_and_report` takes besides the options of the solver.
start_and_outputs = together(
    click.option(
        "--start",
        metavar="FILE",
        help="Start from this schedule or list of job names. The result is no worse.",
    ),
    click.option(
        "-o", "--output", metavar="FILE", help="Write the schedule: CSV, or a workbook if .xlsx."
    ),
    click.option(
        "--gantt",
        metavar="FILE",
        help="Write a report with all late jobs (.html), or a chart: .svg, .txt, "
        "or - for the terminal.",
    ),
    as_json,
    click.option(
        "--schedule", "with_rows", is_flag=True, help="With --json, include the schedule's rows."
    ),
    progress,
    quiet,
)
