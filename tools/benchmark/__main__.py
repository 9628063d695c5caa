from __future__ import annotations

import os
import platform
from importlib import import_module

import click

# name -> module; the function has the benchmark's name.
BENCHMARKS = {
    "raa": "single",
    "raa_plain": "single",
    "exact": "single",
    "millions": "scale",
    "raa_millions": "scale",
    "growth": "scale",
    "checking": "checking",
    "start_up": "start_up",
    "reading": "reading",
    "reading_shops": "reading",
    "peers": "flowshop",
    "peers_plain": "flowshop",
    "many_machines": "flowshop",
    "uneven": "flowshop",
    "classes": "flowshop",
    "passing": "flowshop",
    "proofs": "flowshop",
    "limits": "flowshop",
    "job_shops": "shops",
    "job_shops_plain": "shops",
    "other_job_shops": "shops",
    "flexible_shops": "shops",
    "other_flexible_shops": "shops",
    "shop_proofs": "shops",
    "large_shops": "shops",
    "tardiness": "late_orders",
    "tardiness_plain": "late_orders",
    "factories": "late_orders",
    "other_sums": "late_orders",
    "tidy_plans": "late_orders",
    "orders": "orders",
    "orders_plain": "orders",
    "order_proofs": "orders",
    "long_orders": "orders",
    "thesis": "thesis",
}


@click.command()
@click.argument("names", nargs=-1, required=True, type=click.Choice(list(BENCHMARKS)))
@click.option("--quick", is_flag=True, help="Tiny sizes, to see that the benchmark runs.")
@click.option("--plots", type=click.Path(file_okay=False), help="A folder for the thesis's plots.")
def main(names: tuple[str, ...], quick: bool, plots: str | None) -> None:
    """Run benchmarks and print Markdown tables. Run nothing else meanwhile.

    Those on public instances find them in the folder that MPSCHED_DATA names.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import numpy

    from mpsched.engine.resources import usable_cpus

    from .common import Settings

    print(f"Python {platform.python_version()}, numpy {numpy.__version__}, {usable_cpus()} CPUs")
    for name in names:
        module = import_module(f"{__package__}.{BENCHMARKS[name]}")
        getattr(module, name)(Settings(quick, plots))


if __name__ == "__main__":
    main()
