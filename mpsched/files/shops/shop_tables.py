"""The kinds of table that a shop may have, and those that it has."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product

from ..tables.table import Table
from ..times.time_options import TimeColumn
from ..values.vocabulary import PROCESSING
from .job_schemas import JOBS, OPERATIONS, PRODUCTS, STEP_TIMES
from .machine_schemas import DOWNTIME, MACHINES, SETUPS, SHIFTS
from .schemas import ShopSchema

# Of a name such as "machine downtime", the kind that comes first here counts.
TABLES = (SETUPS, DOWNTIME, SHIFTS, OPERATIONS, JOBS, MACHINES, PRODUCTS)


class ShopTables(dict[ShopSchema, list[Table]]):
    """The parts of each kind. A matrix of changeovers has no columns until machines are known."""

    def one(self, kind: ShopSchema) -> Table | None:
        return next(iter(self[kind]), None)

    def time_columns(self, by_job: Iterable[Table]) -> list[TimeColumn]:
        """The durations first. `by_job` has the jobs' columns, from whichever table holds them."""
        [operations] = self[OPERATIONS]
        fields = [(operations, each) for each in (OPERATIONS[PROCESSING], *STEP_TIMES)]
        others = [(kind, parts) for kind, parts in self.items() if kind not in (OPERATIONS, JOBS)]
        for kind, parts in [(JOBS, by_job), *others]:
            fields += product(parts, kind.fields)
        return [
            TimeColumn(table.grid, table.columns[field.name], field)
            for table, field in fields
            if field.is_time and field.name in table
        ]
