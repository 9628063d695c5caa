"""mpsched single"""

from __future__ import annotations

from typing import Any

import click

from ..files.read import read_single
from ..solvers.choice import SINGLE_SOLVERS
from . import options
from .solving import solve_and_report

EXAMPLES = """\b
Examples:
  mpsched single examples/inst.csv -o plan.csv --gantt plan.html
  mpsched single examples/inst.csv -a raa --eps 0.5 -p 4 --json
  mpsched single orders.txt --columns p,r,d
"""


@click.command(epilog=EXAMPLES, short_help="Schedule jobs on one machine.")
@click.argument("file")
@options.algorithm(SINGLE_SOLVERS)
@options.solver
@options.start_and_outputs
@options.instance
@options.single_reader
@options.encoding
def single(
    file: str,
    instance: str | None,
    columns: str | None,
    unit: str | None,
    date_order: str | None,
    encoding: str | None,
    **settings: Any,
) -> None:
    """Schedule one machine, so that the last delivery, or the worst lateness, is least.

    FILE is a table with a row for each job: its release date (r), its processing time (p), and
    its delivery time (q) or due date (d). Use - for standard input.
    """
    solve_and_report(
        file,
        lambda: read_single(
            file,
            instance=instance,
            columns=columns,
            unit=unit,
            date_order=date_order,
            encoding=encoding,
        ),
        date_order=date_order,
        encoding=encoding,
        **settings,
    )
