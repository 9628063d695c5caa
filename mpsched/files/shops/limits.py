"""How large a shop's tables may be. Each limit is checked before the work that it would cost."""

from __future__ import annotations

from ...engine.resources import require_memory
from ...model.errors import LimitError
from ...model.general_shop import require_rows
from ..grids.grid import Grid

MAX_MACHINES = 10_000
# The machines that steps may choose from, beyond the first of each step.
MAX_ALTERNATIVES = 1_000_000
# Changeovers in one table, and on all machines together: each machine holds its own.
MAX_PAIRS, MAX_MACHINE_PAIRS = 2_000_000, 20_000_000
BYTES_PER_ROW, BYTES_PER_PAIR = 300, 50


def require_machines(count: int) -> None:
    if count > MAX_MACHINES:
        raise LimitError(f"{count:,} machines exceed a shop's limit of {MAX_MACHINES:,}")


def require_operations(grid: Grid, steps: int, rows: int) -> None:
    """`rows` counts each step once for each machine that may run it."""
    with grid.named_in_errors():
        require_rows(rows)
        if rows - steps > MAX_ALTERNATIVES:
            raise LimitError(
                f"{rows - steps:,} alternative machines for {steps:,} steps exceed a shop's limit "
                f"of {MAX_ALTERNATIVES:,}; use smaller groups, or plan fewer jobs at a time"
            )
        require_memory(rows * BYTES_PER_ROW, f"a shop of {rows:,} operations")


def require_pairs(grid: Grid, pairs: int) -> None:
    if pairs > MAX_PAIRS:
        raise LimitError(
            f"{grid.name}: the changeovers exceed a table's limit of {MAX_PAIRS:,} pairs; "
            "put like jobs in one family, or make a time that never varies the steps' setup"
        )


def require_machine_pairs(pairs: int) -> None:
    if pairs > MAX_MACHINE_PAIRS:
        raise LimitError(
            f"{pairs:,} changeovers, with each machine counted, exceed a shop's limit of "
            f"{MAX_MACHINE_PAIRS:,}; name the machines that have them, or use fewer families"
        )
    require_memory(pairs * BYTES_PER_PAIR, f"a shop with {pairs:,} changeovers")
