"""`mpsched generate`: write a seeded instance."""

from __future__ import annotations

import os

import click

from .. import generate as generators
from ..files.write.instance_writer import instance_csv, table_csv
from ..files.write.output import STANDARD_STREAM, csv_output
from ..generate.shops import factory, job_shop
from ..model.errors import InputError
from . import console, options

EXAMPLES = """\b
Examples:
  mpsched generate single --class LD-HVR --jobs 1000000 -o jobs.csv
  mpsched generate single --class carlier --jobs 500 --spread 20 --seed 7
  mpsched generate flowshop --jobs 2000 --machines 5 -o shop.csv
  mpsched generate flowshop --taillard 21
  mpsched generate shop --jobs 20 --machines 10 --alternatives 2 -o shop.csv
  mpsched generate shop --factory 150 -o factory
"""

output_option = click.option(
    "-o",
    "--output",
    default=STANDARD_STREAM,
    metavar="FILE",
    help="Where to write the CSV.  [default: standard output]",
)


@click.group(epilog=EXAMPLES)
def generate() -> None:
    """Write a seeded instance as CSV."""


@generate.command(epilog=EXAMPLES)
@click.option(
    "--class",
    "kind",
    type=click.Choice(generators.CLASSES, case_sensitive=False),
    required=True,
    metavar="CLASS",
    help=f"One of {', '.join(generators.CLASSES)}. SD and LD have short and long delivery times; "
    "HVR and LVR have release dates of high and low variance.",
)
@click.option("--jobs", type=int, required=True, metavar="N", help="How many jobs.")
@click.option(
    "--spread",
    type=int,
    metavar="K",
    help=f"For carlier: r and q run from 1 to N*K.  [default: {generators.DEFAULT_SPREAD}]",
)
@options.seed
@output_option
def single(kind: str, jobs: int, spread: int | None, seed: int, output: str) -> None:
    """Jobs for one machine."""
    if spread is None:
        spread = generators.DEFAULT_SPREAD
    elif kind != "carlier":
        raise click.UsageError("--spread applies to --class carlier only")
    target = csv_output(output)
    console.deliver(target, instance_csv(generators.single_machine(kind, jobs, seed, spread)))


@generate.command(epilog=EXAMPLES)
@click.option("--jobs", type=int, metavar="N", help="How many jobs.")
@click.option("--machines", type=int, metavar="M", help="How many machines.")
@options.seed
@click.option("--taillard", type=int, metavar="1..120", help="One of Taillard's benchmarks.")
@output_option
def flowshop(
    jobs: int | None, machines: int | None, seed: int, taillard: int | None, output: str
) -> None:
    """A flow shop with times from 1 to 99."""
    target = csv_output(output)
    if taillard is None and jobs is not None and machines is not None:
        shop = generators.flow_shop(jobs, machines, seed)
    elif taillard is not None and jobs is None and machines is None and not seed:
        shop = generators.taillard(taillard)
    else:
        raise click.UsageError(
            "give --jobs and --machines (and perhaps --seed), or --taillard alone"
        )
    console.deliver(target, instance_csv(shop))


@generate.command(epilog=EXAMPLES)
@click.option("--jobs", type=int, metavar="N", help="How many jobs.")
@click.option("--machines", type=int, metavar="M", help="How many machines, and steps of each job.")
@click.option("--alternatives", type=int, metavar="K", help="Machines for each step.  [default: 1]")
@click.option(
    "--factory", "orders", type=int, metavar="ORDERS", help="A factory with all six tables."
)
@options.seed
@click.option(
    "-o",
    "--output",
    default=STANDARD_STREAM,
    metavar="PATH",
    help="A CSV file, or a folder, which a factory needs.  [default: standard output]",
)
def shop(
    jobs: int | None,
    machines: int | None,
    alternatives: int | None,
    orders: int | None,
    seed: int,
    output: str,
) -> None:
    """A job shop, a flexible shop or a factory."""
    if orders is None and jobs is not None and machines is not None:
        rows = job_shop(jobs, machines, 1 if alternatives is None else alternatives, seed)
        if os.path.basename(output) and not os.path.isdir(output):
            console.deliver(csv_output(output), table_csv(rows))
            return
        tables = {"operations": rows}
    elif orders is None or (jobs, machines, alternatives) != (None, None, None):
        raise click.UsageError(
            "give --jobs and --machines (and perhaps --alternatives), or --factory"
        )
    elif output == STANDARD_STREAM or output.lower().endswith((".csv", ".xlsx", ".gz")):
        raise click.UsageError("a factory has six tables, so -o must name a folder")
    else:
        tables = factory(orders, seed)
    try:
        os.makedirs(output, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {output}: {error.strerror}") from None
    files = {name: csv_output(os.path.join(output, f"{name}.csv")) for name in tables}
    for name, file in files.items():
        console.deliver(file, table_csv(tables[name]))
