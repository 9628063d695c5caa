"""The command line. Each command parses its options, calls the library and prints."""

from __future__ import annotations

import sys
from functools import cache
from importlib import import_module
from typing import Any

import click

from .. import __version__
from . import console, interrupts

# Each command is the function of its name in the module of its name. With its line in --help.
COMMANDS = {
    "single": "Schedule jobs on one machine.",
    "flowshop": "Schedule a flow shop.",
    "shop": "Schedule a job shop or a whole factory.",
    "check": "Check a schedule and print its value.",
    "generate": "Write a seeded instance as CSV.",
    "batch": "Solve every instance of many files.",
    "doctor": "Show what this machine allows.",
}
EXAMPLES = """\b
Examples:
  mpsched single examples/inst.csv -o plan.csv
  mpsched check examples/inst.csv plan.csv
  mpsched flowshop examples/shop.csv --gantt -
  mpsched shop examples/factory -o plan.csv --gantt plan.html
  mpsched generate flowshop --taillard 21 | mpsched flowshop - -t 2
"""


@cache
def load_command(name: str) -> click.Command:
    """Import one command, with only the readers and writers that it needs."""
    from ..engine.resources import guard_numpy_import

    guard_numpy_import()
    command: click.Command = getattr(import_module(f".{name}", __name__), name)
    if sys.platform == "win32":
        from .wildcards import expand_paths_of

        expand_paths_of(command)
    return command


class Program(click.Group):
    """Loads the command that is named, and turns each expected failure into a line and a status.

    Its own `commands` are stand-ins, which serve --help and the hint after a typing slip.
    """

    def main(self, *arguments: Any, **settings: Any) -> Any:
        with interrupts.handled(), console.whole_writes(), console.failures_reported():
            return super().main(*arguments, windows_expand_args=False, **settings)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, _, rest = super().resolve_command(ctx, args)
        return name, load_command(name) if name else None, rest


@click.group(
    cls=Program,
    commands=[click.Command(name, short_help=line) for name, line in COMMANDS.items()],
    epilog=EXAMPLES,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="mpsched %(version)s")
def main() -> None:
    """Schedule one machine, a flow shop, a job shop or a factory, with a proved lower bound."""
