"""Jackson's preemptive schedule: the lower bound, and the edge finding that it allows."""

from __future__ import annotations

from bisect import insort
from collections.abc import Collection, Iterator
from heapq import heappop, heappush
from itertools import accumulate, compress
from operator import add, neg

from ...kernels import plain
from ...model.budget import Budget
from .jobs import CHECK_EVERY, Jobs
from .schrage import by_urgency, pass_seconds

BLOCKER_SECONDS = 1e-7


def preemptive_bound(jobs: Jobs, budget: Budget) -> int:
    """The optimum if jobs could be interrupted: the largest min r + Σp + min q of any set."""
    return _Sweep(jobs, budget).finish()


def find_edges(
    jobs: Jobs, target: int, suspects: Collection[int], budget: Budget
) -> dict[int, int] | None:
    """Later release dates for `suspects` that every schedule within `target` must respect.

    None if there is no such schedule. After Carlier and Pinson: a job that cannot run before
    the end of some urgent set without pushing it past the target follows all of it.
    """
    sweep = _Sweep(jobs, budget)
    raised = {}
    for rank in sweep.arrivals_of(suspects):
        if sweep.value > target:
            return None
        date = sweep.end_of_blockers(rank, target)
        if date > sweep.now:
            raised[sweep.ranked[rank]] = date
            sweep.postpone(rank, date)
    return raised if sweep.finish() <= target else None


class _Sweep:
    """The preemptive schedule up to `now`. Jobs go by their rank in falling delivery time."""

    def __init__(self, jobs: Jobs, budget: Budget) -> None:
        self.ranked, arrivals, dates = by_urgency(jobs, budget)
        self.left = plain.take(jobs.processing, self.ranked)
        self.delivery = plain.take(jobs.delivery, self.ranked)
        # The next arrival is last, so that it can be popped.
        self.coming = list(zip(map(neg, reversed(dates)), reversed(arrivals)))
        self.waiting: list[int] = []
        self.now = self.value = 0
        self._budget = budget
        budget.spend(pass_seconds(jobs.size))

    def arrivals_of(self, suspects: Collection[int]) -> Iterator[int]:
        """Run through all arrivals, pausing as each suspect is about to join the queue."""
        coming, waiting, left, delivery = self.coming, self.waiting, self.left, self.delivery
        ranked, now, value = self.ranked, self.now, self.value
        while coming:
            date, arriving = coming.pop()
            date = -date
            while waiting:
                rank = waiting[0]
                now += left[rank]
                if now > date:
                    left[rank] = now - date
                    break
                left[heappop(waiting)] = 0
                if now + delivery[rank] > value:
                    value = now + delivery[rank]
            now = date
            if suspects and ranked[arriving] in suspects:
                self.now, self.value, size = now, value, len(coming)
                yield arriving
                if len(coming) > size:
                    continue
            heappush(waiting, arriving)
            if not len(coming) % CHECK_EVERY:
                self._budget.check()
        self.now, self.value = now, value

    def end_of_blockers(self, rank: int, target: int) -> int:
        """When the more urgent jobs that must all precede this one can be done."""
        left = self.left
        room = target - self.now - left[rank]
        overfull = map(room.__lt__, map(add, accumulate(left[:rank]), self.delivery))
        last = max(compress(range(rank), overfull), default=-1)
        end = self.now
        if last >= 0:
            end += sum(left[other] for other in self.waiting if other <= last)
            for date, other in reversed(self.coming):
                if other <= last:
                    end = (end if end > -date else -date) + left[other]
            self._budget.check(len(self.coming) * BLOCKER_SECONDS)
        return end

    def postpone(self, rank: int, date: int) -> None:
        insort(self.coming, (-date, rank))

    def finish(self) -> int:
        """The value of the whole preemptive schedule."""
        for _ in self.arrivals_of(()):
            pass
        for rank in sorted(self.waiting):
            self.now += self.left[rank]
            self.value = max(self.value, self.now + self.delivery[rank])
        return self.value
