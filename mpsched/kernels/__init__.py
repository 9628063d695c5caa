"""The few hot loops, once in numpy and once in plain Python, behind one protocol."""

from __future__ import annotations

from typing import Any

from ..model.errors import InputError
from .protocol import Backend, Kernels


def load(backend: str = "auto") -> Kernels:
    """The kernels of a backend. "auto" is numpy wherever it can be imported."""
    if backend != "python":
        try:
            from . import vectorized

            return _as_kernels(vectorized)
        # Not only ImportError: on a CPU too old for it, numpy raises RuntimeError.
        except Exception as error:
            if backend == "numpy":
                raise InputError(
                    f"numpy cannot be imported ({error}); install it or use the python backend"
                ) from None
    from . import plain

    return _as_kernels(plain)


def _as_kernels(module: Backend[Any]) -> Kernels:
    """Has mypy check the module against the protocol. Callers never learn its form of column."""
    return module
