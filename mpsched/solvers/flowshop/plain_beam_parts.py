"""What the two beam searches without numpy share: the open jobs, and reading an order back."""

from __future__ import annotations

from functools import reduce
from itertools import compress
from operator import and_
from typing import Optional

from ...kernels.lanes import Lanes
from .pass_result import OrderEnds

# A node's number, and a slot: a place among the open jobs.
Child = tuple[int, int]
# The job placed last, its side, and the placements before that.
Placements = Optional[tuple[int, int, "Placements"]]


def ends_of(placements: Placements) -> OrderEnds:
    inside_out: OrderEnds = ([], [])
    while placements:
        job, side, placements = placements
        inside_out[side].append(job)
    return inside_out[0][::-1], inside_out[1]


class OpenJobs:
    """The `jobs` that some node of a level has yet to place, in `lanes` that hold `largest`.

    `times` has each machine's times by side, with the lanes' top bits set. `placed` has for each
    node the lanes' largest value where it has placed the job, and else 0.
    """

    def __init__(self, table: list[list[int]], largest: int) -> None:
        self._table, self._largest = table, largest
        self._keep(list(range(len(table[0]))))
        self.placed = [0]

    def _keep(self, jobs: list[int]) -> None:
        self.jobs, self.lanes = jobs, Lanes(len(jobs), self._largest + 1)
        pack, tops = self.lanes.pack, self.lanes.tops
        rows = [pack(map(row.__getitem__, jobs)) | tops for row in self._table]
        self.times = [rows, rows[::-1]]

    def place(self, children: list[Child]) -> None:
        """Make these children the nodes."""
        lanes = self.lanes
        self.placed = [
            self.placed[node] | lanes.largest << 8 * lanes.size * slot for node, slot in children
        ]
        needed = [not mask for mask in lanes.unpack(reduce(and_, self.placed))]
        # Dropping jobs packs everything anew, so it waits until it is worth it.
        if sum(needed) < 0.9 * len(needed) - 4:
            self._keep(list(compress(self.jobs, needed)))
            pack = self.lanes.pack
            self.placed = [pack(compress(lanes.unpack(mask), needed)) for mask in self.placed]
