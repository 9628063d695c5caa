"""A generated instance as CSV."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...model.column_math import vector
from ...model.columns import is_numpy
from ...model.problem import Problem
from .csv_writer import Numbers, blocks, header, rows


def instance_csv(problem: Problem) -> Iterator[bytes]:
    """The file in pieces, with a row for each job.

    It is for machines in a line, with numbered jobs, no due dates and no clock.
    """
    shop = problem.objective().shop
    times = [machine.time for machine in shop.machines]
    numbered = "machine" in problem.schedule_columns
    if numbered:
        yield header(["job", *(f"M{name}" for name in problem.machine_names)])
    else:
        yield header(["r", "p", "q"])
        assert shop.release is not None and shop.delivery is not None
        times = [shop.release, *times, shop.delivery]
    for block in blocks(shop.jobs):
        fields = [Numbers(column[block], problem.scale) for column in times]
        if numbered:
            jobs = range(block.start + 1, block.stop + 1)
            fields.insert(0, Numbers(vector(jobs, is_numpy(times[0]))))
        yield rows(fields)


def table_csv(table: Sequence[Sequence[object]]) -> Iterator[bytes]:
    """A generated table, none of whose cells needs quotes."""
    for block in blocks(len(table)):
        yield "".join(",".join(map(str, row)) + "\n" for row in table[block]).encode()
