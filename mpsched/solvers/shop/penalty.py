"""What the annealing minimizes: a rate and a fine for each job that ends past its date."""

from __future__ import annotations

import math

from ...model.columns import as_list
from ...model.objectives import LateJobs
from ...model.shop import NEVER_DUE
from .floor import Booking, Floor
from .routes import Routes

# For the worst job, all that come within this many mean operation times of the record count.
WORST_MARGIN = 0.5
# For late jobs, being late by this many mean operation times costs as much again as the fine.
LATE_SLOPE = 20


class Penalty:
    """It is the score for tardiness and completion, and a smoother stand-in for the others."""

    def __init__(self, routes: Routes, floor: Floor, record: int) -> None:
        objective, self._routes = routes.objective, routes
        self._lasts = [steps[-1] for steps in floor.jobs]
        mean_time = routes.mean_time
        rates: list[float] = list(routes.weight)
        fines = [0.0] * routes.jobs
        dates = as_list(objective.shop.due) if objective.needs_due_dates else [0] * routes.jobs
        if not routes.adds_up:
            target = record - math.ceil(WORST_MARGIN * mean_time)
            dates = [target - tail if tail >= 0 else NEVER_DUE for tail in routes.tail]
            rates = [1.0] * routes.jobs
        elif isinstance(objective, LateJobs):
            fines = [weight * mean_time * 4 for weight in rates]
            rates = [weight * 4 / LATE_SLOPE for weight in rates]
        self.is_score = routes.adds_up and not any(fines)
        self.rows = [
            (each, dates[each.job], rates[each.job], fines[each.job]) for each in self._lasts
        ]
        # The size of a usual change.
        self.unit = mean_time * (sum(routes.weight) / routes.jobs if routes.adds_up else 1) or 1

    def total(self) -> float:
        return sum(
            [
                rate * (end - date) + fine
                for last, date, rate, fine in self.rows
                if (end := last.end_at[last.end]) > date
            ]
        )

    def score(self) -> int:
        ends = self._routes.release[:]
        for last in self._lasts:
            ends[last.job] = last.end_at[last.end]
        return self._routes.objective.score(ends)

    def critical(self, order: list[Booking]) -> list[Booking]:
        """From last to first, those on which a late job's end hangs, if they could gain time."""
        for booking in order:
            booking.pressing = False
        for last, date, rate, _ in self.rows:
            last.pressing = rate > 0 and last.end_at[last.end] > date
        found = []
        for booking in reversed(order):
            if booking.pressing:
                before = booking.before
                waits = before.end + booking.gap + booking.time == booking.end and before.index >= 0
                (before if waits else booking.job_before).pressing = True
                if waits or booking.gap or len(booking.ways) > 1:
                    found.append(booking)
        return found
