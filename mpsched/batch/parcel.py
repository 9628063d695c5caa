"""Work for a Dask worker, packed so that it runs only on the same mpsched as here.

Dask waits for ever on a task that its worker cannot unpickle. So a parcel is a nested function,
which travels by value, and all that belongs to mpsched stays bytes until the worker is checked.
"""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Callable

from .tasks import InstanceReport

if TYPE_CHECKING:
    from importlib.abc import Traversable


def pack(work: Callable[[], InstanceReport]) -> Callable[[], InstanceReport | str]:
    """A task that gives the result of `work`, or else says what is wrong with its worker."""
    our_version, our_digest = import_module("mpsched").__version__, code_digest()
    packed_digest, packed_work = pickle.dumps(code_digest), pickle.dumps(work)

    def solve_parcel() -> InstanceReport | str:
        worker = f"the worker at {import_module('distributed').get_worker().address}"
        try:
            version = import_module("mpsched").__version__
        except Exception as error:
            return f"{worker} cannot import mpsched ({error})"
        if version != our_version:
            return f"{worker} has mpsched {version}, and this is {our_version}"
        try:
            same_code = pickle.loads(packed_digest)() == our_digest
        except (ImportError, AttributeError):
            same_code = False
        if not same_code:
            return f"{worker} has another revision of mpsched {version}"
        return pickle.loads(packed_work)()

    return solve_parcel


@cache
def code_digest() -> str:
    """Tells apart copies that were installed from different commits under one version number."""
    from importlib.resources import files

    return hashlib.sha256(b"".join(_source_texts(files("mpsched")))).hexdigest()


def _source_texts(folder: Traversable) -> Iterator[bytes]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.startswith("."):
            continue
        if entry.is_dir():
            yield from _source_texts(entry)
        elif entry.name.endswith(".py"):
            # Git may change line ends on Windows.
            yield entry.read_bytes().replace(b"\r\n", b"\n")
