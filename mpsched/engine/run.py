"""What every algorithm is handed."""

from __future__ import annotations

from dataclasses import dataclass

from ..kernels.protocol import Kernels
from ..model.options import Options
from ..model.search import Search
from .workers import Workers


@dataclass(frozen=True)
class Run:
    search: Search
    workers: Workers
    kernels: Kernels
    options: Options

    @property
    def vectorized(self) -> bool:
        return self.kernels.NAME == "numpy"
