"""mpsched generate"""

from __future__ import annotations

import click

from .. import generate as generators
from ..files.write.instance_writer import instance_csv
from ..files.write.output import STANDARD_STREAM, csv_output
from . import console, options

EXAMPLES = """\b
Examples:
  mpsched generate single --class LD-HVR --jobs 1000000 -o jobs.csv
  mpsched generate single --class carlier --jobs 500 --spread 20 --seed 7
  mpsched generate flowshop --jobs 2000 --machines 5 -o shop.csv
  mpsched generate flowshop --taillard 21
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
