"""What a POSIX shell does to paths, for Windows, whose shells leave it to the program.

click would do it to every word, and so turn `--instance "week*"` into the name of a file.
"""

from __future__ import annotations

import glob
import os
from functools import partial
from typing import Callable, Union

import click

PATH_METAVARS = ("FILE", "FOLDER", "PATH")
Paths = Union[str, tuple[str, ...], None]
Callback = Callable[[click.Context, click.Parameter, Paths], object]


def expand_paths_of(command: click.Command) -> None:
    """From now on, ~ counts in each path of the command, and * and ? in each argument."""
    for parameter in command.params:
        if isinstance(parameter, click.Argument) or parameter.metavar in PATH_METAVARS:
            parameter.callback = partial(_expand, parameter.callback)
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            expand_paths_of(subcommand)


def _expand(
    then: Callback | None, context: click.Context, parameter: click.Parameter, value: Paths
) -> object:
    """A parameter's callback, which goes on to the one that it had before."""
    if isinstance(value, tuple):
        value = tuple(path for pattern in value for path in _matches(pattern))
    elif value is not None and isinstance(parameter, click.Argument):
        first, *others = _matches(value)
        if others:
            raise click.BadParameter(f"{value} matches {1 + len(others)} files; name one")
        value = first
    elif value is not None:
        value = os.path.expanduser(value)
    return then(context, parameter, value) if then else value


def _matches(pattern: str) -> list[str]:
    """A pattern that matches nothing stays, to be reported as a missing file."""
    pattern = os.path.expanduser(pattern)
    # Brackets are ordinary characters in Windows's names.
    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True)) or [pattern]
