"""`mpsched shop`: schedule a job shop or a factory from its tables."""

from __future__ import annotations

import gc
from functools import partial
from typing import Any

import click

from ..files.read_shop import read_shop, table_files
from ..solvers.choice import SHOP_SOLVERS
from . import options
from .solving import solve_and_report

EXAMPLES = """\b
Examples:
  mpsched shop examples/jobshop.csv --gantt -
  mpsched shop examples/factory -o plan.csv --gantt plan.html
  mpsched shop week12.xlsx --now "2027-03-15 06:00" --objective late_jobs
  mpsched shop orders.csv --machines 3
"""


@click.command(epilog=EXAMPLES)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@options.objective("total_tardiness if there are due dates, else makespan")
@options.algorithm(SHOP_SOLVERS)
@options.solver
@options.flowshop_solver
@options.tidy
@options.start_and_outputs
@options.instance
@options.shop_reader
def shop(paths: tuple[str, ...], **settings: Any) -> None:
    """Schedule jobs that each have a route, on machines with changeovers and shifts.

    PATH is a file, several files, a folder of tables, or a workbook. Use - for standard input.
    Of these tables, only the first is needed:

    \b
      operations  job or product, machine, duration; perhaps step, setup
      jobs        job; perhaps product, quantity, release, due, weight, family
      machines    machine, and group or count
      setups      machine, from, to, time
      shifts      machine, days, start, end
      downtime    machine, start, end
    """
    # A large shop is millions of small lasting objects, which the collector would search often.
    gc.set_threshold(100_000)
    reading = options.take_reader_options(settings)
    options.refuse_split_moment(reading["now"], paths)
    load, files = partial(read_shop, paths, **reading), list(map(str, table_files(paths)))
    solve_and_report(paths[0], load, reading, more_inputs=files, **settings)
