"""`mpsched flowshop`: schedule a flow shop."""

from __future__ import annotations

from typing import Any

import click

from ..files.read import read_flowshop
from ..model.flow_shop import FlowShop
from ..solvers.choice import FLOWSHOP_SOLVERS, SHOP_SOLVERS
from . import options
from .solving import refuse_folder, solve_and_report

EXAMPLE_JOBS, EXAMPLE_MACHINES = 2000, 5
EXAMPLES = """\b
Examples:
  mpsched flowshop examples/shop.csv -o plan.csv --gantt plan.svg
  mpsched flowshop tai20_5.txt --instance 3 --permutation -t 2
  mpsched flowshop --fg -a psb -p 4
"""


@click.command(epilog=EXAMPLES)
@click.argument("file", required=False)
@options.objective("makespan, without releases")
@options.algorithm((*FLOWSHOP_SOLVERS, *SHOP_SOLVERS))
@options.solver
@options.flowshop_solver
@options.start_and_outputs
@options.instance
@options.flowshop_reader
def flowshop(file: str | None, **settings: Any) -> None:
    """Schedule a flow shop, so that the last job ends as early as possible.

    FILE is a table of each job's time on each machine, or a benchmark file. Use - for standard
    input. Without FILE, a random example is solved.
    """
    refuse_folder(file)
    reading = options.take_reader_options(settings)
    if file is None and (reading["instance"] or reading["rows"]):
        raise click.UsageError("--instance and --rows describe a FILE, but none was given")

    def load() -> FlowShop:
        if file is not None:
            return read_flowshop(file, **reading)
        from ..generate import flow_shop

        shop = flow_shop(EXAMPLE_JOBS, EXAMPLE_MACHINES, settings["seed"])
        shop.notes.append(
            f"no file was given, so this solves a random example of {shop.jobs:,} jobs "
            f"on {shop.machines} machines (seed {settings['seed']})"
        )
        return shop

    solve_and_report(file, load, reading, **settings)
