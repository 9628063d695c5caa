"""`mpsched single`: schedule jobs on one machine."""

from __future__ import annotations

from typing import Any

import click

from ..files.read import read_single
from ..solvers.choice import SHOP_SOLVERS, SINGLE_SOLVERS
from . import options
from .solving import refuse_folder, solve_and_report

EXAMPLES = """\b
Examples:
  mpsched single examples/inst.csv -o plan.csv --gantt plan.html
  mpsched single examples/inst.csv -a raa --eps 0.5 -p 4 --json
  mpsched single orders.txt --columns p,r,d
"""


@click.command(epilog=EXAMPLES)
@click.argument("file")
@options.objective("max_lateness if there are due dates, else makespan")
@options.algorithm((*SINGLE_SOLVERS, *SHOP_SOLVERS))
@options.solver
@options.start_and_outputs
@options.instance
@options.single_reader
def single(file: str, **settings: Any) -> None:
    """Schedule one machine, so that the last delivery, or the worst lateness, is least.

    FILE is a table with a row for each job: its release date (r), its processing time (p), and
    its delivery time (q) or due date (d). Use - for standard input.
    """
    refuse_folder(file)
    reading = options.take_reader_options(settings)
    solve_and_report(file, lambda: read_single(file, **reading), reading, **settings)
