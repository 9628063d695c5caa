"""The readers by command, for the commands that serve them all: check and batch."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from typing import Callable, NamedTuple

from ..model.problem import Problem
from .read import Source, instance_names, load, read_flowshop, read_single
from .read_shop import load_tables, read_shop, shop_names


class Reader(NamedTuple):
    """`load` gives the content of an instance's paths, and `names` the instances in that."""

    read: Callable[..., Problem]
    load: Callable[[Sequence[str]], list[Source]]
    names: Callable[..., list[str]]

    def problem(self, sources: Sequence[Source], options: Mapping[str, object]) -> Problem:
        """Read with those of the options that this reader has."""
        known = inspect.signature(self.read).parameters
        return self.read(*sources, **{key: options[key] for key in options if key in known})


def _one_file(read: Callable[..., Problem], kind: str) -> Reader:
    return Reader(
        read,
        lambda paths: [load(paths[0])],
        lambda sources, encoding: instance_names(sources[0], kind, encoding),
    )


READERS = {
    "single": _one_file(read_single, "single"),
    "flowshop": _one_file(read_flowshop, "flowshop"),
    "shop": Reader(read_shop, load_tables, shop_names),
}
