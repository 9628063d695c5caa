"""The command line. Each command parses its options, calls the library and prints."""

from __future__ import annotations

import sys
from typing import Any

import click

from .. import __version__
from ..engine.resources import guard_numpy_import
from . import console, interrupts, wildcards
from .batch import batch
from .check import check
from .doctor import doctor
from .flowshop import flowshop
from .generate import generate
from .shop import shop
from .single import single

EXAMPLES = """\b
Examples:
  mpsched single examples/inst.csv -o plan.csv
  mpsched check examples/inst.csv plan.csv
  mpsched flowshop examples/shop.csv --gantt -
  mpsched shop examples/factory -o plan.csv --gantt plan.html
  mpsched generate flowshop --taillard 21 | mpsched flowshop - -t 2
"""


class Program(click.Group):
    """Sets the process up, and turns every expected failure into one line and an exit status."""

    def main(self, *arguments: Any, **settings: Any) -> Any:
        guard_numpy_import()
        with interrupts.handled(), console.whole_writes(), console.failures_reported():
            return super().main(*arguments, windows_expand_args=False, **settings)


@click.group(
    cls=Program,
    commands=[single, flowshop, shop, check, generate, batch, doctor],
    epilog=EXAMPLES,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="mpsched %(version)s")
def main() -> None:
    """Schedule one machine, a flow shop, a job shop or a factory, with a proved lower bound."""


if sys.platform == "win32":
    wildcards.expand_paths_of(main)
