"""Narrow integers are faster, but only where the values are known to fit. Needs numpy."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.columns import Column


def narrowest(top: int) -> Any:
    """The smallest signed integer type that holds `top`."""
    return next(kind for kind in (np.int16, np.int32, np.int64) if top <= np.iinfo(kind).max)


def narrowed(values: Column) -> Column:
    """More of a narrow column stays in the cache, which speeds up reading it out of order."""
    return values.astype(narrowest(int(values.max())), copy=False)
